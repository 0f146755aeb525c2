import type { Term } from "../terms/term.js";
import { bodyOf, isWellFormed } from "./candidate.js";
import type { Proposal, Synthesizer } from "./engines/engine.js";
import type { SyntacticOracles } from "./syntactic/oracles.js";
import type { Candidate, SynthesisProblem } from "./problem.js";

const KNOBS = {
  /** A synthesizer is dropped after so many useless proposals in a row, beyond one for each earlier candidate. */
  patience: 8,
  /** An engine that does not prune may offer this many forbidden candidates in a row. */
  forbidden: 1000,
  /** After so many suggestions in a row the synthesizer has a turn, so that bad advice cannot starve it. */
  suggestions: 8,
};

/** The synthesis phase. It yields only candidates that are in their grammars and hold no forbidden term, and none twice. */
export class Proposals {
  /** Some candidate was turned down for a reason that the formula does not state. */
  passedOver = false;
  /** The bodies are kept so that their ids stay theirs. */
  private readonly seen = new Map<string, readonly Term[]>();
  private formulaLength = -1;
  private suggestedInARow = 0;

  /** `definitions` is a queue of candidates from constraint oracles. They and the suggestions go before the synthesizer. */
  constructor(
    private readonly problem: SynthesisProblem,
    private readonly synthesizer: Synthesizer,
    private readonly advice: SyntacticOracles,
    private readonly definitions: Candidate[],
  ) {
    for (const solution of problem.excluded ?? []) {
      if (problem.functions.every(({ symbol }) => solution.has(symbol))) this.isNew(solution);
    }
  }

  async next(formula: readonly Term[]): Promise<Proposal> {
    const candidate = this.suggestedInARow++ < KNOBS.suggestions ? this.suggestion() : undefined;
    if (candidate) return { kind: "candidate", candidate };
    this.suggestedInARow = 0;
    const proposal = await this.synthesized(formula);
    const last = proposal.kind === "gave-up" ? this.suggestion() : undefined;
    return last ? { kind: "candidate", candidate: last } : proposal;
  }

  private suggestion(): Candidate | undefined {
    for (const queue of [this.definitions, this.advice.candidates]) {
      for (let candidate = queue.shift(); candidate; candidate = queue.shift()) {
        if (this.isAllowed(candidate) && !this.advice.forbids(candidate)) return candidate;
      }
    }
    return undefined;
  }

  private async synthesized(formula: readonly Term[]): Promise<Proposal> {
    for (let [wasted, forbidden] = [0, 0]; wasted <= this.seen.size + KNOBS.patience && forbidden < KNOBS.forbidden;) {
      this.passedOver ||= formula.length === this.formulaLength;
      this.formulaLength = formula.length;
      const proposal = await this.synthesizer.propose(formula, this.advice);
      if (proposal.kind !== "candidate") return proposal;
      if (!this.isAllowed(proposal.candidate)) wasted++;
      else if (this.advice.forbids(proposal.candidate)) forbidden++;
      else return proposal;
    }
    return { kind: "gave-up", reason: "the search found no new candidate" };
  }

  private isAllowed(candidate: Candidate): boolean {
    return isWellFormed(candidate, this.problem) && this.isNew(candidate);
  }

  private isNew(candidate: Candidate): boolean {
    const bodies = this.problem.functions.map((fun) => bodyOf(candidate, fun));
    const size = this.seen.size;
    return this.seen.set(bodies.map((body) => body.id).join(), bodies).size > size;
  }
}
