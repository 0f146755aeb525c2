// The paper's Algorithm 2.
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
  for (;;) {
    const proposal = await steps.synthesize();
    if (proposal.kind !== "candidate") return steps.checkEvidence(proposal);

    const isAllowed = await steps.callSyntacticOracles(proposal);
    const verdict = isAllowed ? await steps.verify(proposal) : FORBIDDEN;
    if (verdict.kind === "refuted") {
      const instance = await steps.addCounterexample(verdict);
      await steps.callAdditionalOracles(proposal, verdict, instance);
    }

    const answer = await steps.endRound(proposal, verdict);
    if (answer) return answer;
  }
}

const FORBIDDEN = { kind: "forbidden" } as const;
