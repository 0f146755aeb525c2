// Iterated local search over the orders of values that must be distinct: swaps, reversals and insertions keep them so.
import type { Random } from "../../support/random.js";
import type { Value } from "../../terms/term.js";
import { valueKey } from "../../terms/values/values.js";
import { magnitudeOf } from "../search/distance.js";
import { neighbour } from "../search/moves.js";
import type { Prober } from "../search/prober.js";
import { Scorer } from "../search/scorer.js";
import { compareScores, type Scored } from "../search/search.js";
import { isScalar, type Point, type Space } from "../search/space.js";
import { Starts } from "../search/starts.js";
import { distinctGroups, hasSlope } from "../search/traits.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** A climb ends after this many moves without a gain, for each pair of variables. */
  patience: 3,
  /** The moves that are tried from one point at once. More would be wasted on a point that is soon left. */
  batch: 24,
  /** The moves that kick a climb's end to the next start, and the kicks without a gain before a fresh start. */
  kick: { moves: 3, tries: 30 },
  /** The chance that a climb's end is kept although it is worse. */
  drift: 0.1,
  /** The calls without progress that end its opening, for each pair of variables. */
  opening: 10,
};

export const permutationSearch: Method = {
  name: "permutation search",
  enter({ space }) {
    const groups = space?.variables.every(({ sort }) => isScalar(sort)) ? distinctGroups(space) : [];
    if (!space || groups.length === 0) return undefined;
    const pairs = groups.reduce((sum, { length }) => sum + (length * (length - 1)) / 2, 0);
    const run = (prober: Prober): Promise<void> => new Climbs(space, groups, pairs, prober).run();
    return { opening: KNOBS.opening * pairs, share: 4, isInformed: hasSlope(space), run };
  },
};

class Climbs {
  private readonly random: Random;
  private readonly scorer: Scorer;
  private readonly starts: Starts;

  constructor(
    space: Space,
    private readonly groups: readonly (readonly number[])[],
    private readonly pairs: number,
    private readonly prober: Prober,
  ) {
    this.random = prober.random;
    this.scorer = new Scorer(prober, space);
    this.starts = new Starts(prober, this.scorer);
  }

  async run(): Promise<void> {
    while (!this.prober.isSpent) {
      const start = await this.starts.near(this.spread(this.starts.draw()));
      if (!start) return;
      let current = await this.climb(start);
      for (let [best, tries] = [current, 0]; tries < KNOBS.kick.tries && !this.prober.isSpent; tries++) {
        const next = await this.climb(await this.kicked(current.point));
        if (compareScores(next, current) <= 0 || this.random.chance(KNOBS.drift)) current = next;
        if (compareScores(next, best) < 0) [best, tries] = [next, 0];
      }
    }
  }

  private async climb(point: Point): Promise<Scored> {
    const { scorer, prober } = this;
    let current: Scored = { point, ...(await scorer.score([point]))[0] };
    for (let stale = 0; stale < KNOBS.patience * this.pairs && !prober.isSpent;) {
      const { batchSize, width } = prober.search.budget;
      const size = Math.max(Math.min(batchSize, KNOBS.batch, 1 + stale / 2), width);
      const { moves, tries } = await scorer.gather(size, () => ({ point: this.move(current.point) }));
      const scores = await scorer.score(moves.map((move) => move.point));
      stale += tries;
      for (const [i, score] of scores.entries()) {
        if (compareScores(score, current) < 0) stale = 0;
        if (compareScores(score, current) <= 0) current = { ...moves[i], ...score };
      }
    }
    return current;
  }

  private async kicked(start: Point): Promise<Point> {
    let point = start;
    for (let moves = 0; moves < KNOBS.kick.moves; moves++) {
      point = (await this.scorer.gather(1, () => ({ point: this.move(point) }))).moves.at(0)?.point ?? point;
    }
    return point;
  }

  /** Draws again each value that its group already has. */
  private spread(point: Point): Point {
    const values = [...point];
    for (const group of this.groups) {
      const taken = new Set<string>();
      for (const i of group) {
        for (let tries = 8 * group.length; tries > 0 && taken.has(valueKey(values[i])); tries--)
          values[i] = this.starts.axes[i].draw();
        taken.add(valueKey(values[i]));
      }
    }
    return values;
  }

  private move(point: Point): Point {
    const { random } = this;
    const others = 1 - this.groups.flat().length / point.length;
    // A group may have values to spare, so even with no other variable some moves change one.
    if (random.chance(0.1 + others / 2)) return neighbour(point, this.starts.axes, [], random).point;
    const group = random.pick(this.groups);
    const values = [...point];
    if (random.chance(0.7)) {
      for (const [k, value] of reordered(
        group.map((i) => point[i]),
        random,
      ).entries())
        values[group[k]] = value;
      return values;
    }
    // The variables may be the items, and their values the places.
    const byValue = group.toSorted((i, j) => magnitudeOf(point[i]) - magnitudeOf(point[j]) || 0);
    for (const [k, i] of reordered(byValue, random).entries()) values[i] = point[byValue[k]];
    return values;
  }
}

/** Two items swapped, a stretch reversed, or a short stretch moved. */
function reordered<T extends Value | number>(items: readonly T[], random: Random): T[] {
  const first = random.below(items.length);
  const second = (first + 1 + random.below(items.length - 1)) % items.length;
  const [from, to] = [Math.min(first, second), Math.max(first, second)];
  switch (random.below(3)) {
    case 0:
      return items.with(from, items[to]).with(to, items[from]);
    case 1:
      return items.toSpliced(from, to - from + 1, ...items.slice(from, to + 1).reverse());
    default: {
      const length = random.chance(0.7) ? 1 : 2 + random.below(2);
      return items.toSpliced(first, length).toSpliced(second, 0, ...items.slice(first, first + length));
    }
  }
}
