// Optimization modulo oracles. An optimum of ρ ∧ A bounds the true one, and is the true one once its model is consistent.
import { eq } from "../terms/build.js";
import { evaluate } from "../terms/evaluate.js";
import { fresh, valueTerm, type Term } from "../terms/term.js";
import { applicationsIn, recall, usesOracles } from "./applications.js";
import type { SmtoAnswer, SmtoProblem } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

/** An optimum that no model attains. */
const LIMIT = /\b(oo|epsilon)\b/;

/** Gives each objective that uses an oracle a variable, so that the consistency check covers its value too. */
export function nameObjectives(problem: SmtoProblem): SmtoProblem {
  const definitions: Term[] = [];
  const objectives = problem.objectives?.map(({ goal, term }) => {
    if (!usesOracles(term, problem.oracles)) return { goal, term };
    const name = fresh("objective", term.sort);
    definitions.push(eq(name, term));
    return { goal, term: name };
  });
  return { ...problem, objectives, assertions: [...problem.assertions, ...definitions] };
}

/** The verdict on a consistent model, for which the solver gave these optima. */
export async function optimal(
  answer: SmtoAnswer & { kind: "sat" },
  optima: readonly string[] | undefined,
  relaxation: Relaxation,
  signal: AbortSignal,
): Promise<SmtoAnswer> {
  if (!optima?.length) return answer;
  await relaxation.confirmOptima(optima, signal);
  if (optima.some((optimum) => LIMIT.test(optimum)) && !(await isApproached(answer, optima, relaxation, signal))) {
    return {
      kind: "unknown",
      reason: "there is a model, but only the oracles could bound the objective, on more inputs than can be asked",
      hint: "Assert a bound on the objective, or state a lemma about the oracle.",
    };
  }
  const lemmas = [...new Set([...(answer.lemmas ?? []), ...relaxation.lemmaNames])];
  return { ...answer, optima, ...(lemmas.length > 0 && { lemmas }) };
}

/** Whether the same limit is approached by models that ask the oracles nothing new. */
async function isApproached(
  { model }: SmtoAnswer & { kind: "sat" },
  optima: readonly string[],
  relaxation: Relaxation,
  signal: AbortSignal,
): Promise<boolean> {
  const { oracles } = relaxation.problem;
  if (!usesOracles(relaxation.formulas, oracles)) return true;
  const pins: Term[] = [];
  for (const term of applicationsIn(relaxation.formulas, oracles).flatMap(({ args, term }) => [...args, term])) {
    const value = term.sort.kind === "Function" ? undefined : evaluate(term, model, recall(oracles));
    if (value === undefined) return false;
    pins.push(eq(term, valueTerm(value, term.sort)));
  }
  const pinned = await relaxation.check(signal, { assuming: pins });
  return pins.length > 0 && pinned.kind === "sat" && pinned.optima?.join() === optima.join();
}
