// Int, Real and bit-vector values as fractions, so that one piece of arithmetic serves all three.
import { fractionOf } from "../../terms/algebra/linear.js";
import type { Sort } from "../../terms/sort.js";
import type { Value } from "../../terms/term.js";
import { abs, Rational } from "../../terms/values/rational.js";

export function isOrdered({ kind }: Sort): boolean {
  return kind === "Int" || kind === "Real" || kind === "BitVec";
}

/** A bit-vector counts as unsigned. */
export function toFraction(value: Value): Rational {
  return fractionOf(value as bigint | Rational);
}

/** The value at or just below `x`. Bit-vectors wrap around. */
export function fromFraction(x: Rational, sort: Sort): Value {
  if (sort.kind === "Real") return x;
  return sort.kind === "BitVec" ? BigInt.asUintN(sort.width, x.floor()) : x.floor();
}

export function magnitudeOf(x: Rational): Rational {
  return Rational.of(abs(x.numerator), x.denominator);
}

/** The number that the nearest double prints as. Code that computes with doubles takes that one for what it is. */
export function printable(x: Rational): Rational {
  const double = x.toNumber();
  return Number.isFinite(double) ? Rational.parse(String(double)) : x;
}
