// The test of a candidate. It tries to break it, and can never prove it.
import type { OracleCall, OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { inputTerms, outputTerm } from "../../smto/analysis/applications.js";
import type { Exchange } from "../../smto/ground.js";
import { Mutex } from "../../support/mutex.js";
import { termValue, type Substitution } from "../../terms/term.js";
import { bitLength } from "../../terms/values/rational.js";
import { valueKey, withDefaults } from "../../terms/values/values.js";
import type { SynthesisContext, Tested } from "../problem.js";
import { Coverage } from "./coverage.js";
import type { Point } from "./premises/inputs.js";
import type { Property } from "./property.js";
import { SizeLimit, WIDEST } from "./generation/size.js";
import { Runner } from "./runner.js";
import { unlessOracleFailed } from "./seeds.js";
import { shrink } from "./shrink.js";

const KNOBS = {
  /** Inputs for each property before any proof is tried, and then for the literals of the oracles' sources. */
  opening: 12,
  literals: 32,
  /** A quick oracle gets up to this many times `:test-points` inputs, for as long as these milliseconds last. */
  extended: { factor: 30, milliseconds: 2500 },
  /** Unless `:test-points` is set, a slow oracle's test ends after these milliseconds, given at least so many inputs. */
  slow: { milliseconds: 5000, inputs: 20 },
  /** Shrinking takes at most so many calls, milliseconds and such a part of the budget. */
  shrinking: { calls: 250, milliseconds: 1000, share: 1 / 8 },
  /** A failure after so many passes is a rare case, whose bits or characters are worth isolating. */
  rare: 24,
  /** With no call left to make, fewer stored answers than this are no test. */
  heldOut: 6,
};

export interface Refutation {
  readonly counterexample: Substitution;
  /** Further inputs that tell a learner much: the failure before it was shrunk, and the other side of a threshold. */
  readonly related: readonly Substitution[];
  readonly calls: readonly OracleCall[];
  /** How many new inputs the candidate passed first. */
  readonly survived: number;
}

/** What the tests of one query share, whichever engine's candidate they are about. */
class History {
  private static readonly all = new WeakMap<OracleFunctions, History>();
  readonly counterexamples: Substitution[] = [];
  /** For each refuted candidate, the new inputs that it passed. */
  readonly survivals: number[] = [];
  /** Long tests take turns, so that the later one finds the earlier one's answers. */
  readonly turn = new Mutex();
  private readonly limits = new Map<string, SizeLimit>();

  static of(oracles: OracleFunctions): History {
    return History.all.get(oracles) ?? History.all.set(oracles, new History()).get(oracles)!;
  }

  /** Properties share a limit if they call the same oracles and leave about the same room to their inputs. */
  sizeLimitOf({ blackBox, oracles, inputs }: Property): SizeLimit {
    const room = Math.max(0, ...inputs.domains.map(({ width }) => Math.min(width, WIDEST)));
    const key = blackBox ? [room, ...oracles.map(({ symbol }) => symbol.id)].join() : "";
    const limit = this.limits.get(key) ?? new SizeLimit();
    if (!blackBox) limit.lift();
    this.limits.set(key, limit);
    return limit;
  }
}

export class Tester {
  private readonly coverage = new Coverage();
  private readonly history: History;
  private readonly runners: ReadonlyMap<Property, Runner>;
  /** How many answers each oracle had at the start. */
  private readonly inherited: ReadonlyMap<OracleFunction, number>;

  constructor(
    properties: readonly Property[],
    oracles: OracleFunctions,
    private readonly context: SynthesisContext,
  ) {
    this.inherited = new Map([...oracles.values()].map((oracle) => [oracle, oracle.assumptions.length]));
    const history = (this.history = History.of(oracles));
    const runnerOf = (property: Property): Runner =>
      new Runner(property, history.sizeLimitOf(property), this.coverage, context);
    this.runners = new Map(properties.map((property) => [property, runnerOf(property)]));
  }

  get tested(): Tested {
    const unmet = [...this.runners.keys()].filter(
      (property) => property.inputs.opaque.length > 0 && this.isUnmet(property),
    );
    return { inputs: this.coverage.inputs, coverage: this.coverage.describe(unmet) };
  }

  /** Whether the candidate has lasted clearly longer than the wrong ones did, so that it is worth showing if time ends. */
  get isPromising(): boolean {
    const earlier = this.history.survivals.toSorted((a, b) => a - b);
    return this.coverage.fresh > 2 * (earlier.at((earlier.length - 1) >> 1) ?? 0);
  }

  /** Whether most of the inputs that it has passed were not among the counterexamples that it was fitted to. */
  get passedHeldOut(): boolean {
    return this.coverage.inputs >= Math.max(KNOBS.heldOut, 2 * this.history.counterexamples.length);
  }

  /** No input was found to meet its premises, nor a proof that there is none. */
  isUnmet(property: Property): boolean {
    const { passed, seeds } = this.runners.get(property)!;
    return passed === 0 && !seeds.complete;
  }

  /** Running out of the small inputs that a slow oracle is held to does not count. */
  isExhausted(property: Property): boolean {
    const { exhausted, limit } = this.runners.get(property)!;
    return exhausted && !limit.limited;
  }

  sizeLimitOf(property: Property): SizeLimit {
    return this.runners.get(property)!.limit;
  }

  /** The stored answers, and a few new inputs. */
  async screen(properties: readonly Property[]): Promise<Refutation | undefined> {
    const opening = (runner: Runner): Promise<Point | undefined> =>
      runner.run(runner.generators.opening(this.history.counterexamples), KNOBS.opening);
    const stored = await this.each(properties, (runner) => runner.replay());
    return stored ?? (this.context.offline ? undefined : this.each(properties, opening));
  }

  /**
   * Goes on to `:test-points` inputs or, if `extended`, to as many more as the oracles' cost allows.
   * `report` is called whenever the count may have grown, and also if the test is stopped.
   */
  test(properties: readonly Property[], extended: boolean, report: () => void): Promise<Refutation | undefined> {
    const literalBits = ({ sourceLiterals }: Property): number =>
      Math.max(0, ...sourceLiterals.map((x) => (typeof x === "bigint" ? bitLength(x) : 0)));
    const stages = [
      (runner: Runner) => runner.grow(literalBits(runner.property)),
      (runner: Runner) => runner.run(runner.generators.literals(), KNOBS.literals),
      (runner: Runner) => runner.grow(WIDEST),
    ];
    return this.history.turn.run(this.context.signal, async () => {
      const remaining = this.allowanceFor(properties, extended);
      for (const runner of this.runners.values()) runner.onBatch = report;
      for (const stage of stages) {
        const refutation = remaining() > 0 ? await this.each(properties, stage) : undefined;
        if (refutation) return refutation;
      }
      const quota = (KNOBS.extended.factor * this.context.testPoints) / (extended ? properties.length : 1);
      for (;;) {
        const open = properties.filter((p) => !this.runners.get(p)!.hasEnded && this.runners.get(p)!.tried < quota);
        const isWanting = (property: Property): boolean =>
          this.isUnmet(property) && this.runners.get(property)!.seeds.canGrow;
        const due = remaining() > 0 ? open : open.filter(isWanting);
        if (due.length === 0) return undefined;
        const step = (runner: Runner): Promise<Point | undefined> =>
          runner.step(this.history.counterexamples, Math.max(1, Math.min(remaining(), quota - runner.tried)));
        const refutation = await this.each(due, step);
        if (refutation) return refutation;
      }
    });
  }

  /** For a counterexample that was found otherwise. "rounding" if it is none after all. */
  async adopt(values: Substitution): Promise<Refutation | "rounding" | undefined> {
    let isRounding = false;
    for (const property of this.runners.keys()) {
      const { variables } = property.inputs;
      if (!variables.every((v) => values.has(v))) continue;
      const point = variables.map((v) => termValue(values.get(v)!));
      const outcome = property.inputs.admits(point) ? property.recall(point).outcome : undefined;
      if (outcome === "failed") return this.refutation(property, point);
      isRounding ||= outcome === "rounding";
    }
    return isRounding ? "rounding" : undefined;
  }

  /** For values of the property's own variables at which a solver has found it false. */
  refutationAt(property: Property, values: Substitution): Promise<Refutation> {
    return this.refutation(property, [...withDefaults(values, property.inputs.variables).values()].map(termValue));
  }

  /** How many more inputs the test should take, as it stands at each call. */
  private allowanceFor(properties: readonly Property[], extended: boolean): () => number {
    const { testPoints, testPointsAreSet, deadline, share = 1 } = this.context;
    const started = performance.now();
    const calls = (): number => Math.min(...properties.map(({ answers }) => answers.allowance));
    const [time, reserved] = [
      (deadline - started) * share,
      share < 1 && calls() < Infinity ? calls() * (1 - share) : -Infinity,
    ];
    const passed = (): number => properties.reduce((sum, property) => sum + this.runners.get(property)!.passed, 0);
    return () => {
      const elapsed = performance.now() - started;
      const count = Math.min(passed(), this.coverage.inputs);
      const isSlow = !testPointsAreSet && elapsed > KNOBS.slow.milliseconds && count >= KNOBS.slow.inputs;
      if (isSlow || (share < 1 && elapsed > time)) return 0;
      const hasTime = extended && elapsed < Math.min(KNOBS.extended.milliseconds, time / 2);
      return Math.min(hasTime ? Infinity : testPoints - count, Math.floor(calls() - reserved));
    };
  }

  private async each(
    properties: readonly Property[],
    run: (runner: Runner) => Promise<Point | undefined>,
  ): Promise<Refutation | undefined> {
    for (const property of properties) {
      const failure = await run(this.runners.get(property)!);
      const refutation = failure && (await this.refutation(property, failure).catch(unlessOracleFailed));
      if (refutation) return refutation;
    }
    return undefined;
  }

  private async refutation(property: Property, failure: Point): Promise<Refutation> {
    const { context, coverage, history } = this;
    context.retain?.(undefined);
    const { calls, milliseconds, share } = KNOBS.shrinking;
    const { allowance, millisecondsPerCall } = property.answers;
    const affordable = Math.floor(Math.min(calls, allowance * share, milliseconds / millisecondsPerCall));
    const trials = context.strategy === "auto" ? affordable : 0;
    const plan = { trials, everySort: coverage.inputs >= KNOBS.rare, signal: context.signal };
    const { point, neighbours } = await shrink(property, failure, plan);
    const explained = await property.explain(point, context.signal);
    const related: Substitution[] = [];
    for (const other of new Set([failure, ...neighbours])) {
      if (other !== point) related.push((await property.explain(other, context.signal)).values);
    }
    history.counterexamples.push(...(point === failure ? [] : related.slice(0, 1)), explained.values);
    history.survivals.push(coverage.fresh);
    const exchanges = explained.exchanges.map((exchange) => callOf(exchange, !this.isRecent(exchange)));
    return { counterexample: explained.values, related, calls: exchanges, survived: coverage.fresh };
  }

  /** Whether the oracle was first asked about these inputs during this test. */
  private isRecent({ oracle, inputs }: Exchange): boolean {
    const key = inputs.map(valueKey).join();
    return oracle.assumptions
      .slice(this.inherited.get(oracle))
      .some((each) => each.inputs.map(valueKey).join() === key);
  }
}

function callOf(exchange: Exchange, reused: boolean): OracleCall {
  const { oracle, output } = exchange;
  return { oracle: oracle.symbol.name, inputs: inputTerms(exchange), outputs: [outputTerm(oracle, output)], reused };
}
