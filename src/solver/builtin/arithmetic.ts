// Linear arithmetic as a theory: each atom bounds an unknown of the simplex. Integers are had by branch and bound.
import { abs, gcd, Rational } from "../../terms/values/rational.js";
import { Cdcl, FALSE_LITERAL, TRUE_LITERAL, type Literal, type Theory } from "./cdcl.js";
import { KNOBS, OutOfReach } from "./knobs.js";
import { compare, exact, Simplex, type Bound, type Unknown } from "./simplex.js";

/** Its variable says that the unknown is at most `upper`. If that is false, the unknown is at least `lower`. */
interface Atom {
  readonly unknown: Unknown;
  readonly upper: Bound;
  readonly lower: Bound;
}

export class Arithmetic implements Theory {
  readonly cdcl: Cdcl;
  /** The unknowns that must be whole for the present query. */
  private wanted: readonly Unknown[] = [];
  private branches = 0;
  private readonly simplex: Simplex;
  private readonly integers = new Set<Unknown>();
  private readonly sums = new Map<string, Unknown>();
  private readonly atoms = new Map<number, Atom>();
  /** For each unknown, from the lowest up. */
  private readonly uppers = new Map<Unknown, Bound[]>();

  constructor(effort: { steps: number }) {
    this.simplex = new Simplex(effort);
    this.cdcl = new Cdcl(this, effort);
  }

  variable(isInteger: boolean): Unknown {
    const unknown = this.simplex.variable();
    if (isInteger) this.integers.add(unknown);
    return unknown;
  }

  /** Begins a query that speaks of these unknowns. */
  focus(unknowns: Iterable<Unknown>): void {
    this.wanted = [...unknowns].filter((unknown) => this.integers.has(unknown));
    this.branches = 0;
  }

  /** The literal for Σ k · unknown + constant ≤ 0, or < 0 if `strict`. No k is zero. */
  atMostZero(terms: readonly (readonly [Unknown, Rational])[], constant: Rational, strict: boolean): Literal {
    if (terms.length === 0) return constant.numerator < (strict ? 0n : 1n) ? TRUE_LITERAL : FALSE_LITERAL;
    const sorted = terms.toSorted(([a], [b]) => a.id - b.id);
    const flipped = sorted[0][1].numerator < 0n;
    const multiple = sorted.reduce((m, [, k]) => (m * k.denominator) / gcd(m, k.denominator), constant.denominator);
    const whole = (k: Rational): bigint => (flipped ? -k.numerator : k.numerator) * (multiple / k.denominator);
    const isInteger = sorted.every(([unknown]) => this.integers.has(unknown));
    const divisor = sorted.reduce((d, [, k]) => gcd(d, whole(k)), isInteger ? 0n : abs(whole(constant)));
    const sum = this.sum(sorted.map(([unknown, k]) => [unknown, exact(Number(whole(k) / divisor))]));
    if (isInteger) this.integers.add(sum);
    // -s ≤ c is the negation of s < -c, and -s < c that of s ≤ -c.
    const below = strict !== flipped;
    const limit = Rational.of(-whole(constant) - (isInteger && below ? 1n : 0n), divisor).floor();
    return this.atom(sum, exact(Number(limit)), below && !isInteger ? -1 : 0, true) ^ Number(flipped);
  }

  assert(literal: Literal, position: number): Literal[] | undefined {
    const atom = this.atoms.get(literal >> 1);
    const side = literal & 1 ? "lower" : "upper";
    return atom && this.simplex.assert(atom.unknown, side, atom[side], position);
  }

  check(): Literal[] | undefined {
    return this.simplex.check();
  }

  backtrack(position: number): void {
    this.simplex.backtrack(position);
  }

  phase(variable: number): boolean | undefined {
    const atom = this.atoms.get(variable);
    return atom && compare(atom.unknown, atom.upper) <= 0;
  }

  split(): Literal | undefined {
    const fractional = this.wanted.filter(({ value, delta, denominator }) => delta !== 0 || value % denominator !== 0);
    if (fractional.length === 0) return undefined;
    if (++this.branches > KNOBS.branches) throw new OutOfReach();
    const unknown = fractional[this.branches % fractional.length];
    const floor = Rational.of(BigInt(unknown.value - Number(unknown.delta < 0)), BigInt(unknown.denominator)).floor();
    // The side towards zero is tried first, which keeps an unbounded search from drifting away.
    return this.atom(unknown, Number(floor), 0, false) ^ Number(floor < 0n);
  }

  /** The values of unknowns, with a number for δ at which every bound holds. */
  model(): (unknown: Unknown) => Rational {
    let delta = Rational.of(1n);
    const at = (point: { value: number; delta: number }, denominator = 1): Rational =>
      point.delta === 0
        ? Rational.of(BigInt(point.value), BigInt(denominator))
        : Rational.of(BigInt(point.value))
            .add(delta.mul(Rational.of(BigInt(point.delta))))
            .div(Rational.of(BigInt(denominator)));
    const isOutside = (u: Unknown): boolean =>
      Boolean(u.delta || u.lower?.delta || u.upper?.delta) &&
      ((u.lower !== undefined && at(u, u.denominator).compare(at(u.lower)) < 0) ||
        (u.upper !== undefined && at(u, u.denominator).compare(at(u.upper)) > 0));
    for (const unknown of this.simplex.unknowns) while (isOutside(unknown)) delta = delta.div(Rational.of(2n));
    return (unknown) => at(unknown, unknown.denominator);
  }

  private sum(terms: readonly (readonly [Unknown, number])[]): Unknown {
    if (terms.length === 1 && terms[0][1] === 1) return terms[0][0];
    const key = terms.map(([{ id }, k]) => `${k} ${id}`).join();
    const sum = this.sums.get(key) ?? this.simplex.sum(terms);
    this.sums.set(key, sum);
    return sum;
  }

  /** With `chained`, clauses say how it relates to the neighbouring bounds. They can be added only between searches. */
  private atom(unknown: Unknown, value: number, delta: number, chained: boolean): Literal {
    const uppers = this.uppers.get(unknown) ?? [];
    const place = uppers.findLastIndex((bound) => (bound.value - value || bound.delta - delta) < 0) + 1;
    const [before, after]: (Bound | undefined)[] = [uppers[place - 1], uppers[place]];
    if (after?.value === value && after.delta === delta) return after.literal;
    const literal = this.cdcl.variable();
    const upper = { value, delta, literal };
    const step = Number(this.integers.has(unknown));
    this.atoms.set(literal >> 1, {
      unknown,
      upper,
      lower: { value: value + step, delta: delta + 1 - step, literal: literal ^ 1 },
    });
    this.uppers.set(unknown, uppers.toSpliced(place, 0, upper));
    if (chained && before) this.cdcl.add([before.literal ^ 1, literal]);
    if (chained && after) this.cdcl.add([literal ^ 1, after.literal]);
    return literal;
  }
}
