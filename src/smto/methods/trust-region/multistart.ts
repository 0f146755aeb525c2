// Trust-region descents from one start after another. One that stalls is set aside, and the best of those is resumed later.
import type { Prober } from "../../search/prober.js";
import { WORST } from "../../search/scorer.js";
import { compareScores, type Score } from "../../search/search.js";
import { Starts } from "../../search/starts.js";
import { decode, draw, encode, middleOf, scaleAt, snap } from "../../numeric/coordinates.js";
import { Descent } from "./descent.js";
import { Landscape, type Sample } from "./landscape.js";
import type { Program } from "./program.js";
import { Region, type Aim } from "./region.js";
import { leastBy, norm, type Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** The first radius, as a share of each coordinate's range: at a new place, and at one that another method found. */
  radius: { fresh: 0.2, inherited: 0.03 },
  /** A new start is the one of so many random places that is farthest from all samples. */
  candidates: 6,
  /** The share of starts that lie near the best place, and how near, as a share of each range. */
  hop: { share: 0.3, length: 0.25 },
  /** A stalled descent is resumed after this many new ones. Polishing pays for an optimum, and seldom for a near miss. */
  resumeAfter: { optimum: 1, model: 3 },
  /** It gives up after so many starts in a row that lead to no new place. */
  barren: 24,
};

/** How well the models have served, which decides the method's share. */
export interface StepCounts {
  steps: number;
  good: number;
}

export class Multistart {
  private readonly landscape: Landscape;
  private readonly starts: Starts;
  private running: Descent[] = [];
  /** The best of the descents that are over, and its score. */
  private best?: { descent: Descent; score: Score };
  private readonly tried: Vector[] = [];
  private attempts = 0;
  private descents = 0;
  private sinceResumed = 0;
  private barren = 0;
  /** The search's leader when it was last taken as a start, or was this method's own. */
  private followed?: Score;

  constructor(
    private readonly program: Program,
    private readonly prober: Prober,
    private readonly record: StepCounts,
  ) {
    this.landscape = new Landscape(program, prober);
    this.starts = new Starts(prober, this.landscape.scorer);
  }

  /** With lanes to fill, several descents go side by side. */
  async run(): Promise<void> {
    const { prober, landscape } = this;
    while (!prober.isSpent && this.barren < KNOBS.barren) {
      const proposals = await this.proposals(prober.search.budget.width);
      const leader = prober.search.leader;
      const samples = await landscape.sample(proposals.flatMap(({ places }) => places));
      if (prober.search.leader !== leader) this.followed = prober.search.leader;
      for (const { descent, places } of proposals) descent.observe(places, samples.splice(0, places.length));
      await prober.rest();
    }
  }

  private async proposals(width: number): Promise<{ descent: Descent; places: Vector[] }[]> {
    const proposals: { descent: Descent; places: Vector[] }[] = [];
    for (let [i, room] = [0, width]; room > 0 && this.barren < KNOBS.barren;) {
      const descent = this.running.at(i) ?? (await this.next());
      if (!descent) continue;
      const places = descent.state === "running" ? descent.propose(room) : [];
      if (places.some((x) => !this.landscape.hasVisited(x))) this.barren = 0;
      if (places.length > 0) [i, room] = [proposals.push({ descent, places }), room - places.length];
      else if (descent.state !== "running") this.retire(descent);
      if (this.prober.isTired) await this.prober.rest();
    }
    return proposals;
  }

  private retire(descent: Descent): void {
    this.running = this.running.filter((other) => other !== descent);
    this.record.steps += descent.steps.all;
    this.record.good += descent.steps.good;
    Object.assign(descent.steps, { all: 0, good: 0 });
    const score = descent.centre ? this.scoreOf(descent.centre) : WORST;
    if (!this.best || this.best.descent === descent || compareScores(score, this.best.score) < 0)
      this.best = { descent, score };
  }

  private scoreOf({ x }: Sample): Score {
    return this.landscape.scorer.recall(decode(this.program.coordinates, x)) ?? WORST;
  }

