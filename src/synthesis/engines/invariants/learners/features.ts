// What invariants are built from: the atoms, sums and constants that the clauses suggest.
import { Linear, numeral, signOf, ZERO } from "../../../../terms/algebra/linear.js";
import { comparisonOf, negate, normalize } from "../../../../terms/algebra/normal.js";
import { app, conjuncts, eq, int } from "../../../../terms/build.js";
import { compile } from "../../../../terms/evaluation/compile.js";
import type { SynthFun } from "../../../../terms/grammar.js";
import { Bool, Int, Real } from "../../../../terms/sort.js";
import { isApply, literal, type Term, type Value, type Variable } from "../../../../terms/term.js";
import { freeVariables, substitute, subterms } from "../../../../terms/traverse.js";
import { applicationsOf, termsOf, type Application, type Clause, type HornSystem } from "../horn.js";
import { numberSpace, vectorSpace, type Space } from "./hull.js";

const KNOBS = {
  atoms: 200,
  /** Parameters are taken in pairs only if there are no more than this of a sort. */
  paired: 12,
  /** Equations are sought up to this degree, among at most so many monomials: the work grows with their square. */
  degree: 5,
  monomials: 56,
  /** States that must bear out a polynomial equation that is guessed from runs. */
  confirmations: 16,
};

export interface Atom {
  /** The atom or its negation, in normal form. */
  literal(truth: boolean): Term;
  /** Undefined where only a solver could tell. */
  test(values: readonly Value[]): boolean | undefined;
}

/** An integer that depends on the state. */
export interface Measure {
  value(values: readonly Value[]): bigint;
  compare(relation: "<=" | ">=", bound: bigint): Term;
}

export interface Features {
  readonly predicate: SynthFun;
  /** The parameters that no loop leaves wholly unconstrained. */
  readonly parameters: readonly Variable[];
  /** Those of the conclusions come first. */
  readonly atoms: readonly Atom[];
  /** The parameters, and the sums that the clauses compare. */
  readonly measures: readonly Measure[];
  /** x + y and x - y. */
  readonly pairs: readonly Measure[];
  readonly spaces: readonly Space[];
  /** In ascending order. */
  readonly constants: readonly bigint[];
}

/** With `hidden`, part of the loop is a black box, which may compute polynomials of any degree. */
export function featuresOf(system: HornSystem, hidden = false): Features[] {
  const terms = subterms(system.clauses.flatMap(termsOf));
  const constants = constantsIn(terms);
  const isNonlinear = terms.some((term) => isApply(term, "*") && Linear.of(term).coefficients.has(term));
  return system.predicates.map((predicate) => {
    const parameters = predicate.parameters.filter((_, i) => !isScratch(system, predicate, i));
    const mined = minedAtoms(system, predicate, new Set(parameters)).slice(0, KNOBS.atoms);
    const flags = parameters.filter(({ sort }) => sort === Bool);
    const atoms = [...new Set([...mined, ...flags, ...orderings(parameters), ...signs(parameters)])].map((term) =>
      atom(term, predicate),
    );
    const spaces = hidden
      ? spacesOf(predicate, parameters, KNOBS.degree, KNOBS.confirmations)
      : spacesOf(predicate, parameters, isNonlinear ? 2 : 1);
    return { predicate, parameters, atoms, ...measuresOf(predicate, parameters, mined), spaces, constants };
  });
}

function atom(term: Term, { parameters }: SynthFun): Atom {
  return { literal: (truth) => (truth ? term : negate(term)), test: compile(term, parameters) as Atom["test"] };
}

function constantsIn(terms: readonly Term[]): bigint[] {
  const written = terms.flatMap((term) =>
    term.kind === "literal" && typeof term.value === "bigint" ? term.value : [],
  );
  const near = [0n, ...written].flatMap((c) => [c - 1n, c, c + 1n, -c]);
  return [...new Set(near)].sort((a, b) => (a < b ? -1 : 1));
}

