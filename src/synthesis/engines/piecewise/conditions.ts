// The conditions that a tree may test. Each says that some form, a term over the parameters, is in a set of values.
import { roundest } from "../../../terms/algebra/approximation.js";
import { isNumeric, Linear, numeral, ONE, ZERO } from "../../../terms/algebra/linear.js";
import { app, eq, int } from "../../../terms/build.js";
import { Bool, Int, Real, type Sort } from "../../../terms/sort.js";
import { isApply, literal, valueTerm, type Term, type Value, type Variable } from "../../../terms/term.js";
import { abs, bitLength, gcd, Rational } from "../../../terms/values/rational.js";
import { valueKey } from "../../../terms/values/values.js";
import { converted, type Fitter } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import type { Observation, Point } from "./reference.js";

/** Stands for a value where values are compared in bulk: the nearest double for a Real, and text where there is no order. */
type Key = bigint | number | string;

export interface Condition {
  readonly form: Form;
  readonly cost: number;
  term(): Term;
  holds(key: Key): boolean;
  /** The most natural weaker condition that is still false at these observations. */
  relaxed(excluded: readonly Observation[]): Condition;
}

export class Form {
  private readonly keys = new Map<Observation, Key>();

  constructor(
    readonly term: Term,
    readonly cost: number,
    private readonly fitter: Fitter,
    /** A bit-vector is ordered as a signed number. */
    private readonly signed = false,
  ) {}

  keyAt(point: Point): Key {
    const value = this.fitter.at(this.term)(point) as Value;
    const { sort } = this.term;
    if (typeof value === "bigint")
      return this.signed && sort.kind === "BitVec" ? BigInt.asIntN(sort.width, value) : value;
    return value instanceof Rational ? value.toNumber() : valueKey(value);
  }

  keyOf(observation: Observation): Key {
    const key = this.keys.get(observation) ?? this.keyAt(observation.inputs);
    this.keys.set(observation, key);
    return key;
  }

  /** The strongest conditions that hold at all of the observations. */
  hull(group: readonly Observation[]): Condition[] {
    const [least, most] = this.extremes(group);
    const keys = new Set(group.map((observation) => this.keyOf(observation)));
    // A point or two lie on any number of planes.
    const isTelling =
      group.length > 2 || this.term.kind === "variable" || this.term.sort === Bool || isApply(this.term, "mod");
    const equal = keys.size === 1 && isTelling ? [this.equalTo(least)] : [];
    if (typeof this.keyOf(least) === "string") return equal;
    const { sort } = this.term;
    if (isApply(this.term, "mod")) return [...equal, this.bound(least, -1), this.bound(most, 1)];
    const shared =
      sort.kind === "BitVec" && !this.signed
        ? this.sharedBits([...keys] as bigint[], sort.width)
        : sort === Int
          ? this.congruence([...keys] as bigint[])
          : [];
    return [...equal, this.bound(least, -1), this.bound(most, 1), ...shared];
  }

  /** That the form is at most what it is at the observation or, with `side` -1, at least. */
  bound(end: Observation, side: 1 | -1): Condition {
    return this.threshold(this.exactly(end), side, false);
  }

  private extremes(group: readonly Observation[]): [Observation, Observation] {
    let [least, most] = [group[0], group[0]];
    for (const observation of group) {
      if (this.keyOf(observation) < this.keyOf(least)) least = observation;
      if (this.keyOf(observation) > this.keyOf(most)) most = observation;
    }
    return [least, most];
  }

  private exactly(observation: Observation): Rational {
    const key = this.keyOf(observation);
    return typeof key === "bigint" ? Rational.of(key) : this.fitter.number(this.term, observation.inputs);
  }

  equalTo(observation: Observation): Condition {
    const key = this.keyOf(observation);
    const term = (): Term =>
      eq(this.term, valueTerm(this.fitter.at(this.term)(observation.inputs) as Value, this.term.sort));
    const condition: Condition = {
      form: this,
      // A residue is usually compared for equality, and anything else by order.
      cost: this.cost + (isApply(this.term, "mod") ? -1 : 0.25),
      term,
      holds: (other) => other === key,
      relaxed: () => condition,
    };
    return condition;
  }

  private threshold(limit: Rational, side: 1 | -1, strict: boolean): Condition {
    const { sort } = this.term;
    const key = sort === Real ? limit.toNumber() : limit.numerator;
    const name =
      sort.kind === "BitVec"
        ? `bv${this.signed ? "s" : "u"}${side > 0 ? "l" : "g"}${strict ? "t" : "e"}`
        : `${side > 0 ? "<" : ">"}${strict ? "" : "="}`;
    const term = (): Term =>
      app(
        name,
        this.term,
        sort.kind === "BitVec" ? literal(BigInt.asUintN(sort.width, limit.numerator), sort) : numeral(limit, sort),
      );
    const relaxed = (excluded: readonly Observation[]): Condition => {
      const nearest = this.exactly(this.extremes(excluded)[side > 0 ? 0 : 1]);
      const [low, high] = side > 0 ? [limit, nearest] : [nearest, limit];
      const fits = (x: Rational): boolean =>
        x.compare(low) >= 0 && x.compare(high) <= 0 && (sort === Real || x.denominator === 1n);
      const round =
        this.fitter.literals.find(fits) ??
        (sort.kind === "BitVec" ? Rational.of(evenest(low.numerator, high.numerator)) : roundest(low, high));
      return this.threshold(round, side, round.compare(nearest) === 0);
    };
    const holds = (other: Key): boolean => (other === key ? !strict : (other as bigint | number) < key === side > 0);
    return { form: this, cost: this.cost + (side > 0 ? 0 : 0.125), term, holds, relaxed };
  }

