// Problems with roots and transcendental functions. A solver with axioms races a search in doubles. Only the first may
// say unsat, and a model from either counts only if it holds of the true functions.
import { Diagnostic } from "../../support/diagnostic.js";
import { race, within } from "../../support/stop.js";
import { and, conjuncts, eq, not } from "../../terms/build.js";
import { evaluate, nearestDecimal, reduce } from "../../terms/evaluation/evaluate.js";
import { printTerm } from "../../terms/printing/print.js";
import { showValue } from "../../terms/printing/readable.js";
import type { Term } from "../../terms/term.js";
import { subterms, withDefinitions } from "../../terms/traverse.js";
import { recall } from "../analysis/applications.js";
import {
  mapTerms,
  termsOf,
  withOwnModel,
  type Interim,
  type Sat,
  type SmtoAnswer,
  type SmtoContext,
  type SmtoProblem,
} from "../problem.js";
import { Approximator } from "./doubles.js";
import { isRealFunction, Purifier } from "./purification.js";

const KNOBS = {
  /** Milliseconds. With no oracle and no objective, nothing else would end the search of a problem that has no model. */
  patience: 5000,
  /** A model that holds only by rounding is ruled out, and so many are tried. */
  attempts: 3,
  /** How often the axioms grow by what a false model has shown. Each round costs a query. */
  refinements: 30,
};

type Solve = (problem: SmtoProblem, context: SmtoContext) => Promise<SmtoAnswer>;

const TOLERANCE =
  "An equation may have only irrational solutions. Allow it an error, as in (< (abs (- a b)) 0.000001).";
const NOT_FOUND: SmtoAnswer = {
  kind: "unknown",
  reason: "no model was found, and the solver cannot decide these real functions",
  hint: TOLERANCE,
};

export function hasRealFunctions(problem: SmtoProblem): boolean {
  return subterms(termsOf(problem)).some(isRealFunction);
}

export async function solveWithRealFunctions(
  problem: SmtoProblem,
  context: SmtoContext,
  solve: Solve,
): Promise<SmtoAnswer> {
  const doubts: SmtoAnswer[] = [];
  const patience = problem.oracles.size > 0 || problem.objectives?.length ? Infinity : KNOBS.patience;
  const legs = [
    (signal: AbortSignal) => byAxioms(problem, { ...context, signal }, solve),
    (parent: AbortSignal) => within(patience, parent, (signal) => inDoubles(problem, { ...context, signal }, solve)),
  ];
  const entrants = legs.slice(0, context.stepwise ? 1 : 2).map((leg, i) => async (signal: AbortSignal) => {
    const answer = await leg(signal);
    if (answer?.kind !== "unknown") return answer;
    doubts[i] = answer;
    return undefined;
  });
  return (await race(context.signal, entrants)) ?? doubts.at(-1) ?? NOT_FOUND;
}

async function byAxioms(problem: SmtoProblem, context: SmtoContext, solve: Solve): Promise<SmtoAnswer | undefined> {
  const purifier = new Purifier();
  const pure = mapTerms(problem, (term) => purifier.purify(term));
  const isExact = purifier.isExact && !subterms(termsOf(pure)).some((term) => term.kind === "binder" && hasAny(term));
  const objectives = isExact ? pure.objectives : undefined;
  // Without an oracle, its rounds would show only the constants that stand for the functions.
  const inner = { ...context, keep: undefined, ...(problem.oracles.size === 0 && { emit() {} }) };
  const given = (more: readonly Term[]): Promise<SmtoAnswer> =>
    solve({ ...pure, assertions: [...pure.assertions, ...purifier.axioms, ...more], objectives }, inner);
  for (let round = 0; round < KNOBS.refinements; round++) {
    let answer = await given([]);
    // The root of a negative number may be anything, but nobody wants such a model where there is another.
    if (answer.kind === "sat" && !objectives?.length && !holds(purifier.domains, answer, problem)) {
      const defined = await given(purifier.domains);
      if (defined.kind === "sat") answer = defined;
    }
    if (answer.kind === "unsat") return withOwnCore(answer, problem, purifier);
    if (answer.kind !== "sat") return undefined;
    if (isExact) return withOwnModel(answer, problem);
    const found = confirmed(answer, { ...problem, objectives: [] });
    if (found) return problem.objectives?.length ? undefined : found;
    if (!purifier.refine(answer.model)) return undefined;
  }
  return undefined;
}

