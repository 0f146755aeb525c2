// What every engine's candidates face. That they are in their grammars is settled before, in proposals.ts.
import type { OracleCall } from "../../oracles/oracle.js";
import { groundOracles } from "../../smto/ground.js";
import { solveSmto } from "../../smto/solve.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { and, implies } from "../../terms/build.js";
import type { Substitution, Term } from "../../terms/term.js";
import { isValue, withDefaults } from "../../terms/values/values.js";
import { subqueryContext } from "../subquery.js";
import { meaningOf, weighings } from "../candidate.js";
import type { AdditionalOracles } from "../interfaces/additional.js";
import type { Candidate, SynthesisContext, SynthesisProblem, Tested } from "../problem.js";
import { clausesOf, universalsOf } from "../specification.js";
import { Verification, type Verdict } from "./verify.js";

const KNOBS = {
  /** After so many candidates that could be neither proved nor refuted, more of them will not help. */
  undecided: 5,
  /** Free interfaces may go on ruling out one counterexample after another. */
  revisions: 1000,
};

export type Judgement = Verdict & {
  /** Constraints that free interfaces generated on the way. */
  readonly generated: readonly Term[];
  readonly objectives?: readonly Term[];
};

/** Is told the judgement that would stand if the check were stopped now. */
type Interim = (judgement: Judgement & { kind: "tested" }) => void;

/** Oracle phase I: Algorithm 1 on the verification formula A ∧ ¬φ{f → f*}. */
export class FinalCheck {
  private readonly stated: readonly Term[];
  private undecided = 0;
  private contradictory = false;

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly additional: AdditionalOracles,
    private readonly context: SynthesisContext,
  ) {
    this.stated = clausesOf(problem);
  }

  /** The specification as it stands: what was stated and what oracles have added, under what they have assumed. */
  get clauses(): Term[] {
    const { assumptions, constraints } = this.additional;
    const premise = and(assumptions);
    const generated = clausesOf({ ...this.problem, constraints: [...constraints] });
    return [...this.stated, ...generated].map((clause) => implies(premise, clause));
  }

  async of(candidate: Candidate, interim: Interim): Promise<Judgement> {
    const meaning = meaningOf(candidate);
    let judgement: Judgement = { kind: "undecided", reason: "it has no weight", calls: [], generated: [] };
    for (const weights of weighings(candidate, this.problem)) {
      const generated: readonly Term[] = judgement.generated;
      judgement = await this.under(candidate, new Map([...meaning, ...weights]), interim);
      judgement = { ...judgement, generated: [...generated, ...judgement.generated] };
      if (judgement.kind === "proved" || judgement.kind === "tested") break;
    }
    return judgement;
  }

  /** Why the search should end without a solution after this judgement, if it should. */
  failure(judgement: Judgement): { reason: string; hint?: string } | undefined {
    if (this.contradictory) {
      const hint = "Under them any function would do. Check what the oracle-assume interfaces generate.";
      return { reason: "the assumptions that the oracles generated are contradictory", hint };
    }
    if (judgement.kind !== "undecided" || ++this.undecided < KNOBS.undecided) return undefined;
    return { reason: `candidates could be neither proved nor refuted: ${judgement.reason}` };
  }

  /** The constraint oracles hear of a candidate after the cheap checks and before the long ones, which may be cut short. */
  private async under(candidate: Candidate, interpretation: Substitution, interim: Interim): Promise<Judgement> {
    const { additional } = this;
    const calls: OracleCall[] = [];
    const generated: Term[] = [];
    let objectives: Term[] | undefined;
    const retain = (tested: Tested): void => interim({ kind: "tested", ...tested, calls, generated, objectives });
    let isExamined = false;
    for (let revision = 0; revision < KNOBS.revisions && !this.contradictory; revision++) {
      const verification = new Verification(this.clauses, interpretation, this.problem, this.context);
      let verdict = await verification.screen();
      calls.push(...(verdict?.calls ?? []));
      if (!isExamined && (!verdict || verdict.kind === "proved")) {
        isExamined = true;
        objectives = await this.objectivesOf(interpretation);
        const responses = await additional.seekObjection(candidate, retain);
        calls.push(...responses.calls);
        generated.push(...responses.generated);
        if (responses.objects) continue;
      }
      if (!verdict) calls.push(...(verdict = await verification.settle(retain)).calls);
      if (verdict.kind !== "refuted") return { ...this.vouched(verdict), calls, generated, objectives };
      const counterexample = this.completed(verdict.counterexample);
      if (await this.stands(counterexample, interpretation, calls))
        return { ...verdict, counterexample, calls, generated };
    }
    return { kind: "undecided", reason: "the oracles kept generating assumptions", calls, generated };
  }

  /** No number of responses from a constraint oracle is a proof, so with nothing else stated the candidate is tested. */
  private vouched(verdict: Verdict): Verdict {
    const { areTheOnlyJudges, inputsSeen } = this.additional;
    return verdict.kind === "proved" && areTheOnlyJudges ? { kind: "tested", inputs: inputsSeen, calls: [] } : verdict;
  }

  private completed(point: Substitution): Substitution {
    return withDefaults(point, universalsOf(this.clauses, this.problem));
  }

  /** A counterexample stands only once the interfaces that generate assumptions have had their say about it. */
  private async stands(
    counterexample: Substitution,
    interpretation: Substitution,
    calls: OracleCall[],
  ): Promise<boolean> {
    const { additional, problem } = this;
    const revised = await additional.assume(new Map([...counterexample, ...interpretation]));
    calls.push(...revised.calls);
    if (revised.generated.length === 0) return true;
    const answer = await solveSmto(
      { assertions: additional.assumptions, oracles: problem.oracles },
      subqueryContext(this.context),
    );
    this.contradictory = answer.kind === "unsat";
    return false;
  }

  private async objectivesOf(interpretation: Substitution): Promise<Term[] | undefined> {
    if (!this.problem.objectives) return undefined;
    const values: Term[] = [];
    for (const [i, objective] of this.problem.objectives.entries()) {
      const { term } = await groundOracles(objective.term, interpretation, this.problem.oracles, this.context.signal);
      if (!isValue(term)) {
        const hint = "An objective may use the functions to synthesize and their weights, but no declared variable.";
        throw new Diagnostic("open-objective", `objective ${i + 1} has no single value under a solution`, { hint });
      }
      values.push(term);
    }
    return values;
  }
}
