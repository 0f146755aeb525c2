// One step of a trust-region method: where the model expects most within the region, and how to judge what is found there.
import type { Random } from "../../../support/random.js";
import { boundaryBetween, type Boundary } from "./boundary.js";
import type { Landscape, Sample } from "./landscape.js";
import type { Evaluated } from "./program.js";
import type { Aim, Region, Spreads } from "./region.js";
import type { Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** How far inside a constraint a step aims, in spreads: for a known one, and at most for one that is modelled. */
  margin: { known: 1e-7, modelled: 0.02, perRadius: 0.3 },
  /** Where the constraints cannot be met within the region, the cost may have this share of what they could gain. */
  leeway: 0.2,
  /** The grains to which a place is rounded, in step lengths, for as short a decimal as costs next to nothing. */
  grains: [1e-2, 1e-3, 1e-4, 1e-6, 1e-9, 0],
  /** The share of the expected gain, and of what is left to gain after it, that rounding may cost. */
  roundingLoss: 0.01,
};

/** The model about one centre. Costs and excesses are in spreads, so that each varies by about 1 over the region. */
export class Step {
  /** Set if places nearby are forbidden. */
  readonly boundary?: Boundary;
  private readonly model: (x: Vector) => Evaluated;
  private readonly spreads: Spreads;
  private readonly margins: Vector;
  private readonly known: readonly number[];
  private readonly modelled: readonly number[];
  private readonly hasCost: boolean;

  /** `penalty` is the price of an excess in cost, and rises if the step needs that. `radius` is a share of `scale`. */
  constructor(
    private readonly landscape: Landscape,
    readonly region: Region,
    private readonly centre: Sample,
    scale: Vector,
    radius: number,
    public penalty: number,
  ) {
    const { constraints, space } = landscape.program;
    this.model = landscape.modelAbout(centre, scale);
    this.spreads = region.spreadsOf(this.model);
    const forbidden = centre.isAllowed ? landscape.unexplained : [];
    if (forbidden.length > 0) {
      this.boundary = boundaryBetween(
        [centre, ...landscape.samples].flatMap(({ x, isAllowed }) => (isAllowed ? [region.offsetOf(x)] : [])),
        forbidden.map((x) => region.offsetOf(x)),
      );
    }
    this.hasCost = space.objective !== undefined;
    [this.known, this.modelled] = [true, false].map((kind) =>
      [...constraints.keys()].filter((j) => constraints[j].isKnown === kind),
    );
    const { known, modelled, perRadius } = KNOBS.margin;
    this.margins = constraints.map(({ isKnown, isIntegral, opposite }, j) => {
      const room = opposite === undefined ? Infinity : -(centre.excesses[j] + centre.excesses[opposite]) / 2;
      const wanted = isIntegral ? 0 : isKnown ? known : this.hasCost ? Math.min(modelled, perRadius * radius) : 0;
      // The centre's distance from a modelled constraint is a fair measure of the model's error.
      const slack = isKnown ? Infinity : Math.abs(centre.excesses[j]) || Infinity;
      return Math.min(wanted, Math.min(room, slack) / this.spreads.excesses[j]);
    });
  }

  /** The greatest excess of a constraint on the oracles. It is negative where they all hold with room to spare. */
  violationOf(at: Evaluated): number {
    return Math.max(...this.excessesOf(at, this.modelled));
  }

  costOf({ cost }: Pick<Evaluated, "cost">): number {
    return (cost - this.centre.cost) / this.spreads.cost;
  }

  /** Lower is better. */
  meritOf(at: Evaluated): number {
    return this.hasCost ? this.costOf(at) + this.penalty * Math.max(0, this.violationOf(at)) : this.violationOf(at);
  }

  expectedAt(x: Vector): number {
    return this.meritOf(this.model(x));
  }

  /** Whether the merit is one function, with no kink between constraints. */
  get isSmooth(): boolean {
    return this.modelled.length + Number(this.hasCost) === 1;
  }

  /** For each coordinate, how far the merit bends over the region. */
  get bends(): Vector {
    const { centre, region } = this;
    const at = (i: number, sign: number): number =>
      this.expectedAt(centre.x.with(i, centre.x[i] + sign * region.radii[i]));
    return centre.x.map((_, i) => Math.abs(at(i, 1) + at(i, -1) - 2 * this.meritOf(centre)));
  }

