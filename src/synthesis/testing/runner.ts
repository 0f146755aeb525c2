// Running the inputs of one property past the oracles, batch by batch.
import { applicationsIn } from "../../smto/analysis/applications.js";
import { Random } from "../../support/random.js";
import { Stopped, within, yieldControl } from "../../support/stop.js";
import type { Substitution, Variable } from "../../terms/term.js";
import type { SynthesisContext } from "../problem.js";
import type { Draft } from "./generation/coordinates.js";
import { keyOf, type Coverage } from "./coverage.js";
import { Generators } from "./generation/generators.js";
import type { Point } from "./premises/inputs.js";
import type { Property, Trial } from "./property.js";
import { WIDEST, type SizeLimit } from "./generation/size.js";
import { Seeds } from "./seeds.js";

const KNOBS = {
  /** Batches grow from one input, so a wrong candidate costs few calls and a right one few round trips. */
  batch: { most: 1024, milliseconds: 100 },
  /** A batch has hung once it has taken this factor of what was expected, plus these milliseconds. */
  hung: { factor: 20, milliseconds: 2000, most: 3 },
  /** So many drafts in a row with no new input among them mean that drawing has no more to give. */
  stale: 2000,
  /** The solver helps once fewer than one in `ratio` of at least `after` drafts have met the premises. */
  starved: { after: 48, ratio: 24 },
  /** The latest so many stored answers are replayed, and the thread is yielded after each `slice`. */
  replay: { most: 100_000, slice: 2048 },
};

/** Each method yields an input that fails, if it has met one. */
export class Runner {
  /** The distinct inputs that it has judged, and those among them that passed. */
  tried = 0;
  passed = 0;
  /** Called after each batch in which nothing failed. */
  onBatch?: () => void;
  readonly seeds: Seeds;
  readonly generators: Generators;
  private mixture?: Iterator<Draft>;
  private readonly seen = new Set<string>();
  private readonly random: Random;
  private drafts = { all: 0, admitted: 0, stale: 0 };
  private hangs = 0;

  constructor(
    readonly property: Property,
    readonly limit: SizeLimit,
    private readonly coverage: Coverage,
    private readonly context: SynthesisContext,
  ) {
    this.seeds = new Seeds(property, context);
    this.generators = new Generators(property, limit, context.seed);
    this.random = new Random(context.seed);
  }

  /** No new input is to be had, so there may be only finitely many. */
  get exhausted(): boolean {
    const isStale = this.drafts.stale >= KNOBS.stale && !(this.isStarved && this.seeds.canGrow);
    return isStale || this.seeds.complete || this.tried >= this.property.inputs.size;
  }

  get hasEnded(): boolean {
    return this.exhausted || this.hangs >= KNOBS.hung.most;
  }

  /** What the oracles have already said costs nothing. */
  async replay(): Promise<Point | undefined> {
    const { inputs, conclusion, oracles } = this.property;
    const applications = applicationsIn(conclusion, new Map(oracles.map((oracle) => [oracle.symbol, oracle])));
    for (const { oracle, args } of applications) {
      const positions = inputs.variables.map((v) => args.indexOf(v));
      if (positions.includes(-1) || !args.every((arg) => inputs.variables.includes(arg as Variable))) continue;
      for (const [k, assumption] of oracle.assumptions.slice(-KNOBS.replay.most).entries()) {
        if (k % KNOBS.replay.slice === KNOBS.replay.slice - 1) await yieldControl(this.context.signal);
        const point = positions.map((position) => assumption.inputs[position]);
        if (!inputs.admits(point)) continue;
        const trial = this.property.recall(point);
        if (trial.outcome === "failed") return point;
        this.coverage.add(inputs.variables, trial);
      }
    }
    return undefined;
  }

  /** Up to `count` new inputs from the drafts. */
  async run(drafts: Iterator<Draft>, count: number): Promise<Point | undefined> {
    for (const end = this.tried + count; this.tried < end;) {
      const points = this.take(drafts, Math.min(this.batchSize, end - this.tried), KNOBS.starved.after);
      const failure = failureIn(await this.judge(points));
      if (failure || points.length === 0) return failure;
    }
    return undefined;
  }

  /** One batch of at most `count` inputs of every kind. */
  async step(counterexamples: readonly Substitution[], count: number): Promise<Point | undefined> {
    this.mixture ??= this.generators.mixture(counterexamples, this.seeds.points);
    const size = Math.min(this.batchSize, count);
    const drawn = this.take(this.mixture, size, 4 * size + KNOBS.starved.after);
    const solved = this.isStarved && this.seeds.canGrow ? await this.seeds.more(this.limit.cheap) : [];
    const usable = solved.filter((point) => this.property.inputs.admits(point) && this.isUnseen(point));
    if (usable.length > 0) this.drafts.stale = 0;
    return failureIn(await this.judge([...usable, ...drawn]));
  }

