import type { Random } from "../../support/random.js";
import { neighbour, shifted, type Axis, type Move } from "./moves.js";
import { isProgress } from "./scorer.js";
import { compareScores, type Score } from "./search.js";
import type { Point } from "./space.js";

/** Hill climbing towards a lower score. A shift that helps is tried again at twice the length. */
export class Climber {
  /** The moves since the score last fell by a fair amount. */
  stale = 0;
  private readonly strides: number[];
  /** The sum of recent helpful shifts, which points along a valley. */
  private readonly drift: number[];
  private followUp?: readonly number[];

  constructor(
    public point: Point,
    public score: Score,
    private readonly axes: readonly Axis[],
    private readonly random: Random,
  ) {
    this.strides = axes.map(() => 0);
    this.drift = axes.map(() => 0);
  }

  propose(): Move {
    const { point, axes, random, followUp } = this;
    this.followUp = undefined;
    if (followUp) return shifted(point, followUp, axes);
    if (!random.chance(0.1) || !this.drift.some(Boolean)) return neighbour(point, axes, this.strides, random);
    const factor = 2 ** (4 * random.float() - 3);
    const along = this.drift.map((delta) => factor * delta);
    return shifted(point, along, axes);
  }

  /** Moves if that is no worse. */
  offer({ point, deltas }: Move, score: Score): void {
    this.stale = isProgress(score, this.score) ? 0 : this.stale + 1;
    const order = compareScores(score, this.score);
    if (order > 0) return;
    if (order < 0 && deltas) {
      this.followUp = deltas.map((delta) => 2 * delta);
      for (const [i, delta] of deltas.entries()) {
        this.strides[i] = Math.abs(delta) || this.strides[i];
        this.drift[i] = 0.8 * this.drift[i] + delta;
      }
    }
    this.point = point;
    this.score = score;
  }
}
