// The `auto` strategy: evaluation first, then the search methods in a race with a steered Algorithm 1.
import { race, scoped, Stopped } from "../support/stop.js";
import { FALSE } from "../terms/term.js";
import type { Checker } from "./consistency.js";
import { solveGuided } from "./guidance/guided.js";
import { methods } from "./methods/catalogue.js";
import type { Entry, Exhaustion, Method } from "./methods/method.js";
import { stagnation } from "./optimization/stagnation.js";
import type { Sat, SmtoAnswer, SmtoContext } from "./problem.js";
import type { Relaxation } from "./relaxation.js";
import { Evaluation } from "./search/evaluation.js";
import { Prober } from "./search/prober.js";
import { until } from "./search/scheduler.js";
import { Search } from "./search/search.js";

const KNOBS = {
  /** Milliseconds. The methods run alone at first, so that the solver is not even loaded for what they find easy. */
  headStart: 150,
  /** When the solver gives up, the methods go on until they have made no progress for this time, and these calls. */
  overtime: { milliseconds: 5000, calls: 100 },
};

type Outcome = SmtoAnswer | Exhaustion;
type Entrant = (signal: AbortSignal) => Promise<Outcome | undefined>;

export async function solveAutomatically(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
): Promise<SmtoAnswer> {
  const { problem, incumbent } = relaxation;
  if (context.stepwise) return solveInSteps(relaxation, checker, context);
  const evaluation = new Evaluation(relaxation, context);
  const literals = await evaluation.simplify();
  if (literals.includes(FALSE)) return evaluation.refuted([]);
  if (literals.length === 0 && !incumbent) return { kind: "sat", model: new Map() };

  const search = new Search(problem, literals, context, incumbent, evaluation.onUse);
  const suitable = methods.filter((method) => method.takesPlainProblems || !search.isPlain);
  const entrants = suitable.flatMap((method) => entrantFor(method, search) ?? []);
  entrants.push((signal) => runSolver(relaxation, checker, search, signal));
  if (incumbent && !search.isPlain) {
    entrants.push((signal) => stagnation(relaxation, incumbent, search.coverage.size, signal));
  }
  const outcome = (await race(context.signal, entrants)) as Outcome;

  if (!("kind" in outcome)) return withSuggestions(await evaluation.refuted(outcome.lemmas), search);
  const isShrinkable = outcome.kind === "sat" && !incumbent && !outcome.choices && !outcome.lemmas;
  return withSuggestions(isShrinkable ? await shrink(outcome, suitable, search) : outcome, search);
}

/** Someone follows the rounds, so nothing races. */
function solveInSteps(relaxation: Relaxation, checker: Checker, context: SmtoContext): Promise<SmtoAnswer> {
  const { problem, formulas, incumbent } = relaxation;
  return solveGuided(relaxation, checker, new Search(problem, formulas, context, incumbent), context.signal);
}

/** A method runs until it has found a model, proved that there is none, or given up. */
function entrantFor(method: Method, search: Search): Entrant | undefined {
  const entry = method.enter(search);
  return entry && ((signal) => runMethod(method.name, entry, search, signal));
}

function runMethod(name: string, entry: Entry, search: Search, parent: AbortSignal): Promise<Outcome | undefined> {
  return scoped(parent, async (signal, cancel) => {
    const prober = new Prober(name, search, entry, signal, cancel);
    try {
      return (await prober.during(() => entry.run(prober))) ?? undefined;
    } catch (error) {
      if (error instanceof Stopped && search.found) return search.found;
      throw error;
    }
  });
}

/** If the solver gives up, or runs into inputs on which an oracle fails, the methods may yet succeed. */
async function runSolver(
  relaxation: Relaxation,
  checker: Checker,
  search: Search,
  signal: AbortSignal,
): Promise<SmtoAnswer> {
  const start = performance.now() + KNOBS.headStart;
  await until(() => search.scheduler.isEmpty || performance.now() > start, signal);
  try {
    const answer = await solveGuided(relaxation, checker, search, signal);
    if (answer.kind === "unknown") await overtime(search, signal);
    return answer;
  } catch (error) {
    if (relaxation.failureOf(error)?.oracle.assumptions.length) await overtime(search, signal);
    throw error;
  }
}

function overtime(search: Search, signal: AbortSignal): Promise<void> {
  const { scheduler, budget, context, incumbent } = search;
  const since = performance.now();
  scheduler.solverGaveUp();
  return until(() => {
    const last = Math.max(since, search.lastProgress);
    const patience = KNOBS.overtime.milliseconds + KNOBS.overtime.calls * (budget.cost ?? 0);
    const isOver = performance.now() - last > Math.min(patience, (context.deadline - last) / 2);
    return scheduler.isEmpty || (isOver && !incumbent?.best);
  }, signal);
}

/** The model, made simpler by each method that knows how. */
async function shrink(answer: Sat, suitable: readonly Method[], search: Search): Promise<Sat> {
  search.accept(answer, []);
  search.scheduler.solverGaveUp();
  const current = (): Sat => search.found ?? answer;
  try {
    for (const method of suitable.filter((method) => method.shrink)) {
      const prober = new Prober("shrinking", search, { opening: 0, share: 1 }, search.context.signal);
      await prober.during(async () => method.shrink?.(current().model, prober));
    }
  } catch (error) {
    if (!(error instanceof Stopped && error.why === "oracle-budget")) throw error;
  }
  return current();
}

function withSuggestions(answer: SmtoAnswer, { suggestions }: Search): SmtoAnswer {
  return suggestions.length > 0 ? { ...answer, suggestions } : answer;
}
