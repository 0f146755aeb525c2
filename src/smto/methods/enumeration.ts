// Backtracking over the values that the requirements leave, smallest first. If the values run out, there is no model.
import { and } from "../../terms/build.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import type { Term, Value } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { unknownsIn, usesOracles } from "../analysis/applications.js";
import { lister, type Listing } from "../search/domains.js";
import { coverageOf, maySpanLittle, sizeOf, type Coverage, type Plan } from "../search/plan.js";
import type { Prober } from "../search/prober.js";
import type { Search } from "../search/search.js";
import type { Point } from "../search/space.js";
import type { Exhaustion, Method } from "./method.js";

const KNOBS = {
  /** Without oracles, it is used only where it is quicker than one call to the solver. */
  plain: { terms: 1500, operations: 300_000 },
  /** So many points are walked in one pass. More are walked in growing boxes, so that small models come first. */
  onePass: 2 ** 17,
  /** Where the cheap requirements let few points through, a batch goes after so many rests, however small it is. */
  restsPerBatch: 8,
  /** The calls that it may make before the solver's first. */
  opening: 16,
  /** Its share where it walks one variable from the end that the objective prefers, so that its first model is the best. */
  orderedShare: 8,
  /**
   * It goes before the others if it would cover the space in so many milliseconds. Up to `points`, calls are taken to be
   * `batched` times quicker than the first ones were. Unless the space is `tiny`, the others first get a few calls.
   */
  soon: { milliseconds: 1000, points: 4096, batched: 8, tiny: 256, others: { share: 0.05, calls: 300 } },
};

export const enumeration: Method = {
  name: "enumeration",
  takesPlainProblems: true,
  enter(search) {
    if (search.isPlain ? !isTrivial(search) : !search.coverage.plans) return undefined;
    const isInformed = search.budget.isRationed && search.coverage.size * search.used.length <= search.budget.allowance;
    const isOrdered = search.coverage.plans?.every(({ steps }) => steps.length === 1 && steps[0].from);
    return {
      opening: KNOBS.opening,
      share: isOrdered ? KNOBS.orderedShare : 1,
      isInformed,
      get isDecisive() {
        return isSoonCovered(search);
      },
      run: (prober) => enumerate(prober),
    };
  },
};

/** An optimum takes every point anyway, but one model among many may be found in far fewer calls. */
function isSoonCovered({ budget, coverage: { size }, used, incumbent }: Search): boolean {
  const { points, milliseconds, batched, tiny, others } = KNOBS.soon;
  if (budget.isRationed || used.length === 0) return false;
  const cost = budget.cost ?? 0;
  const isQuick = size <= points ? size * cost <= batched * milliseconds : cost > 0 && size * cost <= milliseconds;
  if (!isQuick || (cost > 0 && !budget.isCheap)) return false;
  return size <= tiny || incumbent !== undefined || budget.calls >= Math.min(others.share * size, others.calls);
}

function isTrivial(search: Search): boolean {
  const terms = subterms([...search.literals, ...search.objectives]);
  if (terms.length > KNOBS.plain.terms || !maySpanLittle(terms)) return false;
  return search.coverage.size * terms.length <= KNOBS.plain.operations;
}

/** "doubtful" if some point was passed over without being refuted. A coverage is a far smaller one to go on with. */
type Ending = "exhausted" | "doubtful" | Coverage;

/** Walks the search's own coverage, or another that has every model too. */
export async function enumerate(prober: Prober, whole = prober.search.coverage): Promise<Exhaustion | undefined> {
  for (let coverage = whole; ;) {
    const ending = await cover(coverage, prober);
    if (typeof ending === "string") return ending === "exhausted" ? { lemmas: coverage.lemmas } : undefined;
    coverage = ending;
  }
}

async function cover({ plans = [], size }: Coverage, prober: Prober): Promise<Ending> {
  let whole: Ending = "exhausted";
  for (const plan of plans) {
    const ending = await new Walk(plan, size, prober).run();
    if (typeof ending === "object") return ending;
    if (ending === "doubtful") whole = ending;
  }
  return whole;
}

/** A step of the plan, compiled. */
interface Level {
  list(point: Point): Listing | undefined;
  readonly cheap: Compiled;
  /** The step's requirements that use oracles, and those of all steps up to this one. */
  readonly oracular?: Compiled;
  readonly oracularSoFar: Compiled;
  /** Set from the step on that settles an oracle-free objective. */
  readonly objective?: Compiled;
}

class Walk {
  private readonly search: Search;
  private readonly levels: Level[] = [];
  private readonly whole: Compiled;
  private readonly objective?: Compiled;
  /** How many values of a wide listing this pass takes. */
  private limit = Infinity;
  private truncated = false;
  private doubtful = false;
  private guesses = 0;
  /** The best value for which the space was last measured, and the smaller space that it left. */
  private measured?: Term;
  private narrower?: Coverage;

