import type { Solvers } from "../../../../src/solver/solver.js";
import type { Engine, Proposal, Synthesizer } from "../../../../src/synthesis/engines/engine.js";
import type { SynthesisContext, SynthesisProblem } from "../../../../src/synthesis/problem.js";

/** A solver that never knows, so that what is found is found by enumeration. */
const noSolvers = {
  acquire: () => ({ check: async () => ({ kind: "unknown", reason: "there is no solver" }), release() {} }),
  warm() {},
} as unknown as Solvers;

export function started(engine: Engine, problem: SynthesisProblem, more: Partial<SynthesisContext> = {}): Synthesizer {
  const context: SynthesisContext = {
    solvers: noSolvers,
    strategy: "auto",
    seed: 0,
    signal: new AbortController().signal,
    deadline: Infinity,
    testPoints: 100,
    emit() {},
    async nextRound() {},
    ...more,
  };
  return engine.start(problem, context) as Synthesizer;
}

/** The engine's first proposal for a problem whose constraints are ground. */
export async function proposed(
  engine: Engine,
  problem: SynthesisProblem,
  more?: Partial<SynthesisContext>,
): Promise<Proposal> {
  const synthesizer = started(engine, problem, more);
  try {
    return await synthesizer.propose(problem.constraints);
  } finally {
    synthesizer.close();
  }
}
