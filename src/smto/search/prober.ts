// A method's way to the oracles and the solver. It keeps the method to its turns, and shows its work in the rounds.
import type { OracleFunction } from "../../oracles/oracle.js";
import type { Query, Solver, SolverAnswer } from "../../solver/solver.js";
import { Random } from "../../support/random.js";
import { sleep, yieldControl } from "../../support/stop.js";
import { compile, type Compiled } from "../../terms/evaluation/compile.js";
import type { Substitution, Term, Value, Variable } from "../../terms/term.js";
import { questionTerm, type Question } from "../analysis/applications.js";
import { checkGuess } from "./guess.js";
import type { Account, Demand } from "./scheduler.js";
import type { Search } from "./search.js";
import { modelAt, type Point, type Space } from "./space.js";

const KNOBS = {
  /** Milliseconds between chances for timers, messages and other methods. */
  slice: 2,
  /** When no method has got as far as an oracle for this many milliseconds, they pause for others' sake. */
  stall: { milliseconds: 1000, pause: 8 },
  /** Milliseconds between two counts in the rounds. */
  report: 100,
  /** A method gives up on oracles that fail this often, and more often than this share of its calls. */
  failures: { count: 256, share: 0.9 },
  /** The costly points whose calls are held back, to be shown with their guesses. */
  unshown: 256,
};

type Inputs = readonly Value[];

export class Prober {
  /** Seeded by the query and the method's name. */
  readonly random: Random;
  private readonly account: Account;
  private solver?: Solver;
  /** The first unanswered question that the last evaluation met. */
  private missing?: Question;
  private readonly unshown = new Map<Point, Question[]>();
  private readonly unreported = { points: 0, calls: 0 };
  private readonly totals = { calls: 0, failures: 0 };
  private lastYield = performance.now();
  private lastReport = performance.now();

  /** `onModel` is called after each guess that passes, unless there is an objective. */
  constructor(
    private readonly method: string,
    readonly search: Search,
    demand: Demand,
    readonly signal: AbortSignal,
    private readonly onModel?: () => void,
  ) {
    this.account = search.scheduler.join(demand);
    this.random = new Random(
      [...method].reduce((seed, c) => Math.imul(seed, 31) + c.charCodeAt(0), search.context.seed),
    );
  }

  /** Runs the method's work from its first turn, and tidies up after it. */
  async during<T>(work: () => Promise<T>): Promise<T> {
    try {
      // Every method joins before the first turn is given.
      await Promise.resolve();
      await this.turn();
      return await work();
    } finally {
      this.search.scheduler.leave(this.account);
      this.solver?.release();
      this.forgetUnshown();
      this.report();
    }
  }

  /** The new calls that this method has made. */
  get calls(): number {
    return this.totals.calls;
  }

  /** The time of this method's turns, with that of its calls. */
  get milliseconds(): number {
    return this.account.milliseconds;
  }

  get isSpent(): boolean {
    const { calls, failures } = this.totals;
    const isBroken = failures > KNOBS.failures.count && failures > KNOBS.failures.share * calls;
    return isBroken || this.search.budget.isOutOfMemory;
  }

  /** The term as a function that uses stored answers, and is undefined where it needs another. */
  compile(term: Term, variables: readonly Variable[]): Compiled {
    const { oracles, onUse } = this.search;
    return compile(term, variables, (symbol, inputs) => {
      const oracle = oracles.get(symbol);
      const output = oracle?.known(inputs);
      if (oracle && output !== undefined) onUse?.(oracle, inputs, output);
      else if (oracle && !this.missing && !oracle.failure(inputs)) this.missing = { oracle, inputs };
      return output;
    });
  }

  /**
   * Evaluates what `compile` made at each point, asking the oracles about all the points together. A result is undefined
   * where an oracle failed, or where the theories leave it open. `budget.batchSize` is a good number of points.
   */
  async resolve(compiled: Compiled, points: readonly Point[]): Promise<(Value | undefined)[]> {
    const results = new Array<Value | undefined>(points.length);
    for (let pending = [...points.keys()]; pending.length > 0;) {
      const batches = new Map<OracleFunction, { inputs: Inputs[]; points: Point[] }>();
      pending = pending.filter((i) => {
        const question = this.attempt(compiled, points[i], results, i);
        if (!question) return false;
        const batch = batches.get(question.oracle) ?? { inputs: [], points: [] };
        batches.set(question.oracle, batch);
        batch.inputs.push(question.inputs);
        return batch.points.push(points[i]);
      });
      for (const [oracle, batch] of batches) await this.probe(oracle, batch.inputs, batch.points);
    }
    return results;
  }

  /** Asks one oracle about inputs of the method's own choosing. A result is undefined where it failed. */
  async ask(oracle: OracleFunction, batch: readonly Inputs[]): Promise<(Value | undefined)[]> {
    const isOpen = (inputs: Inputs): boolean => oracle.known(inputs) === undefined && !oracle.failure(inputs);
    for (let open = batch.filter(isOpen); open.length > 0; open = open.filter(isOpen)) await this.probe(oracle, open);
    this.unreported.points += batch.length;
    return batch.map((inputs) => oracle.known(inputs));
  }

  /** A query to a solver of the method's own, to which the oracles are uninterpreted functions. */
  solve(query: Query): Promise<SolverAnswer> {
    this.solver ??= this.search.context.solvers.acquire();
    return this.search.scheduler.away(this.account, this.solver.check(query, this.signal), this.signal);
  }

