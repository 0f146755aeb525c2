// Interval analysis: where a conjunction confines its integer and bit-vector variables.
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { fold, freeVariables } from "../../terms/traverse.js";
import { boundOn, isIntegral, narrow, rangeOf, type Interval } from "./bounds.js";
import { pinnedTo } from "./pins.js";

const KNOBS = {
  /** How often bounds are passed from variable to variable. A cycle could narrow them for ever. */
  passes: 4,
  /** The work on one literal is quadratic in its variables. */
  variables: 32,
};

export type Ranges = ReadonlyMap<Term, Interval>;

/** An interval for each integral variable, which holds its value in every model of the literals. */
export function rangesOf(variables: readonly Variable[], literals: readonly Term[]): Ranges {
  const ranges = new Map<Term, Interval>();
  const mentions = new Map<Term, Term[]>(variables.map((x) => [x, []]));
  for (const literal of variables.length > 0 ? literals : []) {
    const own = freeVariables(literal);
    if (own.size <= KNOBS.variables) for (const x of own) mentions.get(x)?.push(literal);
  }
  const facts = variables
    .filter((x) => isIntegral(x.sort))
    .map((x) => {
      const own = mentions.get(x) ?? [];
      const pins = own.map((literal) => pinnedTo(x, literal)).filter((terms) => terms !== undefined);
      return { x, pins, bounds: own.flatMap((literal) => boundOn(x, literal) ?? []) };
    });
  for (let pass = 0; pass < KNOBS.passes; pass++) {
    for (const { x, pins, bounds } of facts) {
      let range = rangeIn(x, ranges);
      for (const terms of pins) range = meet(range, hull(terms.map((term) => rangeIn(term, ranges))));
      for (const { coefficient, rest, exact } of bounds) {
        if (coefficient.kind !== "literal") continue;
        const factor = coefficient.value as bigint;
        const { low, high } = rangeIn(rest, ranges);
        if (high !== undefined) range = narrow(range, factor, high, false);
        if (exact && low !== undefined) range = narrow(range, -factor, -low, false);
      }
      ranges.set(x, range);
    }
  }
  return ranges;
}

/** An interval that holds the value of an integral term. */
export function rangeIn(root: Term, ranges: Ranges): Interval {
  const combine = (term: Term, parts: Interval[]): Interval => {
    if (term.kind === "literal") return typeof term.value === "bigint" ? { low: term.value, high: term.value } : {};
    if (isApply(term, "+")) return parts.reduce(sum);
    if (isApply(term, "-"))
      return parts.length === 1 ? opposite(parts[0]) : parts.reduce((a, b) => sum(a, opposite(b)));
    if (isApply(term, "*")) return parts.reduce(product);
    if (isApply(term, "ite")) return hull(parts.slice(1));
    if (isApply(term, "bv2nat")) return parts[0];
    if (isApply(term, "mod")) return remainders(parts[1]);
    return ranges.get(term) ?? rangeOf(term.sort);
  };
  return fold(root, combine, new Map(), (term) => (term.kind === "apply" ? term.args : []));
}

type End = bigint | undefined;

function ifFinite(ends: readonly End[], combine: (a: bigint, b: bigint) => bigint): End {
  return ends.length > 0 && ends.every((end) => end !== undefined) ? ends.reduce(combine) : undefined;
}

const plus = (a: bigint, b: bigint): bigint => a + b;
const times = (a: bigint, b: bigint): bigint => a * b;
const least = (a: bigint, b: bigint): bigint => (a < b ? a : b);
const greatest = (a: bigint, b: bigint): bigint => (a > b ? a : b);

export function hull(intervals: readonly Interval[]): Interval {
  const [lows, highs] = [intervals.map(({ low }) => low), intervals.map(({ high }) => high)];
  return { low: ifFinite(lows, least), high: ifFinite(highs, greatest) };
}

function meet(a: Interval, b: Interval): Interval {
  return {
    low: ifFinite([a.low, b.low], greatest) ?? a.low ?? b.low,
    high: ifFinite([a.high, b.high], least) ?? a.high ?? b.high,
  };
}

function sum(a: Interval, b: Interval): Interval {
  return { low: ifFinite([a.low, b.low], plus), high: ifFinite([a.high, b.high], plus) };
}

function opposite({ low, high }: Interval): Interval {
  return { low: ifFinite([-1n, high], times), high: ifFinite([-1n, low], times) };
}

function product(a: Interval, b: Interval): Interval {
  const corners = [a.low, a.high].flatMap((x) => [b.low, b.high].map((y) => ifFinite([x, y], times)));
  if (!corners.includes(undefined)) return { low: ifFinite(corners, least), high: ifFinite(corners, greatest) };
  if (a.low === a.high && a.low !== undefined) return scaled(b, a.low);
  if (b.low === b.high && b.low !== undefined) return scaled(a, b.low);
  return (a.low ?? -1n) >= 0n && (b.low ?? -1n) >= 0n ? { low: corners[0] } : {};
}

function scaled(interval: Interval, factor: bigint): Interval {
  if (factor < 0n) return opposite(scaled(interval, -factor));
  return { low: ifFinite([interval.low, factor], times), high: ifFinite([interval.high, factor], times) };
}

/** Division by zero has any remainder. */
function remainders({ low, high }: Interval): Interval {
  return low !== undefined && low > 0n ? { low: 0n, high: ifFinite([high, -1n], plus) } : {};
}
