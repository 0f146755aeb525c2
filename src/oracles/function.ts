import type { Diagnostic, Span } from "../support/diagnostic.js";
import { abortable, yieldControl } from "../support/stop.js";
import { signatureOf } from "../terms/sort.js";
import type { Value, Variable } from "../terms/term.js";
import { Rational } from "../terms/values/rational.js";
import { valueKey } from "../terms/values/values.js";
import { inputKey, type InputKey, type Store } from "./assumptions/store.js";
import { abridge, describeCall, printValue } from "./describe.js";
import type { Meter, OracleUsage } from "./meter.js";
import type { Assumption, OracleFunction, SourceLiteral } from "./oracle.js";
import { Fault, SLICE, type Runner } from "./runners/runner.js";

type Inputs = readonly Value[];

interface Question {
  readonly key: InputKey;
  readonly inputs: Inputs;
}

const FIRST_CHUNK = 64;
const LARGEST_CHUNK = 8192;

/**
 * A speculative call is given up after this many milliseconds, plus this many times the slowest so far. Where more than
 * the `rare` part of the calls overrun, the oracle is simply slow, and each further one doubles the limit.
 */
const PATIENCE = { milliseconds: 2000, factor: 20, rare: 0.1 };

/** An oracle function for one query: a store that lasts, a runner that fills it, and this query's failures and counts. */
export class StoredFunction implements OracleFunction {
  readonly usage: OracleUsage;
  /** How many answers in doubt it has asked for again, and why they were in doubt. */
  readonly repeats = { count: 0, cause: "" };
  private readonly failures = new Map<InputKey, { fault: Fault; final: boolean }>();
  private readonly listeners = new Set<(assumption: Assumption) => void>();
  /** For each assumption from before this query, whether it has been used. */
  private used: Uint8Array;
  /** How many calls of this query have run out of time. */
  private overruns = 0;
  private lastYield = performance.now();

  constructor(
    readonly symbol: Variable,
    public store: Store,
    private readonly runner: Runner<Value>,
    private readonly meter: Meter,
    private readonly span?: Span,
    private readonly onNotice?: (message: string) => void,
  ) {
    this.used = new Uint8Array(store.assumptions.length);
    this.usage = {
      oracle: symbol.name,
      calls: 0,
      reused: 0,
      failures: 0,
      milliseconds: 0,
    };
  }

  get assumptions(): readonly Assumption[] {
    return this.store.assumptions;
  }

  /** The answers that this query has got or looked up. */
  get relied(): Assumption[] {
    return this.store.assumptions.filter((_, i) => this.used[i] !== 0);
  }

  /** Goes on with another store. */
  use(store: Store): void {
    this.store = store;
    this.used = new Uint8Array(store.assumptions.length);
  }

  get millisecondsPerCall(): number | undefined {
    return this.store.millisecondsPerCall;
  }

  get lanes(): number {
    return this.runner.lanes;
  }

  get allowance(): number {
    return this.meter.allowance;
  }

  get literals(): readonly SourceLiteral[] {
    return this.runner.traits?.literals ?? [];
  }

  rounds(inputs: Inputs): boolean {
    return Boolean(this.runner.traits?.takesDoubles) && inputs.some(isInexact);
  }

  known(inputs: Inputs): Value | undefined {
    return this.recall(inputKey(inputs));
  }

  isPending(inputs: Inputs): boolean {
    return this.store.isPending(inputKey(inputs));
  }

  async ask(inputs: Inputs, signal: AbortSignal): Promise<Value> {
    const key = inputKey(inputs);
    for (;;) {
      const output = this.recall(key);
      if (output !== undefined) return output;
      const failure = this.failures.get(key);
      if (failure?.final) throw this.diagnose(inputs, failure.fault);
      this.failures.delete(key);
      await this.settle([{ key, inputs }], false, signal);
    }
  }

  async probe(batch: readonly Inputs[], signal: AbortSignal): Promise<(Value | undefined)[]> {
    const questions = batch.map((inputs) => ({ key: inputKey(inputs), inputs }));
    await this.settle(questions, true, signal);
    return questions.map(({ key }) => this.recall(key));
  }

  failure(inputs: Inputs): Diagnostic | undefined {
    const failure = this.failures.size === 0 ? undefined : this.failures.get(inputKey(inputs));
    return failure && this.diagnose(inputs, failure.fault);
  }

