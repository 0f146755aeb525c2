// What every engine's candidates face. That they are in their grammars is settled before, in candidates.ts.
import type { OracleCall } from "../../oracles/oracle.js";
import { groundOracles } from "../../smto/ground.js";
import { solveSmto } from "../../smto/solve.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { and, implies } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import type { Substitution, Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { isValue } from "../../terms/values/values.js";
import { meaningOf, weighings } from "../candidate.js";
import type { AdditionalOracles } from "../interfaces/additional.js";
import type { Candidate, SynthesisAnswer, SynthesisContext, SynthesisProblem } from "../problem.js";
import { clausesOf, universalsOf } from "../specification.js";
import { completed, verify, verifyByTesting, type Verdict } from "./verify.js";

/** After so many candidates that could be neither proved nor refuted, more of them will not help. */
const MOST_UNDECIDED = 5;
/** Free interfaces may go on ruling out one counterexample after another. */
const MOST_REVISIONS = 1000;

export type Judgement = Verdict & {
  /** Constraints that free interfaces generated on the way. */
  readonly generated: readonly Term[];
  readonly objectives?: readonly Term[];
};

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

  async of(candidate: Candidate): Promise<Judgement> {
    const meaning = meaningOf(candidate);
    let verdict: Verdict = { kind: "undecided", reason: "it has no weight", calls: [] };
    for (const weights of weighings(candidate, this.problem)) {
      const interpretation = new Map([...meaning, ...weights]);
      verdict = await this.verifyRevising(interpretation);
      if (verdict.kind !== "proved" && verdict.kind !== "tested") continue;
      return {
        ...(await this.crossExamined(candidate, interpretation, verdict)),
        objectives: await this.objectivesOf(interpretation),
      };
    }
    return { ...verdict, generated: [] };
  }

  /** The answer that this judgement gives, if it ends the search. */
  answer(solution: Candidate, judgement: Judgement, engine: string): SynthesisAnswer | undefined {
    if (this.contradictory) {
      const hint = "Under them any function would do. Check what the oracle-assume interfaces generate.";
      return { kind: "fail", reason: "the assumptions that the oracles generated are contradictory", hint };
    }
    const { objectives } = judgement;
    if (judgement.kind === "proved") return { kind: "solved", solution, engine, lemmas: judgement.lemmas, objectives };
    if (judgement.kind === "tested") return { kind: "tested", solution, engine, inputs: judgement.inputs, objectives };
    if (judgement.kind === "refuted" || ++this.undecided < MOST_UNDECIDED) return undefined;
    return { kind: "fail", reason: `candidates could be neither proved nor refuted: ${judgement.reason}` };
  }

  /** A counterexample stands only once the interfaces that generate assumptions have had their say about it. */
  private async verifyRevising(interpretation: Substitution): Promise<Verdict> {
    const calls: OracleCall[] = [];
    for (let revision = 0; revision < MOST_REVISIONS; revision++) {
      const { clauses } = this;
      const verdict = await this.verify(and(clauses), interpretation);
      if (verdict.kind !== "refuted") return { ...verdict, calls: [...calls, ...verdict.calls] };
      const counterexample = completed(verdict.counterexample, universalsOf(clauses, this.problem));
      const revised = await this.additional.assume(new Map([...counterexample, ...interpretation]));
      calls.push(...verdict.calls, ...revised.calls);
      if (revised.generated.length === 0) return { kind: "refuted", counterexample, calls };
      this.contradictory = await this.assumptionsClash();
      if (this.contradictory) break;
    }
    return { kind: "undecided", reason: "the oracles kept generating assumptions", calls };
  }

  /** A solver assumes that recursion ends, and could prove anything of a candidate whose recursion does not. */
  private verify(specification: Term, interpretation: Substitution): Promise<Verdict> {
    const recurs = [...interpretation.values()].some((definition) => definition.kind === "defined");
    const claim = reduce(specification, interpretation);
    const open = recurs && subterms(claim).some((term) => term.kind === "defined");
    return (open ? verifyByTesting : verify)(claim, this.problem, this.context);
  }

  private async assumptionsClash(): Promise<boolean> {
    const quiet = { ...this.context, emit: (): void => {}, nextRound: async (): Promise<void> => {} };
    const answer = await solveSmto({ assertions: this.additional.assumptions, oracles: this.problem.oracles }, quiet);
    return answer.kind === "unsat";
  }

  /** No number of responses from a constraint oracle is a proof, so with nothing else stated the candidate is tested. */
  private async crossExamined(candidate: Candidate, interpretation: Substitution, passed: Verdict): Promise<Judgement> {
    const { generated, calls: asked, objects } = await this.additional.crossExamine(candidate);
    const verdict = objects ? await this.verifyRevising(interpretation) : passed;
    const calls = [...passed.calls, ...asked];
    if (verdict.kind !== "proved" || !this.additional.areTheOnlyJudges) return { ...verdict, calls, generated };
    return { kind: "tested", inputs: this.additional.inputsSeen, calls, generated };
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
