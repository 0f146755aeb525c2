// One trust-region descent from one start. It proposes places, and is told what was found there.
import type { Random } from "../../../support/random.js";
import { localScaleAt, scaleAt } from "../../numeric/coordinates.js";
import type { Landscape, Sample } from "./landscape.js";
import { Region } from "./region.js";
import { Step } from "./step.js";
import { clamp, dot, filled, largest, leastBy, norm, plus, type Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** As shares of each coordinate's scale. */
  radius: { least: 1e-15, most: 0.5 },
  /** The radius grows after a step that gains this share of what was expected, and shrinks below the other. */
  ratio: { good: 0.6, poor: 0.1 },
  growth: 2,
  shrinkage: 0.5,
  /** What is left of the radius after a failed step that may be due to a direction that is not known. */
  doubt: 0.8,
  /** What is left of it after a step to a forbidden place, which says more about the boundary than about the model. */
  trespass: 0.85,
  /** A direction is known if a sample within so many radii lies at least so far along it. */
  spanning: { within: 4, along: 0.1 },
  /** It stalls when so many samples, and more for each coordinate, close less than this share of the gap to its goal. */
  stall: { base: 4, each: 2, share: 0.05 },
  /** It also stalls when a step fails and the gap is this many times what varies over the region. */
  hopeless: 30,
  /** And when so many steps in a row end well inside the region, as expected, and close less than this share of the gap. */
  settling: { steps: 2, share: 0.02 },
  /**
   * A coordinate along which a sole output bends this many times more or less than along the others has its scale changed
   * by `factor` at each step, up to `most` in all.
   */
  stretch: { beyond: 8, factor: 1.25, most: 1000 },
  /** The best descent's gap counts as this share of its cost. */
  polish: 1e-4,
  /** How much less of each of those it takes to go on, each time that it is resumed. */
  leniency: { optimum: 30, model: 6 },
};

export class Descent {
  state: "running" | "stalled" | "ended" = "running";
  /** Undefined until its start has been sampled. */
  centre?: Sample;
  /** Its steps, and those of them that gained about what was expected. */
  readonly steps = { all: 0, good: 0 };
  private scale: Vector = [];
  private stretches: Vector = [];
  private penalty = 2;
  private patience = 1;
  /** The centre after each sample since it was last resumed. */
  private history: Sample[] = [];
  /** How many more samples are owed to directions that nothing is known about. */
  private owed = Infinity;
  /** How often in a row the model has seen nothing to gain. */
  private idle = 0;
  /** The last steps that found the model's own least point, and next to no gain there. */
  private settled = 0;
  private step?: Step;
  /** The gain that the last proposal should bring, if it is a step. */
  private expected?: number;

  /** `bestCost` gives the cost of the best model that anyone has found. If it `goesByRatios`, it has local scales. */
  constructor(
    private readonly landscape: Landscape,
    readonly start: Vector,
    private radius: number,
    private readonly random: Random,
    private readonly bestCost: () => number,
    private readonly goesByRatios: boolean,
  ) {}

  /** At most `limit` places. With none, it is no longer running, or has only changed its radius. */
  propose(limit: number): Vector[] {
    const { centre, landscape, scale, radius } = this;
    if (!centre) return [this.start];
    const { coordinates, outputs } = landscape.program;
    const radii = scale.map((length, i) => Math.max(radius * length, Number(coordinates[i].isDiscrete)));
    const region = new Region(landscape.coordinatesAbout(centre.x), centre.x, radii);
    const step = (this.step = new Step(landscape, region, centre, scale, radius, this.penalty));
    this.expected = undefined;
    const probes = this.owed > 0 && outputs.length > 0 ? this.spanning(step, Math.min(limit, this.owed)) : [];
    this.owed = probes.length > 0 ? this.owed - probes.length : 0;
    if (probes.length > 0) return probes;

    const x = step.propose(this.random);
    const gain = x ? step.meritOf(centre) - step.expectedAt(x) : 0;
    this.penalty = Math.max(2, 0.9 * step.penalty);
    // Among whole places, the most promising one that is left is worth a try even if it promises nothing.
    if (x && (gain > 1e-9 || coordinates.every(({ isDiscrete }) => isDiscrete))) {
      this.expected = gain;
      this.idle = 0;
      return [x];
    }
    this.rest(step);
    return [];
  }