  /** Waits until the condition holds. Meanwhile the search goes on, and may end, as if the method had left. */
  standBy(condition: () => boolean): Promise<void> {
    this.report();
    return this.search.scheduler.standBy(this.account, condition, this.signal);
  }

  /**
   * Checks a point as Algorithm 1 checks the solver's guesses, in a round of its own. Tells whether it is a model, and
   * is undefined if that cannot be decided. With no objective, a model ends the search, and this then throws.
   */
  guess(space: Space, point: Point): Promise<boolean | undefined> {
    const asked = this.unshown.get(point);
    this.unshown.delete(point);
    return this.judge(modelAt(space.variables, point), space, asked);
  }

  /** Whether `resolve` has made costly calls for this point, which a guess at it would show. */
  hasPaidFor(point: Point): boolean {
    return this.unshown.has(point);
  }

  /** As `guess`, for values of the problem's own variables. Any that it leaves out get their sort's plainest value. */
  check(model: Substitution): Promise<boolean | undefined> {
    return this.judge(new Map([...model].filter(([symbol]) => !this.search.oracles.has(symbol))));
  }

  /** Says that the method has come markedly nearer to a model, or to a better one. That prolongs its opening. */
  progressed(): void {
    this.search.scheduler.progressed(this.account);
    this.search.lastProgress = performance.now();
  }

  /** Counts a point. Tells whether it is time to `rest`. */
  tick(): boolean {
    return ++this.unreported.points % 8 === 0 && this.isTired;
  }

  get isTired(): boolean {
    return performance.now() - this.lastYield > KNOBS.slice;
  }

  /** Lets in timers, messages and the other methods. */
  async rest(): Promise<void> {
    if (performance.now() - this.lastReport > KNOBS.report) this.report();
    const isStalled = this.search.scheduler.idle > KNOBS.stall.milliseconds;
    await (isStalled ? sleep(KNOBS.stall.pause, this.signal) : yieldControl(this.signal));
    await this.turn();
    this.lastYield = performance.now();
  }

  private turn(): Promise<void> {
    return this.search.scheduler.turn(this.account, this.signal);
  }

  private attempt(compiled: Compiled, point: Point, results: (Value | undefined)[], i: number): Question | undefined {
    this.missing = undefined;
    results[i] = compiled(point);
    return results[i] === undefined ? this.missing : undefined;
  }

  /** An oracle's first call is made alone, to find out what it costs. */
  private async probe(oracle: OracleFunction, all: readonly Inputs[], points?: readonly Point[]): Promise<void> {
    await this.turn();
    const batch = all.slice(0, oracle.millisecondsPerCall === undefined ? 1 : Math.max(oracle.allowance, 1));
    const held = points && !this.search.budget.isCheap ? this.holdBack(oracle, batch, points) : 0;
    const before = oracle.assumptions.length;
    let failures = 0;
    try {
      for (const output of await oracle.probe(batch, this.signal)) if (output === undefined) failures++;
    } finally {
      const calls = Math.min(oracle.assumptions.length - before + failures, batch.length);
      this.unreported.calls += Math.max(calls - held, 0);
      this.count(calls, failures);
    }
  }

  /** Notes which point each costly call is for, in case a guess at that point follows. Yields how many there are. */
  private holdBack(oracle: OracleFunction, batch: readonly Inputs[], points: readonly Point[]): number {
    if (this.unshown.size > KNOBS.unshown) this.forgetUnshown();
    const seen = new Set<Term>();
    for (const [i, inputs] of batch.entries()) {
      const question = { oracle, inputs };
      if (oracle.known(inputs) !== undefined || seen.has(questionTerm(question))) continue;
      seen.add(questionTerm(question));
      this.unshown.set(points[i], [...(this.unshown.get(points[i]) ?? []), question]);
    }
    return seen.size;
  }

  private forgetUnshown(): void {
    const isSettled = ({ oracle, inputs }: Question): boolean =>
      oracle.known(inputs) !== undefined || oracle.failure(inputs) !== undefined;
    this.unreported.calls += [...this.unshown.values()].flat().filter(isSettled).length;
    this.unshown.clear();
  }

  private async judge(
    given: Map<Variable, Term>,
    space?: Space,
    asked: readonly Question[] = [],
  ): Promise<boolean | undefined> {
    const { search } = this;
    // A guess whose calls are made belongs to the turn that made them.
    if (asked.length === 0) await this.turn();
    const { model, holds, values, calls, failed, spent } = await checkGuess(given, space, asked, this);
    this.count(spent.calls, spent.failures);
    this.report();
    const doubt = holds === undefined && { failed };
    search.context.emit({ kind: "guess", method: this.method, model, calls, consistent: holds === true, ...doubt });
    if (!holds) return holds;
    search.accept({ kind: "sat", model }, values);
    if (!search.incumbent) this.onModel?.();
    this.signal.throwIfAborted();
    return true;
  }

  /** Emits what has not been shown yet. Points alone, between two guesses, are not worth a row. */
  private report(): void {
    const { points, calls } = this.unreported;
    const isDue = points > 0 && performance.now() - this.lastReport > KNOBS.report && this.search.budget.isCheap;
    if (calls === 0 && !isDue) return;
    this.search.context.emit({ kind: "probes", method: this.method, points: Math.max(points, 1), calls });
    Object.assign(this.unreported, { points: 0, calls: 0 });
    this.lastReport = performance.now();
  }

  private count(calls: number, failures: number): void {
    this.totals.calls += calls;
    this.totals.failures += failures;
    this.search.scheduler.charge(this.account, calls);
  }
}