  watch(listener: (assumption: Assumption) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  private recall(key: InputKey): Value | undefined {
    const position = this.store.find(key);
    if (position === undefined) return undefined;
    if (position < this.used.length && !this.used[position]) {
      this.used[position] = 1;
      this.usage.reused++;
    }
    return this.store.assumptions[position].output;
  }

  private isOpen(key: InputKey): boolean {
    return this.store.find(key) === undefined && !this.failures.has(key);
  }

  /** Afterwards each question has an answer or a failure. Those that others are asking are waited for. */
  private async settle(questions: readonly Question[], isSpeculative: boolean, signal: AbortSignal): Promise<void> {
    for (let next = 0; ;) {
      while (next < questions.length && !this.isOpen(questions[next].key)) next++;
      if (next === questions.length) return;
      signal.throwIfAborted();
      if (this.store.isPending(questions[next].key)) await abortable(Promise.race(this.store.batches), signal);
      else if (this.meter.allowance < 1) await abortable(this.meter.replenished(), signal);
      else
        await abortable(
          this.send(questions, next, isSpeculative ? this.patience() : this.meter.timeout, signal),
          signal,
        );
      await this.yieldIfDue(signal);
    }
  }

  /** A runner on this thread never waits, and so would keep timers and interrupts out. */
  private async yieldIfDue(signal: AbortSignal): Promise<void> {
    if (performance.now() - this.lastYield < SLICE / 4) return;
    await yieldControl(signal);
    this.lastYield = performance.now();
  }

  /** Asks about a slice's worth of the open questions from `first` on. It keeps answers even after an abort. */
  private async send(
    questions: readonly Question[],
    first: number,
    timeout: number,
    signal: AbortSignal,
  ): Promise<void> {
    const { store } = this;
    const size = this.chunkSize();
    const chunk: Question[] = [];
    let release!: () => void;
    const ended = new Promise<void>((resolve) => (release = resolve));
    for (let i = first; i < questions.length && chunk.length < size; i++) {
      const { key } = questions[i];
      if (!this.failures.has(key) && store.claim(key)) chunk.push(questions[i]);
    }
    store.batches.add(ended);
    try {
      await this.call(chunk, timeout, signal);
    } finally {
      for (const { key } of chunk) store.abandon(key);
      store.batches.delete(ended);
      release();
    }
  }

  private async call(chunk: readonly Question[], timeout: number, signal: AbortSignal): Promise<void> {
    const { store, usage } = this;
    const learnt: Assumption[] = [];
    let late = false;
    let calls = 0;
    const report = (index: number, outcome: Value | Fault): void => {
      const { key, inputs } = chunk[index];
      const doubted = store.doubted.size > 0 ? store.doubted.get(key) : undefined;
      if (doubted) this.compare(doubted, outcome, store);
      calls++;
      if (outcome instanceof Fault) {
        const slow = outcome.code === "oracle-timeout";
        late ||= slow;
        if (slow) this.overruns++;
        usage.failures++;
        this.failures.set(key, { fault: outcome, final: !slow || timeout === this.meter.timeout });
      } else {
        const assumption = { inputs: inputs.slice(), output: outcome };
        store.add(key, assumption);
        learnt.push(assumption);
      }
    };
    const batch = chunk.map((question) => question.inputs);
    try {
      const elapsed = await this.meter.run(this.runner, {
        batch,
        usage,
        timeout,
        latency: store.latency,
        signal,
        report,
      });
      if (calls > 0 && !late) store.recordCost(calls, elapsed);
    } finally {
      for (const listener of this.listeners) for (const assumption of learnt) listener(assumption);
    }
  }

  /** One answer that has changed shows that the oracle has, so the others in doubt are no guide. */
  private compare({ inputs, output }: Assumption, outcome: Value | Fault, store: Store): void {
    this.repeats.count++;
    this.repeats.cause = store.cause;
    if (outcome instanceof Fault ? outcome.code === "oracle-timeout" : valueKey(outcome) === valueKey(output)) return;
    const { parameters, result } = signatureOf(this.symbol.sort);
    const said = (value: Value): string => abridge(printValue(value, result));
    const others = store.doubted.size - 1;
    const dropped =
      others > 0
        ? ` Its ${others === 1 ? "1 other answer" : `${others} other answers`} in doubt ${others === 1 ? "was" : "were"} dropped.`
        : "";
    const now = outcome instanceof Fault ? "fails" : `gives ${said(outcome)}`;
    store.doubted.clear();
    this.onNotice?.(
      `${describeCall(this.symbol.name, inputs, parameters)} gave ${said(output)} before, and ${now} now.${dropped}`,
    );
  }

  private chunkSize(): number {
    const cost = this.store.millisecondsPerCall;
    const fitting = cost === undefined ? FIRST_CHUNK : Math.min(Math.ceil(SLICE / cost), LARGEST_CHUNK);
    return Math.min(Math.max(fitting, this.runner.lanes), Math.floor(this.meter.allowance));
  }

  private patience(): number {
    if (this.store.millisecondsPerCall === undefined) return this.meter.timeout;
    const growth = 2 ** Math.max(0, this.overruns - PATIENCE.rare * this.usage.calls);
    return Math.min(this.meter.timeout, growth * (PATIENCE.milliseconds + PATIENCE.factor * this.store.latency));
  }

  private diagnose(inputs: Inputs, fault: Fault): Diagnostic {
    const call = describeCall(this.symbol.name, inputs, signatureOf(this.symbol.sort).parameters);
    return fault.about(`The oracle call ${call}`, this.span);
  }
}

function isInexact(input: Value): boolean {
  if (!(input instanceof Rational)) return false;
  const double = input.toNumber();
  return !Number.isFinite(double) || Rational.fromNumber(double).compare(input) !== 0;
}
