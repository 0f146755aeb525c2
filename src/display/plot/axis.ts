import { extent, max, median, range, ticks } from "d3-array";
import type { Span } from "./chart.js";

export interface Axis {
  /** Where a value lies, from 0 at one end to 1 at the other. What is far beyond is brought nearer. */
  position(value: number): number;
  readonly ticks: readonly { readonly value: number; readonly label: string }[];
  readonly logarithmic?: boolean;
}

/** The share of the data's range that is left free at each end. */
const MARGIN = 0.06;
/** How far outside its frame a line may end, in lengths of the axis. */
const BEYOND = 20;
/** Values are skewed when the largest is this many times the typical one. */
const SKEW = 200;

/** From `large` up, it is written with an exponent. */
export function numberLabel(x: number, large = 1e7): string {
  const size = Math.abs(x);
  const text = size !== 0 && (size >= large || size < 1e-4) ? (+x.toPrecision(4)).toExponential() : +x.toPrecision(7);
  return String(text).replace("e+", "e");
}

export function levelAxis(levels: readonly string[]): Axis {
  return {
    position: (value) => (value + 0.5) / levels.length,
    ticks: levels.map((label, value) => ({ value, label })),
  };
}

/** An axis that spans the values, with about `count` ticks at round numbers. */
export function numericAxis(values: readonly number[], count: number, mayCompress = false): Axis {
  const [least = 0, most = 1] = extent(values);
  const spread = least === most ? Math.max(1, Math.abs(least) / 100) : 0;
  const [low, high] = [least - spread, most + spread].map(tamed);
  if (mayCompress && isSkewed(values)) {
    return { ...axisOf(low, high, Math.asinh, powersOfTen(low, high, count), MARGIN, 1e4), logarithmic: true };
  }
  return spanAxis({ low, high, integral: values.every(Number.isInteger) }, count, MARGIN);
}

export function spanAxis({ low, high, integral }: Span, count: number, margin = 0): Axis {
  const marks = ticks(low, high, count);
  return axisOf(low, high, (x) => x, integral ? marks.filter(Number.isInteger) : marks, margin);
}

export function isSkewed(values: readonly number[]): boolean {
  return (max(values, Math.abs) ?? 0) > SKEW * Math.max(1, median(values, Math.abs) ?? 0);
}

function axisOf(
  low: number,
  high: number,
  warp: (x: number) => number,
  marks: readonly number[],
  margin: number,
  large?: number,
): Axis {
  const [start, length] = [warp(low), warp(high) - warp(low) || 1];
  return {
    position: (value) =>
      Math.max(-BEYOND, Math.min(1 + BEYOND, margin + (1 - 2 * margin) * ((warp(tamed(value)) - start) / length))),
    ticks: marks.map((value) => ({ value, label: numberLabel(value, large) })),
  };
}

/** Differences of such numbers are finite. */
function tamed(x: number): number {
  return Math.max(-1e307, Math.min(x, 1e307));
}

function powersOfTen(low: number, high: number, count: number): number[] {
  const [below, above] = [-low, high].map((end) => Math.log10(Math.max(1, end)));
  const stride = Math.ceil((below + above) / count);
  const powers = range(stride, Math.max(below, above) + 1, stride).map((exponent) => Number(`1e${exponent}`));
  return [...powers.map((x) => -x), 0, ...powers].filter((x) => low <= x && x <= high);
}
