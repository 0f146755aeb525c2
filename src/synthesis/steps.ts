// The steps of Algorithm 2, each with its timing and its record.
import type { Proposal, Synthesizer } from "./engines/engine.js";
import { checkEvidence } from "./evidence/check.js";
import { SynthesisFormula, type Refinement } from "./formula.js";
import { AdditionalOracles } from "./interfaces/additional.js";
import { SyntacticOracles } from "./syntactic/oracles.js";
import type { Found, SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { Proposals, type SourcedProposal } from "./proposals.js";
import { Round } from "./round.js";
import { FinalCheck, type Judgement } from "./verification/final-check.js";

type Proposed = SourcedProposal & { kind: "candidate" };
type Forbidden = { readonly kind: "forbidden" };
type Refuted = Judgement & { kind: "refuted" };

export class Steps {
  private readonly formula: SynthesisFormula;
  private readonly additional: AdditionalOracles;
  private readonly syntactic: SyntacticOracles;
  private readonly proposals: Proposals;
  private readonly check: FinalCheck;
  private readonly started = performance.now();
  private round: Round;

  private constructor(
    private readonly problem: SynthesisProblem,
    private readonly engine: string,
    synthesizer: Synthesizer,
    private readonly context: SynthesisContext,
  ) {
    this.formula = new SynthesisFormula(problem, context);
    this.additional = new AdditionalOracles(problem, context);
    this.syntactic = SyntacticOracles.of(problem);
    this.proposals = new Proposals(problem, synthesizer, this.syntactic, this.additional.suggestions, context);
    this.check = new FinalCheck(problem, this.additional, context);
    this.round = new Round(context);
  }

  /** Under `auto` the clauses without variables go into the formula at once, as they need no counterexample. */
  static async begin(
    problem: SynthesisProblem,
    engine: string,
    synthesizer: Synthesizer,
    context: SynthesisContext,
  ): Promise<Steps> {
    const steps = new Steps(problem, engine, synthesizer, context);
    if (context.strategy === "auto") steps.round.record("synthesis", await steps.formula.add(steps.check.clauses));
    return steps;
  }

  async synthesize(): Promise<SourcedProposal> {
    const proposal = await this.proposals.next(this.formula.conjuncts);
    this.round.record("synthesis");
    return proposal;
  }

  /** Yields a verdict only if the candidate holds a term that they forbid. */
  async callSyntacticOracles({ candidate }: Proposed): Promise<Forbidden | undefined> {
    this.round.record("oracles", { advice: await this.syntactic.consult(candidate, this.context.signal) });
    return this.syntactic.forbids(candidate) ? { kind: "forbidden" } : undefined;
  }

  async verify(proposal: Proposed): Promise<Judgement> {
    const { context, engine } = this;
    const judgement = await this.check.of(proposal.candidate, (interim) => {
      context.retain?.(this.found(proposal, interim));
      context.emit({ kind: "progress", engine, text: `a candidate has passed ${interim.inputs} tests` });
    });
    if (judgement.kind === "refuted") context.retain?.(undefined);
    this.round.record("verification", judgement);
    return judgement;
  }

  /** Yields what the counterexample itself added. */
  async addCounterexample({ counterexample, related = [] }: Refuted): Promise<Refinement> {
    const { clauses } = this.check;
    const instance = await this.formula.add(clauses, counterexample);
    this.round.record("oracles", instance);
    for (const point of related) this.round.record("oracles", await this.formula.add(clauses, point));
    return instance;
  }

  async callAdditionalOracles({ candidate }: Proposed, verdict: Refuted, instance: Refinement): Promise<void> {
    const responses = await this.additional.call(candidate, verdict.counterexample, instance);
    this.round.record("oracles", responses);
    this.round.record("oracles", await this.formula.add([...verdict.generated, ...responses.generated]));
  }

  /** Reports the round. Yields the answer if it was the last, and otherwise waits until the next may begin. */
  async endRound(proposal: Proposed, verdict: Judgement | Forbidden): Promise<SynthesisAnswer | undefined> {
    this.round.report(proposal.source ?? this.engine, proposal.candidate, verdict);
    const failure = verdict.kind === "forbidden" ? undefined : this.check.failure(verdict);
    if (failure) return { kind: "fail", ...failure };
    if (verdict.kind === "proved" || verdict.kind === "tested") return this.found(proposal, verdict);
    await this.context.nextRound();
    this.round = new Round(this.context);
    return undefined;
  }

  /** The answer when the synthesizer has no candidate. Only evidence that holds makes it "infeasible". */
  async checkEvidence(proposal: Exclude<Proposal, Proposed>): Promise<SynthesisAnswer> {
    const { problem, formula, check, syntactic, context } = this;
    const fail = (reason: string): SynthesisAnswer => ({ kind: "fail", reason });
    if (proposal.kind === "gave-up") return fail(proposal.reason);
    if (problem.excluded?.length) return fail("no further solution was found");
    // Further assumptions could take back any instance.
    if (problem.interfaces.some((oracle) => oracle.generates === "assumption"))
      return fail(`under the assumptions generated so far, ${proposal.reason}`);
    const known = {
      clauses: check.clauses,
      instances: formula.instances,
      forbidden: syntactic.forbidden,
      rounded: this.additional.hasRounded,
    };
    const verdict = await checkEvidence(proposal, known, problem, context, performance.now() - this.started);
    if (verdict) return verdict;
    if (this.proposals.passedOver) return fail("every candidate that the search could find was turned down");
    return fail(`the search suggests that ${proposal.reason}, but that could not be confirmed`);
  }

  close(): void {
    this.proposals.close();
  }

  private found(
    { candidate, lookupTable, source }: Proposed,
    passed: Judgement & { kind: "proved" | "tested" },
  ): Found {
    const common = { solution: candidate, engine: source ?? this.engine, objectives: passed.objectives, lookupTable };
    if (passed.kind === "proved") return { kind: "solved", ...common, lemmas: passed.lemmas };
    return { kind: "tested", ...common, inputs: passed.inputs, coverage: passed.coverage };
  }
}