  observe(places: readonly Vector[], samples: readonly (Sample | undefined)[]): void {
    const { step, centre, expected } = this;
    if (!step || !centre) return this.begin(samples[0]);
    const found = samples.filter((sample) => sample !== undefined);
    const allowed = [centre, ...found].filter(({ isAllowed }) => isAllowed);
    const best = leastBy(allowed.length > 0 ? allowed : [centre, ...found], (at) => step.meritOf(at)) as Sample;
    if (expected !== undefined) this.stretch(step);
    this.moveTo(best);
    this.history.push(...places.map(() => best));

    let hasFailed = false;
    if (expected === undefined)
      this.radius *= found.length < places.length ? KNOBS.shrinkage ** (1 / best.x.length) : 1;
    else if (centre.isAllowed && !found[0]?.isAllowed) this.radius *= KNOBS.trespass;
    else {
      const ratio = (step.meritOf(centre) - (found[0] ? step.meritOf(found[0]) : Infinity)) / Math.abs(expected);
      const length = step.region.distanceTo(places[0]);
      const isSlight = expected * this.patience < KNOBS.settling.share * this.gapOf(step, best);
      this.settled = isSlight && length < 0.5 && Math.abs(ratio - 1) < 0.3 ? this.settled + 1 : 0;
      this.resize(step, length, ratio);
      hasFailed = !(ratio >= KNOBS.ratio.poor);
    }
    // The models have no more to say about a place that only a yes or no keeps from being a model.
    const isBlocked = !best.isAllowed && step.violationOf(best) <= 0 && this.history.length > best.x.length;
    if (this.radius < KNOBS.radius.least || isBlocked) this.state = "ended";
    else if (this.settled >= KNOBS.settling.steps || this.isStalled(step, best, hasFailed)) this.state = "stalled";
  }

  resume(): void {
    this.state = "running";
    this.patience *= KNOBS.leniency[this.landscape.program.space.objective ? "optimum" : "model"];
    this.history = [];
    this.settled = 0;
  }

  private begin(centre: Sample | undefined): void {
    if (centre) this.moveTo(centre);
    if (!centre || (!centre.isAllowed && this.landscape.samples.some(({ isAllowed }) => isAllowed)))
      this.state = "ended";
  }

  private moveTo(centre: Sample): void {
    const scaleOf = this.goesByRatios ? localScaleAt : scaleAt;
    this.centre = centre;
    this.scale = this.landscape.program.coordinates.map(
      (coordinate, i) => scaleOf(coordinate, centre.x[i]) * (this.stretches[i] ?? 1),
    );
  }

  /** Otherwise the sharpest coordinate would hold all the others to its own small steps. */
  private stretch(step: Step): void {
    const { beyond, factor, most } = KNOBS.stretch;
    const { outputs, coordinates } = this.landscape.program;
    const isKnown = this.history.length > 2 * coordinates.length;
    if (!isKnown || !step.isSmooth || outputs.length !== 1 || coordinates.some(({ isDiscrete }) => isDiscrete)) return;
    const logarithms = step.bends.map(Math.log);
    const mean = logarithms.reduce((a, b) => a + b) / logarithms.length;
    if (!Number.isFinite(mean)) return;
    this.stretches = logarithms.map((logarithm, i) => {
      const change = Math.abs(logarithm - mean) > Math.log(beyond) ? factor ** Math.sign(mean - logarithm) : 1;
      return clamp((this.stretches[i] ?? 1) * change, 1 / most, most);
    });
  }

  /** `length` is that of the step, in radii. */
  private resize(step: Step, length: number, ratio: number): void {
    const { good, poor } = KNOBS.ratio;
    const isBounded = step.region.coordinates.every(({ low, high }) => Number.isFinite(high - low));
    this.steps.all++;
    if (ratio >= good) {
      this.steps.good++;
      this.radius = Math.min(
        this.radius * Math.max(KNOBS.growth * length, KNOBS.shrinkage),
        isBounded ? KNOBS.radius.most : 1e100,
      );
    } else if (ratio >= poor) this.radius *= Math.max(length, KNOBS.shrinkage);
    else {
      const isSound = this.unknownDirections(step.region, 1).length === 0;
      this.radius *= isSound ? Math.max(KNOBS.shrinkage * Math.min(1, 2 * length), 0.1) : KNOBS.doubt;
      this.owed = isSound ? 0 : 1;
    }
  }

