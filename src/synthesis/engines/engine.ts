import type { Substitution, Term } from "../../terms/term.js";
import type { Pattern } from "../pattern.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../problem.js";

/** A way to carry out the synthesis phase of Algorithm 2. Its candidates and its evidence are both checked. */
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
  propose(formula: readonly Term[], advice: Advice): Promise<Proposal>;
  close(): void;
}

/** What syntactic oracles have said so far. The list only grows from call to call. */
export interface Advice {
  /** A candidate that contains one is dropped unseen, and `propose` is called again with the same formula. */
  readonly forbidden: readonly Pattern[];
}

export type Proposal =
  /** With `lookupTable`, the candidate only lists the examples, and people are told so. */
  | { readonly kind: "candidate"; readonly candidate: Candidate; readonly lookupTable?: boolean }
  /** `reason` is shown once the evidence has been checked. Evidence that fails counts as giving up. */
  | { readonly kind: "infeasible"; readonly reason: string; readonly evidence: Evidence }
  | { readonly kind: "gave-up"; readonly reason: string };

/**
 * Why there is no solution. The claim is about the synthesis formula together with the specification at `points`.
 * The checker builds those instances itself and asks the real oracles, so no choice of points can mislead it.
 */
export interface Evidence {
  /**
   * - "contradiction": no functions at all satisfy them, as at an input that no output suits.
   * - "trace": each point is a step, and the last leads to a state that is ruled out.
   * - "exhausted": the grammars have only so many values at the arguments there, without the forbidden terms, and none fits.
   */
  readonly kind: "contradiction" | "trace" | "exhausted";
  /**
   * Each gives universal variables values, or terms over the functions to synthesize. A variable that a point leaves
   * out stays quantified, so the empty point stands for the whole specification. With no points, the formula is enough.
   */
  readonly points: readonly Substitution[];
}
