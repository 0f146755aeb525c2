// The values that the premises leave to one variable, and how to draw them.
import { signed } from "../../../smto/analysis/junctions.js";
import { languageOf } from "../../../smto/methods/structures/strings/constraints.js";
import type { Language } from "../../../smto/methods/structures/strings/language.js";
import type { Random } from "../../../support/random.js";
import { ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { comparisonOf } from "../../../terms/algebra/normal.js";
import { app } from "../../../terms/build.js";
import type { Sort } from "../../../terms/sort.js";
import { isTerm, valueTerm, type Scalar, type Term, type Value } from "../../../terms/term.js";
import { freeVariables, rewrite } from "../../../terms/traverse.js";
import { codesOf } from "../../../terms/values/characters.js";
import { bitLength, Rational } from "../../../terms/values/rational.js";
import { specialValues } from "../../../terms/values/special.js";
import { domainSize, randomValue } from "../../../terms/values/values.js";
import { fromFraction, isOrdered, magnitudeOf, toFraction } from "../numbers.js";
import { randomLength, randomString } from "./strings.js";

const KNOBS = {
  /** The grid of a Real has at least this many points between its bounds. */
  gridPoints: 64n,
  /** A drawn Real has up to so many binary digits below its grid. Doubles hold those exactly, and print them whole. */
  fractionBits: [0, 0, 1, 2, 4, 6],
  /** How often a number inside a datatype, a sequence or an array is a special one. */
  specialShare: 0.3,
  /** Characters. No longer string is drawn, whatever the premises ask for. */
  longest: 100_000,
};

/** Both ends belong to it, so a strict bound on a Real is left to the premises. A missing end is infinite. */
interface Range {
  readonly low?: Rational;
  readonly high?: Rational;
}

const UNSIGNED_ORDERS = new Map<string, readonly [strict: boolean, descending: boolean]>([
  ["bvult", [true, false]],
  ["bvule", [false, false]],
  ["bvugt", [true, true]],
  ["bvuge", [false, true]],
]);

export class Domain {
  readonly sort: Sort;
  /** Of a number, or of a string's length. */
  readonly range: Range;
  /** The spacing of the values that count as whole: 1, or less for a Real in a narrow range. */
  readonly grid: Rational = ONE;
  /** The point of the grid that is nearest to zero. Sizes are measured from it. */
  readonly origin: Rational;
  /** Of a string that the premises speak of. */
  private readonly language?: Language;
  private readonly texts: readonly string[];
  private readonly specials = new Map<Sort, readonly Value[]>();

  constructor(
    term: Term,
    premises: readonly Term[],
    readonly literals: readonly Scalar[],
  ) {
    const sort = (this.sort = term.sort);
    this.range = sort.kind === "String" ? rangeOf(app("str.len", term), premises) : rangeOf(term, premises);
    if (sort.kind === "String" && term.kind === "variable" && freeVariables(premises).has(term))
      this.language = languageOf(term, premises, ...this.lengths);
    this.texts = literals.filter((literal) => typeof literal === "string");
    const { low, high } = this.range;
    const width = sort.kind === "Real" && low && high ? high.sub(low) : ZERO;
    while (signOf(width) > 0 && width.div(this.grid).floor() < KNOBS.gridPoints) this.grid = this.grid.div(TWO);
    const inwards = (end: Rational): Rational => Rational.of(-end.neg().div(this.grid).floor()).mul(this.grid);
    this.origin = low && signOf(low) > 0 ? inwards(low) : high && signOf(high) < 0 ? inwards(high.neg()).neg() : ZERO;
  }

  /** How many values it has, or Infinity. */
  get size(): number {
    const { low, high } = this.range;
    if (this.sort.kind !== "Int" && this.sort.kind !== "BitVec") return domainSize(this.sort);
    return low && high ? Math.max(high.sub(low).toNumber() + 1, 0) : Infinity;
  }

  /** The binary digits of the number of steps of the grid in its range, or Infinity. */
  get width(): number {
    const { low, high } = this.range;
    return low && high ? bitLength(high.sub(low).div(this.grid).floor()) : Infinity;
  }

  contains(value: Value): boolean {
    if (!isOrdered(this.sort)) return true;
    const [{ low, high }, x] = [this.range, toFraction(value)];
    return (!low || low.compare(x) <= 0) && (!high || x.compare(high) <= 0);
  }

  /** The binary digits of a number's distance from the origin, in steps of the grid. Other values have none. */
  bitsOf(value: Value): number {
    if (this.sort.kind !== "Int" && this.sort.kind !== "Real") return 0;
    return bitLength(magnitudeOf(toFraction(value).sub(this.origin)).div(this.grid).floor());
  }

  /** The number so many steps of the grid from the origin or, if that is out of range, as far on the other side. */
  at(steps: Rational): Value | undefined {
    const offset = steps.mul(this.grid);
    const sides = [this.origin.add(offset), this.origin.sub(offset)];
    return sides.map((x) => fromFraction(x, this.sort)).find((value) => this.contains(value));
  }

  /** A random value. Numbers are spread evenly over their lengths, up to `bits`, and bit-vectors over their width. */
  draw(random: Random, bits: number): Value {
    switch (this.sort.kind) {
      case "Int":
      case "Real":
        return this.number(random, bits);
      case "BitVec": {
        const vector = randomValue(this.sort, random);
        return this.contains(vector) ? vector : this.number(random, this.sort.width);
      }
      case "String":
        return this.text(random);
      default:
        return this.withSpecialParts(randomValue(this.sort, random), random, bits);
    }
  }

  private number(random: Random, bits: number): Value {
    const [{ low }, span] = [this.range, this.width];
    const fraction = this.sort.kind === "Real" ? random.pick(KNOBS.fractionBits) : 0;
    for (let length = span <= bits && random.chance(0.5) ? span : 1 + random.below(Math.min(bits, span)); ; length--) {
      const steps = Rational.of(random.bits(length + fraction), 1n << BigInt(fraction));
      const value = this.at(random.chance(0.35) ? steps.neg() : steps);
      if (value !== undefined || length <= 0) return value ?? fromFraction(low ?? this.origin, this.sort);
    }
  }

  private get lengths(): [least: number, most: number] {
    const { low, high } = this.range;
    return [Math.min(Math.max(low?.toNumber() ?? 0, 0), KNOBS.longest), high?.toNumber() ?? Infinity];
  }

  private text(random: Random): string {
    const { language } = this;
    const [least, most] = language && language.least <= language.most ? [language.least, language.most] : this.lengths;
    const length = least + (randomLength(random) % Math.max(most - least + 1, 1));
    const free = randomString(length, this.texts, random);
    const codes = codesOf(free);
    return language?.draw(length, random, (position) => codes[position]) ?? free;
  }

  private withSpecialParts(value: Value, random: Random, bits: number): Value {
    if (!isTerm(value)) return value;
    return rewrite(value, (part) => {
      if (part.kind !== "literal" || !random.chance(KNOBS.specialShare)) return part;
      const specials = this.specials.get(part.sort) ?? specialValues(part.sort, this.literals);
      this.specials.set(part.sort, specials);
      const special = specials[random.below(1 + random.below(specials.length))];
      return part.sort.kind === "Int" && bitLength(special as bigint) > bits ? part : valueTerm(special, part.sort);
    });
  }
}

const TWO = Rational.of(2n);

function rangeOf(term: Term, premises: readonly Term[]): Range {
  if (!isOrdered(term.sort)) return {};
  const { sort } = term;
  const whole = sort.kind === "BitVec" ? { low: ZERO, high: Rational.of((1n << BigInt(sort.width)) - 1n) } : {};
  const boundIn = sort.kind === "BitVec" ? unsignedBound : arithmeticBound;
  const tighter = (sign: number, a?: Rational, b?: Rational): Rational | undefined =>
    a && b ? (sign * a.compare(b) > 0 ? a : b) : (a ?? b);
  return premises
    .map((premise) => boundIn(term, premise))
    .reduce((a, b) => ({ low: tighter(1, a.low, b.low), high: tighter(-1, a.high, b.high) }), whole);
}

function arithmeticBound(term: Term, premise: Term): Range {
  const { atom, positive } = signed(premise);
  const comparison = comparisonOf(atom);
  const coefficient = comparison?.difference.coefficients.get(term);
  if (!comparison || !coefficient || comparison.difference.coefficients.size > 1) return {};
  const isWhole = term.sort.kind === "Int";
  const constant = comparison.difference.constant.sub(isWhole && !positive ? ONE : ZERO);
  const root = constant.neg().div(coefficient);
  const [low, high] = isWhole ? [Rational.of(-root.neg().floor()), Rational.of(root.floor())] : [root, root];
  if (comparison.relation === "=") return positive ? { low, high } : {};
  return signOf(coefficient) > 0 === positive ? { high } : { low };
}

function unsignedBound(term: Term, premise: Term): Range {
  const { atom, positive } = signed(premise);
  const order = atom.kind === "apply" ? UNSIGNED_ORDERS.get(atom.operator.name) : undefined;
  if (!order || atom.kind !== "apply" || !atom.args.includes(term)) return {};
  const other = atom.args.find((side) => side !== term);
  if (other?.kind !== "literal") return {};
  const gap = order[0] === positive ? ONE : ZERO;
  const isLarger = ((atom.args[0] === term) === order[1]) === positive;
  return isLarger ? { low: toFraction(other.value).add(gap) } : { high: toFraction(other.value).sub(gap) };
}