/** Whether every step to the predicate leaves this parameter with any value, as it does a program's temporaries. */
function isScratch({ clauses }: HornSystem, predicate: SynthFun, i: number): boolean {
  const steps = clauses.filter(({ premises, head }) => premises.length > 0 && head?.predicate === predicate);
  const isFree = (step: Clause): boolean => {
    const arg = (step.head as Application).args[i];
    const terms = termsOf(step);
    return arg.kind === "variable" && !constrainedIn(step).has(arg) && terms.indexOf(arg) === terms.lastIndexOf(arg);
  };
  return steps.length > 0 && steps.every(isFree);
}

const constrained = new WeakMap<Clause, ReadonlySet<Variable>>();

/** The variables of the guard, and of arguments that are more than a variable. */
function constrainedIn(clause: Clause): ReadonlySet<Variable> {
  const compound = (): Term[] => termsOf(clause).filter((term, i) => i === 0 || term.kind !== "variable");
  const variables = constrained.get(clause) ?? freeVariables(compound());
  constrained.set(clause, variables);
  return variables;
}

function isAtom(term: Term): boolean {
  const isConnective = term.kind === "apply" && term.args.some(({ sort }) => sort === Bool);
  return term.sort === Bool && !isConnective && term.kind !== "literal" && term.kind !== "binder";
}

/** The clauses' atoms, wherever they can be said of the parameters. */
function minedAtoms({ clauses }: HornSystem, predicate: SynthFun, parameters: ReadonlySet<Variable>): Term[] {
  const found = new Set<Term>();
  for (const clause of clauses.toSorted((a, b) => Number(Boolean(a.head)) - Number(Boolean(b.head)))) {
    const atoms = subterms(clause.guard).filter(isAtom);
    for (const application of applicationsOf(clause).filter((a) => a.predicate === predicate)) {
      const names = renaming(application, parameters, atoms);
      const given = application.args.flatMap((arg, i) =>
        arg.kind === "literal" ? eq(predicate.parameters[i], arg) : [],
      );
      const claims = clause.head ? [] : conjuncts(clause.guard).filter((claim) => !isAtom(claim));
      const done = new Map<Term, Term>();
      for (const term of [...[...atoms, ...claims].map((a) => substitute(a, names, done)), ...given].flatMap(
        withBounds,
      )) {
        const variables = [...freeVariables(term)];
        if (variables.length > 0 && variables.every((v) => parameters.has(v))) found.add(term);
      }
    }
  }
  return [...found];
}

/** The parameter that each variable of a clause stands for: as an argument, or by being equated with one. */
function renaming(
  { predicate, args }: Application,
  parameters: ReadonlySet<Variable>,
  atoms: readonly Term[],
): Map<Variable, Term> {
  const names = new Map<Variable, Term>();
  args.forEach((arg, i) => {
    if (arg.kind === "variable" && parameters.has(predicate.parameters[i])) names.set(arg, predicate.parameters[i]);
  });
  const equations = atoms.flatMap((term) => (isApply(term, "=") && term.args.length === 2 ? [term.args] : []));
  for (const [a, b] of equations.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ])) {
    if (a.kind === "variable" && b.kind === "variable" && names.has(a) && !names.has(b))
      names.set(b, names.get(a) as Term);
  }
  return names;
}

/** The normal form. A comparison of numbers also suggests the other comparisons of the same sides. */
function withBounds(term: Term): Term[] {
  if (!comparisonOf(term) || term.kind !== "apply") return [normalize(term)];
  return [...(isApply(term, "=") ? ["="] : []), "<=", "<"].map((name) => normalize(app(name, ...term.args)));
}

function pairsOf(variables: readonly Variable[]): [Variable, Variable][] {
  const ofSort = (v: Variable): Variable[] => variables.filter(({ sort }) => sort === v.sort);
  const paired = variables.filter((v) => ofSort(v).length <= KNOBS.paired);
  return paired.flatMap((a) => ofSort(a).flatMap((b): [Variable, Variable][] => (a.id < b.id ? [[a, b]] : [])));
}

