export function abs(n: bigint): bigint {
  return n < 0n ? -n : n;
}

export function gcd(a: bigint, b: bigint): bigint {
  while (b !== 0n) [a, b] = [b, a % b];
  return abs(a);
}

/** The number of binary digits of |n|; 0 for 0. */
export function bitLength(n: bigint): number {
  const hex = abs(n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(parseInt(hex[0], 16));
}

/** An exact fraction in lowest terms, with a positive denominator. */
export class Rational {
  private constructor(
    readonly numerator: bigint,
    readonly denominator: bigint,
  ) {}

  static of(numerator: bigint, denominator: bigint = 1n): Rational {
    if (denominator === 1n) return new Rational(numerator, 1n);
    if (denominator === 0n) throw new RangeError("a fraction cannot have denominator 0");
    const divisor = gcd(numerator, denominator) * (denominator < 0n ? -1n : 1n);
    return new Rational(numerator / divisor, denominator / divisor);
  }

  /** Reads "12", "-0.5" or "1.5e-3" exactly. */
  static parse(decimal: string): Rational {
    const [mantissa, exponent = "0"] = decimal.toLowerCase().split("e");
    const [whole, fraction = ""] = mantissa.split(".");
    const digits = BigInt(whole + fraction);
    const scale = BigInt(exponent) - BigInt(fraction.length);
    return scale >= 0n ? Rational.of(digits * 10n ** scale) : Rational.of(digits, 10n ** -scale);
  }

  /** The exact value of a finite double. */
  static fromNumber(x: number): Rational {
    if (!Number.isFinite(x)) throw new RangeError(`${x} is not a real number`);
    let shift = 0n;
    for (; !Number.isInteger(x); x *= 2 ** 32) shift += 32n;
    return Rational.of(BigInt(x), 1n << shift);
  }

  add(other: Rational): Rational {
    const numerator = this.numerator * other.denominator + other.numerator * this.denominator;
    return Rational.of(numerator, this.denominator * other.denominator);
  }

  sub(other: Rational): Rational {
    return this.add(other.neg());
  }

  mul(other: Rational): Rational {
    return Rational.of(this.numerator * other.numerator, this.denominator * other.denominator);
  }

  div(other: Rational): Rational {
    return Rational.of(this.numerator * other.denominator, this.denominator * other.numerator);
  }

  neg(): Rational {
    return new Rational(-this.numerator, this.denominator);
  }

  /** Negative, zero or positive as this is below, equal to or above `other`. */
  compare(other: Rational): number {
    const difference = this.numerator * other.denominator - other.numerator * this.denominator;
    return difference < 0n ? -1 : difference > 0n ? 1 : 0;
  }

  floor(): bigint {
    const quotient = this.numerator / this.denominator;
    return this.numerator % this.denominator < 0n ? quotient - 1n : quotient;
  }

  /** The nearest double (outside the subnormal range). */
  toNumber(): number {
    // A 65-bit quotient with a sticky last bit rounds just as the exact fraction does.
    const shift = 65 - bitLength(this.numerator) + bitLength(this.denominator);
    const top = abs(this.numerator) << BigInt(Math.max(shift, 0));
    const bottom = this.denominator << BigInt(Math.max(-shift, 0));
    const quotient = Number((top / bottom) | (top % bottom === 0n ? 0n : 1n));
    const half = shift >> 1;
    return (this.numerator < 0n ? -quotient : quotient) * 2 ** -half * 2 ** (half - shift);
  }

  toString(): string {
    return this.denominator === 1n ? `${this.numerator}` : `${this.numerator}/${this.denominator}`;
  }
}
