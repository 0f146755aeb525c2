// A box about a place, and the best place in it by functions that are cheap to evaluate.
import type { Random } from "../../../support/random.js";
import { snap, type Coordinate } from "../../numeric/coordinates.js";
import type { Evaluated } from "./program.js";
import { minimize } from "../../numeric/sqp.js";
import { filled, largest, type Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** The whole places that are tried for each discrete coordinate, and at most. */
  lattice: { each: 60, most: 900 },
  /** The price of an excess among them. */
  penalty: 1e3,
  /** A change to one side counts for at most so many of that to the other, or a steep wall would dwarf every gain. */
  asymmetry: 10,
};

/** The greatest of the costs is to be least, while no excess is above 0. All vary by about 1 over the region. */
export type Aim = (x: Vector) => {
  readonly costs: Vector;
  readonly excesses: Vector;
  /** How many requirements fail that have no excess. */
  readonly broken: number;
};

/** How much the cost and each excess vary over a region. */
export interface Spreads {
  readonly cost: number;
  readonly excesses: Vector;
}

export class Region {
  /** The positions of the coordinates that have room to move. */
  readonly free: readonly number[];

  constructor(
    readonly coordinates: readonly Coordinate[],
    readonly centre: Vector,
    readonly radii: Vector,
  ) {
    this.free = [...coordinates.keys()].filter((i) => coordinates[i].low < coordinates[i].high);
  }

  /** The way from the centre to `x` along the free coordinates, in radii. */
  offsetOf(x: Vector): number[] {
    return this.free.map((i) => (x[i] - this.centre[i]) / this.radii[i]);
  }

  distanceTo(x: Vector): number {
    return largest(this.offsetOf(x));
  }

  /** The place at an offset, within the coordinates' ranges, and with no digit finer than `grain` radii. */
  placeAt(offset: Vector, grain: number): Vector {
    return this.snapped(this.moved(this.centre, this.free, offset), grain);
  }

  /** A coordinate that has not moved keeps its digits. */
  snapped(x: Vector, grain: number): Vector {
    return x.map((value, i) =>
      value === this.centre[i] ? value : snap(this.coordinates[i], value, grain * this.radii[i]),
    );
  }

  spreadsOf(evaluate: (x: Vector) => Evaluated): Spreads {
    const listed = ({ cost, excesses }: Evaluated): Vector => [cost, ...excesses];
    const here = listed(evaluate(this.centre));
    const sums = filled(here.length, 0);
    for (const i of this.free) {
      const sides = [-1, 1].map((sign) =>
        listed(evaluate(this.centre.with(i, snap(this.coordinates[i], this.centre[i] + sign * this.radii[i])))),
      );
      const change = (j: number): number => {
        const changes = sides.map((side) => Math.abs(side[j] - here[j])).filter((size) => size > 0 && size < Infinity);
        return Math.min(Math.max(0, ...changes), Math.max(KNOBS.asymmetry * Math.min(...changes), Math.abs(here[j])));
      };
      for (const j of sums.keys()) sums[j] = Math.hypot(sums[j], change(j));
    }
    // What does not vary still needs a unit, and rounding must not pass for variation.
    const [cost, ...excesses] = sums.map((sum, j) => Math.max(sum, 1e-13 * Math.abs(here[j])) || 1);
    return { cost, excesses };
  }

  /** Solves it as if all were continuous, then looks among the whole places nearby. `isSpent` rules some of those out. */
  best(aim: Aim, random: Random, isSpent: (x: Vector) => boolean = () => false, start = this.centre): Vector {
    const [discrete, continuous] = [true, false].map((kind) =>
      this.free.filter((i) => this.coordinates[i].isDiscrete === kind),
    );
    const relaxed = this.descend(aim, start, this.free);
    if (discrete.length === 0) return relaxed;
    const whole = this.climb(
      aim,
      this.snapped(relaxed, 0),
      discrete,
      random,
      continuous.length === 0 ? isSpent : () => false,
    );
    return this.descend(aim, whole, continuous);
  }

  private moved(from: Vector, positions: readonly number[], offset: Vector): Vector {
    const x = [...from];
    for (let k = 0; k < positions.length; k++)
      x[positions[k]] = this.centre[positions[k]] + offset[k] * this.radii[positions[k]];
    return x;
  }

  /** Several costs become one more variable, which must be above them all. */
  private descend(aim: Aim, from: Vector, positions: readonly number[]): Vector {
    if (positions.length === 0) return from;
    const local = (end: (i: number) => number): number[] =>
      positions.map((i) => (end(i) - this.centre[i]) / this.radii[i]);
    const low = local((i) => this.coordinates[i].low).map((bound) => Math.max(bound, -1));
    const high = local((i) => this.coordinates[i].high).map((bound) => Math.min(bound, 1));
    const start = local((i) => from[i]);
    const first = aim(from).costs;
    const [level, span] = [Math.max(...first), 2 * Math.sqrt(positions.length)];
    const functions = (s: Vector): Vector => {
      const { costs, excesses } = aim(this.moved(from, positions, s));
      if (costs.length === 1) return [costs[0] - level, ...excesses];
      const ceiling = span * s[positions.length];
      return [ceiling, ...costs.map((cost) => cost - level - ceiling), ...excesses];
    };
    const s =
      first.length === 1
        ? minimize(functions, start, low, high)
        : minimize(functions, [...start, 0], [...low, -1], [...high, 1]);
    // Rounding must not keep a coordinate off its bound.
    return this.moved(from, positions, s).map((value, i) => {
      const [k, coordinate] = [positions.indexOf(i), this.coordinates[i]];
      if (k < 0) return value;
      return s[k] === low[k] && low[k] > -1
        ? coordinate.low
        : s[k] === high[k] && high[k] < 1
          ? coordinate.high
          : value;
    });
  }

  /** A random walk over whole places that takes every step which is no worse. */
  private climb(
    aim: Aim,
    from: Vector,
    positions: readonly number[],
    random: Random,
    isSpent: (x: Vector) => boolean,
  ): Vector {
    const merit = (x: Vector): number => {
      const { costs, excesses, broken } = aim(x);
      const value = Math.max(...costs) + KNOBS.penalty * (Math.max(0, ...excesses) + broken + Number(isSpent(x)));
      return Number.isNaN(value) ? Infinity : value;
    };
    let [best, least] = [from, merit(from)];
    for (let tries = Math.min(KNOBS.lattice.each * positions.length, KNOBS.lattice.most); tries > 0; tries--) {
      const x = [...best];
      do {
        const i = random.pick(positions);
        const { low, high } = this.coordinates[i];
        const reach = Math.floor(this.radii[i]);
        const [bottom, top] = [Math.max(low, this.centre[i] - reach), Math.min(high, this.centre[i] + reach)];
        const stride =
          Math.round(reach ** (random.float() ** 3)) * (x[i] === bottom || (x[i] < top && random.chance(0.5)) ? 1 : -1);
        x[i] = Math.min(Math.max(x[i] + stride, bottom), top);
      } while (random.chance(0.6));
      const value = merit(x);
      if (value <= least) [best, least] = [x, value];
    }
    return best;
  }
}
