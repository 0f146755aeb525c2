// The values at which programs tend to change their behaviour, and so the ones that a search or a test tries first.
import { constructorOf, constructorsOf } from "../datatypes.js";
import type { Sort, SortOf } from "../sort.js";
import { apply, type Scalar, type Value } from "../term.js";
import {
  fitsDouble,
  floatFromBits,
  maxFinite,
  minNormal,
  nextDown,
  nextUp,
  ROUNDING_MODES,
  roundNumber,
} from "./float.js";
import { abs, Rational } from "./rational.js";
import { defaultValue, valueKey } from "./values.js";

const KNOBS = {
  /** The powers of an unbounded sort end at the width of a machine word. */
  bits: 64,
  /** Reals also get the powers of two and ten below 1, down to these exponents. */
  fractions: { two: 4, ten: 9 },
  /** A Real's neighbours are 1 and 2^-10 away. A double holds those exactly, if it holds a Real of ordinary size. */
  realSteps: [Rational.of(1n), Rational.of(1n, 1024n)],
};

const STRINGS = ["", "a", " ", "0", "A", "1", "-1", "ab", "a b", "aa", ".", ",", "-", "\n", "\0", "é", "a".repeat(64)];

/**
 * The special values of a sort, each once: those that the literals stand for, their neighbours, and then the sort's own
 * landmarks from small to large, each with its neighbours. The literals may be of any sort, or from an oracle's source.
 */
export function specialValues(sort: Sort, literals: Iterable<Scalar> = []): Value[] {
  const given = valuesOfLiterals(sort, literals);
  const near = (value: Value): Value[] => neighbours(value, sort);
  return distinct([...given, ...given.flatMap(near), ...landmarks(sort).flatMap((value) => [value, ...near(value)])]);
}

/** The values of a sort that literals may stand for. A number also stands for its negative, as sources omit the sign. */
export function valuesOfLiterals(sort: Sort, literals: Iterable<Scalar>): Value[] {
  const all = [...literals];
  if (sort.kind === "String") return distinct(all.filter((literal) => typeof literal === "string"));
  const numbers = all.flatMap(numberOf);
  return distinct([...numbers, ...numbers.map((x) => x.neg())].flatMap((x) => converted(x, sort)));
}

/** Zero, the ends of the sort, and the powers of two and ten, from small to large. There is at least one. */
export function landmarks(sort: Sort): Value[] {
  switch (sort.kind) {
    case "Bool":
      return [false, true];
    case "Int":
      return signed(powers(KNOBS.bits));
    case "BitVec":
      return distinct(signed(powers(sort.width - 1)).map((n) => BigInt.asUintN(sort.width, n)));
    case "Real":
      return realLandmarks();
    case "FloatingPoint":
      return fitsDouble(sort) ? floatLandmarks(sort) : [defaultValue(sort)];
    case "String":
      return STRINGS;
    case "RoundingMode":
      return [...ROUNDING_MODES];
    case "Datatype": {
      const constants = constructorsOf(sort).filter(({ fields }) => fields.length === 0);
      return distinct([defaultValue(sort), ...constants.map(({ name }) => apply(constructorOf(sort, name), []))]);
    }
    default:
      return [defaultValue(sort)];
  }
}

/** The values just below and just above. Bit-vectors wrap around, and a string loses or gains a character. */
export function neighbours(value: Value, sort: Sort): Value[] {
  if (typeof value === "bigint") return [value - 1n, value + 1n].flatMap((n) => converted(Rational.of(n), sort, true));
  if (value instanceof Rational) return KNOBS.realSteps.flatMap((step) => [value.sub(step), value.add(step)]);
  if (typeof value === "number" && sort.kind === "FloatingPoint") {
    return Number.isNaN(value) ? [] : [nextDown(value, sort), nextUp(value, sort)];
  }
  if (typeof value !== "string" || sort.kind !== "String" || value === "") return [];
  return [[...value].slice(0, -1).join(""), `${value}a`];
}

/** A double is read as the decimal that it prints as, which is what its author wrote. */
function numberOf(literal: Scalar): Rational[] {
  if (typeof literal === "bigint") return [Rational.of(literal)];
  if (typeof literal === "number") return Number.isFinite(literal) ? [Rational.parse(String(literal))] : [];
  return literal instanceof Rational ? [literal] : [];
}

/** The value of the sort at or just below `x`. A number that is too wide for a bit-vector has none, unless it wraps. */
function converted(x: Rational, sort: Sort, wraps = false): Value[] {
  switch (sort.kind) {
    case "Int":
      return [x.floor()];
    case "BitVec":
      return wraps || abs(x.floor()) >> BigInt(sort.width) === 0n ? [BigInt.asUintN(sort.width, x.floor())] : [];
    case "Real":
      return [x];
    case "FloatingPoint":
      return fitsDouble(sort) ? [roundNumber(x.toNumber(), sort)] : [];
    default:
      return [];
  }
}

/** The powers of two and ten up to 2^bits, ascending. Past a few words, only those at the ends of words. */
function powers(bits: number): bigint[] {
  const found = new Set([1n << BigInt(bits)]);
  for (let n = 0; n < bits; n += n < 2 * KNOBS.bits ? 1 : n) found.add(1n << BigInt(n));
  for (let power = 10n; power < 1n << BigInt(Math.min(bits, KNOBS.bits)); power *= 10n) found.add(power);
  return [...found].sort((a, b) => (a < b ? -1 : 1));
}

function signed(magnitudes: readonly bigint[]): bigint[] {
  return [0n, ...magnitudes.flatMap((n) => [n, -n])];
}

function realLandmarks(): Rational[] {
  const below = (base: bigint, count: number): Rational[] =>
    Array.from({ length: count }, (_, i) => Rational.of(1n, base ** BigInt(i + 1))).flatMap((x) => [x, x.neg()]);
  const [zero, one, minusOne, ...rest] = signed(powers(KNOBS.bits)).map((n) => Rational.of(n));
  return [zero, one, minusOne, ...below(2n, KNOBS.fractions.two), ...below(10n, KNOBS.fractions.ten), ...rest];
}

function floatLandmarks(sort: SortOf<"FloatingPoint">): Value[] {
  const ends = [0, Infinity, maxFinite(sort), minNormal(sort), floatFromBits(1n, sort)].flatMap((x) => [x, -x]);
  return distinct([...ends, NaN, ...realLandmarks().flatMap((x) => converted(x, sort))]);
}

function distinct(values: readonly Value[]): Value[] {
  return [...new Map(values.map((value) => [valueKey(value), value])).values()];
}
