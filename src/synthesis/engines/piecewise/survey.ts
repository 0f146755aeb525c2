// Asking the questions that tell most about where a piece ends.
import { magnitude, middle } from "../../../terms/algebra/approximation.js";
import { monomials } from "../../../terms/algebra/fitting.js";
import { isNumeric, Linear, ONE, signOf } from "../../../terms/algebra/linear.js";
import { Int, Real } from "../../../terms/sort.js";
import type { Term } from "../../../terms/term.js";
import { equalValues } from "../../../terms/values/equality.js";
import { Rational } from "../../../terms/values/rational.js";
import { allValues, domainSize } from "../../../terms/values/values.js";
import { coordinate, type Axes, type Crossing } from "./axes.js";
import { directionOf } from "./conditions.js";
import { converted, type Fitter } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import type { Observation, Point, Reference } from "./reference.js";
import { leafAt, leavesOf, type Tree } from "./tree.js";

const DIRECTIONS = [ONE, ONE.neg()];

export class Survey {
  /** Sums of parameters along which a boundary has been seen to run, the latest last. */
  readonly slanted = new Set<Term>();
  /** By axis and piece. */
  private readonly crossings = new Map<string, Crossing[]>();

  constructor(
    private readonly reference: Reference,
    private readonly axes: Axes,
    private readonly fitter: Fitter,
  ) {}

  /** Finds where the piece that explains the seed ends, in each direction, and whether it comes again. */
  async around(seed: Observation, piece: Term): Promise<void> {
    const { axes, reference } = this;
    const isInside = async (point: Point): Promise<boolean> => {
      const observation = await reference.at(point);
      return observation !== undefined && this.fitter.explains(piece, observation);
    };
    const narrow: number[] = [];
    for (const axis of axes.ordered) {
      const ends: Rational[] = [];
      for (const direction of DIRECTIONS) {
        const crossing = await this.end(seed, piece, axis, direction, isInside);
        if (crossing) ends.push(coordinate(crossing[1], axis));
        if (crossing && (await reference.at(crossing[1])))
          this.note(crossing, axis, `${axis} ${signOf(direction)} ${piece.id}`);
      }
      if (ends.length === 2 && ends[0].sub(ends[1]).compare(Rational.of(KNOBS.narrow)) <= 0) narrow.push(axis);
    }
    await reference.atAll([...this.repeats(seed.inputs, narrow), ...this.variants(seed.inputs)]);
  }

  /** Points on both sides of the tree's own boundaries, and others within its leaves. */
  async challenges(tree: Tree): Promise<Point[]> {
    const { axes } = this;
    const points: Point[] = [];
    for (const leaf of leavesOf(tree)) {
      const isInside = (point: Point): boolean => leafAt(tree, point) === leaf && this.reference.admits(point);
      for (const axis of axes.sorts.keys()) {
        const far = this.wander(axes.random.pick(leaf.observations).inputs, isInside);
        const others = Array.from({ length: KNOBS.walks.count }, () => this.wander(far, isInside));
        points.push(far, far.with(axis, axes.draw(axis)), ...others);
        for (const direction of axes.ordered.includes(axis) ? DIRECTIONS : []) {
          points.push(...((await axes.gallop(far, axis, direction, isInside)) ?? []));
        }
      }
    }
    return points;
  }

  /** A random walk that stays inside. Its steps are of every size, and often a multiple of a period. */
  private wander(start: Point, isInside: (point: Point) => boolean): Point {
    const { axes } = this;
    const { random, sorts } = axes;
    let point = start;
    for (let step = 0; step < KNOBS.walks.steps; step++) {
      const axis = random.below(sorts.length);
      const drawn = axes.draw(axis);
      const by =
        sorts[axis] === Int ? Rational.of(BigInt(random.below(21) - 10) * random.pick([1n, ...axes.periods])) : drawn;
      const some =
        sorts[axis].kind === "BitVec"
          ? (point[axis] as bigint) ^ (1n << BigInt(random.below(sorts[axis].width)))
          : drawn;
      const near = by instanceof Rational ? axes.moved(point, axis, by) : point.with(axis, some);
      const next = random.chance(0.5) ? near : point.with(axis, drawn);
      if (isInside(next)) point = next;
    }
    return point;
  }

