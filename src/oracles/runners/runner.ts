// The seam between the store of assumptions and whatever computes answers.
import { Diagnostic, type Span } from "../../support/diagnostic.js";
import { abortable, within } from "../../support/stop.js";
import type { Value } from "../../terms/term.js";
import type { SourceLiteral } from "../oracle.js";
import { OUTPUT_LIMIT, type OutputListener } from "../output.js";

/** A runner starts no further call of a batch after this many milliseconds, so that others get their turn. */
export const SLICE = 40;

/** Why one call gave no answer. */
export class Fault extends Error {
  /** `message` reads on from the call: "threw Error: no such file". */
  constructor(
    readonly code: string,
    message: string,
    readonly details: { readonly hint?: string; readonly detail?: string; readonly span?: Span } = {},
  ) {
    super(message);
  }

  /** `subject` is what failed, such as "The oracle call (f 3)". */
  about(subject: string, span?: Span): Diagnostic {
    return new Diagnostic(this.code, `${subject} ${this.message}`, {
      ...this.details,
      span: this.details.span ?? span,
    });
  }
}

export function timedOut(milliseconds: number): Fault {
  return new Fault("oracle-timeout", `gave no answer within ${Math.round(milliseconds) / 1000} s`, {
    hint: "If it needs longer, raise the limit: (set-option :oracle-timeout MILLISECONDS).",
  });
}

export function flooded(): Fault {
  return new Fault("oracle-flood", `was stopped after printing ${OUTPUT_LIMIT / 2 ** 20} MB`);
}

/** One batch of calls. */
export interface Job<Reply> {
  readonly batch: readonly (readonly Value[])[];
  /** For each call, in milliseconds. */
  readonly timeout: number;
  /** When it aborts, the calls in progress are killed. */
  readonly signal: AbortSignal;
  readonly onOutput?: OutputListener;
  /** Called once the runner is ready and it is this job's turn. Time counts from here. */
  begin(): void;
  /** Called at most once for each index of the batch. */
  report(index: number, outcome: Reply | Fault): void;
}

/** What is known of the code behind a runner. */
export interface Traits {
  readonly literals: readonly SourceLiteral[];
  /** A Real reaches it as the nearest double. */
  readonly takesDoubles: boolean;
  /** It gets structures as text, and this says how to change that. */
  readonly advice?: string;
}

export interface Runner<Reply> {
  readonly traits?: Traits;
  /** How many calls it makes at once. */
  readonly lanes: number;
  /**
   * Works on the batch for about a `SLICE`. Inputs that it does not report on have not been answered, and may be
   * given to it again. It throws only when the signal aborts or no call at all can be made.
   */
  run(job: Job<Reply>): Promise<void>;
}

/** A runner whose replies go through `read`, which may throw a Fault. */
export function mapReplies<A, B>(runner: Runner<A>, read: (reply: A) => B): Runner<B> {
  const convert = (outcome: A | Fault): B | Fault => (outcome instanceof Fault ? outcome : attempt(read, outcome));
  return {
    traits: runner.traits,
    get lanes() {
      return runner.lanes;
    },
    run: (job) => runner.run({ ...job, report: (index, outcome) => job.report(index, convert(outcome)) }),
  };
}

function attempt<A, B>(read: (reply: A) => B, reply: A): B | Fault {
  try {
    return read(reply);
  } catch (error) {
    if (error instanceof Fault) return error;
    throw error;
  }
}

/** Runs trusted code on this thread. */
export function localRunner<Reply>(compute: (inputs: readonly Value[]) => Reply | Promise<Reply>): Runner<Reply> {
  return {
    lanes: 1,
    async run(job) {
      job.begin();
      const end = performance.now() + SLICE;
      for (let index = 0; index < job.batch.length && (index === 0 || performance.now() < end); index++) {
        let outcome: Reply | Fault;
        try {
          const reply = compute(job.batch[index]);
          outcome = reply instanceof Promise ? await inTime(reply, job) : reply;
        } catch (error) {
          job.signal.throwIfAborted();
          outcome = error instanceof Fault ? error : new Fault("oracle-failed", `threw ${String(error)}`);
        }
        job.report(index, outcome);
      }
    },
  };
}

async function inTime<Reply>(reply: Promise<Reply>, { timeout, signal }: Job<Reply>): Promise<Reply | Fault> {
  return (await within(timeout, signal, (limited) => abortable(reply, limited))) ?? timedOut(timeout);
}
