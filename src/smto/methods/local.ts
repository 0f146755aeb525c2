// Local search on the compiled formula. It can only find models: its failure says nothing.
import { Random } from "../../support/random.js";
import { and } from "../../terms/build.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Substitution, Term } from "../../terms/term.js";
import { exposedApplications, unknownsIn, usesOracles } from "../analysis/applications.js";
import { Climber } from "./climber.js";
import { distanceTo, magnitudeOf, scaled } from "./distance.js";
import { axesOf, scattered, type Axis, type Move } from "./moves.js";
import { Prober, type Quest } from "./prober.js";
import { spaceOf, type Point, type Space } from "./space.js";

/** For each variable: how many moves without progress end a climb. */
const PATIENCE = { cheap: 25, oracular: 40 };
/** A climb over the cheap requirements is cut off after this many times its patience. */
const STAMINA = 40;
/** Roughly the time of one evaluation. The work that goes into choosing a call should match what the call costs. */
const EVALUATION_MILLISECONDS = 0.005;
const MAX_AIMS = 16;
const NUMERIC = ["Int", "Real", "FloatingPoint"];

export async function searchLocally(
  literals: readonly Term[],
  quest: Quest,
  signal: AbortSignal,
): Promise<Substitution | undefined> {
  const space = spaceOf(literals, quest.oracles);
  if (space.variables.length === 0) return undefined;
  const prober = new Prober("local search", quest, signal);
  try {
    return await new LocalSearch(space, quest, prober).run();
  } finally {
    prober.report();
  }
}

/** Only points that satisfy the oracle-free requirements are shown to the oracles, whose answers then give the slope. */
class LocalSearch {
  private readonly random: Random;
  private readonly axes: readonly Axis[];
  private readonly cheap: Compiled;
  private readonly oracular: Compiled;
  /** The numeric arguments of the innermost oracle applications. */
  private readonly aims: readonly Compiled[];
  private climber?: Climber;
  /** Whether the oracles' answers have ever told a better point from a worse. */
  private sloped = false;
  /** The evaluations that may go into fresh starts. */
  private credit = 0;

  constructor(
    private readonly space: Space,
    private readonly quest: Quest,
    private readonly prober: Prober,
  ) {
    const { oracles, context } = quest;
    const asks = (term: Term): boolean => usesOracles(term, oracles);
    const compile = (term: Term): Compiled => prober.compile(term, space.variables);
    const varies = (term: Term): boolean => !asks(term) && unknownsIn(term, oracles).length > 0;
    const args = new Set(exposedApplications(space.requirements, oracles).flatMap((application) => application.args));
    this.random = new Random(context.seed);
    this.axes = axesOf(space, this.random);
    this.cheap = compile(distanceTo(and(space.requirements.filter((literal) => !asks(literal))), asks));
    this.oracular = compile(distanceTo(and(space.requirements.filter(asks)), asks));
    const numeric = [...args].filter((arg) => NUMERIC.includes(arg.sort.kind) && varies(arg));
    this.aims = numeric.slice(0, MAX_AIMS).map(compile);
  }

  async run(): Promise<Substitution | undefined> {
    while (!this.prober.isSpent) {
      const moves = await this.candidates();
      const points = moves.map(({ point }) => point);
      const { isCheap } = this.quest.spending;
      const scores = await this.prober.resolve(this.oracular, points);
      for (const [i, move] of moves.entries()) {
        if (scores[i] === 0 || (scores[i] === undefined && !isCheap)) {
          const outcome = await this.prober.guess(this.space, move.point);
          if (typeof outcome === "object") return outcome;
          scores[i] = scores[i] === 0 ? undefined : this.oracular(move.point);
        }
        this.offer(move, (scores[i] as number | undefined) ?? Infinity);
      }
    }
    return undefined;
  }

  private offer(move: Move, score: number): void {
    if (score === Infinity) return;
    const { climber } = this;
    this.sloped ||= climber !== undefined && score !== climber.score;
    if (climber && !(move.fresh && climber.stale > PATIENCE.oracular * this.axes.length)) climber.offer(move, score);
    else this.climber = new Climber(move.point, score, this.axes, this.random);
  }

  /** A batch of points that satisfy the cheap requirements: neighbours of the best so far, and fresh starts. */
  private async candidates(): Promise<Move[]> {
    const { batchSize, cost = 1 } = this.quest.spending;
    const moves: Move[] = [];
    for (let tries = 0; moves.length === 0 || (moves.length < batchSize && tries < 8 * batchSize); tries++) {
      const { climber } = this;
      const restarts = !climber || (this.credit >= 0 && this.random.chance(this.sloped ? 0.1 : 0.7));
      const move = restarts ? await this.start() : climber.propose();
      if (this.prober.tick()) await this.prober.rest();
      const feasible = this.violation(move.point) === 0;
      if (feasible) moves.push(move);
      this.credit = Math.min(this.credit + 1 + (feasible ? cost / EVALUATION_MILLISECONDS : 0), 1000);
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
    return { point: await this.descend(point, (at) => this.violation(at), 0), fresh: true };
  }

  private async descend(point: Point, score: (point: Point) => number, enough: number): Promise<Point> {
    const climber = new Climber(point, score(point), this.axes, this.random);
    const patience = PATIENCE.cheap * this.axes.length;
    for (let step = 0; climber.score > enough && climber.stale < patience && step < STAMINA * patience; step++) {
      const move = climber.propose();
      climber.offer(move, score(move.point));
      this.credit--;
      if (this.prober.tick()) await this.prober.rest();
    }
    return climber.point;
  }

  private violation(point: Point): number {
    return (this.cheap(point) as number | undefined) ?? Infinity;
  }
}
