// When an optimization that cannot be proved ends by itself.
import { termValue } from "../../terms/term.js";
import { unknownsIn, usesOracles } from "../analysis/applications.js";
import { gridsFor } from "../guidance/tabulation.js";
import type { SmtoAnswer } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { magnitudeOf } from "../search/distance.js";
import { until } from "../search/scheduler.js";
import type { Incumbent } from "./incumbent.js";

const KNOBS = {
  /** A gain is too small to count below this share of the value, or the square of it of all the gains so far. */
  gain: 1e-5,
  /** Beyond this size an objective is taken to have no bound, and its gains no longer count. */
  unbounded: 1e30,
  /** The points without a gain, for each variable and one more: always `least`, and never over `most`. */
  points: { least: 50, most: 10_000 },
  /** Between the two, it ends after this many milliseconds without a gain, or as many as the gains took. */
  milliseconds: 4000,
  /** Milliseconds without a gain that end it, if calls are not what takes the time. */
  idleMilliseconds: 15_000,
  /** A finite space is covered to the end if it has so few points, or if that takes no more milliseconds. */
  proof: { points: 1000, milliseconds: 30_000 },
};

/** Resolves once the incumbent has stopped improving, unless a proof is in reach. `size` counts the points to cover. */
export async function stagnation(
  relaxation: Relaxation,
  incumbent: Incumbent,
  size: number,
  signal: AbortSignal,
): Promise<SmtoAnswer> {
  const watch = new Watch(relaxation, incumbent, size);
  await until(() => watch.isStagnant(), signal);
  return { kind: "unknown", reason: "the search stopped improving" };
}

class Watch {
  private readonly started = performance.now();
  private readonly dimension: number;
  private readonly size: number;
  private first?: number;
  /** The state of things at the last gain that counted. */
  private mark?: { readonly value: number; readonly time: number; readonly points: number };

  constructor(
    private readonly relaxation: Relaxation,
    private readonly incumbent: Incumbent,
    size: number,
  ) {
    const { terms, problem, oracles } = relaxation;
    const grids = gridsFor(relaxation, Infinity);
    this.size = Math.min(size, grids.length < oracles.length ? Infinity : grids.reduce((n, { rows }) => n + rows, 0));
    // One variable may stand for a whole structure.
    const widths = unknownsIn(terms, problem.oracles).map(({ sort }) =>
      ["Int", "Real", "Bool"].includes(sort.kind) ? 1 : 4,
    );
    this.dimension = widths.reduce((a: number, b) => a + b, 1);
  }

  isStagnant(): boolean {
    const { value: term, objective } = this.incumbent;
    if (!term) return false;
    const { oracles, problem } = this.relaxation;
    const [value, time] = [magnitudeOf(termValue(term)), performance.now()];
    const points = Math.max(0, ...oracles.map(({ assumptions }) => assumptions.length));
    if (!this.mark || this.isGain(value, this.mark.value)) this.mark = { value, time, points };
    const cost = oracles.reduce((sum, oracle) => sum + (oracle.millisecondsPerCall ?? 0), 0);
    if (this.size <= KNOBS.proof.points || this.size * cost <= KNOBS.proof.milliseconds) return false;

    const [stale, waited] = [(points - this.mark.points) / this.dimension, time - this.mark.time];
    if (waited > KNOBS.idleMilliseconds + 2 * KNOBS.points.least * this.dimension * cost) return true;
    // A solver that sees the whole objective closes in on it from the other side, with no gain to show on the way.
    const isClosingIn = objective.term.sort.kind !== "Real" && !usesOracles(objective.term, problem.oracles);
    if (stale >= KNOBS.points.most && !isClosingIn) return true;
    return stale >= KNOBS.points.least && waited > Math.max(KNOBS.milliseconds, this.mark.time - this.started);
  }

  private isGain(value: number, mark: number): boolean {
    const total = Math.abs(value - (this.first ??= mark));
    const least = KNOBS.gain * Math.max(Math.abs(value), KNOBS.gain * total);
    return Math.abs(value - mark) > least && Math.abs(value) < KNOBS.unbounded;
  }
}
