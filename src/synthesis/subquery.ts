import type { SmtoContext } from "../smto/problem.js";
import type { SynthesisContext } from "./problem.js";

/** The context of a satisfiability question that a step of Algorithm 2 asks on the way. It shows no rounds of its own. */
export function subqueryContext(context: SynthesisContext, signal = context.signal): SmtoContext {
  const { solvers, strategy, seed, deadline, frugal } = context;
  return { solvers, strategy, seed, deadline, frugal, signal, emit: () => {}, nextRound: async () => {} };
}
