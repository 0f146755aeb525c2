// What the two kinds of query share: following an attempt to its output.
import { Stopped, type StopReason } from "../../support/stop.js";
import type { Substitution, Term, Variable } from "../../terms/term.js";
import type { Output, Run, SatOutput, SynthesisOutput } from "../outputs.js";
import type { Outcome, Query } from "../state/state.js";
import { Attempt, type Requester } from "./attempt.js";

/** A query that has been set up. */
export interface Started {
  readonly attempt: Pick<Attempt<never>, "snapshot" | "stop">;
  /** Runs it to its end, or for one round under `:stepwise`. Once it has ended, this gives the same output again. */
  proceed(requester: Requester): Promise<Output>;
}

export const STOPS: Record<StopReason, { reason: string; hint?: string }> = {
  timeout: { reason: "the time limit was reached", hint: "Allow more time, or bound the variables." },
  interrupted: { reason: "interrupted", hint: "What the oracles said is kept, so another run starts further on." },
  "oracle-budget": { reason: "the budget of oracle calls is spent", hint: "Raise :max-oracle-calls, or run it again." },
  cancelled: { reason: "the query was cancelled" },
};

export function following<Answer extends { readonly kind: string }>(
  query: Query,
  attempt: Attempt<Answer>,
  conclude: (result: Answer | Stopped, run: Run) => SatOutput | SynthesisOutput,
): Started {
  let output: SatOutput | SynthesisOutput | undefined;
  async function proceed(requester: Requester): Promise<Output> {
    if (output) return output;
    const result = await attempt.proceed(requester);
    if (result === undefined) return { kind: "paused", run: attempt.snapshot() };
    output = conclude(result, attempt.snapshot());
    (query.outcome as Outcome).answer = output.answer;
    return output;
  }
  return { attempt, proceed };
}

export function inOrder(values: Substitution, symbols: readonly Variable[]): Substitution {
  return new Map(symbols.filter((symbol) => values.has(symbol)).map((symbol) => [symbol, values.get(symbol) as Term]));
}
