// The paper's Algorithm 2. Timing, recording and pausing lie behind the steps.
import type { Synthesizer } from "./engines/engine.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { Steps } from "./steps.js";

/** Finds functions f with ∀x. φ(f, x) modulo the oracles. `engine` names the synthesizer to people. */
export async function synthesizeModuloOracles(
  problem: SynthesisProblem,
  engine: string,
  synthesizer: Synthesizer,
  context: SynthesisContext,
): Promise<SynthesisAnswer> {
  const steps = await Steps.begin(problem, engine, synthesizer, context);
  try {
    for (;;) {
      // The synthesis phase: f* satisfies the synthesis formula S.
      const proposal = await steps.synthesize();
      if (proposal.kind !== "candidate") return await steps.checkEvidence(proposal);

      // Oracle phase I: Algorithm 1 on A ∧ ¬φ{f → f*}, unless a syntactic oracle objects to how f* is written.
      const verdict = (await steps.callSyntacticOracles(proposal)) ?? (await steps.verify(proposal));

      // Oracle phase II: S gains φ at the counterexample, and what the other oracles generate.
      if (verdict.kind === "refuted") {
        const instance = await steps.addCounterexample(verdict);
        await steps.callAdditionalOracles(proposal, verdict, instance);
      }

      const answer = await steps.endRound(proposal, verdict);
      if (answer) return answer;
    }
  } finally {
    steps.close();
  }
}
