// Scores points for a method that follows a slope, and hands in those that are models.
import { and } from "../../terms/build.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Term, Value } from "../../terms/term.js";
import { valueKey } from "../../terms/values/values.js";
import { usesOracles } from "../analysis/applications.js";
import { distanceTo, magnitudeOf } from "./distance.js";
import type { Prober } from "./prober.js";
import { compareScores, type Score, type Scored } from "./search.js";
import type { Point, Space } from "./space.js";

const KNOBS = {
  /** Added to the distance of a point that breaks an oracle-free requirement, so that any other point is nearer. */
  unasked: 1e7,
  /** A score that improves by less than this share of itself is no progress. */
  progress: 1e-3,
  /** The moves that may be drawn for each one that is wanted. */
  tries: 8,
};

export const WORST: Score = { distance: Infinity, cost: 0 };

export class Scorer {
  /** The best point that this scorer has seen. */
  best?: Scored;
  private readonly cheap: Compiled;
  private readonly oracular: Compiled;
  private readonly objective?: Compiled;
  /** The score at the last progress, unless the space is the shared one. */
  private mark: Score = WORST;

  /** `space` may be the search's, or one of the method's own whose definitions give the problem's variables. */
  constructor(
    private readonly prober: Prober,
    readonly space: Space,
  ) {
    const asks = (term: Term): boolean => usesOracles(term, prober.search.oracles);
    const compile = (term: Term): Compiled => prober.compile(term, space.variables);
    this.cheap = compile(distanceTo(and(space.requirements.filter((literal) => !asks(literal))), asks));
    this.oracular = compile(distanceTo(and(space.requirements.filter(asks)), asks));
    this.objective = space.objective && compile(space.objective.term);
  }

  /** How far the point is from satisfying the oracle-free requirements. It makes no call. */
  violation(point: Point): number {
    return (this.cheap(point) as number | undefined) ?? Infinity;
  }

  /** The score, if the stored answers are enough for it. */
  recall(point: Point): Score | undefined {
    const violation = this.violation(point);
    if (violation > 0) return { distance: KNOBS.unasked + violation, cost: 0 };
    const distance = this.oracular(point) as number | undefined;
    const value = distance === 0 ? this.objective?.(point) : undefined;
    return distance === undefined || (distance === 0 && this.objective && value === undefined)
      ? undefined
      : { distance, cost: this.costOf(value) };
  }

  /**
   * Asks the oracles only where the oracle-free requirements hold, and evaluates the objective only at models. The best
   * model among the points is guessed, which ends the search unless there is an objective.
   */
  async score(points: readonly Point[]): Promise<Score[]> {
    const { prober } = this;
    const violations = points.map((point) => this.violation(point));
    const asked = points.filter((_, i) => violations[i] === 0);
    const distances = await prober.resolve(this.oracular, asked);
    const models = asked.filter((_, i) => distances[i] === 0);
    const values = this.objective ? await prober.resolve(this.objective, models) : [];

    let [nextDistance, nextValue] = [0, 0];
    const scores = violations.map((violation): Score => {
      if (violation > 0) return { distance: KNOBS.unasked + violation, cost: 0 };
      const distance = (distances[nextDistance++] as number | undefined) ?? Infinity;
      if (distance > 0 || !this.objective) return { distance, cost: 0 };
      const value = values[nextValue++];
      return value === undefined ? WORST : { distance, cost: this.costOf(value) };
    });
    for (const [i, point] of points.entries()) this.note({ point, ...scores[i] });
    await this.handIn(asked, models, values);
    if (prober.isTired) await prober.rest();
    return scores;
  }

  /** As `score`, for more points than make one batch. */
  async scoreAll(points: readonly Point[]): Promise<Score[]> {
    const scores: Score[] = [];
    while (scores.length < points.length) {
      const batch = points.slice(scores.length, scores.length + this.prober.search.budget.batchSize);
      batch.forEach(() => this.prober.tick());
      scores.push(...(await this.score(batch)));
    }
    return scores;
  }

  /**
   * Draws moves until `size` of them are worth scoring, or for a fair number of `tries`. They satisfy the oracle-free
   * requirements. Where there are lanes to fill, one that needs no call comes on top.
   */
  async gather<T extends { readonly point: Point }>(
    size: number,
    propose: () => T | Promise<T>,
  ): Promise<{ moves: T[]; tries: number }> {
    const { prober } = this;
    const isWide = prober.search.budget.width > 1;
    const [moves, seen] = [[] as T[], new Set<string>()];
    let tries = 0;
    for (let count = 0; count < size && tries < KNOBS.tries * size; tries++) {
      const proposal = propose();
      const move = proposal instanceof Promise ? await proposal : proposal;
      if (prober.tick()) await prober.rest();
      if (this.violation(move.point) > 0) continue;
      moves.push(move);
      count = !isWide ? count + 1 : this.recall(move.point) ? count : seen.add(move.point.map(valueKey).join()).size;
    }
    return { moves, tries };
  }

  private costOf(value: Value | undefined): number {
    if (value === undefined) return 0;
    return this.space.objective?.goal === "maximize" ? -magnitudeOf(value) : magnitudeOf(value);
  }

  /** With costly oracles, every point that took a call gets a round. */
  private async handIn(
    asked: readonly Point[],
    models: readonly Point[],
    values: readonly (Value | undefined)[],
  ): Promise<void> {
    const { prober, space } = this;
    const { incumbent, budget } = prober.search;
    const shown = budget.isCheap ? [] : asked.filter((point) => prober.hasPaidFor(point));
    const isModel = (point: Point): number => Number(models.includes(point));
    for (const point of shown.sort((a, b) => isModel(a) - isModel(b))) await prober.guess(space, point);
    const cost = (i: number): number => this.costOf(values[i]);
    for (const i of [...models.keys()].sort((a, b) => cost(a) - cost(b))) {
      const value = values[i];
      const isBetter = !incumbent || (value !== undefined && incumbent.isBeatenBy(value));
      if (isBetter && !shown.includes(models[i])) await prober.guess(space, models[i]);
    }
  }

  private note(scored: Scored): void {
    const { search } = this.prober;
    if (compareScores(scored, this.best ?? WORST) >= 0) return;
    this.best = scored;
    const isShared = this.space === search.space;
    if (isShared && compareScores(scored, search.leader ?? WORST) >= 0) return;
    if (isShared) search.leader = scored;
    if (!isProgress(scored, this.mark)) return;
    this.mark = scored;
    this.prober.progressed();
  }
}

/** Whether `score` is markedly better than `mark`. */
export function isProgress(score: Score, mark: Score): boolean {
  if (mark.distance > 0) return score.distance < (1 - KNOBS.progress) * mark.distance;
  return score.distance === 0 && score.cost < mark.cost - KNOBS.progress * Math.abs(mark.cost);
}