/** Comparisons between parameters that are no integers. */
function orderings(parameters: readonly Variable[]): Term[] {
  return pairsOf(parameters.filter(({ sort }) => sort !== Int && sort !== Bool)).flatMap(([a, b]) => {
    const order = a.sort === Real ? "<=" : a.sort.kind === "BitVec" ? "bvule" : undefined;
    return [eq(a, b), ...(order ? [app(order, a, b), app(order, b, a)] : [])].map((term) => normalize(term));
  });
}

function signs(parameters: readonly Variable[]): Term[] {
  const reals = parameters.filter(({ sort }) => sort === Real);
  return reals.flatMap((x) => ["<=", "<"].map((name) => normalize(app(name, x, numeral(ZERO, Real)))));
}

/** One space for each degree, so that an equation of low degree is also found in its plain form. */
function spacesOf(predicate: SynthFun, parameters: readonly Variable[], degree: number, confirmations = 0): Space[] {
  return [...new Set(parameters.map(({ sort }) => sort))].flatMap((sort) => {
    const variables = parameters.filter((v) => v.sort === sort);
    if (sort.kind === "BitVec") return vectorSpace(variables, predicate.parameters);
    if (sort !== Int && sort !== Real) return [];
    const spaces = [numberSpace(variables, predicate.parameters)];
    const monomials: Term[] = [...variables];
    for (let products = variables.map((_, i) => [i]); spaces.length < degree;) {
      products = products.flatMap((factors) =>
        variables.flatMap((_, i) => (i >= factors.at(-1)! ? [[...factors, i]] : [])),
      );
      if (monomials.push(...products.map((factors) => app("*", ...factors.map((i) => variables[i])))) > KNOBS.monomials)
        break;
      spaces.push({ ...numberSpace([...monomials], predicate.parameters), confirmations });
    }
    return spaces;
  });
}

function measuresOf(
  predicate: SynthFun,
  parameters: readonly Variable[],
  atoms: readonly Term[],
): Pick<Features, "measures" | "pairs"> {
  const integers = parameters.filter(({ sort }) => sort === Int);
  const sums = new Set([...integers, ...atoms.flatMap(comparedSum)]);
  const pairs = pairsOf(integers).flatMap((pair) => ["-", "+"].map((name) => normalize(app(name, ...pair))));
  const measure = (sum: Term): Measure => ({
    value: compile(sum, predicate.parameters) as Measure["value"],
    compare: (relation, bound) => normalize(app(relation, sum, int(bound))),
  });
  const vectors = parameters.filter(({ sort }) => sort.kind === "BitVec").map((v) => unsigned(v, predicate));
  return {
    measures: [...[...sums].map(measure), ...vectors],
    pairs: pairs.filter((sum) => !sums.has(sum)).map(measure),
  };
}

/** The sum of integer variables that an atom compares with a constant, if it does. Its first coefficient is positive. */
function comparedSum(atom: Term): Term[] {
  const sum = comparisonOf(atom)?.difference.filter(() => true);
  if (sum?.sort !== Int || sum.isConstant || sum.monomials.some(([factor]) => factor.kind !== "variable")) return [];
  return [(signOf(sum.monomials[0][1]) < 0 ? sum.negated() : sum).toTerm()];
}

function unsigned(vector: Variable, { parameters }: SynthFun): Measure {
  const position = parameters.indexOf(vector);
  const largest = vector.sort.kind === "BitVec" ? (1n << BigInt(vector.sort.width)) - 1n : 0n;
  const operators = { "<=": "bvule", ">=": "bvuge" };
  return {
    value: (values) => values[position] as bigint,
    compare: (relation, bound) =>
      app(operators[relation], vector, literal(bound < 0n ? 0n : bound > largest ? largest : bound, vector.sort)),
  };
}
