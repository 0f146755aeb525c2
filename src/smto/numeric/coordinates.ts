// A space's variables as doubles between bounds, which is what numerical methods move.
import type { Random } from "../../support/random.js";
import { fractionOf, isNumeric, signOf } from "../../terms/algebra/linear.js";
import type { Term, Value, Variable } from "../../terms/term.js";
import { maxFinite, nextDown, nextUp, roundNumber } from "../../terms/values/float.js";
import { Rational } from "../../terms/values/rational.js";
import { allValues, domainSize, valueKey } from "../../terms/values/values.js";
import type { Interval } from "../analysis/bounds.js";
import { excessOf, inequalitiesOf, type Inequality } from "../analysis/inequalities.js";
import { rangesOf } from "../analysis/intervals.js";
import { pinnedTo } from "../analysis/pins.js";
import { magnitudeOf } from "../search/distance.js";
import type { Point, Space } from "../search/space.js";
import { clamp, type Vector } from "./vectors.js";

const KNOBS = {
  /** A sort with no order and more values than this gets no coordinate. */
  listed: 256,
  /** How often bounds are passed along linear constraints. */
  passes: 4,
  /** A strict bound is moved inwards by this share of its size, or of the range. */
  inset: 1e-12,
  /** The binary exponents of an unbounded coordinate's first random values, and of its last. */
  magnitudes: { first: [-2, 4], last: [-10, 24], draws: 40 },
  /** A range whose ends differ by this factor is also drawn from by orders of magnitude. */
  wide: 300,
  /** No method moves a coordinate beyond this, which leaves room to square it. */
  largest: 1e100,
};

export interface Coordinate {
  /** Either may be infinite. */
  readonly low: number;
  readonly high: number;
  /** It takes whole values only. */
  readonly isDiscrete: boolean;
  /** Its ends are positive and orders of magnitude apart. */
  readonly isLogarithmic?: boolean;
  /** Set if it counts through a list of values. */
  readonly values?: readonly Value[];
  /** The variable's value at the nearest place that the coordinate can take. */
  decode(x: number): Value;
  encode(value: Value): number;
}

const known = new WeakMap<Space, Coordinate[] | undefined>();

/** Undefined if some variable is no number and has no short list of values. */
export function coordinatesOf(space: Space): readonly Coordinate[] | undefined {
  if (known.has(space)) return known.get(space);
  const { variables, requirements } = space;
  const ranges = rangesOf(variables, requirements);
  const bounds = realBounds(requirements.flatMap((literal) => inequalitiesOf(literal) ?? []));
  const all = variables.map((x) => {
    const pins = requirements.map((literal) => pinnedTo(x, literal)).find((terms) => terms?.every(isLiteral));
    if (pins?.length) return listed(pins.map((pin) => (pin as Term & { kind: "literal" }).value));
    if (ranges.has(x)) return integral(ranges.get(x) as Interval);
    if (x.sort.kind === "Real" || x.sort.kind === "FloatingPoint") return continuous(x, bounds.get(x) ?? {});
    return domainSize(x.sort) <= KNOBS.listed ? listed([...allValues(x.sort)]) : undefined;
  });
  known.set(space, all.every((coordinate) => coordinate !== undefined) ? all : undefined);
  return known.get(space);
}

export function decode(coordinates: readonly Coordinate[], x: Vector): Point {
  return coordinates.map((coordinate, i) => coordinate.decode(x[i]));
}

export function encode(coordinates: readonly Coordinate[], point: Point): number[] {
  return coordinates.map((coordinate, i) => coordinate.encode(point[i]));
}

/** The nearest place that the coordinate can take, with no decimal digit that is finer than `grain`. */
export function snap({ low, high, isDiscrete }: Coordinate, x: number, grain = 0): number {
  x = clamp(x || 0, -KNOBS.largest, KNOBS.largest);
  if (isDiscrete || x <= low || x >= high) return clamp(isDiscrete ? Math.round(x) : x, low, high);
  const digits = Math.floor(Math.log10(Math.abs(x))) - Math.floor(Math.log10(grain)) + 1;
  return clamp(digits < 1 ? 0 : digits < 17 ? Number(x.toPrecision(digits)) : x, low, high);
}

/** The middle of a finite range, and else a plain number within it. */
export function middleOf({ low, high }: Coordinate): number {
  if (Number.isFinite(high - low)) return low / 2 + high / 2;
  return low > -1 ? low + Math.max(Math.abs(low) / 2, 1) : Math.min(0, high - Math.max(Math.abs(high) / 2, 1));
}

/** The length over which things are expected to change at `x`: the range, or failing that the size of `x`. */
export function scaleAt({ low, high, isDiscrete }: Coordinate, x: number): number {
  return Number.isFinite(high - low) ? high - low || 1 : 4 * Math.max(Math.abs(x), isDiscrete ? 4 : 1);
}

/** As `scaleAt`, but a positive range that spans orders of magnitude is finer towards its low end. */
export function localScaleAt(coordinate: Coordinate, x: number): number {
  const scale = scaleAt(coordinate, x);
  return coordinate.isLogarithmic ? Math.min(scale, 4 * x) : scale;
}

