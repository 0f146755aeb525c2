// Backtracking over the values that the requirements leave, smallest first. If the values run out, there is no model.
import { and } from "../../terms/build.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Substitution, Term } from "../../terms/term.js";
import { usesOracles } from "../analysis/applications.js";
import { lister, type Listing } from "./domains.js";
import { sizeOf, type Plan } from "./plan.js";
import { Prober, type Quest } from "./prober.js";
import type { Point } from "./space.js";

/** A space of this size is walked in one pass. A larger one is walked in growing boxes, so that small models come first. */
const ONE_PASS = 2 ** 17;
/** Where the cheap requirements let few points through, a batch goes after so many rests, however small it is. */
const RESTS_PER_BATCH = 8;

/** "exhausted" is a proof that there is no model. Undefined is no finding at all. */
export type Finding = Substitution | "exhausted" | undefined;

export async function enumerate(plans: readonly Plan[], quest: Quest, signal: AbortSignal): Promise<Finding> {
  const prober = new Prober("enumeration", quest, signal);
  let complete = true;
  try {
    for (const plan of plans) {
      const finding = await new Walk(plan, quest, prober).run();
      if (typeof finding === "object") return finding;
      complete &&= finding === "exhausted";
    }
    return complete ? "exhausted" : undefined;
  } finally {
    prober.report();
  }
}

/** A step of the plan, compiled. */
interface Level {
  list(point: Point): Listing | undefined;
  readonly cheap: Compiled;
  /** The step's requirements that use oracles, and those of all steps up to this one. */
  readonly oracular?: Compiled;
  readonly oracularSoFar: Compiled;
}

class Walk {
  private readonly levels: Level[] = [];
  private readonly whole: Compiled;
  /** How many values of a wide listing this pass takes. */
  private limit = Infinity;
  private truncated = false;
  /** Some point was passed over without being refuted. */
  private doubtful = false;
  private guesses = 0;

  constructor(
    private readonly plan: Plan,
    private readonly quest: Quest,
    private readonly prober: Prober,
  ) {
    const soFar: Term[] = [];
    for (const [depth, { variable, range, clues, checks }] of plan.steps.entries()) {
      const oracular = checks.filter((literal) => usesOracles(literal, quest.oracles));
      soFar.push(...oracular);
      this.levels.push({
        list: lister(variable, range, clues, plan.variables.slice(0, depth)),
        cheap: this.compile(checks.filter((literal) => !oracular.includes(literal))),
        oracular: oracular.length > 0 ? this.compile(oracular) : undefined,
        oracularSoFar: this.compile(soFar),
      });
    }
    this.whole = this.compile(plan.requirements);
  }

  async run(): Promise<Finding> {
    const wide = this.plan.steps.filter(({ breadth }) => breadth > 1).length;
    const growth = wide > 1 ? 2 : 8;
    for (this.limit = sizeOf([this.plan]) <= ONE_PASS ? ONE_PASS : growth; ; this.limit *= growth) {
      this.truncated = false;
      const model = await this.extend([[]], 0);
      if (model || this.prober.isSpent) return model;
      if (!this.truncated) return this.doubtful ? undefined : "exhausted";
    }
  }

  /** Goes on from points that have values for the first `depth` variables. They travel in batches, for the oracles' sake. */
  private async extend(points: readonly Point[], depth: number): Promise<Substitution | undefined> {
    const level = this.levels.at(depth);
    if (!level) return this.finish(points);
    let batch: Point[] = [];
    let [size, rests] = [this.quest.spending.batchSize, 0];
    for (const point of points) {
      const listing = level.list(point);
      this.doubtful ||= !listing;
      let allowance = listing?.wide ? this.limit : Infinity;
      for (const value of listing?.values ?? []) {
        if (allowance-- === 0) {
          this.truncated = true;
          break;
        }
        const longer = [...point, value];
        if (level.cheap(longer) !== false) batch.push(longer);
        const tired = this.prober.tick();
        if (tired) await this.prober.rest();
        if (batch.length < size && !(tired && ++rests >= RESTS_PER_BATCH && batch.length > 0)) continue;

        const guesses = this.guesses;
        const model = await this.extend(await this.sift(batch, level), depth + 1);
        if (model || this.prober.isSpent) return model;
        [batch, size, rests] = [[], this.quest.spending.batchSize, 0];
        if (this.guesses > guesses && depth > 0 && this.levels[depth - 1].oracularSoFar(point) === false) break;
      }
    }
    return batch.length === 0 ? undefined : this.extend(await this.sift(batch, level), depth + 1);
  }

  /** Drops the points that the oracles refute. Costly oracles are not asked yet: only what they have said counts. */
  private async sift(points: readonly Point[], { oracular }: Level): Promise<readonly Point[]> {
    if (!oracular) return points;
    const results = await this.prober.resolve(oracular, points);
    return points.filter((_, i) => results[i] !== false);
  }

  private async finish(points: readonly Point[]): Promise<Substitution | undefined> {
    for (const point of points) {
      const { isCheap } = this.quest.spending;
      const [holds] = await this.prober.resolve(this.whole, [point]);
      if (holds === false) continue;
      const stuck = holds === undefined && isCheap && this.quest.spending.isCheap;
      const outcome = stuck ? false : await this.prober.guess(this.plan, point);
      if (typeof outcome === "object") return outcome;
      this.guesses++;
      this.doubtful ||= !outcome;
    }
    return undefined;
  }

  private compile(literals: readonly Term[]): Compiled {
    return this.prober.compile(and(literals), this.plan.variables);
  }
}