  /** The model sees nothing to gain. That is believed once it knows all directions, at two radii in a row. */
  private rest(step: Step): void {
    if (this.idle++ % 2 === 0) this.owed = Infinity;
    else if (this.idle >= 4 && this.patience === 1) this.state = "stalled";
    else if (this.idle >= 8 || this.radius < KNOBS.radius.least) this.state = "ended";
    else if (this.isStalled(step, this.centre as Sample, true)) this.state = "stalled";
    if (this.idle % 2 === 0) this.radius /= 10;
  }

  private isStalled(step: Step, centre: Sample, hasFailed: boolean): boolean {
    const { base, each, share } = KNOBS.stall;
    const gap = this.gapOf(step, centre) / this.patience;
    if (hasFailed && gap > KNOBS.hopeless) return true;
    const span = (base + each * this.scale.length) * (this.patience > 1 ? 2 : 1) * (step.boundary ? 2 : 1);
    const earlier = this.history.at(-span);
    return earlier !== undefined && step.meritOf(earlier) - step.meritOf(centre) <= share * gap;
  }

  /** How much merit it has yet to gain, to reach a model or to beat the best one. */
  private gapOf(step: Step, centre: Sample): number {
    if (!this.landscape.program.space.objective) return Math.abs(step.meritOf(centre));
    const best = Math.min(this.bestCost(), centre.cost);
    const goal = step.costOf({ cost: best - KNOBS.polish * Math.abs(best) });
    return step.meritOf(centre) - goal;
  }

  /** Places that show how the outputs change in directions that no near sample does. */
  private spanning(step: Step, limit: number): Vector[] {
    const { landscape, random } = this;
    const places: Vector[] = [];
    for (const direction of this.unknownDirections(step.region, Infinity)) {
      const reach = (x: Vector): number => Math.abs(dot(step.region.offsetOf(x), direction)) / norm(direction);
      const signs = random.chance(0.5) ? [1, -1] : [-1, 1];
      const sides = signs.map((sign) =>
        step.along(
          direction.map((value) => sign * value),
          random,
        ),
      );
      const open = sides.filter(
        (x): x is Vector => x !== undefined && !landscape.hasVisited(x) && reach(x) >= KNOBS.spanning.along,
      );
      const far = open.filter((x) => reach(x) >= 0.5 * Math.max(...open.map(reach)));
      const place = leastBy(far, (x) => step.expectedAt(x));
      if (place && places.push(place) >= limit) break;
    }
    return places;
  }

  /** By Gram-Schmidt: what is left of the axes once the ways to the near samples are taken out. */
  private unknownDirections(region: Region, limit: number): Vector[] {
    const { within, along } = KNOBS.spanning;
    const basis: Vector[] = [];
    const remainder = (v: Vector): Vector => basis.reduce((rest, unit) => plus(rest, -dot(rest, unit), unit), v);
    const extend = (v: Vector): number => basis.push(v.map((value) => value / norm(v)));
    const near = this.landscape.samples.filter(({ x }) => region.distanceTo(x) <= within);
    for (const { x } of near.toReversed()) {
      if (basis.length === region.free.length) return [];
      const rest = remainder(region.offsetOf(x));
      if (norm(rest) >= along) extend(rest);
    }
    const directions: Vector[] = [];
    let axes = region.free.map((_, k) => remainder(filled(region.free.length, 0).with(k, 1)));
    while (basis.length < region.free.length && directions.length < limit) {
      const rest = leastBy(axes, (axis) => -norm(axis)) as Vector;
      directions.push(rest.map((value) => value / largest(rest)));
      const unit = basis[extend(rest) - 1];
      axes = axes.map((axis) => plus(axis, -dot(axis, unit), unit));
    }
    return directions;
  }
}