/** A random place. Where there is no bound, later `attempts` range over more orders of magnitude. */
export function draw(coordinate: Coordinate, random: Random, attempts: number): number {
  const { low, high, isDiscrete } = coordinate;
  const between = (a: number, b: number): number => a + random.float() * (b - a);
  if (Number.isFinite(high - low)) {
    const [near, far] = [Math.max(low, -high, isDiscrete ? 1 : 0), Math.max(high, -low)];
    const isWide = far > KNOBS.wide * (near || 1) && !coordinate.values;
    if (!isWide || random.chance(0.6)) return isDiscrete ? Math.floor(between(low, high + 1)) : between(low, high);
    const size = 2 ** between(Math.log2(near || 2 ** -6), Math.log2(far));
    return snap(coordinate, size <= high && (-size < low || random.chance(0.5)) ? size : -size);
  }
  const { first, last, draws } = KNOBS.magnitudes;
  const [least, most] = first.map((exponent, i) => exponent + (last[i] - exponent) * Math.min(attempts / draws, 1));
  const origin = clamp(0, low, high);
  const size = 2 ** between(least, most) * (random.chance(0.5) ? Math.max(Math.abs(origin) / 16, 1) : 1);
  const x = origin + (random.chance(0.5) ? size : -size);
  return snap(coordinate, x < low || x > high ? 2 * origin - x : x);
}

/** Arithmetic that has overflowed must still lead to some value. */
function finite(x: number): number {
  return clamp(x || 0, -Number.MAX_VALUE, Number.MAX_VALUE);
}

function isLiteral(term: Term): boolean {
  return term.kind === "literal";
}

function listed(unsorted: readonly Value[]): Coordinate {
  const values = unsorted.toSorted((a, b) => magnitudeOf(a) - magnitudeOf(b) || 0);
  const positions = new Map(values.map((value, i) => [valueKey(value), i]));
  const high = values.length - 1;
  return {
    low: 0,
    high,
    isDiscrete: true,
    values,
    decode: (x) => values[clamp(Math.round(finite(x)), 0, high)],
    encode: (value) => positions.get(valueKey(value)) ?? NaN,
  };
}

function integral({ low, high }: Interval): Coordinate {
  const decode = (x: number): bigint => {
    const n = BigInt(Math.round(finite(x)));
    return low !== undefined && n < low ? low : high !== undefined && n > high ? high : n;
  };
  return { low: Number(low ?? -Infinity), high: Number(high ?? Infinity), isDiscrete: true, decode, encode: Number };
}

interface End {
  readonly value: Value;
  readonly isStrict: boolean;
}

type Ends = { low?: End; high?: End };

/** A Real is the shortest decimal of its double, which is also what a double means when an oracle returns it. */
function continuous({ sort }: Variable, ends: Ends): Coordinate {
  const [from, to] = [magnitudeOf(ends.low?.value ?? -Infinity), magnitudeOf(ends.high?.value ?? Infinity)];
  if (sort.kind === "FloatingPoint") {
    const [low, high] = [ends.low?.isStrict ? nextUp(from, sort) : from, ends.high?.isStrict ? nextDown(to, sort) : to];
    const decode = (x: number): number =>
      clamp(roundNumber(x, sort), Math.max(low, -maxFinite(sort)), Math.min(high, maxFinite(sort)));
    return { low, high, isDiscrete: false, decode, encode: Number };
  }
  const inset = (end: number): number => KNOBS.inset * Math.max(Math.abs(end) / 256, Math.min(to - from, 1));
  const [low, high] = [ends.low?.isStrict ? from + inset(from) : from, ends.high?.isStrict ? to - inset(to) : to];
  const decode = (x: number): Value => {
    const end = x <= low ? ends.low : x >= high ? ends.high : undefined;
    if (end && !end.isStrict) return end.value;
    return Rational.parse(String(finite(clamp(finite(x), low, high))));
  };
  const isLogarithmic = from > 0 && to > KNOBS.wide * from && to < Infinity;
  return { low, high, isDiscrete: false, isLogarithmic, decode, encode: magnitudeOf };
}

/** The bounds that inequalities put on Reals and floats, also by way of one another. */
function realBounds(inequalities: readonly Inequality[]): Map<Term, Ends> {
  const bounds = new Map<Term, Ends>();
  const tighten = (x: Term, side: keyof Ends, end: End): void => {
    const old = bounds.get(x)?.[side];
    const gain = old ? (magnitudeOf(end.value) - magnitudeOf(old.value)) * (side === "low" ? 1 : -1) : 1;
    if (gain > 0 || (gain === 0 && end.isStrict)) bounds.set(x, { ...bounds.get(x), [side]: end });
  };
  for (const { lesser, greater, isStrict } of inequalities.filter(
    ({ lesser }) => lesser.sort.kind === "FloatingPoint",
  )) {
    if (lesser.kind === "literal") tighten(greater, "low", { value: lesser.value, isStrict });
    if (greater.kind === "literal") tighten(lesser, "high", { value: greater.value, isStrict });
  }
  const linear = inequalities.filter(({ lesser }) => isNumeric(lesser.sort));
  for (let pass = 0; pass < KNOBS.passes; pass++) {
    for (const inequality of linear) {
      const { coefficients, constant } = excessOf(inequality);
      // The least that each monomial can be. A variable is bounded by the others' if they all have one.
      const floors = [...coefficients].map(([x, k]) => ({
        x,
        k,
        end: bounds.get(x)?.[signOf(k) > 0 ? "low" : "high"],
      }));
      const least = ({ k, end }: (typeof floors)[number]): Rational =>
        k.mul(fractionOf((end?.value as Rational) ?? 0n));
      const total = floors.reduce((sum, floor) => sum.add(least(floor)), constant);
      const open = floors.filter(({ end }) => !end);
      for (const floor of open.length === 0 ? floors : open.length === 1 ? open : []) {
        const isStrict = inequality.isStrict || floors.some((other) => other !== floor && other.end?.isStrict);
        tighten(floor.x, signOf(floor.k) > 0 ? "high" : "low", {
          value: least(floor).sub(total).div(floor.k),
          isStrict,
        });
      }
    }
  }
  return bounds;
}