  /** Any two numbers are congruent modulo something, so it takes three. */
  private congruence(
    keys: readonly bigint[],
    modulus = keys.reduce((g, key) => gcd(g, key - keys[0]), 0n),
  ): Condition[] {
    if (keys.length < 3 || modulus < 2n) return [];
    const residue = ((keys[0] % modulus) + modulus) % modulus;
    const relaxed = (excluded: readonly Observation[]): Condition => {
      const excludes = (m: bigint): boolean => excluded.every((o) => ((this.keyOf(o) as bigint) - residue) % m !== 0n);
      const written = this.fitter.literals.find(
        ({ numerator: m, denominator }) => denominator === 1n && m > 1n && modulus % m === 0n && excludes(m),
      );
      if (written) return this.congruence(keys, written.numerator)[0];
      let least = modulus;
      for (const prime of [7n, 5n, 3n, 2n]) while (least % prime === 0n && excludes(least / prime)) least /= prime;
      return this.congruence(keys, least)[0];
    };
    const term = (): Term => eq(app("mod", this.term, int(modulus)), int(residue));
    return [
      { form: this, cost: this.cost + 1, term, holds: (key) => ((key as bigint) - residue) % modulus === 0n, relaxed },
    ];
  }

  private sharedBits(keys: readonly bigint[], width: number): Condition[] {
    const mask = BigInt.asUintN(width, ~keys.reduce((differing, key) => differing | (key ^ keys[0]), 0n));
    return mask === 0n || keys.length === 1 ? [] : [this.masked(mask, keys[0] & mask)];
  }

  private masked(mask: bigint, bits: bigint): Condition {
    const relaxed = (excluded: readonly Observation[]): Condition => {
      let needed = mask;
      for (let bit = 1n << BigInt(bitLength(mask)); (bit >>= 1n);) {
        if (excluded.every((o) => (((this.keyOf(o) as bigint) ^ bits) & needed & ~bit) !== 0n)) needed &= ~bit;
      }
      return this.masked(needed, bits & needed);
    };
    const term = (): Term => eq(app("bvand", this.term, literal(mask, this.term.sort)), literal(bits, this.term.sort));
    return { form: this, cost: this.cost + 0.5, term, holds: (key) => ((key as bigint) & mask) === bits, relaxed };
  }
}

/** The number from `low` to `high` with the most zeros at the end of its bits. */
function evenest(low: bigint, high: bigint): bigint {
  let shift = BigInt(bitLength(abs(low) + abs(high)));
  while ((high >> shift) << shift < low) shift--;
  return (high >> shift) << shift;
}

/** The forms that are tried whatever the pieces are: the parameters, their residues, and simple terms of two. */
export function usualForms(parameters: readonly Variable[], periods: readonly bigint[], fitter: Fitter): Form[] {
  const { cost } = KNOBS;
  const paired = parameters.slice(0, KNOBS.forms.paired);
  const pairs = paired.flatMap((a, i) => paired.slice(i + 1).flatMap((b) => ofTwo(a, b)));
  const numbers = parameters.filter(({ sort }) => sort === parameters[0].sort && isNumeric(sort));
  const residues = parameters.flatMap((v) => (v.sort === Int ? periods.map((m) => app("mod", v, int(m))) : []));
  return [
    ...parameters.map((v) => new Form(v, cost.parameter, fitter)),
    ...parameters.flatMap((v) => (v.sort.kind === "BitVec" ? new Form(v, cost.pair, fitter, true) : [])),
    ...[...pairs, ...(numbers.length > 2 ? [app("+", ...numbers)] : [])].map(
      (term) => new Form(term, cost.pair, fitter),
    ),
    ...residues.map((term) => new Form(term, cost.residue, fitter)),
  ];
}

function ofTwo(a: Term, b: Term): Term[] {
  if (isNumeric(a.sort) && isNumeric(b.sort)) {
    const sort: Sort = a.sort === b.sort ? a.sort : Real;
    return ["-", "+", "*"].map((name) => app(name, converted(a, sort), converted(b, sort)));
  }
  if (a.sort !== b.sort) return [];
  const names = [
    "=",
    ...(a.sort.kind === "BitVec"
      ? ["bvult", "bvugt", "bvslt", "bvsgt", "bvxor", "bvadd", "bvsub", "bvand", "bvor"]
      : []),
  ];
  return names.map((name) => app(name, a, b));
}

/** A sum in lowest terms and with no constant, if it says more than one parameter does. */
export function directionOf(sum: Linear): Term | undefined {
  const [first, second] = sum.monomials;
  if (!first || (!second && first[0].kind === "variable")) return undefined;
  return sum.withConstant(ZERO).times(ONE.div(sum.content)).toTerm();
}