  /** Tries ever larger numbers, up to this many bits, for as long as the oracles keep up. */
  async grow(most: number): Promise<Point | undefined> {
    const { limit } = this;
    const widest = this.admitted(this.generators.ofSize(WIDEST, 0));
    if (!limit.limited && widest.length > 0 && widest.every((point) => this.isAnswered(point))) limit.lift();
    for (let bits = limit.next, attempt = 0; bits !== undefined && limit.largest < most; bits = limit.next) {
      const points = this.admitted(this.generators.ofSize(bits, attempt));
      const started = performance.now();
      const trials = await this.judge(points.filter((point) => this.isUnseen(point)));
      const calls = trials.filter(({ isNew }) => isNew).length;
      if (failureIn(trials)) return failureIn(trials);
      // A stored answer says nothing of what a call costs.
      if (points.length > 0 && calls === 0 && ++attempt < bits) continue;
      if (points.length === 0) limit.skip(bits);
      else if (!limit.limited) limit.record(bits, (performance.now() - started) / Math.max(calls, 1));
      attempt = 0;
    }
    return undefined;
  }

  private get isStarved(): boolean {
    const { all, admitted } = this.drafts;
    const isRare = (met: number, of: number): boolean => of >= KNOBS.starved.after && met * KNOBS.starved.ratio < of;
    return isRare(admitted, all) || (this.property.inputs.opaque.length > 0 && isRare(this.passed, this.tried));
  }

  private get batchSize(): number {
    const { millisecondsPerCall, lanes } = this.property.answers;
    const affordable = Math.max(Math.floor(KNOBS.batch.milliseconds / millisecondsPerCall), lanes);
    return Math.min(1 + (this.tried >> 1), KNOBS.batch.most, affordable);
  }

  private isAnswered(point: Point): boolean {
    return this.property.recall(point).outcome !== "unanswered";
  }

  private admitted(drafts: readonly Draft[]): Point[] {
    const { inputs } = this.property;
    return drafts.flatMap(({ point, fixed }) => {
      const repaired = inputs.repaired(point, this.random, this.limit.cheap, fixed);
      return repaired ? [repaired] : [];
    });
  }

  private isUnseen(point: Point): boolean {
    const { size } = this.seen;
    return this.seen.add(keyOf(this.property.inputs.variables, point)).size > size;
  }

  /** New inputs that meet the transparent premises. It stops short after so many drafts that were of no use. */
  private take(drafts: Iterator<Draft>, count: number, misses: number): Point[] {
    const points: Point[] = [];
    while (points.length < count && misses > 0) {
      const next = drafts.next();
      if (next.done) break;
      const [point] = this.admitted([next.value]);
      const isUseful = point !== undefined && this.isUnseen(point);
      this.drafts.all++;
      this.drafts.admitted += Number(point !== undefined);
      this.drafts.stale = isUseful ? 0 : this.drafts.stale + 1;
      if (isUseful) points.push(point);
      else misses--;
    }
    return points;
  }

  private async judge(points: readonly Point[]): Promise<Trial[]> {
    const { property, context } = this;
    const { millisecondsPerCall: cost, lanes } = property.answers;
    const patience = KNOBS.hung.milliseconds + KNOBS.hung.factor * cost * Math.max(points.length, lanes);
    await yieldControl(context.signal);
    const trials = await within(cost > 0 ? patience : Infinity, context.signal, (signal) =>
      property.judge(points, signal),
    );
    this.tried += points.length;
    if (!trials) {
      this.hangs++;
      this.limit.halve();
      return this.counted(points.map((point) => ({ ...property.recall(point), isNew: true })));
    }
    const isOverBudget = property.answers.allowance < 1 && trials.some(({ outcome }) => outcome === "unanswered");
    this.counted(isOverBudget ? trials.filter(({ outcome }) => outcome !== "unanswered") : trials);
    if (isOverBudget && !failureIn(trials)) throw new Stopped("oracle-budget");
    return trials;
  }

  private counted(trials: Trial[]): Trial[] {
    for (const trial of trials) this.coverage.add(this.property.inputs.variables, trial);
    this.passed += trials.filter(({ outcome }) => outcome === "passed").length;
    if (!failureIn(trials)) this.onBatch?.();
    return trials;
  }
}

function failureIn(trials: readonly Trial[]): Point | undefined {
  return trials.find(({ outcome }) => outcome === "failed")?.point;
}
