// Optimization modulo oracles. An optimum of ρ ∧ A bounds the true one, and is the true one once its model is consistent.
import type { Objective } from "../solver/solver.js";
import { and, app, eq } from "../terms/build.js";
import { evaluate, reduce } from "../terms/evaluate.js";
import { fresh, valueTerm, type Substitution, type Term } from "../terms/term.js";
import { applicationsIn, recall, usesOracles } from "./applications.js";
import type { SmtoAnswer, SmtoProblem } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

/** An optimum that no model attains. */
const LIMIT = /\b(oo|epsilon)\b/;
const MAX_IMPROVEMENTS = 12;

type Sat = Extract<SmtoAnswer, { kind: "sat" }>;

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

/** Judges the consistent models of one problem. */
export class Optimizer {
  private improvements = 0;

  constructor(private readonly relaxation: Relaxation) {}

  /** The verdict on a model for which the solver gave these optima. Undefined if a better one is to be looked for. */
  async verdict(
    answer: Sat,
    optima: readonly string[] | undefined,
    signal: AbortSignal,
  ): Promise<SmtoAnswer | undefined> {
    const { relaxation } = this;
    if (!optima?.length) return answer;
    const open = optima.findIndex((optimum) => LIMIT.test(optimum));
    if (open < 0 || (await isApproached(answer, optima, relaxation, signal))) {
      await relaxation.confirmOptima(optima, signal);
      const lemmas = [...new Set([...(answer.lemmas ?? []), ...relaxation.lemmaNames])];
      return { ...answer, optima, ...(lemmas.length > 0 && { lemmas }) };
    }
    if (++this.improvements <= MAX_IMPROVEMENTS) {
      relaxation.ambition = improvement((relaxation.problem.objectives ?? []).slice(0, open + 1), answer.model);
      return undefined;
    }
    return {
      kind: "unknown",
      reason: "there are models, but better ones keep turning up, and no number of oracle calls shows which is best",
      hint: "Assert a bound on the objective, or state a lemma about the oracle.",
    };
  }
}

/** The condition for beating the model in the last objective, and matching it in the others. */
function improvement(objectives: readonly Objective[], model: Substitution): Term {
  const relation = ({ goal }: Objective, i: number): string =>
    i < objectives.length - 1 ? "=" : goal === "minimize" ? "<" : ">";
  return and(
    objectives.map((objective, i) => app(relation(objective, i), objective.term, reduce(objective.term, model))),
  );
}

/** Whether the same limit is approached by models that ask the oracles nothing new. */
async function isApproached(
  { model }: Sat,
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
