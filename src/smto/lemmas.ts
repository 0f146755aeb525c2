// The user's claims about oracles: tested against what the oracles say, and instantiated for the solver.
import type { Assumption, OracleFunction, OracleFunctions } from "../oracles/oracle.js";
import { Diagnostic } from "../support/diagnostic.js";
import { and, bool } from "../terms/build.js";
import { compile } from "../terms/evaluation/compile.js";
import { evaluate, reduce, type Lookup } from "../terms/evaluation/evaluate.js";
import { printTerm } from "../terms/printing/print.js";
import { termValue, valueTerm, type Substitution, type Term, type Value, type Variable } from "../terms/term.js";
import { fold, freeVariables, substitute, subterms, withChildren } from "../terms/traverse.js";
import {
  applicationsIn,
  assumptionTerm,
  exposedApplications,
  inputTerms,
  recall,
  usesOracles,
  type Application,
} from "./analysis/applications.js";
import { requirements, signed } from "./analysis/junctions.js";
import { bindsMore, match } from "./analysis/matching.js";
import { isQuantifier } from "./analysis/quantifiers.js";
import type { Lemma } from "./problem.js";

/** A lemma that relates several answers is tested on at most about this many combinations in one go. */
const MAX_COMBINATIONS = 200_000;

/** ∀ variables. body, with the oracle applications in the body. */
interface Claim {
  readonly variables: readonly Variable[];
  readonly body: Term;
  readonly patterns: readonly Application[];
}

function claimOf(formula: Term, oracles: OracleFunctions): Claim {
  const variables: Variable[] = [];
  for (; isQuantifier(formula) && formula.binder === "forall"; formula = formula.body)
    variables.push(...formula.variables);
  return { variables, body: formula, patterns: applicationsIn(formula, oracles) };
}

/** For each oracle's list of answers and each lemma, how far the list has been tested. */
const progress = new WeakMap<readonly Assumption[], WeakMap<Term, { count: number; last?: Assumption }>>();

function untested(oracle: OracleFunction, formula: Term): readonly Assumption[] {
  const mark = progress.get(oracle.assumptions)?.get(formula);
  return oracle.assumptions.slice(mark && oracle.assumptions[mark.count - 1] === mark.last ? mark.count : 0);
}

function markTested({ assumptions }: OracleFunction, formula: Term): void {
  const marks = progress.get(assumptions) ?? new WeakMap();
  progress.set(assumptions, marks.set(formula, { count: assumptions.length, last: assumptions.at(-1) }));
}

/** Tests each lemma against the answers that it has not yet been tested against, and throws if one refutes it. */
export function testLemmas(lemmas: readonly Lemma[], oracles: OracleFunctions): void {
  for (const lemma of lemmas) {
    const claim = claimOf(lemma.formula, oracles);
    if (claim.patterns.every(({ oracle }) => untested(oracle, lemma.formula).length === 0)) continue;
    const holds = compile(claim.body, [...claim.variables], recall(oracles));
    for (const point of testPoints(claim, lemma.formula)) {
      if (holds(point) === false) throw refutation(lemma.name, answersAt(claim, point, oracles));
    }
    for (const { oracle } of claim.patterns) markTested(oracle, lemma.formula);
  }
}

/** Values of the claim's variables at which it speaks of an untested answer. */
function* testPoints({ variables, patterns }: Claim, formula: Term): Generator<Value[]> {
  if (variables.length === 0) yield [];
  for (const { oracle, args } of patterns) {
    const answers = untested(oracle, formula);
    const positions = variables.map((variable) => args.indexOf(variable));
    if (!positions.includes(-1)) {
      for (const { inputs } of answers) yield positions.map((position) => inputs[position]);
      continue;
    }
    const partners = Math.ceil((MAX_COMBINATIONS / answers.length) ** (1 / Math.max(patterns.length - 1, 1)));
    for (const { inputs } of answers) {
      const binding = match(args, inputTerms({ oracle, inputs }), variables);
      if (binding) yield* completions(binding, variables, patterns, partners);
    }
  }
}

/** Binds the remaining variables to the inputs of each oracle's latest answers. */
function* completions(
  binding: Substitution,
  variables: readonly Variable[],
  patterns: readonly Application[],
  partners: number,
): Generator<Value[]> {
  if (binding.size === variables.length)
    return yield variables.map((variable) => termValue(binding.get(variable) as Term));
  const pattern = patterns.find(({ args }) => bindsMore(args, variables, binding));
  if (!pattern) return;
  for (const { inputs } of pattern.oracle.assumptions.slice(-partners)) {
    const extended = match(pattern.args, inputTerms({ oracle: pattern.oracle, inputs }), variables, binding);
    if (extended) yield* completions(extended, variables, patterns, partners);
  }
}

function answersAt({ variables, body }: Claim, point: readonly Value[], oracles: OracleFunctions): Term[] {
  const answers = new Set<Term>();
  const lookup: Lookup = (symbol, inputs) => {
    const oracle = oracles.get(symbol);
    const output = oracle?.known(inputs);
    if (oracle && output !== undefined) answers.add(assumptionTerm(oracle, { inputs, output }));
    return output;
  };
  evaluate(body, new Map(variables.map((variable, i) => [variable, valueTerm(point[i], variable.sort)])), lookup);
  return [...answers];
}

/** The error for a lemma that these answers contradict. */
export function refutation(name: string, answers: readonly Term[]): Diagnostic {
  const evidence =
    answers.length === 0 ? "" : `: the oracle says ${answers.map((term) => printTerm(term)).join(" and ")}`;
  return new Diagnostic("lemma-violated", `The lemma ${name} is false${evidence}`, {
    hint: "Correct the lemma or the oracle. Earlier verdicts that name this lemma are void.",
  });
}

/**
 * The lemma as the solver should see it. One that speaks of a single application, such as ∀x. isPrime(x) ⇒ x ≥ 2,
 * is replaced by its instances at the applications in `assertions`, which says as much with no quantifier.
 */
export function lemmaInstances({ formula }: Lemma, assertions: readonly Term[], oracles: OracleFunctions): Term {
  const { variables, body, patterns } = claimOf(formula, oracles);
  if (patterns.length !== 1) return formula;
  const [{ oracle, args }] = patterns;
  const plain = args.length === variables.length && variables.every((variable) => args.includes(variable));
  const hides = (term: Term): boolean =>
    (term.kind === "binder" || term.kind === "defined") && freeVariables(term).has(oracle.symbol);
  if (!plain || subterms(assertions).some(hides)) return formula;
  const applications = exposedApplications(assertions, oracles).filter((found) => found.oracle === oracle);
  return and(applications.map((found) => substitute(body, match(args, found.args, variables) as Substitution)));
}

/** The oracle-free formulas that follow from the lemma and the literals at a glance: x ≥ 2 from isPrime(x), say. */
export function consequencesOf(lemma: Lemma, literals: readonly Term[], oracles: OracleFunctions): Term[] {
  const truths = new Map<Term, Term>(literals.map(signed).map(({ atom, positive }) => [atom, bool(positive)]));
  return requirements([lemmaInstances(lemma, literals, oracles)])
    .filter((instance) => !isQuantifier(instance))
    .flatMap((instance) => requirements([reduce(fold<Term>(instance, withChildren, new Map(truths)))]))
    .filter((consequence) => !usesOracles(consequence, oracles));
}
