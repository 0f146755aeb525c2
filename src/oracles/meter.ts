import { Stopped } from "../support/stop.js";
import type { Value } from "../terms/term.js";
import type { OutputListener } from "./output.js";
import type { Fault, Runner } from "./runners/runner.js";

const DEFAULT_TIMEOUT = 60_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** How long calls in progress may go on once nobody waits for them. Killing a host costs a replay. */
const GRACE = 100;

export interface Limits {
  /** For one call, in milliseconds. 0 is no limit. */
  readonly timeout?: number;
  /** New calls to all oracles together. */
  readonly maxCalls?: number;
  readonly onOutput?: OutputListener;
}

/** What one query has had from one oracle. */
export interface OracleUsage {
  readonly oracle: string;
  /** New calls, failed ones included. */
  calls: number;
  /** Distinct assumptions from before this query that it has used. */
  reused: number;
  failures: number;
  milliseconds: number;
}

export interface MeteredJob<Reply> {
  readonly batch: readonly (readonly Value[])[];
  readonly usage: OracleUsage;
  readonly timeout: number;
  /** How long a call usually takes at most. Cancelled calls get the time to finish, so that they are not wasted. */
  readonly latency: number;
  readonly signal: AbortSignal;
  report(index: number, outcome: Reply | Fault): void;
}

/** Holds one query's calls to its limits, and counts them. */
export class Meter {
  readonly timeout: number;
  private remaining: number;
  private readonly running = new Set<Promise<unknown>>();

  constructor(private readonly limits: Limits = {}) {
    this.timeout = Math.min((limits.timeout ?? DEFAULT_TIMEOUT) || Infinity, LONGEST_TIMER);
    this.remaining = limits.maxCalls ?? Infinity;
  }

  /** How many calls may start now. With none, `await replenished()`. */
  get allowance(): number {
    return this.remaining;
  }

  /** Waits for a running job, which may hand back calls that it did not make. Throws if the budget is spent. */
  async replenished(): Promise<void> {
    if (this.running.size === 0) throw new Stopped("oracle-budget");
    await Promise.race(this.running);
  }

  /** Runs a batch within the allowance. Yields the milliseconds that it took, start-up and queueing apart. */
  run<Reply>(runner: Runner<Reply>, job: MeteredJob<Reply>): Promise<number> {
    const result = this.measure(runner, job);
    const forget = (): boolean => this.running.delete(ended);
    const ended: Promise<unknown> = result.then(forget, forget);
    this.running.add(ended);
    return result;
  }

  private async measure<Reply>(runner: Runner<Reply>, job: MeteredJob<Reply>): Promise<number> {
    const { batch, usage, timeout } = job;
    const { signal, dispose } = lingering(job.signal, job.latency);
    let unused = batch.length;
    let started: number | undefined;
    let elapsed: number;
    this.remaining -= unused;
    const begin = (): void => {
      job.signal.throwIfAborted();
      started ??= performance.now();
    };
    const report = (index: number, outcome: Reply | Fault): void => {
      unused--;
      usage.calls++;
      job.report(index, outcome);
    };
    try {
      await runner.run({ batch, timeout, signal, onOutput: this.limits.onOutput, begin, report });
    } finally {
      dispose();
      this.remaining += unused;
      elapsed = started === undefined ? 0 : performance.now() - started;
      usage.milliseconds += elapsed;
    }
    return elapsed;
  }
}

/** A signal that aborts a little after `parent`. */
function lingering(parent: AbortSignal, latency: number): { signal: AbortSignal; dispose: () => void } {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const follow = (): void => {
    const cancelled = parent.reason instanceof Stopped && parent.reason.why === "cancelled";
    timer = setTimeout(() => controller.abort(parent.reason), cancelled ? 5 * GRACE + 2 * latency : GRACE);
  };
  parent.addEventListener("abort", follow, { once: true });
  const dispose = (): void => {
    parent.removeEventListener("abort", follow);
    clearTimeout(timer);
  };
  return { signal: controller.signal, dispose };
}
