// Points at which the oracle-free requirements hold, for a method to start from.
import { eq } from "../../terms/build.js";
import { termValue, valueTerm, type Term } from "../../terms/term.js";
import { isValue, withDefaults } from "../../terms/values/values.js";
import { usesOracles } from "../analysis/applications.js";
import { Climber } from "./climber.js";
import { axesOf, type Axis } from "./moves.js";
import type { Prober } from "./prober.js";
import type { Scorer } from "./scorer.js";
import type { Score } from "./search.js";
import type { Point } from "./space.js";

const KNOBS = {
  /** For each variable: how many moves without progress end a climb. */
  patience: 25,
  /** A climb is cut off after this many times its patience. */
  stamina: 40,
  /** The climbs that may fail before the solver is asked. */
  climbs: 3,
  /** The solver's time for one query, in milliseconds. */
  solverMilliseconds: 2000,
};

export class Starts {
  readonly axes: readonly Axis[];
  /** How many points its climbs have evaluated. */
  evaluations = 0;

  constructor(
    private readonly prober: Prober,
    private readonly scorer: Scorer,
  ) {
    this.axes = axesOf(scorer.space, prober.random);
  }

  draw(): Point {
    return this.axes.map((axis) => axis.draw());
  }

  /** One near `point`, found by hill climbing or else by the solver. Undefined if there seems to be none. */
  async near(point: Point): Promise<Point | undefined> {
    for (let climbs = 0; climbs < KNOBS.climbs; climbs++) {
      const found = await this.climb(climbs === 0 ? point : this.draw(), (at) => this.scorer.violation(at), 0);
      if (this.scorer.violation(found) === 0) return found;
    }
    return this.solved(point);
  }

  /** Lowers a distance that takes no call, until that is `enough` or it gets no further. */
  async climb(point: Point, distance: (point: Point) => number, enough: number): Promise<Point> {
    const score = (at: Point): Score => ({ distance: distance(at), cost: 0 });
    const climber = new Climber(point, score(point), this.axes, this.prober.random);
    const patience = KNOBS.patience * this.axes.length;
    for (let step = 0; step < KNOBS.stamina * patience; step++) {
      if (climber.score.distance <= enough || climber.stale >= patience) break;
      const move = climber.propose();
      climber.offer(move, score(move.point));
      this.evaluations++;
      if (this.prober.tick()) await this.prober.rest();
    }
    return climber.point;
  }

  /** The solver's model, with as many of the point's values as it will readily keep. */
  async solved(point?: Point): Promise<Point | undefined> {
    const { prober, scorer } = this;
    const { variables, requirements } = scorer.space;
    const assertions = requirements.filter((literal) => !usesOracles(literal, prober.search.oracles));
    let hints: Term[] = point ? variables.map((x, i) => eq(x, valueTerm(point[i], x.sort))) : [];
    for (;;) {
      const answer = await prober.solve({ assertions, assuming: hints, timeoutMs: KNOBS.solverMilliseconds });
      if (answer.kind === "sat") {
        const values = [...withDefaults(answer.model, variables).values()];
        return values.every(isValue) && scorer.violation(values.map(termValue)) === 0
          ? values.map(termValue)
          : undefined;
      }
      if (answer.kind === "unknown" || answer.core.length === 0) return undefined;
      const dropped = prober.random.pick(answer.core);
      hints = hints.filter((hint) => hint !== dropped && (!answer.core.includes(hint) || prober.random.chance(0.5)));
    }
  }
}
