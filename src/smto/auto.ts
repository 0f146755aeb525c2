// The `auto` strategy. Algorithm 1 is complete but knows nothing of an oracle beyond its answers, so searches race it.
import { race } from "../support/stop.js";
import { FALSE } from "../terms/term.js";
import type { Checker } from "./consistency.js";
import { solveBesideMethods, solveGuided } from "./guidance/guided.js";
import type { Exhaustion } from "./methods/method.js";
import { Portfolio } from "./methods/portfolio.js";
import { stagnation } from "./optimization/stagnation.js";
import type { SmtoAnswer, SmtoContext } from "./problem.js";
import type { Relaxation } from "./relaxation.js";
import { Evaluation } from "./search/evaluation.js";
import { Search } from "./search/search.js";

export async function solveAutomatically(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
): Promise<SmtoAnswer> {
  const { problem, incumbent } = relaxation;
  if (context.stepwise) return solveInSteps(relaxation, checker, context);

  // Evaluate what needs no guess.
  const evaluation = new Evaluation(relaxation, context);
  const literals = await evaluation.simplify();
  if (literals.includes(FALSE)) return evaluation.refuted([]);
  if (literals.length === 0 && !incumbent) return { kind: "sat", model: new Map() };

  // The first to find a model, to refute the rest or to give up on a better optimum ends the race.
  const search = new Search(problem, literals, context, incumbent, evaluation.onUse);
  const portfolio = new Portfolio(search);
  const outcome = (await race<SmtoAnswer | Exhaustion>(context.signal, [
    ...portfolio.entrants(),
    (signal) => solveBesideMethods(relaxation, checker, search, signal),
    (signal) => stagnationOf(relaxation, search, signal),
  ])) as SmtoAnswer | Exhaustion;

  const answer = "kind" in outcome ? await portfolio.shrink(outcome) : await evaluation.refuted(outcome.lemmas);
  return search.suggestions.length > 0 ? { ...answer, suggestions: search.suggestions } : answer;
}

/** Someone follows the rounds, so nothing races. */
function solveInSteps(relaxation: Relaxation, checker: Checker, context: SmtoContext): Promise<SmtoAnswer> {
  const { problem, formulas, incumbent } = relaxation;
  return solveGuided(relaxation, checker, new Search(problem, formulas, context, incumbent), context.signal);
}

/** An objective that the solver alone can decide is left to it, however long that takes. */
async function stagnationOf(
  relaxation: Relaxation,
  search: Search,
  signal: AbortSignal,
): Promise<SmtoAnswer | undefined> {
  const { incumbent, isPlain } = search;
  return incumbent && !isPlain ? stagnation(relaxation, incumbent, search.coverage.size, signal) : undefined;
}
