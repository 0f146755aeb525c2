// What evaluation settles before any guess is made, and the unsat core of a refutation by evaluation.
import { or } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { FALSE, TRUE, type Term } from "../../terms/term.js";
import { assumptionTerm, unknownsIn, usesOracles } from "../analysis/applications.js";
import { alternatives, requirements } from "../analysis/junctions.js";
import { Grounder } from "../ground.js";
import type { SmtoAnswer, SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import type { OnUse } from "./search.js";

/** The solver is asked for a small core among at most this many assumptions. */
const CORE = { assumptions: 2048, milliseconds: 5000 };

export class Evaluation {
  /** Set if a core is wanted. */
  readonly onUse?: OnUse;
  /** The answers that evaluation has used. */
  private readonly used = new Set<Term>();

  constructor(
    private readonly relaxation: Relaxation,
    private readonly context: SmtoContext,
  ) {
    if (!relaxation.problem.tracked) return;
    this.onUse = (oracle, inputs, output) => void this.used.add(assumptionTerm(oracle, { inputs, output }));
  }

  /** The requirements that remain once the parts that need no guess are evaluated. There may be none, or just false. */
  async simplify(): Promise<Term[]> {
    const { relaxation, context } = this;
    const grounder = new Grounder(relaxation.problem.oracles, context.signal);
    const literals = await this.withoutClosedParts(requirements(relaxation.formulas), grounder);
    const { calls, exchanges } = grounder;
    for (const { oracle, inputs, output } of exchanges) this.onUse?.(oracle, inputs, output);
    relaxation.learn(new Map(), { exchanges, failures: [] });

    const consistent = literals.length === 0 && !relaxation.incumbent;
    const fresh = calls.filter(({ reused }) => !reused).length;
    const method = "evaluation";
    if (consistent || literals.includes(FALSE))
      context.emit({ kind: "guess", method, model: new Map(), calls, consistent });
    else if (fresh > 0) context.emit({ kind: "probes", method, points: calls.length, calls: fresh });
    return literals;
  }

  /** Unsat by evaluation, with its core if one is wanted: a small one from the solver, or else all that was used. */
  async refuted(lemmas: readonly string[]): Promise<SmtoAnswer> {
    const { relaxation, used } = this;
    const { tracked } = relaxation.problem;
    if (!tracked || relaxation.incumbent?.best) return { kind: "unsat", lemmas };
    const whole: SmtoAnswer = { kind: "unsat", lemmas, core: { tracked, assumptions: [...used] } };
    if (used.size > CORE.assumptions || (tracked.length === 0 && used.size <= 1)) return whole;
    const { signal } = this.context;
    relaxation.assumeAll(used);
    const small = await relaxation.check(signal, { timeoutMs: CORE.milliseconds });
    return small.kind === "unsat" ? relaxation.refuted(small, signal) : whole;
  }

  private async withoutClosedParts(literals: Term[], grounder: Grounder): Promise<Term[]> {
    const { oracles } = this.relaxation.problem;
    const isClosed = (terms: Term | Term[]): boolean => unknownsIn(terms, oracles).length === 0;
    if (!usesOracles(literals, oracles)) {
      return isClosed(literals) ? requirements(literals.map((literal) => reduce(literal))) : literals;
    }
    const rest: Term[] = [];
    for (const literal of literals) {
      const cases: Term[] = [];
      for (const part of alternatives(literal)) {
        if (!cases.includes(TRUE)) cases.push(isClosed(part) ? await grounder.ground(part, new Map()) : part);
      }
      rest.push(or(cases));
      if (rest.at(-1) === FALSE) break;
    }
    return requirements(rest);
  }
}
