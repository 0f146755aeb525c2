// Optimization by the solver. Its optima are only guesses: a model is best once a plain query finds nothing better.
import { evaluate } from "../../terms/evaluation/evaluate.js";
import { usesOracles } from "../analysis/applications.js";
import type { Confirmed, Verdict } from "../loop.js";
import type { SmtoAnswer, SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { beats, type Incumbent } from "./incumbent.js";
import { confirmedLimit } from "./limits.js";

const KNOBS = {
  /** How many of the solver's optima may turn out not to be the best. Each is often only a hair better than the last. */
  falseOptima: 12,
  /** Without oracles, confirming an optimum may take this many milliseconds, plus this many times what finding it took. */
  confirmation: { milliseconds: 10_000, factor: 20 },
};

/**
 * Improves on the incumbent with the models that `satisfy` finds. "unsat" says that nothing beats it, and "sat" that the
 * objective has a limit which no model attains.
 */
export async function improve(
  relaxation: Relaxation,
  incumbent: Incumbent,
  context: SmtoContext,
  satisfy: () => Promise<Verdict>,
): Promise<SmtoAnswer> {
  const { signal } = context;
  const started = performance.now();
  const isOpaque = usesOracles(incumbent.objective.term, relaxation.problem.oracles);
  for (let falseOptima = 0; falseOptima < KNOBS.falseOptima;) {
    const verdict = await satisfy();
    if (verdict.kind !== "sat") return verdict;
    const isBetter = adopt(verdict, incumbent);
    const limit = await confirmedLimit(verdict, relaxation, incumbent, signal);
    if (limit) return limit;

    if (isBetter) {
      const { milliseconds, factor } = KNOBS.confirmation;
      const timeoutMs =
        relaxation.oracles.length > 0 ? undefined : milliseconds + factor * (performance.now() - started);
      const rival = await relaxation.check(signal, { timeoutMs });
      if (rival.kind === "unsat") return relaxation.refuted(rival, signal);
      if (rival.kind === "unknown") {
        return { kind: "unknown", reason: `the solver cannot tell whether there is a better model (${rival.reason})` };
      }
    }
    if (!verdict.isInstructive || (isBetter && !isOpaque)) falseOptima++;
    await context.nextRound();
  }
  return { kind: "unknown", reason: "better models keep turning up, and the solver cannot prove one best" };
}

/** The solver was held to beat the incumbent, so its word counts where values cannot be compared, as with √2. */
function adopt({ answer, values }: Confirmed, incumbent: Incumbent): boolean {
  const { objective, position, value } = incumbent;
  if (value && evaluate(beats({ ...objective, term: values[position] }, value)) === false) return false;
  incumbent.replace(answer, values);
  return true;
}
