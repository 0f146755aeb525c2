// Moving about among the inputs, one parameter at a time.
import type { Random } from "../../../support/random.js";
import { magnitude, middle, roundest } from "../../../terms/algebra/approximation.js";
import { fractionOf, isNumeric, ONE, signOf } from "../../../terms/algebra/linear.js";
import { Int, Real, type Sort } from "../../../terms/sort.js";
import type { Value } from "../../../terms/term.js";
import { Rational } from "../../../terms/values/rational.js";
import { valuesOfLiterals } from "../../../terms/values/special.js";
import { randomValue } from "../../../terms/values/values.js";
import { KNOBS } from "./knobs.js";
import type { Point, Reference } from "./reference.js";

/** The last point that passed a test, and the first that failed it. */
export type Crossing = readonly [inside: Point, outside: Point];
export type Test = (point: Point) => boolean | Promise<boolean>;

export function coordinate(point: Point, axis: number): Rational {
  return fractionOf(point[axis] as bigint | Rational);
}

export class Axes {
  readonly sorts: readonly Sort[];
  /** The positions of the parameters that are numbers or bit-vectors. */
  readonly ordered: readonly number[];
  /** The whole numbers above 1 in the oracle's source. */
  readonly written: readonly bigint[];
  /** Whole numbers that may be periods, the least first. */
  readonly periods: readonly bigint[];
  private readonly reach: Rational[];
  readonly literals: readonly Rational[];

  constructor(
    private readonly reference: Reference,
    readonly random: Random,
  ) {
    const sorts = (this.sorts = reference.fun.parameters.map(({ sort }) => sort));
    this.ordered = [...sorts.keys()].filter((axis) => isNumeric(sorts[axis]) || sorts[axis].kind === "BitVec");
    this.literals = valuesOfLiterals(Real, reference.literals) as Rational[];
    // An oracle may loop up to an Int, but a Real costs the same anywhere within the specification's bounds.
    const stated = valuesOfLiterals(Real, reference.literals.slice(reference.sourceLiterals.length)) as Rational[];
    const reach = stated.reduce((most, x) => (x.compare(most) > 0 ? x : most), Rational.of(KNOBS.reach.least));
    this.reach = sorts.map((sort) => (sort === Real ? reach : Rational.of(KNOBS.reach.least)));
    this.written = (valuesOfLiterals(Int, reference.sourceLiterals) as bigint[])
      .filter((n) => n > 1n)
      .slice(0, KNOBS.literals);
    this.periods = [...new Set([...KNOBS.periods, ...this.written])].sort((a, b) => Number(a - b));
  }

  /** Lets the axes reach well past a point that someone else has asked about. */
  include(point: Point): void {
    for (const axis of this.ordered) {
      const wanted = magnitude(coordinate(point, axis)).mul(Rational.of(KNOBS.reach.factor));
      if (wanted.compare(this.reach[axis]) > 0) this.reach[axis] = wanted;
    }
  }

  /** The point with `x` on the axis, or the nearest value that is in reach. */
  at(point: Point, axis: number, x: Rational): Point {
    const sort = this.sorts[axis];
    const high = sort.kind === "BitVec" ? Rational.of((1n << BigInt(sort.width)) - 1n) : this.reach[axis];
    const low = sort.kind === "BitVec" ? Rational.of(0n) : high.neg();
    const within = x.compare(low) < 0 ? low : x.compare(high) > 0 ? high : x;
    return point.with(axis, sort === Real ? within : within.floor());
  }

  moved(point: Point, axis: number, by: Rational): Point {
    return this.at(point, axis, coordinate(point, axis).add(by));
  }