function withOwnCore(
  answer: SmtoAnswer & { kind: "unsat" },
  { tracked = [] }: SmtoProblem,
  purifier: Purifier,
): SmtoAnswer {
  const { core } = answer;
  if (!core) return answer;
  return { ...answer, core: { ...core, tracked: tracked.filter((it) => core.tracked.includes(purifier.purify(it))) } };
}

function hasAny(term: Term): boolean {
  return [...withDefinitions(term)].some(isRealFunction);
}

async function inDoubles(problem: SmtoProblem, context: SmtoContext, solve: Solve): Promise<SmtoAnswer | undefined> {
  const approximator = new Approximator();
  const near = mapTerms(problem, (term) => approximator.approximate(term));
  const oracles = new Map([...problem.oracles, ...approximator.oracles]);
  const assertions = [...near.assertions];
  let best: Sat | undefined;
  const keep = ({ answer, ...rest }: Interim): void => {
    best = (answer && confirmed(answer, problem)) ?? best;
    context.keep?.({ ...rest, answer: best, suggestions: [] });
  };
  for (let attempt = 1; ; attempt++) {
    const answer = await solve({ ...near, assertions, oracles }, { ...context, strategy: "auto", keep }).catch(
      noAnswer,
    );
    if (answer?.kind !== "sat") return best;
    const found = confirmed(answer, problem) ?? best;
    if (found) return found;
    const point = [...answer.model].filter(([{ sort }]) => sort.kind !== "Function");
    if (attempt === KNOBS.attempts || point.length === 0) return onlyByRounding(point);
    assertions.push(not(and(point.map(([symbol, value]) => eq(symbol, value)))));
  }
}

/** A failing call of the user's own oracle is reported by the other leg. */
function noAnswer(error: unknown): undefined {
  if (!(error instanceof Diagnostic && error.code === "oracle-failed")) throw error;
}

/** Comparisons of irrational values are decided by their enclosures. */
function holds(formulas: readonly Term[], { model }: Sat, { oracles }: SmtoProblem): boolean {
  return evaluate(and(formulas), model, recall(oracles)) === true;
}

/** What has no real function in it was solved as it stands. */
function confirmed(answer: Sat, problem: SmtoProblem): Sat | undefined {
  const { model } = withOwnModel(answer, problem);
  const { assertions, tracked = [], objectives = [], oracles } = problem;
  if (!holds([...assertions, ...tracked].flatMap(conjuncts).filter(hasAny), { ...answer, model }, problem))
    return undefined;
  const { lemmas, choices } = answer;
  if (objectives.length === 0) return { kind: "sat", model, lemmas, choices };
  const values = objectives.map(({ term }) => reduce(term, model, recall(oracles)));
  const optima = values.map((value) => printTerm(nearestDecimal(value) ?? value));
  return {
    kind: "sat",
    model,
    lemmas,
    choices,
    optima,
    optimal: false,
    reason: "real functions were computed in doubles",
  };
}

function onlyByRounding(point: readonly (readonly [{ readonly name: string }, Term])[]): SmtoAnswer {
  const where = point.slice(0, 4).map(([{ name }, value]) => `${name} = ${showValue(value)}`);
  return {
    kind: "unknown",
    reason: `the assertions hold to within rounding${where.length > 0 ? ` at ${where.join(", ")}` : ""}, which is no proof`,
    hint: TOLERANCE,
  };
}
