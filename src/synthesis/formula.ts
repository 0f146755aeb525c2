import type { OracleCall } from "../oracles/oracle.js";
import { groundOracles } from "../smto/ground.js";
import { Diagnostic } from "../support/diagnostic.js";
import { breathe } from "../support/stop.js";
import { conjuncts } from "../terms/build.js";
import { reduce } from "../terms/evaluate.js";
import { TRUE, type Substitution, type Term } from "../terms/term.js";
import { freeVariables } from "../terms/traverse.js";
import type { SynthesisProblem } from "./problem.js";
import { judgesCandidate, universalsOf } from "./specification.js";

const CLAUSES_PER_BREATH = 512;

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
  private readonly present = new Set<Term>([TRUE]);

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly signal: AbortSignal,
  ) {}

  /** Adds the clauses at a point. Those that the point leaves open, or that judge a candidate as a whole, stay out. */
  async add(clauses: readonly Term[], point: Substitution = new Map()): Promise<Refinement> {
    const refinement: Refinement = { added: [], calls: [] };
    const someJudge = judgesCandidate(clauses, this.problem);
    const someOpen = universalsOf(clauses, this.problem).some((v) => !point.has(v));
    for (const [i, clause] of clauses.entries()) {
      if (i % CLAUSES_PER_BREATH === CLAUSES_PER_BREATH - 1) await breathe(this.signal);
      if (someJudge && judgesCandidate(clause, this.problem)) continue;
      if (someOpen && universalsOf(clause, this.problem).some((v) => !point.has(v))) continue;
      for (const instance of conjuncts(reduce(clause, point))) {
        if (!this.present.has(instance)) await this.addInstance(instance, point.size > 0, refinement);
      }
    }
    return refinement;
  }

  private async addInstance(instance: Term, speculative: boolean, { added, calls }: Refinement): Promise<void> {
    const { oracles } = this.problem;
    let answered = instance;
    if (oracles.size > 0 && [...freeVariables(instance)].some((v) => oracles.has(v))) {
      try {
        const grounded = await groundOracles(instance, new Map(), oracles, this.signal);
        answered = grounded.term;
        calls.push(...grounded.calls);
      } catch (error) {
        // An oracle's failure at a point of our own choosing supports nothing, and condemns nothing.
        if (speculative && error instanceof Diagnostic && error.code !== "lemma-violated") return;
        throw error;
      }
    }
    for (const conjunct of conjuncts(answered)) {
      if (this.present.has(conjunct)) continue;
      this.present.add(conjunct);
      this.conjuncts.push(conjunct);
      added.push(conjunct);
    }
    this.present.add(instance);
  }
}
