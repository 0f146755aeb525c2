// Hill climbing on the distance to a model, with restarts. It can only find models: its failure says nothing.
import type { Random } from "../../support/random.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Term } from "../../terms/term.js";
import { exposedApplications, unknownsIn, usesOracles } from "../analysis/applications.js";
import { Climber } from "../search/climber.js";
import { magnitudeOf, scaled } from "../search/distance.js";
import { axesOf, scattered, type Axis, type Move } from "../search/moves.js";
import type { Prober } from "../search/prober.js";
import { Scorer } from "../search/scorer.js";
import { compareScores, type Score } from "../search/search.js";
import { isScalar, type Point, type Space } from "../search/space.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** For each variable: how many moves without progress end a climb. */
  patience: { cheap: 25, oracular: 40 },
  /** A climb over the oracle-free requirements is cut off after this many times its patience. */
  stamina: 40,
  /** Roughly the milliseconds of one evaluation. The work of choosing a call should match what the call costs. */
  evaluation: 0.005,
  /** The most oracle arguments that a start aims at small values. */
  aims: 16,
  /** Enumeration has a space of so many points to itself, as it soon covers them all. */
  smallSpace: 2 ** 17,
};

const NUMERIC = ["Int", "Real", "FloatingPoint"];

export const localSearch: Method = {
  name: "local search",
  enter({ space, coverage }) {
    if (!space?.variables.length || !space.variables.every(({ sort }) => isScalar(sort))) return undefined;
    if (coverage.size <= KNOBS.smallSpace) return undefined;
    return { opening: coverage.plans ? 0 : 16, share: 1, run: (prober) => new LocalSearch(space, prober).run() };
  },
};

/** Only points that satisfy the oracle-free requirements are shown to the oracles, whose answers then give the slope. */
class LocalSearch {
  private readonly random: Random;
  private readonly scorer: Scorer;
  private readonly axes: readonly Axis[];
  /** The numeric arguments of the innermost oracle applications. */
  private readonly aims: readonly Compiled[];
  private climber?: Climber;
  /** Whether the oracles' answers have ever told a better point from a worse. */
  private sloped = false;
  /** The evaluations that may go into fresh starts. */
  private credit = 0;

  constructor(
    space: Space,
    private readonly prober: Prober,
  ) {
    const { oracles } = prober.search;
    const varies = (term: Term): boolean => !usesOracles(term, oracles) && unknownsIn(term, oracles).length > 0;
    const args = new Set(exposedApplications(space.requirements, oracles).flatMap((application) => application.args));
    this.random = prober.random;
    this.scorer = new Scorer(prober, space);
    this.axes = axesOf(space, this.random);
    const numeric = [...args].filter((arg) => NUMERIC.includes(arg.sort.kind) && varies(arg));
    this.aims = numeric.slice(0, KNOBS.aims).map((arg) => prober.compile(arg, space.variables));
  }

  async run(): Promise<void> {
    while (!this.prober.isSpent) {
      const moves = await this.candidates();
      const scores = await this.scorer.score(moves.map(({ point }) => point));
      for (const [i, move] of moves.entries()) this.offer(move, scores[i]);
    }
  }

  private offer(move: Move, score: Score): void {
    if (score.distance === Infinity) return;
    const { climber } = this;
    this.sloped ||= climber !== undefined && compareScores(score, climber.score) !== 0;
    const isStuck = !climber || climber.stale > KNOBS.patience.oracular * this.axes.length;
    if (climber && !(move.fresh && isStuck)) climber.offer(move, score);
    else this.climber = new Climber(move.point, score, this.axes, this.random);
  }

  /** A batch of points that satisfy the cheap requirements: neighbours of the best so far, and fresh starts. */
  private async candidates(): Promise<Move[]> {
    const { batchSize, cost = 1 } = this.prober.search.budget;
    const moves: Move[] = [];
    for (let tries = 0; moves.length === 0 || (moves.length < batchSize && tries < 8 * batchSize); tries++) {
      const { climber } = this;
      const restarts = !climber || (this.credit >= 0 && this.random.chance(this.sloped ? 0.1 : 0.7));
      const move = restarts ? await this.start() : climber.propose();
      if (this.prober.tick()) await this.prober.rest();
      const feasible = this.scorer.violation(move.point) === 0;
      if (feasible) moves.push(move);
      this.credit = Math.min(this.credit + 1 + (feasible ? cost / KNOBS.evaluation : 0), 1000);
    }
    return moves;
  }

  /**
   * A random point, brought to satisfy the cheap requirements. Oracles tend to be interesting where their arguments
   * are small, which the variables need not be, so most starts first aim the arguments at small random targets.
   */
  private async start(): Promise<Move> {
    let point: Point = this.axes.map((axis) => axis.draw());
    if (this.aims.length > 0 && this.random.chance(0.7)) {
      const scale = scattered(this.random, -3, 4);
      const targets = this.aims.map(() => scale * (2 * this.random.float() - 1));
      const miss = (at: Point): number =>
        this.aims.reduce((sum, aim, i) => sum + scaled((magnitudeOf(aim(at) ?? NaN) - targets[i]) / scale), 0);
      point = await this.descend(point, miss, 0.1 * targets.length);
    }
    return { point: await this.descend(point, (at) => this.scorer.violation(at), 0), fresh: true };
  }

  private async descend(point: Point, distance: (point: Point) => number, enough: number): Promise<Point> {
    const score = (at: Point): Score => ({ distance: distance(at), cost: 0 });
    const climber = new Climber(point, score(point), this.axes, this.random);
    const patience = KNOBS.patience.cheap * this.axes.length;
    for (let step = 0; step < KNOBS.stamina * patience; step++) {
      if (climber.score.distance <= enough || climber.stale >= patience) break;
      const move = climber.propose();
      climber.offer(move, score(move.point));
      this.credit--;
      if (this.prober.tick()) await this.prober.rest();
    }
    return climber.point;
  }
}
