import type { OracleCall } from "../oracles/oracle.js";
import { usesOracles } from "../smto/analysis/applications.js";
import { groundOracles } from "../smto/ground.js";
import { yieldControl } from "../support/stop.js";
import { conjuncts } from "../terms/build.js";
import { reduce } from "../terms/evaluation/evaluate.js";
import { TRUE, type Substitution, type Term } from "../terms/term.js";
import type { SynthesisContext, SynthesisProblem } from "./problem.js";
import { judgesCandidate, universalsOf } from "./specification.js";
import { unlessOracleFailed } from "./testing/seeds.js";

const KNOBS = {
  /** The thread is yielded after so many clauses. */
  slice: 512,
  /** The oracles are asked about so many constraints in parallel. */
  atOnce: 4,
};

type Answered = Awaited<ReturnType<typeof groundOracles>>;

/** What one refinement put into the formula, and what it had to ask for that. */
export interface Refinement {
  readonly added: Term[];
  readonly calls: OracleCall[];
}

/**
 * The paper's synthesis formula S: a growing conjunction of ground constraints on the functions to synthesize.
 * Oracle applications in it are replaced by the oracles' answers, so a synthesizer respects the assumptions too.
 */
export class SynthesisFormula {
  readonly conjuncts: Term[] = [];
  /** The instances that the conjuncts came from, with their oracle applications. Evidence is checked against these. */
  readonly instances: Term[] = [];
  private readonly present = new Set<Term>([TRUE]);

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly context: Pick<SynthesisContext, "signal" | "strategy">,
  ) {}

  /** Adds the clauses at a point. Those that the point leaves open, or that judge a candidate as a whole, stay out. */
  async add(clauses: readonly Term[], point: Substitution = new Map()): Promise<Refinement> {
    const instances = [...(await this.instancesOf(clauses, point))];
    const width = this.context.strategy === "auto" ? KNOBS.atOnce : 1;
    const refinement: Refinement = { added: [], calls: [] };
    for (let i = 0; i < instances.length; i += width) {
      if (i % KNOBS.slice === KNOBS.slice - width) await yieldControl(this.context.signal);
      const group = instances.slice(i, i + width);
      const answers = await Promise.all(group.map((instance) => this.answered(instance, point.size > 0)));
      for (const [k, answer] of answers.entries()) if (answer) this.accept(group[k], answer, refinement);
    }
    return refinement;
  }

  private async instancesOf(clauses: readonly Term[], point: Substitution): Promise<Set<Term>> {
    const instances = new Set<Term>();
    const someJudge = judgesCandidate(clauses, this.problem);
    const someOpen = universalsOf(clauses, this.problem).some((v) => !point.has(v));
    for (const [i, clause] of clauses.entries()) {
      if (i % KNOBS.slice === KNOBS.slice - 1) await yieldControl(this.context.signal);
      if (someJudge && judgesCandidate(clause, this.problem)) continue;
      if (someOpen && universalsOf(clause, this.problem).some((v) => !point.has(v))) continue;
      for (const instance of conjuncts(reduce(clause, point))) if (!this.present.has(instance)) instances.add(instance);
    }
    return instances;
  }

  private async answered(instance: Term, speculative: boolean): Promise<Answered | undefined> {
    const { oracles } = this.problem;
    if (!usesOracles(instance, oracles)) return { term: instance, calls: [] };
    try {
      return await groundOracles(instance, new Map(), oracles, this.context.signal);
    } catch (error) {
      if (speculative) return unlessOracleFailed(error);
      throw error;
    }
  }

  private accept(instance: Term, answer: Answered, { added, calls }: Refinement): void {
    calls.push(...answer.calls);
    this.instances.push(instance);
    for (const conjunct of conjuncts(answer.term)) {
      if (this.present.has(conjunct)) continue;
      this.present.add(conjunct);
      this.conjuncts.push(conjunct);
      added.push(conjunct);
    }
    this.present.add(instance);
  }
}
