import type { Term } from "../terms/term.js";
import { bodyOf, isWellFormed } from "./candidate.js";
import type { Proposal, Synthesizer } from "./engines/engine.js";
import { plainEnumeration } from "./engines/enumeration/engines.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "./problem.js";
import type { SyntacticOracles } from "./syntactic/oracles.js";
import { Filling, type Sketch } from "./syntactic/sketch.js";

const KNOBS = {
  /** A synthesizer is dropped after so many useless proposals in a row, beyond one for each earlier candidate. */
  patience: 8,
  /** An engine that does not prune may offer this many forbidden candidates in a row. */
  forbidden: 1000,
  /** After so many suggested candidates in a row the synthesizer has a turn, so that bad advice cannot starve it. */
  suggestions: 32,
  /** A term with holes is dropped after so many fillings, or when one takes these milliseconds. */
  filling: { most: 24, milliseconds: 3000 },
  /** Milliseconds that searches for fillings may waste, beyond the time that the synthesizer has had. */
  wasted: 6000,
};

/** `source` is set if the candidate is not the engine's own. */
export type SourcedProposal = Proposal & { readonly source?: string };

/** The synthesis phase. It yields only candidates that are in their grammars and hold no forbidden term, and none twice. */
export class Proposals {
  /** Some candidate was turned down for a reason that the formula does not state. */
  passedOver = false;
  /** The bodies are kept so that their ids stay theirs. */
  private readonly seen = new Map<string, readonly Term[]>();
  private readonly fillings = new Map<Sketch, { readonly search: Filling; left: number }>();
  private formulaLength = -1;
  private suggestedInARow = 0;
  private spareMilliseconds = KNOBS.wasted;

  /** `definitions` is a queue of candidates from constraint oracles. They and the suggestions go before the synthesizer. */
  constructor(
    private readonly problem: SynthesisProblem,
    private readonly synthesizer: Synthesizer,
    private readonly syntactic: SyntacticOracles,
    private readonly definitions: Candidate[],
    private readonly context: SynthesisContext,
  ) {
    for (const solution of problem.excluded ?? []) {
      if (problem.functions.every(({ symbol }) => solution.has(symbol))) this.isNew(solution);
    }
  }

  async next(formula: readonly Term[]): Promise<SourcedProposal> {
    const isAdvisersTurn = this.suggestedInARow++ < KNOBS.suggestions;
    const first = (await this.opening()) ?? (isAdvisersTurn ? await this.suggested(formula) : undefined);
    if (first) return first;
    const started = performance.now();
    const proposal = await this.synthesized(formula);
    this.spareMilliseconds += performance.now() - started;
    this.suggestedInARow = 0;
    return (proposal.kind === "gave-up" && (await this.suggested(formula))) || proposal;
  }

  close(): void {
    for (const { search } of this.fillings.values()) search.close();
  }

  /** An engine may take long over its first candidate, so syntactic oracles are first shown the smallest there is. */
  private async opening(): Promise<SourcedProposal | undefined> {
    const { problem, context, syntactic } = this;
    if (!syntactic.areWaiting || context.strategy !== "auto") return undefined;
    const enumerator = plainEnumeration.start(problem, context);
    const proposal = await enumerator?.propose([], syntactic).finally(() => enumerator.close());
    if (proposal?.kind !== "candidate" || !this.isAllowed(proposal.candidate)) return undefined;
    return { ...proposal, source: "enumeration" };
  }

  private async suggested(formula: readonly Term[]): Promise<SourcedProposal | undefined> {
    const isUsable = (candidate: Candidate): boolean => this.isAllowed(candidate) && !this.syntactic.forbids(candidate);
    for (let candidate; (candidate = this.definitions.shift());) {
      if (isUsable(candidate)) return { kind: "candidate", candidate };
    }
    for (const { suggestions } = this.syntactic; suggestions.length > 0;) {
      const [suggestion] = suggestions;
      const isWhole = "candidate" in suggestion;
      const candidate = isWhole ? suggestion.candidate : await this.filled(suggestion, formula);
      if (isWhole || !candidate) suggestions.shift();
      const { oracle } = isWhole ? suggestion : suggestion.pattern;
      if (candidate && isUsable(candidate)) return { kind: "candidate", candidate, source: `suggestion of ${oracle}` };
    }
    return undefined;
  }

  private async filled(sketch: Sketch, formula: readonly Term[]): Promise<Candidate | undefined> {
    const { most, milliseconds } = KNOBS.filling;
    const filling = this.fillings.get(sketch) ?? {
      search: new Filling(sketch, this.problem, this.context),
      left: most,
    };
    this.fillings.set(sketch, filling);
    const started = performance.now();
    const time = Math.min(milliseconds, this.spareMilliseconds, (this.context.deadline - started) / 4);
    const candidate = filling.left-- > 0 && time > 0 ? await filling.search.next(formula, time) : undefined;
    if (candidate) return candidate;
    this.spareMilliseconds -= performance.now() - started;
    this.fillings.delete(sketch);
    filling.search.close();
    return undefined;
  }

  private async synthesized(formula: readonly Term[]): Promise<Proposal> {
    for (let [wasted, forbidden] = [0, 0]; wasted <= this.seen.size + KNOBS.patience && forbidden < KNOBS.forbidden;) {
      this.passedOver ||= formula.length === this.formulaLength;
      this.formulaLength = formula.length;
      const proposal = await this.synthesizer.propose(formula, this.syntactic);
      if (proposal.kind !== "candidate") return proposal;
      if (!this.isAllowed(proposal.candidate)) wasted++;
      else if (this.syntactic.forbids(proposal.candidate)) forbidden++;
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
