import type { Plot, Series } from "../../oracles/output.js";
import type { Box, Colour, Marker, Point } from "./drawing.js";

/** A user's plot, or one of ours, which can say more about its looks. */
export interface Chart extends Omit<Plot, "series"> {
  readonly series: readonly ChartSeries[];
  /** Lines under the title. */
  readonly captions?: readonly string[];
  /** They lie under the series, and need a `window`. */
  readonly regions?: readonly Region[];
  /** What the frame shows. By default it is fitted to `fit`, or else to all points. */
  readonly window?: Window;
  readonly fit?: readonly Point[];
  /** Names for y = 0, 1 and so on, where the values are no numbers. */
  readonly levels?: readonly string[];
  /** An axis may turn logarithmic when a few far points would squash the rest. */
  readonly mayCompress?: boolean;
}

export interface ChartSeries extends Omit<Series, "kind"> {
  /** "arrows" go from the first point to the second, from the third to the fourth and so on. A "path" is a faint line. */
  readonly kind: Series["kind"] | "arrows" | "path";
  /** By default each series gets the next colour and marker. */
  readonly colour?: Colour;
  readonly marker?: Marker;
  /** A few characters beside each point. */
  readonly tags?: readonly string[];
}

export interface Region {
  readonly label?: string;
  readonly colour: Colour;
  /** Each from its least x and y. */
  readonly boxes: readonly Box[];
}

export interface Span {
  readonly low: number;
  readonly high: number;
  readonly integral: boolean;
}

export type Window = readonly [x: Span, y: Span];

export function isWithin(window: Window, point: Point): boolean {
  return window.every(({ low, high }, axis) => low <= point[axis] && point[axis] <= high);
}