  constructor(
    private readonly plan: Plan,
    private readonly size: number,
    private readonly prober: Prober,
  ) {
    const { oracles } = (this.search = prober.search);
    const goal = plan.objective?.term;
    this.objective = goal && prober.compile(goal, plan.variables);
    const soFar: Term[] = [];
    for (const [depth, step] of plan.steps.entries()) {
      const oracular = step.checks.filter((literal) => usesOracles(literal, oracles));
      const known = plan.variables.slice(0, depth + 1);
      const isSettled =
        goal && !usesOracles(goal, oracles) && unknownsIn(goal, oracles).every((x) => known.includes(x));
      soFar.push(...oracular);
      this.levels.push({
        list: lister(step, known.slice(0, -1)),
        cheap: this.compile(step.checks.filter((literal) => !oracular.includes(literal))),
        oracular: oracular.length > 0 ? this.compile(oracular) : undefined,
        oracularSoFar: this.compile(soFar),
        objective: isSettled ? this.objective : undefined,
      });
    }
    this.whole = this.compile(plan.requirements);
  }

  async run(): Promise<Ending> {
    const wide = this.plan.steps.filter(({ breadth }) => breadth > 1).length;
    const growth = wide > 1 ? 2 : 8;
    for (this.limit = sizeOf([this.plan]) <= KNOBS.onePass ? KNOBS.onePass : growth; ; this.limit *= growth) {
      this.truncated = false;
      await this.extend([[]], 0);
      if (this.isOver) return this.narrower ?? "doubtful";
      if (!this.truncated) return this.doubtful ? "doubtful" : "exhausted";
    }
  }

  private get isOver(): boolean {
    return this.narrower !== undefined || this.prober.isSpent;
  }

  /** Goes on from points that have values for the first `depth` variables. They travel in batches, for the oracles' sake. */
  private async extend(points: readonly Point[], depth: number): Promise<void> {
    const level = this.levels.at(depth);
    if (!level) return this.finish(points);
    let batch: Point[] = [];
    let [size, rests] = [this.search.budget.batchSize, 0];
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
        if (this.isOpen(longer, level)) batch.push(longer);
        const tired = this.prober.tick();
        if (tired) await this.rest();
        if (this.narrower) return;
        if (batch.length < size && !(tired && ++rests >= KNOBS.restsPerBatch && batch.length > 0)) continue;

        const guesses = this.guesses;
        await this.extend(await this.sift(batch, level), depth + 1);
        if (this.isOver) return;
        [batch, size, rests] = [[], this.search.budget.batchSize, 0];
        if (this.guesses > guesses && depth > 0 && this.levels[depth - 1].oracularSoFar(point) === false) break;
      }
    }
    if (batch.length > 0) await this.extend(await this.sift(batch, level), depth + 1);
  }

  /** Whether the point may lead to a better model. With costly oracles, what they have said counts at once. */
  private isOpen(point: Point, { cheap, objective, oracular }: Level): boolean {
    if (cheap(point) === false || (objective && !this.mayImprove(objective(point)))) return false;
    return this.search.budget.isCheap || oracular?.(point) !== false;
  }

  private mayImprove(value: Value | undefined): boolean {
    const { incumbent } = this.search;
    // A best value that is no literal, such as a root, cannot be compared.
    this.doubtful ||= incumbent?.value !== undefined && incumbent.value.kind !== "literal";
    return !incumbent || value === undefined || incumbent.isBeatenBy(value);
  }

  /** Drops the points that cheap oracles refute. Costly ones are asked only about whole guesses. */
  private async sift(points: readonly Point[], { oracular }: Level): Promise<readonly Point[]> {
    if (!oracular || !this.search.budget.isCheap) return points;
    const results = await this.prober.resolve(oracular, points);
    return points.filter((_, i) => results[i] !== false);
  }

  private async finish(points: readonly Point[]): Promise<void> {
    const { prober, objective, search } = this;
    const truths = await prober.resolve(this.whole, points);
    const models = points.filter((_, i) => truths[i] === true);
    const values = objective ? await prober.resolve(objective, models) : [];
    const valueAt = new Map(models.map((point, i) => [point, values.at(i)]));
    this.doubtful ||= truths.includes(undefined);
    for (const point of points.filter((point) => !valueAt.has(point) && prober.hasPaidFor(point)))
      await this.guess(point);
    // A later point of a batch is often a better one, and guessing it first spares the others a round.
    for (const point of search.incumbent ? models.toReversed() : models) {
      if (this.mayImprove(valueAt.get(point)) || prober.hasPaidFor(point)) await this.guess(point);
    }
  }

  private async guess(point: Point): Promise<void> {
    const holds = await this.prober.guess(this.plan, point);
    this.doubtful ||= holds === undefined;
    this.guesses++;
  }

  /** A better model may leave far fewer points that could beat it. */
  private async rest(): Promise<void> {
    await this.prober.rest();
    const { incumbent, literals, problem, space } = this.search;
    if (!incumbent || !space || incumbent.value === this.measured || !this.levels.at(-1)?.objective) return;
    this.measured = incumbent.value;
    const coverage = coverageOf([...literals, incumbent.bound], problem, incumbent.objective);
    if (coverage.size < this.size / 2) this.narrower = coverage;
  }

  private compile(literals: readonly Term[]): Compiled {
    return this.prober.compile(and(literals), this.plan.variables);
  }
}
