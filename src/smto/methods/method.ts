// What a search method is. To add one, write a file in this folder and list it in catalogue.ts.
import type { Substitution } from "../../terms/term.js";
import type { Prober } from "../search/prober.js";
import type { Demand } from "../search/scheduler.js";
import type { Search } from "../search/search.js";

/**
 * A way to look for models without Algorithm 1. A method only proposes: the prober checks each guess with the real
 * oracles, ends the search at the first model, and keeps the best one if there is an objective. So a method cannot cause
 * a wrong `sat`.
 */
export interface Method {
  /** As the rounds show it, in the field's words. */
  readonly name: string;
  /** It is also offered problems that the solver alone can decide, so its `enter` must take next to no time. */
  readonly takesPlainProblems?: boolean;
  /** Undefined if it does not suit the problem's sorts, dimension or cost. It makes no call. */
  enter(search: Search): Entry | undefined;
  /**
   * Looks for simpler models, once any method or the solver has found one and there is no objective. Each guess that
   * passes replaces the model. If time or calls run out, the last one stands.
   */
  shrink?(model: Substitution, prober: Prober): Promise<void>;
}

/** A method's part in one search. */
export interface Entry extends Demand {
  /**
   * Proposes points until `prober.isSpent`, or until it has no more ideas. Methods take turns within the prober's
   * asynchronous calls, so it must await one of them every few milliseconds. They throw once the search is over.
   */
  run(prober: Prober): Promise<Exhaustion | void>;
}

/** Every point has been refuted, or is no better than the best model. This is trusted as a proof. */
export interface Exhaustion {
  /** The names of the lemmas that it rests on. */
  readonly lemmas: readonly string[];
}