  private async next(): Promise<Descent | undefined> {
    const stalled = this.best?.descent.state === "stalled" ? this.best.descent : undefined;
    this.barren++;
    const wait = KNOBS.resumeAfter[this.program.space.objective ? "optimum" : "model"];
    if (stalled && this.sinceResumed++ >= wait && !this.running.includes(stalled)) {
      this.sinceResumed = 0;
      stalled.resume();
      this.running.push(stalled);
      return stalled;
    }
    this.landscape.recall();
    const inherited = this.inherited();
    const start = inherited ?? (await this.admitted(this.attempts++ === 0 ? this.middle() : this.elsewhere()));
    if (!start) return undefined;
    const { search, random } = this.prober;
    const bestCost = (): number => (search.leader?.distance === 0 ? search.leader.cost : Infinity);
    const radius = inherited && this.attempts > 0 ? KNOBS.radius.inherited : KNOBS.radius.fresh;
    // A tiny lower bound may ask for steps by ratios, or only stand for "positive". Descents take it each way in turn.
    const goesByRatios = this.descents++ % 2 === 1;
    this.running.push(new Descent(this.landscape, start, radius, random, bestCost, goesByRatios));
    return this.running.at(-1);
  }

  /** The best place that others have found: at first among the stored answers, and later the search's leader. */
  private inherited(): Vector | undefined {
    const { leader } = this.prober.search;
    if (this.attempts === 0 && this.landscape.samples.length > 0) {
      this.attempts++;
      const scored = this.landscape.samples.map((sample) => ({ x: sample.x, ...this.scoreOf(sample) }));
      return scored.reduce((a, b) => (compareScores(b, a) < 0 ? b : a)).x;
    }
    if (!leader || leader === this.followed) return undefined;
    this.followed = leader;
    const x = encode(this.program.coordinates, leader.point);
    return this.landscape.admits(x) ? x : undefined;
  }

  private middle(): Vector {
    return this.program.coordinates.map((coordinate) =>
      snap(coordinate, middleOf(coordinate), scaleAt(coordinate, 0) / 1000),
    );
  }

  private elsewhere(): Vector {
    const { coordinates } = this.program;
    const { random } = this.prober;
    const origin = random.chance(KNOBS.hop.share) ? this.best?.descent.centre?.x : undefined;
    const candidates = Array.from({ length: KNOBS.candidates }, () =>
      coordinates.map((coordinate, i) => {
        const near = origin && origin[i] + KNOBS.hop.length * scaleAt(coordinate, origin[i]) * (2 * random.float() - 1);
        const x =
          origin && (coordinate.high - coordinate.low > 2 || !coordinate.isDiscrete || random.chance(0.6))
            ? (near as number)
            : draw(coordinate, random, this.attempts);
        return snap(coordinate, x, Math.min(scaleAt(coordinate, x), Math.abs(x)) / 300);
      }),
    );
    const seen = [...this.landscape.samples.map(({ x }) => x), ...this.tried.slice(-200)];
    const distance = (a: Vector, b: Vector): number =>
      norm(a.map((value, i) => (value - b[i]) / scaleAt(coordinates[i], Math.max(Math.abs(value), Math.abs(b[i])))));
    const start = leastBy(candidates, (x) => -Math.min(...seen.map((other) => distance(x, other)))) as Vector;
    this.tried.push(start);
    return start;
  }

  /** A place near `x` at which the oracle-free requirements hold, and if it can be had, one that is well inside them. */
  private async admitted(x: Vector): Promise<Vector | undefined> {
    const { landscape, program, prober } = this;
    const { coordinates, constraints } = program;
    if (landscape.admits(x)) return x;
    const region = new Region(
      coordinates,
      x,
      coordinates.map((coordinate, i) => scaleAt(coordinate, x[i])),
    );
    const blind = program.outputs.map(() => 0);
    const spreads = region.spreadsOf((place) => program.evaluate(place, blind));
    for (const margin of [0.02, 1e-4, 1e-8]) {
      const aim: Aim = (place) => {
        const { excesses, broken } = program.evaluate(place, blind);
        const known = constraints.flatMap(({ isKnown, isIntegral }, j) =>
          isKnown ? excesses[j] / spreads.excesses[j] + (isIntegral ? 0 : margin) : [],
        );
        return { costs: [norm(region.offsetOf(place)) ** 2], excesses: known, broken };
      };
      const nearest = region.best(aim, prober.random);
      const place = [margin / 10, 0].map((grain) => region.snapped(nearest, grain)).find((at) => landscape.admits(at));
      if (place) return place;
    }
    const point = await this.starts.near(decode(coordinates, x));
    const place = point && encode(coordinates, point);
    return place && landscape.admits(place) ? place : undefined;
  }
}
