// Differential evolution, current-to-pbest/1 with rates that follow the successes (JADE), restarted with ever more members.
// It needs no smoothness, and treats whole and continuous coordinates alike.
import type { Random } from "../../support/random.js";
import { coordinatesOf, decode, draw, scaleAt, snap, type Coordinate } from "../numeric/coordinates.js";
import { gaussian } from "../numeric/random.js";
import { clamp, type Vector } from "../numeric/vectors.js";
import type { Prober } from "../search/prober.js";
import { isProgress, Scorer, WORST } from "../search/scorer.js";
import { compareScores, type Score } from "../search/search.js";
import type { Space } from "../search/space.js";
import { affordsGenerations, distinctGroups, hasSlope } from "../search/traits.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** The first population: so many members, and so many more for each coordinate. It grows at each restart. */
  population: { base: 12, each: 3, growth: 1.6, most: 1000 },
  /** A trial moves towards one of this share of the best members. */
  elite: 0.2,
  /** How fast the mean scale and crossover rate follow those of successful trials. */
  learning: 0.1,
  /** The generations without progress that end a run: so many, and so many more for each coordinate. */
  patience: { base: 25, each: 4 },
  /** Enumeration is as quick on so few points. */
  smallSpace: 256,
};

export const differentialEvolution: Method = {
  name: "differential evolution",
  enter(search) {
    const { space, coverage } = search;
    const coordinates = space?.variables.length && coverage.size > KNOBS.smallSpace && coordinatesOf(space);
    if (!space || !coordinates || distinctGroups(space).length > 0 || !hasSlope(space)) return undefined;
    if (space.variables.every(({ sort }) => sort.kind === "BitVec")) return undefined;
    const isInformed = affordsGenerations(search, coordinates.length);
    return { opening: 0, share: 1.5, isInformed, run: (prober) => evolve(space, coordinates, prober) };
  },
};

async function evolve(space: Space, coordinates: readonly Coordinate[], prober: Prober): Promise<void> {
  const scorer = new Scorer(prober, space);
  const { base, each, growth, most } = KNOBS.population;
  for (let [size, restarts] = [base + each * coordinates.length, 0]; !prober.isSpent; restarts++) {
    const { width } = prober.search.budget;
    const population = new Population(coordinates, width * Math.ceil(size / width), restarts, prober.random);
    while (!population.isStuck && !prober.isSpent) {
      const trials = population.trials();
      population.select(trials, await scorer.scoreAll(trials.map(({ x }) => decode(coordinates, x))));
    }
    size = Math.min(growth * size, most);
  }
}

interface Trial {
  readonly x: Vector;
  readonly scale: number;
  readonly crossover: number;
}

class Population {
  private readonly members: { x: Vector; score: Score }[] = [];
  private readonly means = { scale: 0.5, crossover: 0.5 };
  private mark = WORST;
  private stale = 0;

  constructor(
    private readonly coordinates: readonly Coordinate[],
    private readonly size: number,
    private readonly restarts: number,
    private readonly random: Random,
  ) {
    // Low rates suit a sum of separate terms, and high ones a narrow valley.
    this.means.crossover = restarts % 2 === 0 ? 0.8 : 0.2;
  }

  get isStuck(): boolean {
    return this.stale > KNOBS.patience.base + KNOBS.patience.each * this.coordinates.length;
  }

  /** One for each member, or the first members themselves. */
  trials(): Trial[] {
    const { members, coordinates, random } = this;
    if (members.length > 0)
      return members.sort((a, b) => compareScores(a.score, b.score)).map(({ x }) => this.trialFor(x));
    const place = (coordinate: Coordinate): number => {
      const x = draw(coordinate, random, 8 * this.restarts);
      return snap(coordinate, x, Math.min(scaleAt(coordinate, x), Math.abs(x)) / 1000);
    };
    return Array.from({ length: this.size }, () => ({ x: coordinates.map(place), ...this.means }));
  }

  select(trials: readonly Trial[], scores: readonly Score[]): void {
    const { members, means } = this;
    const winners = trials.filter((_, i) => members[i] && compareScores(scores[i], members[i].score) < 0);
    this.stale++;
    for (const [i, score] of scores.entries()) {
      if (!members[i] || compareScores(score, members[i].score) <= 0) members[i] = { x: trials[i].x, score };
      if (isProgress(score, this.mark)) [this.mark, this.stale] = [score, 0];
    }
    if (winners.length === 0) return;
    const sum = (part: (trial: Trial) => number): number => winners.reduce((total, trial) => total + part(trial), 0);
    means.scale += KNOBS.learning * (sum(({ scale }) => scale ** 2) / sum(({ scale }) => scale) - means.scale);
    means.crossover += KNOBS.learning * (sum(({ crossover }) => crossover) / winners.length - means.crossover);
  }

  private trialFor(parent: Vector): Trial {
    const { members, coordinates, random, means } = this;
    const scale = clamp(means.scale + 0.1 * Math.tan(Math.PI * (random.float() - 0.5)), 0.1, 1);
    const crossover = clamp(means.crossover + 0.1 * gaussian(random), 0, 1);
    const leader = members[random.below(Math.ceil(KNOBS.elite * members.length))].x;
    const [a, b, forced] = [random.pick(members).x, random.pick(members).x, random.below(coordinates.length)];
    const x = coordinates.map((coordinate, i) => {
      if (i !== forced && !random.chance(crossover)) return parent[i];
      const shift = scale * (leader[i] - parent[i] + a[i] - b[i]);
      return moved(coordinate, parent[i], shift, random);
    });
    return { x, scale, crossover };
  }
}

/** A whole coordinate is rounded at random, and now and then nudged, so that it moves even when all members agree on it. */
function moved(coordinate: Coordinate, from: number, shift: number, random: Random): number {
  const { low, high, isDiscrete } = coordinate;
  if (isDiscrete) return snap(coordinate, from + shift + (random.float() - 0.5) * (random.chance(0.1) ? 3 : 1));
  const end = clamp(from + shift, low, high);
  const to = end === from + shift || random.chance(0.3) ? end : (from + end) / 2;
  return to === from || !Number.isFinite(to) ? from : snap(coordinate, to, Math.abs(to - from) / 100);
}
