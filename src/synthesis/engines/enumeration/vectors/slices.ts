// Bit-sliced code: a term over Booleans and narrow bit-vectors becomes a circuit whose gates serve 32 points at once.
import type { Apply, Term } from "../../../../terms/term.js";
import { fold } from "../../../../terms/traverse.js";
import type { Code } from "./code.js";

/** One expression per bit, the lowest first. */
export type Bits = readonly string[];

const ZERO = "0";
const ONES = "-1";
const WIDEST = 32;

class Circuit {
  constructor(private readonly code: Code) {}

  not(a: string): string {
    return a === ZERO ? ONES : a === ONES ? ZERO : this.code.name(`~${a}`);
  }

  and(a: string, b: string): string {
    return a === ZERO || b === ONES || a === b ? a : b === ZERO || a === ONES ? b : this.code.name(`${a} & ${b}`);
  }

  or(a: string, b: string): string {
    return a === ONES || b === ZERO || a === b ? a : b === ONES || a === ZERO ? b : this.code.name(`${a} | ${b}`);
  }

  xor(a: string, b: string): string {
    return a === b ? ZERO : a === ZERO ? b : b === ZERO ? a : this.code.name(`${a} ^ ${b}`);
  }

  each(gate: "and" | "or" | "xor", a: Bits, b: Bits): Bits {
    return a.map((bit, i) => this[gate](bit, b[i]));
  }

  flip(a: Bits): Bits {
    return a.map((bit) => this.not(bit));
  }

  choose(condition: string, a: Bits, b: Bits): Bits {
    return a.map((bit, i) => this.xor(b[i], this.and(condition, this.xor(bit, b[i]))));
  }

  /** One bit longer than its operands: the last is the carry. */
  sum(a: Bits, b: Bits, carry: string): Bits {
    const bits = a.map((bit, i) => {
      const half = this.xor(bit, b[i]);
      const full = this.xor(half, carry);
      carry = this.or(this.and(bit, b[i]), this.and(half, carry));
      return full;
    });
    return [...bits, carry];
  }

  add(a: Bits, b: Bits, carry = ZERO): Bits {
    return this.sum(a, b, carry).slice(0, -1);
  }

  negateIf(condition: string, a: Bits): Bits {
    const flipped = a.map((bit) => this.xor(bit, condition));
    return this.add(flipped, filled(a.length, ZERO), condition);
  }

  multiply(a: Bits, b: Bits): Bits {
    const row = (bit: string, by: number): Bits => a.map((_, i) => (i < by ? ZERO : this.and(bit, a[i - by])));
    return b.map(row).reduce((total, next) => this.add(total, next));
  }

  /** Restoring division. By zero it gives all ones and leaves the dividend, as SMT-LIB asks. */
  divide(a: Bits, b: Bits): { quotient: Bits; remainder: Bits } {
    const quotient: string[] = [];
    let remainder: Bits = [];
    for (const bit of a.toReversed()) {
      const shifted = [bit, ...remainder];
      const difference = this.sum(shifted, this.flip(b.slice(0, shifted.length)), ONES);
      const fits = this.and(difference[shifted.length], this.not(this.any(b.slice(shifted.length))));
      remainder = this.choose(fits, difference.slice(0, -1), shifted);
      quotient.unshift(fits);
    }
    return { quotient, remainder };
  }

  divideMagnitudes(a: Bits, b: Bits): { quotient: Bits; remainder: Bits } {
    return this.divide(this.negateIf(sign(a), a), this.negateIf(sign(b), b));
  }

  /** A barrel shifter. `direction` is 1 for right and -1 for left. */
  shift(a: Bits, distance: Bits, direction: number, fill: string): Bits {
    const stages = Math.ceil(Math.log2(a.length));
    const shifted = distance.slice(0, stages).reduce((bits, bit, stage) => {
      const moved = bits.map((_, i) => bits[i + direction * 2 ** stage] ?? fill);
      return this.choose(bit, moved, bits);
    }, a);
    return this.choose(this.any(distance.slice(stages)), filled(a.length, fill), shifted);
  }

  any(a: Bits): string {
    return a.reduce((some, bit) => this.or(some, bit), ZERO);
  }

  differ(a: Bits, b: Bits): Bits {
    return [this.any(this.each("xor", a, b))];
  }

  less(a: Bits, b: Bits): Bits {
    return a.reduce<Bits>((below, bit, i) => this.choose(this.xor(bit, b[i]), [b[i]], below), [ZERO]);
  }

