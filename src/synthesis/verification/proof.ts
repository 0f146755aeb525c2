// Algorithm 1 on the negation of a claim, for as long as that is worth it.
import type { OracleCall } from "../../oracles/oracle.js";
import type { SmtoEvent } from "../../smto/problem.js";
import { solveSmto } from "../../smto/solve.js";
import { scoped, Stopped } from "../../support/stop.js";
import { not } from "../../terms/build.js";
import { TRUE, type Substitution, type Term } from "../../terms/term.js";
import { withDefaults } from "../../terms/values/values.js";
import { subqueryContext } from "../subquery.js";
import type { SynthesisContext, SynthesisProblem } from "../problem.js";
import { universalsOf } from "../specification.js";

export type Proof = { readonly calls: readonly OracleCall[] } & (
  | { readonly kind: "proved"; readonly lemmas: readonly string[] }
  | { readonly kind: "refuted"; readonly counterexample: Substitution }
  | { readonly kind: "undecided"; readonly reason: string }
);

/** The search ends when any one of these is spent. */
export interface Effort {
  readonly milliseconds: number;
  readonly guesses?: number;
  readonly calls?: number;
}

/** Does `claim` hold for all values of its variables, with the real oracles? */
export async function prove(
  claim: Term,
  effort: Effort,
  problem: SynthesisProblem,
  context: SynthesisContext,
): Promise<Proof> {
  if (claim === TRUE) return { kind: "proved", lemmas: [], calls: [] };
  const calls: OracleCall[] = [];
  const left = { guesses: effort.guesses ?? Infinity, calls: effort.calls ?? Infinity };

  return scoped(context.signal, async (signal, stop): Promise<Proof> => {
    const emit = (event: SmtoEvent): void => {
      if (event.kind === "probes") left.calls -= event.calls;
      if (event.kind === "guess") calls.push(...event.calls);
      if (event.kind === "guess" && event.consistent) return;
      if (event.kind === "guess") left.guesses--;
      if (left.guesses <= 0 || left.calls <= 0) stop();
    };
    const timer = setTimeout(stop, effort.milliseconds);
    try {
      const negation = { assertions: [not(claim)], oracles: problem.oracles, lemmas: problem.lemmas };
      const answer = await solveSmto(negation, {
        ...subqueryContext(context, signal),
        stepwise: context.stepwise,
        emit,
      });
      if (answer.kind === "unsat") return { kind: "proved", lemmas: answer.lemmas, calls };
      if (answer.kind === "unknown") return { kind: "undecided", reason: answer.reason, calls };
      return { kind: "refuted", counterexample: withDefaults(answer.model, universalsOf(claim, problem)), calls };
    } catch (error) {
      if (!(error instanceof Stopped) || !signal.aborted || context.signal.aborted) throw error;
      return { kind: "undecided", reason: "no proof was found in time", calls: [] };
    } finally {
      clearTimeout(timer);
    }
  });
}
