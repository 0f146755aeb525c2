import type { Binding } from "../../oracles/registry.js";
import type { Context } from "../../smto/problem.js";
import type { Solvers } from "../../solver/solver.js";
import { abortable, Stopped } from "../../support/stop.js";
import type { SynthesisEvent } from "../../synthesis/problem.js";
import { recordOf } from "../oracle-record.js";
import type { CellEvent, Run, Step } from "../outputs.js";
import type { Options } from "../state/options.js";
import { Trace } from "./trace.js";
import { solveTrusted, type Support } from "./trust/doubt.js";

/** With no more calls than this to spend, a loop treats even a quick oracle as costly. */
const TIGHT_BUDGET = 10_000;
const LONGEST_TIMER = 2 ** 31 - 1;

/** The cell on whose behalf a query runs. */
export interface Requester {
  readonly signal: AbortSignal;
  readonly deadline: number;
  report(event: CellEvent): void;
}

export interface Plan<Answer> {
  readonly query: Run["query"];
  readonly statement?: Run["statement"];
  readonly options: Options;
  readonly solvers: Solvers;
  readonly binding: Binding;
  /** Under `isGuided`, answers in doubt count as true, so nothing that it finds may outlast a stop. */
  solve(context: Context<Step | SynthesisEvent>, isGuided: boolean): Promise<Answer>;
  /** Present if answers in doubt may guide it. */
  supportOf?(answer: Answer, context: Context<Step | SynthesisEvent>): Promise<Support | undefined>;
}

/** One run of a loop, under the limits that the options set. Under `:stepwise` it spans several cells. */
export class Attempt<Answer extends { readonly kind: string }> {
  private readonly controller = new AbortController();
  private readonly trace = new Trace();
  /** How many assumptions each oracle function had at the start. */
  private readonly inherited: readonly number[];
  private work?: Promise<Answer>;
  private requester?: Requester;
  /** The length of the trace when it last went on. */
  private resumedAfter = 0;
  private resume?: () => void;
  private pause?: () => void;
  private milliseconds = 0;
  private since?: number;

  constructor(private readonly plan: Plan<Answer>) {
    this.inherited = [...plan.binding.oracles.values()].map((oracle) => oracle.assumptions.length);
  }

  /** Runs to the answer, or until it is stopped. Under `:stepwise`, it yields undefined after one round. */
  async proceed(requester: Requester): Promise<Answer | Stopped | undefined> {
    const { signal } = this.controller;
    this.since = performance.now();
    const deadline = Math.min(requester.deadline, this.since + (this.plan.options[":timeout"] || Infinity));
    const left = deadline - this.since;
    const timer = left < LONGEST_TIMER ? setTimeout(() => this.stop("timeout"), left) : undefined;
    const interrupt = (): void => this.stop("interrupted");
    requester.signal.addEventListener("abort", interrupt);
    if (requester.signal.aborted || left <= 0) this.stop(requester.signal.aborted ? "interrupted" : "timeout");
    try {
      signal.throwIfAborted();
      const answer = await abortable(this.nextLeg(requester, deadline), signal);
      if (answer !== undefined) this.stop("cancelled");
      return answer;
    } catch (error) {
      this.stop("cancelled");
      if (error instanceof Stopped) return error;
      throw error;
    } finally {
      clearTimeout(timer);
      requester.signal.removeEventListener("abort", interrupt);
      this.milliseconds += performance.now() - this.since;
      this.since = this.requester = undefined;
    }
  }

  stop(why: Stopped["why"]): void {
    if (!this.controller.signal.aborted) this.controller.abort(new Stopped(why));
  }

  snapshot(): Run {
    const { query, statement, options, binding } = this.plan;
    const sum = (count: "calls" | "reused" | "milliseconds"): number =>
      binding.usage.reduce((total, usage) => total + usage[count], 0);
    const total = this.milliseconds + (this.since === undefined ? 0 : performance.now() - this.since);
    return {
      query,
      statement,
      strategy: options[":strategy"],
      ...this.trace.snapshot(),
      resumedAfter: options[":stepwise"] ? this.resumedAfter : undefined,
      oracles: [...binding.oracles.values()].map((oracle, i) => recordOf(oracle, this.inherited[i])),
      reused: sum("reused"),
      calls: sum("calls"),
      milliseconds: { total, oracles: sum("milliseconds"), ...this.trace.milliseconds },
    };
  }

  private nextLeg(requester: Requester, deadline: number): Promise<Answer | undefined> {
    this.requester = requester;
    this.resumedAfter = this.trace.length;
    const paused = new Promise<undefined>((resolve) => (this.pause = () => resolve(undefined)));
    this.progress();
    this.work ??= this.solve(this.context(deadline));
    this.resume?.();
    return Promise.race([this.work, paused]);
  }

  private solve(context: Context<Step | SynthesisEvent>): Promise<Answer> {
    const { binding, solve, supportOf, options } = this.plan;
    const search = {
      solve: (signal: AbortSignal, isGuided: boolean) => solve({ ...context, signal }, isGuided),
      supportOf:
        supportOf && !options[":stepwise"]
          ? (answer: Answer, signal: AbortSignal) => supportOf(answer, { ...context, signal })
          : undefined,
    };
    return solveTrusted(binding, search, context.signal, context.deadline);
  }

  private context(deadline: number): Context<Step | SynthesisEvent> {
    const { options, solvers } = this.plan;
    return {
      solvers,
      strategy: options[":strategy"],
      seed: options[":random-seed"],
      signal: this.controller.signal,
      deadline: options[":stepwise"] ? Infinity : deadline,
      frugal: options[":max-oracle-calls"] <= TIGHT_BUDGET,
      emit: (event) => {
        this.trace.record(event);
        this.progress(event.kind === "progress" ? undefined : event);
      },
      nextRound: () => this.nextRound(),
    };
  }

  private progress(step?: Step): void {
    this.requester?.report({ kind: "progress", step, snapshot: () => this.snapshot() });
  }

  private async nextRound(): Promise<void> {
    if (!this.plan.options[":stepwise"] || this.trace.length === this.resumedAfter) return;
    const resumed = new Promise<void>((resolve) => (this.resume = resolve));
    this.pause?.();
    await abortable(resumed, this.controller.signal);
  }
}
