// Intervals of doubles that are sure to hold a real number. They decide comparisons of values that no fraction equals.
import { Rational } from "./rational.js";

export type Enclosure = readonly [low: number, high: number];

/** Sixteen units in the last place. Arithmetic is off by half of one, and the functions of `Math` by a few at most. */
const RELATIVE_ERROR = 2 ** -48;
const ABSOLUTE_ERROR = 2 ** -1000;

/** Holds all these results of floating-point operations, and the exact ones. Undefined if one is not finite. */
export function around(...results: number[]): Enclosure | undefined {
  const error = (x: number): number => Math.abs(x) * RELATIVE_ERROR + ABSOLUTE_ERROR;
  const [low, high] = [Math.min(...results), Math.max(...results)];
  const ends = [low - error(low), high + error(high)] as const;
  return ends.every(Number.isFinite) ? ends : undefined;
}

export function enclosureOf(x: Rational): Enclosure | undefined {
  const nearest = x.toNumber();
  return Number.isFinite(nearest) && Rational.fromNumber(nearest).compare(x) === 0
    ? [nearest, nearest]
    : around(nearest);
}

/** For an operation that is monotone in each argument while the other is fixed. It folds from the left. */
export function atCorners(
  step: (a: number, b: number) => number,
): (args: readonly Enclosure[]) => Enclosure | undefined {
  return ([first, ...rest]) =>
    rest.reduce<Enclosure | undefined>((a, b) => a && around(...a.flatMap((x) => b.map((y) => step(x, y)))), first);
}

export function holdsZero([low, high]: Enclosure): boolean {
  return low <= 0 && high >= 0;
}

export function absolute([low, high]: Enclosure): Enclosure {
  return [Math.max(0, low, -high), Math.max(high, -low)];
}

/** Whether each argument stands in the relation to the next, if that is so of all the numbers that they may be. */
export function ordered(args: readonly Enclosure[], holds: (order: number) => boolean): boolean | undefined {
  const truths = args.slice(1).map(([low, high], i) => {
    return args[i][1] < low ? holds(-1) : args[i][0] > high ? holds(1) : undefined;
  });
  return truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
}
