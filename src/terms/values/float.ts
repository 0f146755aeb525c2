// IEEE 754 formats no wider than Float64. Every value of one is exactly a double, which is how we hold it.
import { abs, bitLength, Rational } from "./rational.js";

/** A FloatingPoint sort is one. `significand` counts the hidden bit. */
export interface Format {
  readonly exponent: number;
  readonly significand: number;
}

export const ROUNDING_MODES = ["RNE", "RNA", "RTP", "RTN", "RTZ"] as const;
export type Mode = (typeof ROUNDING_MODES)[number];

const view = new DataView(new ArrayBuffer(8));

/** Whether the format's values are numbers. The functions of this file need that. */
export function fitsDouble(format: Format): boolean {
  return format.exponent <= 11 && format.significand <= 53;
}

function bias(format: Format): number {
  return (1 << (format.exponent - 1)) - 1;
}

const POWERS_OF_TWO = Float64Array.from({ length: 2099 }, (_, i) => 2 ** (i - 1074));

function twoTo(exponent: number): number {
  return POWERS_OF_TWO[exponent + 1074];
}

export function maxFinite(format: Format): number {
  return (2 - twoTo(1 - format.significand)) * twoTo(bias(format));
}

export function minNormal(format: Format): number {
  return twoTo(1 - bias(format));
}

/** True of -0, and false of NaN. */
export function isNegative(x: number): boolean {
  return x < 0 || Object.is(x, -0);
}

/** ⌊log₂|x|⌋ for a normal double, and -1023 below those. */
function binade(x: number): number {
  view.setFloat64(0, x);
  return ((view.getUint16(0) >> 4) & 0x7ff) - 1023;
}

/** log₂ of the gap between the format's values from 2^exponent up. */
function quantum(format: Format, exponent: number): number {
  return Math.max(exponent, 1 - bias(format)) - format.significand + 1;
}

function roundQuotient(negative: boolean, top: bigint, bottom: bigint, mode: Mode): bigint {
  const quotient = top / bottom;
  const twiceRest = 2n * (top - quotient * bottom);
  if (twiceRest === 0n || mode === "RTZ") return quotient;
  if (mode === "RTP" || mode === "RTN") return negative === (mode === "RTN") ? quotient + 1n : quotient;
  const up = twiceRest > bottom || (twiceRest === bottom && (mode === "RNA" || (quotient & 1n) === 1n));
  return up ? quotient + 1n : quotient;
}

export function roundToInteger(x: Rational, mode: Mode): bigint {
  const magnitude = roundQuotient(x.numerator < 0n, abs(x.numerator), x.denominator, mode);
  return x.numerator < 0n ? -magnitude : magnitude;
}

/** The value of the format that `x` rounds to. Zero gives +0. */
export function roundRational(x: Rational, format: Format, mode: Mode = "RNE"): number {
  if (x.numerator === 0n) return 0;
  const negative = x.numerator < 0n;
  const over = (power: number): [bigint, bigint] =>
    power >= 0
      ? [abs(x.numerator), x.denominator << BigInt(power)]
      : [abs(x.numerator) << BigInt(-power), x.denominator];
  const estimate = bitLength(x.numerator) - bitLength(x.denominator);
  const [top, bottom] = over(estimate);
  const exponent = top < bottom ? estimate - 1 : estimate;
  const gap = quantum(format, exponent);
  let magnitude = exponent > bias(format) ? Infinity : Number(roundQuotient(negative, ...over(gap), mode)) * twoTo(gap);
  if (magnitude > maxFinite(format)) {
    magnitude = mode === "RTZ" || mode === (negative ? "RTP" : "RTN") ? maxFinite(format) : Infinity;
  }
  return negative ? -magnitude : magnitude;
}

/** The value of the format that a double rounds to. Zeros, infinities and NaN stay as they are. */
export function roundNumber(x: number, format: Format, mode: Mode = "RNE"): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  if (mode !== "RNE") return roundRational(Rational.fromNumber(x), format, mode);
  const gap = twoTo(quantum(format, binade(x)));
  const scaled = Math.abs(x) / gap;
  // Doubles from 2^52 up are whole, so the addition itself rounds to the nearest even integer.
  const magnitude = (scaled >= 2 ** 52 ? scaled : scaled + 2 ** 52 - 2 ** 52) * gap;
  return Math.sign(x) * (magnitude > maxFinite(format) ? Infinity : magnitude);
}

function infinityBits(format: Format): bigint {
  return ((1n << BigInt(format.exponent)) - 1n) << BigInt(format.significand - 1);
}

function signBit(format: Format): bigint {
  return 1n << BigInt(format.exponent + format.significand - 1);
}

/** The IEEE 754 encoding. NaN is the positive quiet one. */
export function floatToBits(x: number, format: Format): bigint {
  if (Number.isNaN(x)) return infinityBits(format) | (1n << BigInt(format.significand - 2));
  const sign = isNegative(x) ? signBit(format) : 0n;
  if (!Number.isFinite(x)) return sign | infinityBits(format);
  const exponent = Math.max(binade(x), 1 - bias(format));
  const significand = BigInt(Math.abs(x) / twoTo(quantum(format, exponent)));
  // The hidden bit, if there is one, carries into the exponent field.
  return sign | ((BigInt(exponent + bias(format) - 1) << BigInt(format.significand - 1)) + significand);
}

export function floatFromBits(bits: bigint, format: Format): number {
  const sign = bits & signBit(format) ? -1 : 1;
  const magnitude = bits & (signBit(format) - 1n);
  if (magnitude >= infinityBits(format)) return magnitude === infinityBits(format) ? sign * Infinity : NaN;
  const field = Number(magnitude >> BigInt(format.significand - 1));
  const fraction = Number(BigInt.asUintN(format.significand - 1, magnitude));
  const hidden = field === 0 ? 0 : twoTo(format.significand - 1);
  return sign * (hidden + fraction) * twoTo(quantum(format, field - bias(format)));
}

/** The place of `x` among the format's values in order, with both zeros at 0. Differences are distances in ULPs. */
export function floatOrdinal(x: number, format: Format): bigint {
  const magnitude = floatToBits(Math.abs(x), format);
  return x < 0 ? -magnitude : magnitude;
}

/** The inverse of `floatOrdinal`. Places beyond the ends give the infinities. */
export function floatFromOrdinal(ordinal: bigint, format: Format): number {
  const magnitude = abs(ordinal) >= infinityBits(format) ? Infinity : floatFromBits(abs(ordinal), format);
  return ordinal < 0n ? -magnitude : magnitude;
}

export function nextUp(x: number, format: Format): number {
  return Number.isNaN(x) ? x : floatFromOrdinal(floatOrdinal(x, format) + 1n, format);
}

export function nextDown(x: number, format: Format): number {
  return -nextUp(-x, format);
}
