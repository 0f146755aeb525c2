// What a family of formulas is. To add one, write a file in this folder and list it in ../conjecture.ts.
import type { Term } from "../../../../terms/term.js";
import type { Sampler } from "../sampler.js";
import type { View } from "../views.js";

export interface Fit {
  /** The oracle's result, as a term over the view's coordinates. */
  readonly body: Term;
  /** A consequence of `result` = `body` that helps the solver to work backwards from the result. */
  inverse?(result: Term): Term;
}

export interface Family {
  suits(view: View): boolean;
  /** Whether the oracle may be of this family, by a test that takes a few calls however many inputs there are. */
  screen(sampler: Sampler): Promise<boolean>;
  /** Asks what it needs, and fits all the samples. It is run again whenever they have gained a counterexample. */
  fit(sampler: Sampler): Promise<Fit | undefined>;
}

/** A function that has only ever given one answer fits every family, and says nothing of where it gives another. */
export function varies(outputs: readonly bigint[] | undefined): outputs is readonly bigint[] {
  return outputs !== undefined && outputs.some((output) => output !== outputs[0]);
}

/** For the corners of a cube with more than one step, the corner's output and those that predict it if all is affine. */
export const CORNERS = [
  [3, 1, 2],
  [5, 1, 4],
  [6, 2, 4],
  [7, 3, 4],
] as const;
