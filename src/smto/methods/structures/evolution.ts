// The search over strings and structures: values drawn by size, as in QuickCheck, and then mutated, as in a fuzzer. It
// climbs where the oracles' answers give a slope, and keeps the best point of each behaviour to start again from.
import type { Random } from "../../../support/random.js";
import type { Prober } from "../../search/prober.js";
import { isProgress, WORST } from "../../search/scorer.js";
import { compareScores, type Score } from "../../search/search.js";
import type { Method } from "../method.js";
import { Fitness, type Candidate } from "./fitness.js";
import { layoutOf, type Layout } from "./layout.js";
import type { Values } from "./parts.js";
import { Proposer, sizeOf } from "./proposer.js";
import { shrink } from "./shrinking/passes.js";

const KNOBS = {
  /** The solver's guesses at structures seldom succeed, so this has a long opening and a large share. */
  demand: { opening: 400, share: 3 },
  /** Enumeration has a space of so many points to itself. */
  smallSpace: 256,
  /** The first so many points are all new. */
  firstDraws: 12,
  /** Later, the chances of a new point and of a step of the climb, with a slope and without. The rest start from the archive. */
  odds: { sloped: { fresh: 0.15, climb: 0.7 }, flat: { fresh: 0.6, climb: 0 } },
  /** The steps without progress that end a climb: so many, and so many more for each part of its point. */
  patience: { fixed: 60, perPart: 25 },
  /** The most points in a batch. A climb learns nothing within one. */
  batch: { sloped: 24, flat: 128 },
  behaviours: 400,
  /** After so many tries in a row that give no new point, the solver is asked for one. After so many of those, it ends. */
  barren: { tries: 300, solves: 4 },
  /** The points that are remembered, so as not to be judged again. */
  memory: 200_000,
};

export const structuralSearch: Method = {
  name: "mutation",
  enter(search) {
    const layout = layoutOf(search);
    if (!layout?.space.variables.length || search.coverage.size <= KNOBS.smallSpace) return undefined;
    return { ...KNOBS.demand, run: (prober) => new Evolution(layout, prober).run() };
  },
  shrink,
};

class Evolution {
  private readonly random: Random;
  private readonly proposer: Proposer;
  private readonly fitness: Fitness;
  private readonly archive: Candidate[] = [];
  private readonly places = new Map<string, number>();
  private readonly seen = new Set<string>();
  private best?: Candidate;
  private mark: Score = WORST;
  private climb?: { at: Candidate; mark: Score; stale: number };
  /** Whether the answers have ever told a better point from a worse by degrees. */
  private isSloped = false;
  private solves = 0;

  constructor(
    layout: Layout,
    private readonly prober: Prober,
  ) {
    this.random = prober.random;
    this.proposer = new Proposer(layout, prober);
    this.fitness = new Fitness(layout, prober);
  }

  async run(): Promise<void> {
    while (!this.prober.isSpent) {
      const batch = await this.nextBatch();
      if (batch.size === 0) return;
      for (const candidate of await this.fitness.judge([...batch.keys()]))
        this.absorb(candidate, batch.get(candidate.values) as boolean);
    }
  }

  /** New points, each with whether it is a step of the climb. */
  private async nextBatch(): Promise<Map<Values, boolean>> {
    const { prober, random } = this;
    const { batchSize, width } = prober.search.budget;
    const size = Math.max(Math.min(batchSize, KNOBS.batch[this.isSloped ? "sloped" : "flat"]), width);
    const odds = KNOBS.odds[this.isSloped ? "sloped" : "flat"];
    const batch = new Map<Values, boolean>();
    for (let barren = 0; batch.size < size; barren++) {
      const isStuck = barren >= KNOBS.barren.tries;
      if (isStuck && (batch.size > 0 || this.solves++ >= KNOBS.barren.solves)) break;
      const roll = this.seen.size < KNOBS.firstDraws && barren < KNOBS.firstDraws ? 0 : random.float();
      const climbs = roll >= odds.fresh && roll < odds.fresh + odds.climb;
      const parent = roll < odds.fresh ? undefined : climbs ? this.step() : this.elite();
      const values = isStuck
        ? await this.proposer.solved()
        : parent
          ? this.proposer.neighbour(parent.values, parent.unmet)
          : this.proposer.fresh();
      if (prober.tick()) await prober.rest();
      const isNew = values && this.isNew(values);
      if (isNew) batch.set(values, climbs && !isStuck);
      if (isNew || isStuck) barren = 0;
    }
    return batch;
  }

  private isNew(values: Values): boolean {
    const { seen } = this;
    if (seen.size >= KNOBS.memory) seen.clear();
    return seen.size < seen.add(values.map(({ id }) => id).join()).size;
  }

  /** Where the climb is. One that is stuck starts again from the archive, or from a new point. */
  private step(): Candidate | undefined {
    const { climb, random } = this;
    if (climb && climb.stale++ > KNOBS.patience.fixed + KNOBS.patience.perPart * sizeOf(climb.at.values)) {
      const at = random.chance(0.6) ? this.elite() : undefined;
      this.climb = at && { at, mark: at, stale: 0 };
    }
    return this.climb?.at;
  }

  /** A point of the archive: the best, or the better of two. */
  private elite(): Candidate | undefined {
    const { archive, random } = this;
    if (archive.length === 0 || random.chance(0.25)) return this.best;
    const [one, other] = [random.pick(archive), random.pick(archive)];
    return compareScores(one, other) <= 0 ? one : other;
  }

  private absorb(candidate: Candidate, isStep: boolean): void {
    const { best, climb } = this;
    const order = best ? compareScores(candidate, best) : -1;
    this.isSloped ||= best !== undefined && order !== 0 && this.fitness.isGraded;
    if (order < 0 || (order === 0 && this.mayReplace(candidate, best as Candidate))) this.best = candidate;
    if (isProgress(candidate, this.mark)) {
      this.mark = candidate;
      this.prober.progressed();
    }
    if (!climb ? isStep || order < 0 : order < 0 || (isStep && this.mayReplace(candidate, climb.at))) {
      const hasGained = !climb || isProgress(candidate, climb.mark);
      this.climb = hasGained ? { at: candidate, mark: candidate, stale: 0 } : { ...climb, at: candidate };
    }
    this.file(candidate);
  }

  private file(candidate: Candidate): void {
    const { archive, places } = this;
    const key = `${candidate.behaviour} ${Math.floor(Math.log2(sizeOf(candidate.values)))}`;
    const place = places.get(key) ?? archive.length;
    if (place >= KNOBS.behaviours || (place < archive.length && !this.mayReplace(candidate, archive[place]))) return;
    if (place === archive.length || this.random.chance(0.1)) this.proposer.remember(candidate.values);
    places.set(key, place);
    archive[place] = candidate;
  }

  /** A point drifts across a plateau, but seldom to a larger one, or it would only grow. */
  private mayReplace(candidate: Candidate, other: Candidate): boolean {
    const order = compareScores(candidate, other);
    return order < 0 || (order === 0 && (sizeOf(candidate.values) <= sizeOf(other.values) || this.random.chance(0.2)));
  }
}
