// Correctly rounded IEEE 754 arithmetic in any format that fits a double.
import { isNegative, roundNumber, roundRational, roundToInteger, type Format, type Mode } from "./float.js";
import { bitLength, Rational } from "./rational.js";

const exact = Rational.fromNumber;

/**
 * Whether one operation on doubles, rounded to nearest in the format, is correctly rounded. Rounding twice does no
 * harm when the first has more than twice the precision and neither overflows nor underflows.
 */
export function roundsLikeDouble({ exponent, significand }: Format): boolean {
  return (exponent === 11 && significand === 53) || (exponent <= 9 && significand <= 25);
}

function isOrdinary(x: number): boolean {
  return x !== 0 && Number.isFinite(x);
}

function isNative(format: Format, mode: Mode): boolean {
  return mode === "RNE" && roundsLikeDouble(format);
}

/** A sum of exactly zero has the sign of its terms if they agree, and is otherwise -0 only when rounding down. */
function roundSum(sum: Rational, negatives: readonly boolean[], format: Format, mode: Mode): number {
  if (sum.numerator !== 0n) return roundRational(sum, format, mode);
  return (negatives[0] === negatives[1] ? negatives[0] : mode === "RTN") ? -0 : 0;
}

export function add(format: Format, mode: Mode, x: number, y: number): number {
  if (isNative(format, mode) || !Number.isFinite(x) || !Number.isFinite(y)) return roundNumber(x + y, format);
  return roundSum(exact(x).add(exact(y)), [isNegative(x), isNegative(y)], format, mode);
}

export function multiply(format: Format, mode: Mode, x: number, y: number): number {
  if (isNative(format, mode) || !isOrdinary(x) || !isOrdinary(y)) return roundNumber(x * y, format);
  return roundRational(exact(x).mul(exact(y)), format, mode);
}

export function divide(format: Format, mode: Mode, x: number, y: number): number {
  if (isNative(format, mode) || !isOrdinary(x) || !isOrdinary(y)) return roundNumber(x / y, format);
  return roundRational(exact(x).div(exact(y)), format, mode);
}

export function fusedMultiplyAdd(format: Format, mode: Mode, x: number, y: number, z: number): number {
  if (!Number.isFinite(x) || !Number.isFinite(y)) return x * y + z;
  if (!Number.isFinite(z)) return z;
  const sum = exact(x).mul(exact(y)).add(exact(z));
  return roundSum(sum, [isNegative(x) !== isNegative(y), isNegative(z)], format, mode);
}

function integerRoot(n: bigint): bigint {
  let root = 1n << BigInt((bitLength(n) >> 1) + 1);
  for (;;) {
    const next = (root + n / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}

export function squareRoot(format: Format, mode: Mode, x: number): number {
  if (isNative(format, mode) || !isOrdinary(x) || x < 0) return roundNumber(Math.sqrt(x), format);
  // √(n/d) = √(nd)/d. With 64 more bits, and a last one that says whether any follow, it rounds as the true root does.
  const { numerator, denominator } = exact(x);
  const square = (numerator * denominator) << 128n;
  const root = integerRoot(square);
  return roundRational(Rational.of(2n * root + (root * root === square ? 0n : 1n), denominator << 65n), format, mode);
}

function zeroLike(x: number): number {
  return isNegative(x) ? -0 : 0;
}

/** x - yn, where n is the integer nearest x/y. It is always exact. */
export function remainder(format: Format, x: number, y: number): number {
  if (!Number.isFinite(x) || Number.isNaN(y) || y === 0) return NaN;
  if (!Number.isFinite(y)) return x;
  const n = Rational.of(roundToInteger(exact(x).div(exact(y)), "RNE"));
  return roundRational(exact(x).sub(exact(y).mul(n)), format) || zeroLike(x);
}

export function roundToIntegral(format: Format, mode: Mode, x: number): number {
  if (!isOrdinary(x)) return x;
  return roundNumber(Number(roundToInteger(exact(x), mode)), format, mode) || zeroLike(x);
}