  /** The one-bit changes of the bit-vectors, alone and in pairs, and the other values of parameters that have few. */
  variants(point: Point): Point[] {
    const { sorts } = this.axes;
    return sorts.flatMap((sort, axis) => {
      if (sort.kind !== "BitVec")
        return domainSize(sort) > KNOBS.listed ? [] : [...allValues(sort)].map((value) => point.with(axis, value));
      const partner = sorts.indexOf(sort, axis + 1);
      return Array.from({ length: sort.width }, (_, i) => 1n << BigInt(i)).flatMap((bit) => {
        const flipped = point.with(axis, (point[axis] as bigint) ^ bit);
        if (partner < 0) return [flipped];
        const others = [bit, -bit].map((by) => BigInt.asUintN(sort.width, (point[partner] as bigint) + by));
        return [flipped, ...others.map((other) => flipped.with(partner, other))];
      });
    });
  }

  /** Where a narrow piece would come again if it were periodic, or lay along a diagonal. */
  private repeats(point: Point, narrow: readonly number[]): Point[] {
    const { axes } = this;
    const numeric = narrow.filter((axis) => isNumeric(axes.sorts[axis]));
    const periodic = numeric.flatMap((axis) =>
      axes.sorts[axis] === Int
        ? axes.periods.flatMap((period) => [period, 2n * period].map((by) => axes.moved(point, axis, Rational.of(by))))
        : [],
    );
    const diagonal = numeric
      .slice(1)
      .flatMap((axis) =>
        [1n, 2n, 5n].flatMap((by) =>
          [by, -by].map((other) =>
            axes.moved(axes.moved(point, numeric[0], Rational.of(by)), axis, Rational.of(other)),
          ),
        ),
      );
    return [...periodic, ...diagonal];
  }

  /** The nearest end of the piece in one direction. What is already known on that line narrows the search. */
  private end(
    seed: Observation,
    piece: Term,
    axis: number,
    direction: Rational,
    isInside: (point: Point) => Promise<boolean>,
  ): Promise<Crossing | undefined> {
    const distance = ({ inputs }: Observation): Rational =>
      coordinate(inputs, axis).sub(coordinate(seed.inputs, axis)).mul(direction);
    const ahead = this.reference.observations
      .filter(
        (o) =>
          o.inputs.every((value, i) => i === axis || equalValues(value, seed.inputs[i])) && signOf(distance(o)) >= 0,
      )
      .sort((a, b) => distance(a).compare(distance(b)));
    const beyond = ahead.findIndex((observation) => !this.fitter.explains(piece, observation));
    if (beyond > 0) return this.axes.bisect([ahead[beyond - 1].inputs, ahead[beyond].inputs], axis, isInside);
    return this.axes.gallop(ahead[ahead.length - 1].inputs, axis, direction, isInside);
  }

  /** Fits the place of a boundary on one axis to the other parameters, from the latest crossings. */
  private note(crossing: Crossing, axis: number, key: string): void {
    const { parameters } = this.reference.fun;
    const numbers = parameters.filter(({ sort }) => isNumeric(sort));
    if (numbers.length < 2 || !numbers.includes(parameters[axis])) return;
    const crossings = [...(this.crossings.get(key) ?? []), crossing];
    this.crossings.set(key, crossings);
    const sort = numbers.every((v) => v.sort === Int) ? Int : Real;
    const others = monomials(
      numbers.filter((v) => v !== parameters[axis]).map((v) => converted(v, sort)),
      1,
    );
    const ranges = crossings.map(([inside, outside]) => {
      const [a, b] = [inside, outside].map((point) => coordinate(point, axis));
      return { inputs: inside, centre: middle(a, b), radius: magnitude(a.sub(middle(a, b))) };
    });
    const slopes = this.fitter.within(others, ranges) ?? this.fitter.within(others, ranges.slice(-others.length - 3));
    const sum = slopes
      ?.slice(1)
      .reduce((rest, k, i) => rest.minus(Linear.of(others[i]).times(k)), Linear.of(converted(parameters[axis], sort)));
    const direction = sum && directionOf(sum);
    if (!direction) return;
    this.slanted.delete(direction);
    this.slanted.add(direction);
  }
}
