// Between values and places on an axis.
import { range } from "d3-array";
import type { Sort } from "../../terms/sort.js";
import { isTerm, type Term, type Value } from "../../terms/term.js";
import { withDefinitions } from "../../terms/traverse.js";
import { roundNumber } from "../../terms/values/float.js";
import { Rational } from "../../terms/values/rational.js";
import type { ChartSeries } from "../plot/chart.js";
import type { Point } from "../plot/drawing.js";

export const TRUTH_LEVELS = ["false", "true"];

/** A term of more distinct subterms is not evaluated for a picture. */
const MOST_SUBTERMS = 600;

export function isIntegral({ kind }: Sort): boolean {
  return kind === "Int" || kind === "BitVec";
}

export function isNumeric(sort: Sort): boolean {
  return isIntegral(sort) || sort.kind === "Real" || (sort.kind === "FloatingPoint" && sort.significand <= 53);
}

/** NaN for what has no place on an axis. */
export function numberOf(value: Value | undefined): number {
  if (value instanceof Rational) return value.toNumber();
  if (value === undefined || typeof value === "string") return NaN;
  if (!isTerm(value)) return Number(value);
  return value.kind === "literal" ? numberOf(value.value) : NaN;
}

export function pointOf(values: readonly Value[]): Point {
  return [numberOf(values[0]), numberOf(values[1])];
}

/** A value of the sort near `x`, if it has one. A Real is a short decimal, well within `tolerance`, as that is quick. */
export function valueNear(x: number, sort: Sort, tolerance: number): Value | undefined {
  if (!Number.isFinite(x)) return undefined;
  if (sort.kind === "FloatingPoint") return roundNumber(x, sort);
  if (sort.kind === "Real")
    return Rational.parse(x.toFixed(Math.max(0, Math.min(100, Math.ceil(1 - Math.log10(tolerance))))));
  const whole = BigInt(Math.round(x));
  return sort.kind === "BitVec" && BigInt.asUintN(sort.width, whole) !== whole ? undefined : whole;
}

/** Whether it can be evaluated at thousands of points in the blink of an eye. */
export function isCheap(term: Term): boolean {
  const parts = withDefinitions(term);
  const isCostly = (part: Term): boolean =>
    part.kind === "defined" ? part.recursive : part.kind === "binder" && part.binder !== "lambda";
  return parts.size <= MOST_SUBTERMS && ![...parts].some(isCostly);
}

/** Drops the points that have no place, and then the series that are empty. */
export function drawable(series: readonly ChartSeries[]): ChartSeries[] {
  const kept = ({ kind, points }: ChartSeries): Point[] =>
    points.filter((point, i) => isPlaced(point) && (kind !== "arrows" || isPlaced(points[i ^ 1])));
  return series.map((one) => ({ ...one, points: kept(one) })).filter(({ points }) => points.length > 0);
}

/** Differences of coordinates must be finite too. */
export function isPlaced(point: Point): boolean {
  return point.every((x) => Math.abs(x) < 1e300);
}

/** At most `count` items, evenly spread from the first to the last. */
export function sample<T>(items: readonly T[], count: number): readonly T[] {
  if (items.length <= count) return items;
  return range(count).map((i) => items[Math.round((i * (items.length - 1)) / (count - 1))]);
}
