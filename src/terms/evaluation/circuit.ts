// Arithmetic as Boolean circuits. What a wire is, a line of code or a literal of a clause, is the caller's affair.

/** Wires that are `===` carry the same bit. A gate is never given a constant, nor one wire twice. */
export interface Gates<W> {
  readonly zero: W;
  readonly one: W;
  not(a: W): W;
  and(a: W, b: W): W;
  or(a: W, b: W): W;
  xor(a: W, b: W): W;
}

/** One wire per bit, the lowest first. A Boolean is one bit. */
export type Bits<W> = readonly W[];

export function signOf<W>(a: Bits<W>): W {
  return a[a.length - 1];
}

export function filled<W>(width: number, bit: W): Bits<W> {
  return Array<W>(width).fill(bit);
}

export class Circuit<W> {
  readonly zero: W;
  readonly one: W;

  constructor(private readonly gates: Gates<W>) {
    this.zero = gates.zero;
    this.one = gates.one;
  }

  not(a: W): W {
    return a === this.zero ? this.one : a === this.one ? this.zero : this.gates.not(a);
  }

  and(a: W, b: W): W {
    const { zero, one } = this;
    return a === zero || b === one || a === b ? a : b === zero || a === one ? b : this.gates.and(a, b);
  }

  or(a: W, b: W): W {
    const { zero, one } = this;
    return a === one || b === zero || a === b ? a : b === one || a === zero ? b : this.gates.or(a, b);
  }

  xor(a: W, b: W): W {
    const { zero, one } = this;
    if (a === b) return zero;
    return a === zero ? b : b === zero ? a : a === one ? this.not(b) : b === one ? this.not(a) : this.gates.xor(a, b);
  }

  constant(value: bigint, width: number): Bits<W> {
    const digits = value.toString(2);
    return Array.from({ length: width }, (_, i) => (digits[digits.length - 1 - i] === "1" ? this.one : this.zero));
  }

  each(gate: "and" | "or" | "xor", a: Bits<W>, b: Bits<W>): Bits<W> {
    return a.map((bit, i) => this[gate](bit, b[i]));
  }

  flip(a: Bits<W>): Bits<W> {
    return a.map((bit) => this.not(bit));
  }

  choose(condition: W, a: Bits<W>, b: Bits<W>): Bits<W> {
    return a.map((bit, i) => this.xor(b[i], this.and(condition, this.xor(bit, b[i]))));
  }

  /** One bit longer than its operands: the last is the carry. */
  sum(a: Bits<W>, b: Bits<W>, carry: W): Bits<W> {
    const bits = a.map((bit, i) => {
      const half = this.xor(bit, b[i]);
      const full = this.xor(half, carry);
      carry = this.or(this.and(bit, b[i]), this.and(half, carry));
      return full;
    });
    return [...bits, carry];
  }

  add(a: Bits<W>, b: Bits<W>, carry = this.zero): Bits<W> {
    return this.sum(a, b, carry).slice(0, -1);
  }

  negateIf(condition: W, a: Bits<W>): Bits<W> {
    const flipped = a.map((bit) => this.xor(bit, condition));
    return this.add(flipped, filled(a.length, this.zero), condition);
  }

  multiply(a: Bits<W>, b: Bits<W>): Bits<W> {
    const row = (bit: W, by: number): Bits<W> => a.map((_, i) => (i < by ? this.zero : this.and(bit, a[i - by])));
    return b.map(row).reduce((total, next) => this.add(total, next));
  }

  /** Restoring division. By zero it gives all ones and leaves the dividend, as SMT-LIB asks. */
  divide(a: Bits<W>, b: Bits<W>): { quotient: Bits<W>; remainder: Bits<W> } {
    const quotient: W[] = [];
    let remainder: Bits<W> = [];
    for (const bit of a.toReversed()) {
      const shifted = [bit, ...remainder];
      const difference = this.sum(shifted, this.flip(b.slice(0, shifted.length)), this.one);
      const fits = this.and(difference[shifted.length], this.not(this.any(b.slice(shifted.length))));
      remainder = this.choose(fits, difference.slice(0, -1), shifted);
      quotient.unshift(fits);
    }
    return { quotient, remainder };
  }

  divideMagnitudes(a: Bits<W>, b: Bits<W>): { quotient: Bits<W>; remainder: Bits<W> } {
    return this.divide(this.negateIf(signOf(a), a), this.negateIf(signOf(b), b));
  }

  /** A barrel shifter. `direction` is 1 for right and -1 for left. */
  shift(a: Bits<W>, distance: Bits<W>, direction: number, fill: W): Bits<W> {
    const stages = Math.ceil(Math.log2(a.length));
    const shifted = distance.slice(0, stages).reduce((bits, bit, stage) => {
      const moved = bits.map((_, i) => bits[i + direction * 2 ** stage] ?? fill);
      return this.choose(bit, moved, bits);
    }, a);
    return this.choose(this.any(distance.slice(stages)), filled(a.length, fill), shifted);
  }

  any(a: Bits<W>): W {
    return a.reduce((some, bit) => this.or(some, bit), this.zero);
  }

  differ(a: Bits<W>, b: Bits<W>): Bits<W> {
    return [this.any(this.each("xor", a, b))];
  }

  less(a: Bits<W>, b: Bits<W>): Bits<W> {
    return a.reduce<Bits<W>>((below, bit, i) => this.choose(this.xor(bit, b[i]), [b[i]], below), [this.zero]);
  }

  signedLess(a: Bits<W>, b: Bits<W>): Bits<W> {
    return this.less([...a.slice(0, -1), signOf(b)], [...b.slice(0, -1), signOf(a)]);
  }
}
