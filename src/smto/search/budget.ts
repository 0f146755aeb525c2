// What oracle calls cost, and so how freely they may be made.
import type { OracleFunction } from "../../oracles/oracle.js";

const KNOBS = {
  /** Milliseconds. An oracle that takes longer is asked only about whole guesses that might be models. */
  costly: 100,
  /** A limit of so few calls for each oracle makes even quick calls worth saving. */
  rationed: 5000,
  /** A batch takes about this many milliseconds, which hides the round trip and still lets methods take turns. */
  batch: { milliseconds: 40, least: 4, most: 4096, withoutOracles: 64 },
  /** The factor by which the least cost may rise with each batch. */
  forgetting: 1.03,
  /** Answers are kept for good, so probing stops when they hold this many inputs, beyond a few calls for each query. */
  memory: { inputs: 3_000_000, callsPerQuery: 150_000 },
};

export class Budget {
  /** The new calls that the methods have made. */
  calls = 0;

  /** Whether the query has a tight limit on calls. */
  readonly isRationed: boolean;
  /** The least cost of late. A method that asks one by one pays a round trip for each call, and a batch does not. */
  private quickest = Infinity;

  /** `isFrugal` if the limit is tight however many oracles share it. */
  constructor(
    private readonly oracles: readonly OracleFunction[],
    isFrugal: boolean,
  ) {
    this.isRationed = isFrugal || this.allowance <= KNOBS.rationed * oracles.length;
  }

  /** Counts the calls of one batch. */
  spend(calls: number): void {
    if (calls === 0) return;
    this.calls += calls;
    this.quickest = Math.min(this.cost ?? Infinity, KNOBS.forgetting * this.quickest);
  }

  /** The milliseconds of one call to the slowest oracle. Undefined if there are oracles and none has been timed. */
  get cost(): number | undefined {
    const costs = this.oracles.flatMap((oracle) => oracle.millisecondsPerCall ?? []);
    return costs.length === 0 && this.oracles.length > 0 ? undefined : Math.max(0, ...costs);
  }

  /** How many calls the oracles make at once. */
  get lanes(): number {
    return Math.max(1, ...this.oracles.map(({ lanes }) => lanes));
  }

  /** How many new calls may still be made. */
  get allowance(): number {
    return this.oracles.at(0)?.allowance ?? Infinity;
  }

  get isCheap(): boolean {
    return this.oracles.length === 0 || (!this.isRationed && (this.cost ?? Infinity) * this.lanes < KNOBS.costly);
  }

  /** The fewest points worth asking about at once: one, unless a call is slow enough for idle lanes to matter. */
  get width(): number {
    const { lanes, cost = 0 } = this;
    return cost * lanes >= KNOBS.batch.milliseconds ? lanes : 1;
  }

  /** How many points to ask about at once. It grows with the calls made, so that an early success wastes few. */
  get batchSize(): number {
    const { milliseconds, least, most, withoutOracles } = KNOBS.batch;
    if (this.oracles.length === 0) return withoutOracles;
    const { width } = this;
    if (!this.isCheap) return width;
    const size = Math.min(
      Math.max(milliseconds / Math.min(this.cost ?? 0, this.quickest), least),
      most,
      1 + this.calls / 8,
    );
    return width * Math.max(Math.floor(size / width), 1);
  }

  get isOutOfMemory(): boolean {
    if (this.calls <= KNOBS.memory.callsPerQuery) return false;
    const stored = this.oracles.map(({ assumptions }) => assumptions.length * (assumptions[0]?.inputs.length ?? 0));
    return stored.reduce((a, b) => a + b, 0) > KNOBS.memory.inputs;
  }
}