  signedLess(a: Bits, b: Bits): Bits {
    return this.less([...a.slice(0, -1), sign(b)], [...b.slice(0, -1), sign(a)]);
  }
}

function sign(a: Bits): string {
  return a[a.length - 1];
}

function filled(width: number, bit: string): Bits {
  return Array<string>(width).fill(bit);
}

type Gate = (c: Circuit, args: readonly Bits[], term: Apply) => Bits | undefined;
type Binary = (c: Circuit, a: Bits, b: Bits) => Bits;

function chain(step: Binary): Gate {
  return (c, args) => args.reduce((a, b) => step(c, a, b));
}

function binary(step: Binary): Gate {
  return (c, args) => (args.length === 2 ? step(c, args[0], args[1]) : undefined);
}

const GATES: Readonly<Record<string, Gate | undefined>> = {
  not: (c, [a]) => c.flip(a),
  and: chain((c, a, b) => c.each("and", a, b)),
  or: chain((c, a, b) => c.each("or", a, b)),
  xor: chain((c, a, b) => c.each("xor", a, b)),
  "=>": binary((c, a, b) => c.each("or", c.flip(a), b)),
  "=": binary((c, a, b) => c.flip(c.differ(a, b))),
  distinct: binary((c, a, b) => c.differ(a, b)),
  ite: (c, [[condition], a, b]) => c.choose(condition, a, b),
  bvnot: (c, [a]) => c.flip(a),
  bvand: chain((c, a, b) => c.each("and", a, b)),
  bvor: chain((c, a, b) => c.each("or", a, b)),
  bvxor: chain((c, a, b) => c.each("xor", a, b)),
  bvneg: (c, [a]) => c.negateIf(ONES, a),
  bvadd: chain((c, a, b) => c.add(a, b)),
  bvsub: chain((c, a, b) => c.add(a, c.flip(b), ONES)),
  bvmul: chain((c, a, b) => c.multiply(a, b)),
  bvudiv: binary((c, a, b) => c.divide(a, b).quotient),
  bvurem: binary((c, a, b) => c.divide(a, b).remainder),
  bvsdiv: binary((c, a, b) => c.negateIf(c.xor(sign(a), sign(b)), c.divideMagnitudes(a, b).quotient)),
  bvsrem: binary((c, a, b) => c.negateIf(sign(a), c.divideMagnitudes(a, b).remainder)),
  bvshl: binary((c, a, b) => c.shift(a, b, -1, ZERO)),
  bvlshr: binary((c, a, b) => c.shift(a, b, 1, ZERO)),
  bvashr: binary((c, a, b) => c.shift(a, b, 1, sign(a))),
  bvult: binary((c, a, b) => c.less(a, b)),
  bvugt: binary((c, a, b) => c.less(b, a)),
  bvule: binary((c, a, b) => c.flip(c.less(b, a))),
  bvuge: binary((c, a, b) => c.flip(c.less(a, b))),
  bvslt: binary((c, a, b) => c.signedLess(a, b)),
  bvsgt: binary((c, a, b) => c.signedLess(b, a)),
  bvsle: binary((c, a, b) => c.flip(c.signedLess(b, a))),
  bvsge: binary((c, a, b) => c.flip(c.signedLess(a, b))),
  concat: chain((_, high, low) => [...low, ...high]),
  extract: (_, [a], { indices: [high, low] }) => a.slice(low, high + 1),
  zero_extend: (_, [a], { indices }) => [...a, ...filled(indices[0], ZERO)],
  sign_extend: (_, [a], { indices }) => [...a, ...filled(indices[0], sign(a))],
};

/** Writes the circuit for `root` and yields its outputs; undefined if some operator or sort has none. */
export function sliced(root: Term, inputs: ReadonlyMap<Term, Bits>, code: Code): Bits | undefined {
  const circuit = new Circuit(code);
  const translate = (term: Term, args: (Bits | undefined)[]): Bits | undefined => {
    const width = term.sort.kind === "Bool" ? 1 : term.sort.kind === "BitVec" ? term.sort.width : Infinity;
    if (width > WIDEST || !args.every((arg) => arg !== undefined)) return undefined;
    if (term.kind === "literal")
      return filled(width, ZERO).map((_, i) => ((Number(term.value) >>> i) & 1 ? ONES : ZERO));
    if (term.kind !== "apply" || term.operator.key !== undefined) return undefined;
    return GATES[term.operator.name]?.(circuit, args, term);
  };
  return fold(root, translate, new Map(inputs));
}
