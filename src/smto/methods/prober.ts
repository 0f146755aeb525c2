// A search's way to the oracles: many speculative points at once, or one whole guess with its consistency check.
import type { OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { sleep, yieldControl } from "../../support/stop.js";
import { compile, type Compiled } from "../../terms/evaluation/compile.js";
import { TRUE, type Substitution, type Term, type Value, type Variable } from "../../terms/term.js";
import { isValue } from "../../terms/values/values.js";
import { unknownsIn, withDefaults, type Question } from "../analysis/applications.js";
import { Grounder } from "../ground.js";
import type { SmtoContext } from "../problem.js";
import { modelAt, type Point, type Space } from "./space.js";
import { until, type Spending } from "./spending.js";

const YIELD_MILLISECONDS = 2;
/** A search that has not got as far as an oracle for this long leaves most of the processor to others. */
const STALL = { milliseconds: 1000, pause: 8 };
const REPORT_MILLISECONDS = 100;
/** A search gives up on oracles that fail this often, and more often than they answer. */
const MAX_FAILURES = 256;

/** What the searches of one query share. */
export interface Quest {
  /** What a model must satisfy. */
  readonly formula: Term;
  readonly oracles: OracleFunctions;
  readonly spending: Spending;
  readonly context: SmtoContext;
  /** Told of every answer that an evaluation uses. */
  readonly onUse?: (oracle: OracleFunction, inputs: readonly Value[], output: Value) => void;
}

export class Prober {
  /** The first unanswered question that the last evaluation met. */
  private missing?: Question;
  private readonly unreported = { points: 0, calls: 0 };
  private readonly totals = { calls: 0, failures: 0 };
  private lastYield = performance.now();
  private lastCall = performance.now();
  private lastReport = performance.now();

  constructor(
    private readonly method: string,
    private readonly quest: Quest,
    private readonly signal: AbortSignal,
  ) {}

  get isSpent(): boolean {
    const { calls, failures } = this.totals;
    return (failures > MAX_FAILURES && 2 * failures > calls) || this.quest.spending.isExhausted;
  }

  /** The term as a function that uses stored answers, and is undefined where it needs another. */
  compile(term: Term, variables: readonly Variable[]): Compiled {
    return compile(term, variables, (symbol, inputs) => {
      const oracle = this.quest.oracles.get(symbol);
      const output = oracle?.known(inputs);
      if (oracle && output !== undefined) this.quest.onUse?.(oracle, inputs, output);
      else if (oracle && !this.missing && !oracle.failure(inputs)) this.missing = { oracle, inputs };
      return output;
    });
  }

  /** Evaluates at each point, asking about all the points together for as long as the oracles are cheap. */
  async resolve(compiled: Compiled, points: readonly Point[]): Promise<(Value | undefined)[]> {
    const results = new Array<Value | undefined>(points.length);
    for (let pending = [...points.keys()]; pending.length > 0;) {
      const batches = new Map<OracleFunction, (readonly Value[])[]>();
      pending = pending.filter((i) => {
        const question = this.attempt(compiled, points[i], results, i);
        if (question && !batches.has(question.oracle)) batches.set(question.oracle, []);
        return question && batches.get(question.oracle)?.push(question.inputs);
      });
      if (!this.quest.spending.isCheap) break;
      await Promise.all([...batches].map(([oracle, batch]) => this.probe(oracle, batch)));
    }
    return results;
  }

  /** Checks a point as Algorithm 1 checks the solver's guesses. Yields a model, or else whether it is surely none. */
  async guess(space: Space, point: Point): Promise<Substitution | boolean> {
    const { formula, oracles, spending, context } = this.quest;
    const grounder = new Grounder(oracles, this.signal);
    let model = modelAt(space.variables, point);
    const residue = await spending.inTurn(async () => {
      for (const [variable, definition] of space.definitions) {
        const value = await grounder.ground(definition, model);
        if (!isValue(value)) return undefined;
        model.set(variable, value);
      }
      model = withDefaults(model, unknownsIn(formula, oracles));
      return grounder.ground(formula, model);
    }, this.signal);

    const { calls, exchanges, failures } = grounder;
    for (const { oracle, inputs, output } of exchanges) this.quest.onUse?.(oracle, inputs, output);
    this.count(calls.filter(({ reused }) => !reused).length + failures.length, failures.length);
    this.report();
    context.emit({ kind: "guess", method: this.method, model, calls, consistent: residue === TRUE });
    return residue === TRUE ? model : residue?.kind === "literal";
  }

  /** Counts a point. Tells whether it is time to `rest`. */
  tick(): boolean {
    return ++this.unreported.points % 8 === 0 && performance.now() - this.lastYield > YIELD_MILLISECONDS;
  }

  async rest(): Promise<void> {
    if (performance.now() - this.lastReport > REPORT_MILLISECONDS) this.report();
    const isStalled = performance.now() - this.lastCall > STALL.milliseconds;
    await (isStalled ? sleep(STALL.pause, this.signal) : yieldControl(this.signal));
    await until(() => !this.quest.spending.isTabulating, this.signal);
    this.lastYield = performance.now();
  }

  /** Emits what has not been shown yet. Points alone, between two guesses, are not worth a row. */
  report(): void {
    const { points, calls } = this.unreported;
    if (calls === 0 && performance.now() - this.lastReport <= REPORT_MILLISECONDS) return;
    this.quest.context.emit({ kind: "probes", method: this.method, points, calls });
    Object.assign(this.unreported, { points: 0, calls: 0 });
    this.lastReport = performance.now();
  }

  private attempt(compiled: Compiled, point: Point, results: (Value | undefined)[], i: number): Question | undefined {
    this.missing = undefined;
    results[i] = compiled(point);
    return results[i] === undefined ? this.missing : undefined;
  }

  /** An oracle's first call is made alone, to find out what it costs. */
  private async probe(oracle: OracleFunction, all: readonly (readonly Value[])[]): Promise<void> {
    const batch = oracle.millisecondsPerCall === undefined ? all.slice(0, 1) : all;
    const before = oracle.assumptions.length;
    let failures = 0;
    try {
      for (const output of await oracle.probe(batch, this.signal)) if (output === undefined) failures++;
    } finally {
      const calls = Math.min(oracle.assumptions.length - before + failures, batch.length);
      this.unreported.calls += calls;
      this.count(calls, failures);
    }
  }

  private count(calls: number, failures: number): void {
    if (calls > 0) this.lastCall = performance.now();
    this.totals.calls += calls;
    this.totals.failures += failures;
    this.quest.spending.record("search", calls);
  }
}
