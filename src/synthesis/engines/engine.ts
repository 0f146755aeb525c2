import type { Substitution, Term } from "../../terms/term.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../problem.js";

/** A way to carry out the synthesis phase of Algorithm 2. Whatever it proposes still faces the final check. */
export interface Engine {
  /** As shown to people: "enumeration". */
  readonly name: string;
  /** Undefined if the problem is not of its shape. It is cheap: work starts with `propose`. */
  start(problem: SynthesisProblem, context: SynthesisContext): Synthesizer | undefined;
}

export interface Synthesizer {
  /**
   * Finds a candidate that satisfies the synthesis formula, a conjunction that only grows from call to call.
   * Its conjuncts are ground: their free symbols are the functions to synthesize, and oracle functions where
   * an argument depends on those. An engine that reasons from the whole problem may ignore it.
   * Throws the reason of the context's signal when that aborts.
   */
  propose(formula: readonly Term[]): Promise<Proposal>;
  close(): void;
}

export type Proposal =
  | { readonly kind: "candidate"; readonly candidate: Candidate }
  /** Only with a proof: never after a bounded, sampled or heuristic search. */
  | { readonly kind: "infeasible"; readonly reason: string; readonly witness?: Substitution }
  | { readonly kind: "gave-up"; readonly reason: string };
