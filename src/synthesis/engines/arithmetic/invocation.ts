// A specification is single-invocation if it relates the functions' outputs at one input. It is then ∀x ∃y. P(x, y).
import { isNumeric, Linear, ONE } from "../../../terms/algebra/linear.js";
import { negate, normalize, operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { and, app, conjuncts, disjuncts, or } from "../../../terms/build.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { bind, fresh, TRUE, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { expand, freeVariables, rewrite, substitute, subterms } from "../../../terms/traverse.js";
import type { SynthesisProblem } from "../../problem.js";
import { specificationOf } from "../../specification.js";
import { KNOBS } from "./knobs.js";

export interface Invocation {
  readonly fun: SynthFun;
  /** The inputs, in the order of the function's parameters. */
  readonly args: readonly Variable[];
  readonly output: Variable;
}

export interface SingleInvocation {
  readonly inputs: readonly Variable[];
  readonly invocations: readonly Invocation[];
  /** P, over inputs and outputs. It may have quantifiers. */
  readonly relation: Term;
  /** Whether P says all that the specification does. If not, it is a consequence of it. */
  readonly complete: boolean;
  /** For each clause, the terms over the inputs that its variables became. */
  readonly renamings: readonly Substitution[];
}

/** The arguments of a function's uses. A function with no parameters is used just by naming it. */
export function usesOf(term: Term, { symbol, parameters }: SynthFun): (readonly Term[])[] {
  const all = subterms(term);
  if (parameters.length === 0) return all.includes(symbol) ? [[]] : [];
  return all.flatMap((part) => (part.kind === "call" && part.callee === symbol ? [part.args] : []));
}

function isSingle(clause: Term, functions: readonly SynthFun[]): boolean {
  const symbols = new Set(functions.map(({ symbol }) => symbol));
  return functions.every((fun) => {
    const uses = usesOf(clause, fun);
    return uses.length <= 1 && ![...freeVariables(uses.flat())].some((v) => symbols.has(v));
  });
}

/** An equivalent list of clauses, as many as possible of which use each function once. */
function separate(clause: Term, functions: readonly SynthFun[], allowance = KNOBS.invocation.splits): Term[] {
  if (isSingle(clause, functions)) return [clause];
  const literals = disjuncts(clause);
  const splits = literals.map((literal) => {
    const [condition, then, otherwise] = operandsOf(literal);
    return operatorName(literal) === "ite"
      ? [or([negate(condition), then]), or([condition, otherwise])]
      : conjuncts(literal);
  });
  const uses = (literal: Term): boolean => functions.some((fun) => usesOf(literal, fun).length > 0);
  const at = splits.findIndex((parts, i) => parts.length > 1 && parts.length <= allowance && uses(literals[i]));
  if (at < 0) return [clause];
  return splits[at].flatMap((part) => separate(or(literals.with(at, part)), functions, allowance / splits[at].length));
}

/** For each of `args`, its position in `reference`, if the two lists hold the same terms. */
function permutation(args: readonly Term[], reference: readonly Term[]): number[] | undefined {
  const rest: (Term | undefined)[] = [...reference];
  const positions = args.map((arg) => {
    const position = rest.indexOf(arg);
    rest[position] = undefined;
    return position;
  });
  return args.length === reference.length && !positions.includes(-1) ? positions : undefined;
}

class Normaliser {
  readonly inputs: readonly Variable[];
  readonly renamings: Substitution[] = [];
  private readonly invocations = new Map<SynthFun, Invocation>();

  constructor(private readonly functions: readonly SynthFun[]) {
    this.inputs = functions[0].parameters.map((v) => fresh(v.name, v.sort));
    this.place(functions[0], this.inputs);
  }

  /** Gives each function an order of the inputs, from a clause that it shares with one that has an order. */
  align(clauses: readonly Term[]): Invocation[] | undefined {
    for (let known = 0; known < this.invocations.size;) {
      known = this.invocations.size;
      for (const clause of known < this.functions.length ? clauses : []) this.alignIn(clause);
    }
    const sorts = (variables: readonly Variable[]): string => variables.map((v) => v.sort.key).join();
    const rest = this.functions.filter((fun) => !this.invocations.has(fun));
    if (rest.some((fun) => sorts(fun.parameters) !== sorts(this.inputs))) return undefined;
    for (const fun of rest) this.place(fun, this.inputs);
    return this.functions.map((fun) => this.invocations.get(fun) as Invocation);
  }

  /** The clause over inputs and outputs, unless its functions are used at different points. */
  relationOf(clause: Term): Term | undefined {
    const points = this.pointsIn(clause);
    if (!points.every((point) => point.every((arg, i) => arg === points[0][i]))) return undefined;
    const outputs = new Map<Term, Term>([...this.invocations.values()].map(({ fun, output }) => [fun.symbol, output]));
    const outputOf = (term: Term): Term | undefined =>
      term.kind === "call" ? outputs.get(term.callee) : term.sort.kind === "Function" ? undefined : outputs.get(term);
    const abstracted = rewrite(clause, (term) => outputOf(term) ?? term);
    const own = new Set<Term>([...outputs.values(), ...this.inputs]);
    const relation = this.atInputs(abstracted, points[0] ?? []);
    const others = [...freeVariables(relation)].filter((v) => !own.has(v));
    const bound = others.map((v) => fresh(v.name, v.sort));
    return bind("forall", bound, substitute(relation, new Map(others.map((v, i) => [v, bound[i]]))));
  }

  private place(fun: SynthFun, args: readonly Variable[]): void {
    this.invocations.set(fun, { fun, args, output: fresh(fun.symbol.name, fun.result) });
  }

  private alignIn(clause: Term): void {
    const point = this.pointsIn(clause).at(0);
    for (const fun of this.functions.filter((other) => !this.invocations.has(other))) {
      const args = usesOf(clause, fun).at(0);
      const order = point && args && permutation(args, point);
      if (order)
        this.place(
          fun,
          order.map((position) => this.inputs[position]),
        );
    }
  }

  /** For each use of a function that has an order, the terms that stand for the inputs. */
  private pointsIn(clause: Term): Term[][] {
    return [...this.invocations.values()].flatMap(({ fun, args }) =>
      usesOf(clause, fun).map((use) => this.inputs.map((input) => use[args.indexOf(input)])),
    );
  }

  /** ∀v. C(v) with its functions at point(v) is ∀x v. x = point(v) ⇒ C(v). Equations that can be solved for a v are. */
  private atInputs(clause: Term, point: readonly Term[]): Term {
    let renaming = new Map<Variable, Term>();
    const guards: Term[] = [];
    const simplestFirst = [...point.entries()].sort(
      ([, a], [, b]) => Number(a.kind !== "variable") - Number(b.kind !== "variable"),
    );
    for (const [i, arg] of simplestFirst) {
      const solved = this.solved(this.inputs[i], substitute(arg, renaming));
      if (!solved) guards.push(app("distinct", this.inputs[i], arg));
      else renaming = new Map([...[...renaming].map(([v, t]) => [v, substitute(t, solved)] as const), ...solved]);
    }
    this.renamings.push(renaming);
    return substitute(or([...guards, clause]), renaming);
  }

  private solved(input: Variable, arg: Term): Substitution | undefined {
    const isOpen = (term: Term): term is Variable => term.kind === "variable" && !this.inputs.includes(term);
    if (isOpen(arg)) return new Map([[arg, input]]);
    if (!isNumeric(arg.sort)) return undefined;
    const form = Linear.of(arg);
    for (const [factor, k] of form.coefficients) {
      const rest = form.minus(Linear.of(factor).times(k));
      if (!isOpen(factor) || k.mul(k).compare(ONE) !== 0 || freeVariables(rest.toTerm()).has(factor)) continue;
      return new Map([[factor, Linear.of(input).minus(rest).times(k).toTerm()]]);
    }
    return undefined;
  }
}

/** As much of the specification as can be put in single-invocation form. */
export function singleInvocationForm(problem: SynthesisProblem): SingleInvocation | undefined {
  const { functions } = problem;
  const specification = normalize(expand(specificationOf(problem)));
  const clauses = conjuncts(specification).flatMap((clause) => separate(clause, functions));
  const single = clauses.filter((clause) => isSingle(clause, functions) && !hasBoundUse(clause, functions));
  const normaliser = new Normaliser(functions);
  const invocations = normaliser.align(single);
  if (!invocations) return undefined;
  const relations = single.flatMap((clause) => normaliser.relationOf(clause) ?? []);
  const relation = normalize(and(relations));
  const complete = relations.length === clauses.length;
  if (!complete && relation === TRUE) return undefined;
  return { inputs: normaliser.inputs, invocations, relation, complete, renamings: normaliser.renamings };
}

/** Under a quantifier, one use of a function may stand for many. */
function hasBoundUse(clause: Term, functions: readonly SynthFun[]): boolean {
  const bound = new Set(subterms(clause).flatMap((term) => (term.kind === "binder" ? term.variables : [])));
  return functions.some((fun) => [...freeVariables(usesOf(clause, fun).flat())].some((v) => bound.has(v)));
}
