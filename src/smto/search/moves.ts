// Random values and moves at many scales, for each sort.
import type { Random } from "../../support/random.js";
import type { Sort } from "../../terms/sort.js";
import type { Term, Value, Variable } from "../../terms/term.js";
import { roundNumber } from "../../terms/values/float.js";
import { Rational } from "../../terms/values/rational.js";
import { randomValue } from "../../terms/values/values.js";
import { widthOf, type Interval } from "../analysis/bounds.js";
import { rangesOf } from "../analysis/intervals.js";
import { pinnedTo } from "../analysis/pins.js";
import { coordinatesOf, draw, scaleAt, snap, type Coordinate } from "../numeric/coordinates.js";
import { magnitudeOf } from "./distance.js";
import type { Point, Space } from "./space.js";

/** The binary exponents between which a number is drawn when nothing suggests a scale. */
const SCALES = { low: -8, high: 14 };

/** How one variable varies. */
export interface Axis extends Moves {
  readonly sort: Sort;
}

interface Moves {
  draw(): Value;
  /** Set if its values are numbers. */
  shift?(value: Value, delta: number): Value;
  /** A move that is no shift. */
  jump(value: Value): Value;
}

/** Of either sign, with a magnitude that is log-uniform between two powers of 2. */
export function scattered(random: Random, low: number = SCALES.low, high: number = SCALES.high): number {
  return (random.chance(0.5) ? -1 : 1) * 2 ** (low + random.float() * (high - low));
}

export function axesOf(space: Space, random: Random): Axis[] {
  const [{ variables, requirements }, coordinates] = [space, coordinatesOf(space)];
  const ranges = rangesOf(variables, requirements);
  const movesOf = (x: Variable): Moves => {
    const range = ranges.get(x);
    const choices = requirements.map((literal) => pinnedTo(x, literal)).find((terms) => terms?.every(isLiteral));
    if (choices?.length) return discrete(() => (random.pick(choices) as Term & { kind: "literal" }).value);
    if (range) return integral(x, range, random);
    const { sort } = x;
    if (sort.kind === "Real") return continuous((n) => Rational.parse(String(n)), random);
    if (sort.kind === "FloatingPoint") return continuous((n) => roundNumber(n, sort), random);
    return discrete(() => randomValue(sort, random));
  };
  return variables.map((x, i) => ({ sort: x.sort, ...withinBounds(movesOf(x), coordinates?.[i], random) }));
}

/** A Real or a float stays within its bounds. */
function withinBounds(moves: Moves, coordinate: Coordinate | undefined, random: Random): Moves {
  if (!coordinate || coordinate.isDiscrete || (coordinate.low === -Infinity && coordinate.high === Infinity))
    return moves;
  const inside = (): Value => {
    const x = draw(coordinate, random, Infinity);
    return coordinate.decode(snap(coordinate, x, Math.min(scaleAt(coordinate, x), Math.abs(x)) / 1000));
  };
  const shift = (value: Value, delta: number): Value => {
    const moved = moves.shift?.(value, delta) ?? value;
    const x = magnitudeOf(moved);
    return x < coordinate.low || x > coordinate.high ? coordinate.decode(x) : moved;
  };
  return { draw: inside, jump: inside, shift };
}

function isLiteral(term: Term): boolean {
  return term.kind === "literal";
}

function discrete(draw: () => Value): Moves {
  return { draw, jump: draw };
}

function integral({ sort }: Variable, range: Interval, random: Random): Moves {
  const { low, high } = range;
  const confined = (n: bigint): bigint => {
    if (low === undefined || high === undefined) return n < (low ?? n) ? (low ?? n) : n > (high ?? n) ? (high ?? n) : n;
    const width = high - low + 1n;
    return width <= 0n ? low : low + ((((n - low) % width) + width) % width);
  };
  const shift = (value: Value, delta: number): Value =>
    confined((value as bigint) + BigInt(Math.sign(delta) * Math.ceil(Math.min(Math.abs(delta), Number.MAX_VALUE))));
  const draw = (): Value => {
    const uniform = widthOf(range) < Infinity && random.chance(0.7);
    if (uniform) return confined(random.bits(Math.ceil(Math.log2(widthOf(range) + 1)) + 8));
    return shift(confined(0n), scattered(random, -1, 24));
  };
  const jump = (value: Value): Value => {
    if (sort.kind === "BitVec") return confined((value as bigint) ^ (1n << BigInt(random.below(sort.width))));
    return random.chance(0.3) ? draw() : confined(withOtherDigit(value as bigint, random));
  };
  return { draw, shift, jump };
}

/** Check digits and digit sums change by one digit at a time. */
function withOtherDigit(n: bigint, random: Random): bigint {
  const unit = 10n ** BigInt(random.below(String(n).length));
  return n + unit * (BigInt(random.below(10)) - ((n / unit) % 10n));
}

function continuous(fromNumber: (n: number) => Value, random: Random): Moves {
  const shift = (value: Value, delta: number): Value => {
    const moved = tidy(magnitudeOf(value) + delta, delta);
    return Number.isFinite(moved) ? fromNumber(moved) : value;
  };
  const draw = (): Value => (random.chance(0.05) ? fromNumber(0) : shift(0, scattered(random)));
  return { draw, shift, jump: draw };
}

/** Drops the decimal digits that are far finer than the step, since people read the result. */
function tidy(n: number, step: number): number {
  const digits = 1 - Math.floor(Math.log10(Math.abs(step)));
  if (digits > 20) return n;
  return digits > 0 ? Math.round(n * 10 ** digits) / 10 ** digits : Math.round(n);
}

/** A point, and the shifts that led to it if it was reached by shifts alone. */
export interface Move {
  readonly point: Point;
  readonly deltas?: readonly number[];
  /** It owes nothing to earlier points. */
  readonly fresh?: boolean;
}

export function shifted(point: Point, deltas: readonly number[], axes: readonly Axis[]): Move {
  return {
    point: point.map((value, i) => (deltas[i] === 0 ? value : (axes[i].shift?.(value, deltas[i]) ?? value))),
    deltas,
  };
}

/** A neighbour, near or far. `strides` are the sizes of the shifts that last helped along each axis. */
export function neighbour(point: Point, axes: readonly Axis[], strides: readonly number[], random: Random): Move {
  const chosen = random.below(axes.length);
  const axis = axes[chosen];
  // An exchange keeps a sum or a count as it is.
  const partner = random.below(axes.length);
  if (partner !== chosen && axes[partner].sort === axis.sort && random.chance(axis.shift ? 0.05 : 0.4)) {
    return { point: point.with(chosen, point[partner]).with(partner, point[chosen]) };
  }
  if (!axis.shift || random.chance(0.15)) return { point: point.with(chosen, axis.jump(point[chosen])) };
  const company = random.chance(0.6) ? 0 : Math.min(1, 3 / axes.length);
  const [style, scale] = [random.float(), random.float()];
  const deltas = point.map((value, i) => {
    if (i !== chosen && !random.chance(company)) return 0;
    const size = Math.abs(magnitudeOf(value));
    if (style < 0.5 && strides[i] > 0) return strides[i] * 2 ** (4 * scale - 3) * scattered(random, -1, 1);
    if (style < 0.85 && size > 0 && size < Infinity) return size * 2 ** (-12 * scale ** 2) * scattered(random, -1, 1);
    return scattered(random);
  });
  return shifted(point, deltas, axes);
}
