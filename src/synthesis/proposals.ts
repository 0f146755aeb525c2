import type { Term } from "../terms/term.js";
import { bodyOf, isWellFormed } from "./candidate.js";
import type { Proposal, Synthesizer } from "./engines/engine.js";
import type { Candidate, SynthesisAnswer, SynthesisProblem } from "./problem.js";

type NoSolution = Extract<SynthesisAnswer, { kind: "infeasible" | "fail" }>;

/** A synthesizer is dropped after so many useless proposals in a row, beyond one for each earlier candidate. */
const PATIENCE = 8;

/** The synthesis phase. It yields only candidates that are in their grammars, and none twice. */
export class Candidates {
  /** The bodies are kept so that their ids stay theirs. */
  private readonly seen = new Map<string, readonly Term[]>();
  private formulaLength = -1;
  /** Some candidate was turned down for a reason that the formula does not state. */
  private passedOver = false;

  /** `suggestions` is a queue of definitions from oracles, which are tried before the synthesizer is asked. */
  constructor(
    private readonly problem: SynthesisProblem,
    private readonly synthesizer: Synthesizer,
    private readonly suggestions: Candidate[],
  ) {
    for (const solution of problem.excluded ?? []) {
      if (problem.functions.every(({ symbol }) => solution.has(symbol))) this.isNew(solution);
    }
  }

  async next(formula: readonly Term[]): Promise<(Proposal & { kind: "candidate" }) | NoSolution> {
    for (const candidate of this.suggestions.splice(0)) {
      if (this.accepts(candidate)) return { kind: "candidate", candidate };
    }
    for (let wasted = 0; wasted <= this.seen.size + PATIENCE; wasted++) {
      this.passedOver ||= formula.length === this.formulaLength;
      this.formulaLength = formula.length;
      const proposal = await this.synthesizer.propose(formula, { forbidden: [], suggested: [] });
      if (proposal.kind === "gave-up") return { kind: "fail", reason: proposal.reason };
      if (proposal.kind === "infeasible") return this.qualified(proposal);
      if (this.accepts(proposal.candidate)) return proposal;
    }
    return { kind: "fail", reason: "the search found no new candidate" };
  }

  private accepts(candidate: Candidate): boolean {
    return isWellFormed(candidate, this.problem) && this.isNew(candidate);
  }

  private isNew(candidate: Candidate): boolean {
    const bodies = this.problem.functions.map((fun) => bodyOf(candidate, fun));
    const size = this.seen.size;
    return this.seen.set(bodies.map((body) => body.id).join(), bodies).size > size;
  }

  /** A synthesizer's proof is about the formula. It carries over only if the formula follows from the problem. */
  private qualified(proof: NoSolution): NoSolution {
    const { excluded, interfaces } = this.problem;
    if (excluded?.length) return { kind: "fail", reason: "no further solution was found" };
    if (this.passedOver) return { kind: "fail", reason: "every candidate that the search could find was turned down" };
    if (!interfaces.some((oracle) => oracle.generates === "assumption")) return proof;
    return { kind: "fail", reason: `under the assumptions generated so far, ${proof.reason}` };
  }
}
