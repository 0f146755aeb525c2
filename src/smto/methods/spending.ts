// Who may call the oracles, and when. Quick oracles are probed freely; with slow ones the methods take turns.
import type { OracleFunction } from "../../oracles/oracle.js";
import { sleep } from "../../support/stop.js";
import type { SmtoContext } from "../problem.js";

/** An oracle that takes longer is asked only about whole guesses that might be models. */
const COSTLY_MILLISECONDS = 100;
const BATCH = { milliseconds: 40, least: 4, most: 4096 };
/** With costly oracles the searches make the first so many calls, and then one for every few of the solver's. */
const SHARE = { opening: 16, perSolverCall: 1 / 3 };
/** A search that has asked nothing for this long no longer holds up the solver. */
const QUIET_MILLISECONDS = 200;
/** While the solver thinks for longer than this, the oracles would be idle anyway. */
const IDLE_MILLISECONDS = 3000;
/** Answers are kept for good, so probing stops when they hold this many inputs, beyond a little for each query. */
const MEMORY = { inputs: 3_000_000, callsPerQuery: 150_000 };
const POLL_MILLISECONDS = 10;

export class Spending {
  /** While a table is being filled, the searches wait. */
  isTabulating = false;
  private readonly calls = { search: 0, solver: 0 };
  private searches = 0;
  private asking = 0;
  private lastAsked = performance.now();
  private solverBusySince = performance.now();

  constructor(
    private readonly oracles: readonly OracleFunction[],
    private readonly context: SmtoContext,
  ) {}

  /** The time of one call to the slowest oracle. Undefined if there are oracles and none has been timed. */
  get cost(): number | undefined {
    const costs = this.oracles.flatMap((oracle) => oracle.millisecondsPerCall ?? []);
    return costs.length === 0 && this.oracles.length > 0 ? undefined : Math.max(0, ...costs);
  }

  get isCheap(): boolean {
    return this.oracles.length === 0 || (!this.context.frugal && (this.cost ?? Infinity) < COSTLY_MILLISECONDS);
  }

  /** How many inputs to ask about at once. It grows with the calls made, so that an early success wastes few. */
  get batchSize(): number {
    if (!this.isCheap) return 1;
    const affordable = Math.max(BATCH.milliseconds / (this.cost ?? 0), BATCH.least);
    return Math.floor(Math.min(affordable, BATCH.most, this.oracles.length === 0 ? 64 : 1 + this.calls.search / 2));
  }

  get isExhausted(): boolean {
    const stored = this.oracles.map(({ assumptions }) => assumptions.length * (assumptions[0]?.inputs.length ?? 0));
    return this.calls.search > MEMORY.callsPerQuery && stored.reduce((a, b) => a + b, 0) > MEMORY.inputs;
  }

  record(spender: "search" | "solver", calls: number): void {
    this.calls[spender] += calls;
    if (spender === "solver" || this.calls.search - calls < SHARE.opening) this.solverBusySince = performance.now();
  }

  async searching<T>(search: () => Promise<T>): Promise<T> {
    this.searches++;
    try {
      return await search();
    } finally {
      this.searches--;
    }
  }

  /** Lets a search ask the oracles, as soon as it is its turn. */
  async inTurn<T>(ask: () => Promise<T>, signal: AbortSignal): Promise<T> {
    await until(() => this.isSearchesTurn(), signal);
    this.asking++;
    try {
      return await ask();
    } finally {
      this.asking--;
      this.lastAsked = performance.now();
    }
  }

  /** Whether the first search to start has costly oracles to itself for now. */
  get isOpening(): boolean {
    const active = this.asking > 0 || performance.now() - this.lastAsked < QUIET_MILLISECONDS;
    return !this.isCheap && this.searches > 0 && active && this.calls.search < SHARE.opening;
  }

  afterOpening(signal: AbortSignal): Promise<void> {
    return until(() => !this.isOpening, signal);
  }

  private isSearchesTurn(): boolean {
    if (this.isCheap || this.calls.search < SHARE.opening + SHARE.perSolverCall * this.calls.solver) return true;
    const patience = IDLE_MILLISECONDS + 4 * (this.cost ?? 0);
    return !this.context.frugal && performance.now() - this.solverBusySince > patience;
  }
}

export async function until(condition: () => boolean, signal: AbortSignal): Promise<void> {
  while (!condition()) await sleep(POLL_MILLISECONDS, signal);
}