  /** A value for a parameter: a uniform bit-vector, or a number of any size that is in reach. */
  draw(axis: number): Value {
    const [sort, { random }] = [this.sorts[axis], this];
    if (sort.kind === "BitVec") return random.bits(sort.width);
    if (!isNumeric(sort)) return randomValue(sort, random);
    const n =
      random.bits(1 + random.below(this.reach[axis].floor().toString(2).length - 1)) * (random.chance(0.3) ? -1n : 1n);
    return sort === Int ? n : Rational.of(4n * n + random.bits(2), 4n);
  }

  /** Up to `count` points that the specification admits: drawn afresh, or else made from the points of others. */
  scattered(count: number): Point[] {
    const { observations } = this.reference;
    const points: Point[] = [];
    for (let tries = 0; points.length < count && tries < 20 * count; tries++) {
      const base = tries > 5 * count && observations.length > 0 ? this.random.pick(observations).inputs : undefined;
      const point = this.sorts.map((sort, axis) => {
        if (!base || this.random.chance(0.3)) return this.draw(axis);
        return isNumeric(sort) ? this.moved(base, axis, fractionOf(this.draw(axis) as Rational))[axis] : base[axis];
      });
      if (this.reference.admits(point)) points.push(point);
    }
    return points;
  }

  /** Where the test first fails, going from a point that passes it in steps that grow. Undefined if it never does. */
  async gallop(start: Point, axis: number, direction: Rational, test: Test): Promise<Crossing | undefined> {
    const factor = Rational.of(KNOBS.growth.factor);
    for (let [inside, step] = [start, direction]; ; step = step.mul(factor).add(direction)) {
      const next = this.moved(start, axis, step);
      if (signOf(coordinate(next, axis).sub(coordinate(inside, axis))) !== signOf(direction)) return undefined;
      if (!(await test(next))) return this.bisect([inside, next], axis, test);
      inside = next;
    }
  }

  /** Brings two points that differ on one axis together. Round numbers are tried first, as thresholds tend to be those. */
  async bisect(crossing: Crossing, axis: number, test: Test): Promise<Crossing> {
    let [inside, outside] = crossing;
    for (let kept = 0, last = false; ;) {
      const [a, b] = [inside, outside].map((point) => coordinate(point, axis));
      const unit = this.unitAt(axis, a);
      if (magnitude(a.sub(b)).compare(unit) <= 0) return [inside, outside];
      // An end that has stood for a while is likely the threshold itself.
      const [standing, other] = last ? [b, a] : [a, b];
      const isLikely = kept === 2 || (kept === 0 && this.isLiteral(standing));
      const x = isLikely ? standing.add(signOf(other.sub(standing)) > 0 ? unit : unit.neg()) : this.between(a, b, axis);
      const point = inside.with(axis, this.sorts[axis] === Real ? x : x.floor());
      const passes = await test(point);
      [inside, outside] = passes ? [point, outside] : [inside, point];
      [kept, last] = [passes === last ? kept + 1 : 0, passes];
    }
  }

  /** The least step along an axis near `x`. */
  unitAt(axis: number, x: Rational): Rational {
    if (this.sorts[axis] !== Real) return ONE;
    return Rational.of(10n ** BigInt(String(magnitude(x).floor()).length - 1), KNOBS.precision);
  }

  private isLiteral(x: Rational): boolean {
    return this.literals.some((literal) => literal.compare(x) === 0);
  }

  /** A literal strictly between the two, or else the roundest number of the middle half. */
  private between(a: Rational, b: Rational, axis: number): Rational {
    const [low, high] = a.compare(b) < 0 ? [a, b] : [b, a];
    const isWhole = this.sorts[axis] !== Real;
    const inner = this.literals.filter(
      (x) => x.compare(low) > 0 && x.compare(high) < 0 && (!isWhole || x.denominator === 1n),
    );
    if (inner.length > 0) return inner.sort((x, y) => x.compare(y))[inner.length >> 1];
    const centre = middle(low, high);
    const round = this.sorts[axis].kind === "BitVec" ? centre : roundest(middle(low, centre), middle(centre, high));
    return isWhole && round.denominator !== 1n ? centre : round;
  }
}
