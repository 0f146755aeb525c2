import type { Solvers } from "../../../../src/solver/solver.js";
import type { Engine, Proposal, Synthesizer } from "../../../../src/synthesis/engines/engine.js";
import type { Pattern } from "../../../../src/synthesis/pattern.js";
import type { SynthesisContext, SynthesisProblem } from "../../../../src/synthesis/problem.js";

/** A solver that never knows, so that what is found is found by enumeration. */
const noSolvers = {
  acquire: () => ({ check: async () => ({ kind: "unknown", reason: "there is no solver" }), release() {} }),
  warm() {},
} as unknown as Solvers;

function started(engine: Engine, problem: SynthesisProblem): Synthesizer {
  const context: SynthesisContext = {
    solvers: noSolvers,
    strategy: "auto",
    seed: 0,
    signal: new AbortController().signal,
    deadline: Infinity,
    testPoints: 100,
    emit() {},
    async nextRound() {},
  };
  return engine.start(problem, context) as Synthesizer;
}

/** The engine's first proposal for a problem whose constraints are ground. */
export async function proposed(
  engine: Engine,
  problem: SynthesisProblem,
  forbidden: readonly Pattern[] = [],
): Promise<Proposal> {
  const synthesizer = started(engine, problem);
  try {
    return await synthesizer.propose(problem.constraints, { forbidden });
  } finally {
    synthesizer.close();
  }
}