  /** The most promising new place at which the oracle-free requirements hold, if one is found. */
  propose(random: Random): Vector | undefined {
    const x = this.hasCost ? this.cheapest(random) : this.nearest(random);
    for (const share of [1, 0.99, 0.9, 0.5, 0.1]) {
      const place = this.shortened(
        share === 1 ? x : x.map((value, i) => this.centre.x[i] + share * (value - this.centre.x[i])),
      );
      if (place) return this.landscape.hasVisited(place) ? undefined : place;
    }
    return undefined;
  }

  /** A place as far along the direction as the oracle-free requirements allow, and not far off it. */
  along(direction: Vector, random: Random): Vector | undefined {
    const { region, landscape } = this;
    const plain = region.placeAt(direction, 0.1);
    if (landscape.admits(plain)) return plain;
    const aim: Aim = (x) => {
      const at = landscape.program.evaluate(x, this.centre.y);
      const miss = region.offsetOf(x).reduce((sum, value, k) => sum + value * (value / 8 - direction[k]), 0);
      return { costs: [miss], excesses: this.excessesOf(at, this.known, 1e4), broken: at.broken };
    };
    const x = region.best(aim, random, (place) => landscape.hasVisited(place));
    return [1e-3, 0].map((grain) => region.snapped(x, grain)).find((place) => landscape.admits(place));
  }

  private excessesOf({ excesses }: Evaluated, positions: readonly number[], caution = 1): number[] {
    return positions.map((j) => excesses[j] / this.spreads.excesses[j] + caution * this.margins[j]);
  }

  private search(aim: Aim, random: Random, start?: Vector): Vector {
    const { region, boundary, landscape } = this;
    const bounded: Aim = (x) => {
      const at = aim(x);
      return boundary ? { ...at, excesses: [...at.excesses, boundary(region.offsetOf(x))] } : at;
    };
    return region.best(bounded, random, (x) => landscape.hasVisited(x), start);
  }

  /** The place that is nearest to meeting the constraints, or deepest inside them. */
  private nearest(random: Random): Vector {
    return this.search((x) => {
      const at = this.model(x);
      return {
        costs: this.excessesOf(at, this.modelled),
        excesses: this.excessesOf(at, this.known),
        broken: at.broken,
      };
    }, random);
  }

  /** As in the method of Byrd and Omojokun, the constraints come first, and the cost gets the room that they leave. */
  private cheapest(random: Random): Vector {
    const before = Math.max(0, this.violationOf(this.centre));
    const start = before > 0 ? this.nearest(random) : undefined;
    const least = start ? Math.max(0, Math.min(before, this.violationOf(this.model(start)))) : 0;
    const allowed = least + Math.min(least, KNOBS.leeway * (before - least));
    const aim: Aim = (x) => {
      const at = this.model(x);
      const modelled = this.excessesOf(at, this.modelled).map((excess) => excess - allowed);
      return {
        costs: [this.costOf(at)],
        excesses: [...modelled, ...this.excessesOf(at, this.known)],
        broken: at.broken,
      };
    };
    const x = this.search(aim, random, start);
    const at = this.model(x);
    const relief = before - Math.max(0, this.violationOf(at));
    if (relief > 0) this.penalty = Math.max(this.penalty, (2 * this.costOf(at)) / relief);
    return start && this.expectedAt(start) < this.meritOf(at) ? start : x;
  }

  /** With as few digits as the model can spare. Undefined if the oracle-free requirements fail even with them all. */
  private shortened(x: Vector): Vector | undefined {
    const { region, landscape } = this;
    const [length, expected] = [region.distanceTo(x), this.expectedAt(x)];
    const gain = this.meritOf(this.centre) - expected;
    const left = this.hasCost
      ? Math.min(gain, this.penalty * Math.min(...this.modelled.map((j) => this.margins[j])) * 30)
      : Math.abs(expected);
    const limit = expected + KNOBS.roundingLoss * Math.max(Math.min(gain, left), 0);
    const places = KNOBS.grains.map((grain) => region.snapped(x, grain * length));
    return places.find(
      (place, i) => (i === places.length - 1 || this.expectedAt(place) <= limit) && landscape.admits(place),
    );
  }
}
