// The paper's Algorithm 2.
import type { Synthesizer } from "./engines/engine.js";
import { SynthesisFormula } from "./formula.js";
import { AdditionalOracles } from "./interfaces/additional.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { Candidates } from "./proposals.js";
import { Round } from "./round.js";
import { FinalCheck } from "./verification/final-check.js";

/** Finds functions f with ∀x. φ(f, x) modulo the oracles. `engine` names the synthesizer to people. */
export async function synthesizeModuloOracles(
  problem: SynthesisProblem,
  engine: string,
  synthesizer: Synthesizer,
  context: SynthesisContext,
): Promise<SynthesisAnswer> {
  const formula = new SynthesisFormula(problem, context);
  const additional = new AdditionalOracles(problem, context);
  const candidates = new Candidates(problem, synthesizer, additional.suggestions);
  const check = new FinalCheck(problem, additional, context);
  let round = new Round(engine, context);
  // A clause without variables needs no counterexample to be stated.
  if (context.strategy === "auto") round.record(await formula.add(check.clauses));

  for (; ; round = new Round(engine, context)) {
    const proposal = await round.timed("synthesis", candidates.next(formula.conjuncts));
    if (proposal.kind !== "candidate") return proposal;
    const { candidate } = proposal;

    const verdict = round.record(await round.timed("verification", check.of(candidate)));
    if (verdict.kind === "refuted") {
      const { counterexample } = verdict;
      const instance = round.record(await round.timed("oracles", formula.add(check.clauses, counterexample)));
      const responses = round.record(
        await round.timed("oracles", additional.call(candidate, counterexample, instance)),
      );
      round.record(await formula.add([...verdict.generated, ...responses.generated]));
    }

    round.report(candidate, verdict);
    const answer = check.answer(candidate, verdict, engine);
    if (answer) return answer;
    await context.nextRound();
  }
}
