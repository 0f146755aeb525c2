// Hill climbing on the distance to a model, with restarts. It can only find models: its failure says nothing.
import type { Random } from "../../support/random.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Term } from "../../terms/term.js";
import { exposedApplications, unknownsIn, usesOracles } from "../analysis/applications.js";
import { Climber } from "../search/climber.js";
import { magnitudeOf, scaled } from "../search/distance.js";
import { scattered, type Move } from "../search/moves.js";
import type { Prober } from "../search/prober.js";
import { Scorer } from "../search/scorer.js";
import { compareScores, type Score } from "../search/search.js";
import { isScalar, type Point, type Space } from "../search/space.js";
import { Starts } from "../search/starts.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** For each variable: how many moves without progress end a climb. */
  patience: 40,
  /** The most evaluations that may be saved up for fresh starts. */
  credit: 1000,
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
  private readonly starts: Starts;
  /** The numeric arguments of the innermost oracle applications. */
  private readonly aims: readonly Compiled[];
  private climber?: Climber;
  /** Whether the oracles' answers have ever told a better point from a worse. */
  private sloped = false;
  /** The evaluations that may have gone into fresh starts by now. */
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
    this.starts = new Starts(prober, this.scorer);
    const numeric = [...args].filter((arg) => NUMERIC.includes(arg.sort.kind) && varies(arg));
    this.aims = numeric.slice(0, KNOBS.aims).map((arg) => prober.compile(arg, space.variables));
  }

  async run(): Promise<void> {
    while (!this.prober.isSpent) {
      const { batchSize, cost = 1 } = this.prober.search.budget;
      const { moves } = await this.scorer.gather(batchSize, () => this.propose());
      this.credit += (moves.length * cost) / KNOBS.evaluation;
      const scores = await this.scorer.score(moves.map(({ point }) => point));
      for (const [i, move] of moves.entries()) this.offer(move, scores[i]);
    }
  }

  private offer(move: Move, score: Score): void {
    if (score.distance === Infinity) return;
    const { climber } = this;
    this.sloped ||= climber !== undefined && compareScores(score, climber.score) !== 0;
    const isStuck = !climber || climber.stale > KNOBS.patience * this.starts.axes.length;
    if (climber && !(move.fresh && isStuck)) climber.offer(move, score);
    else this.climber = new Climber(move.point, score, this.starts.axes, this.random);
  }

  /** A neighbour of the best point so far, or a fresh start. */
  private propose(): Move | Promise<Move> {
    const { climber, starts } = this;
    const mayRestart = this.credit >= starts.evaluations;
    this.credit = Math.min(this.credit + 1, starts.evaluations + KNOBS.credit);
    return climber && !(mayRestart && this.random.chance(this.sloped ? 0.1 : 0.7)) ? climber.propose() : this.start();
  }

  /**
   * A random point, brought to satisfy the cheap requirements. Oracles tend to be interesting where their arguments
   * are small, which the variables need not be, so most starts first aim the arguments at small random targets.
   */
  private async start(): Promise<Move> {
    let point: Point = this.starts.draw();
    if (this.aims.length > 0 && this.random.chance(0.7)) {
      const scale = scattered(this.random, -3, 4);
      const targets = this.aims.map(() => scale * (2 * this.random.float() - 1));
      const miss = (at: Point): number =>
        this.aims.reduce((sum, aim, i) => sum + scaled((magnitudeOf(aim(at) ?? NaN) - targets[i]) / scale), 0);
      point = await this.starts.climb(point, miss, 0.1 * targets.length);
    }
    return { point: await this.starts.climb(point, (at) => this.scorer.violation(at), 0), fresh: true };
  }
}
