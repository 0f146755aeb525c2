// Optimization modulo oracles. An optimum of ρ ∧ A bounds the true one, and is the true one once its model is consistent.
import type { Objective } from "../solver/solver.js";
import { storesMayCover } from "../solver/stores.js";
import { isNonlinear, isNumeric } from "../terms/algebra/linear.js";
import { and, app, eq, or } from "../terms/build.js";
import { evaluate, reduce } from "../terms/evaluation/evaluate.js";
import { printTerm } from "../terms/printing/print.js";
import { FALSE, fresh, valueTerm, type Substitution, type Term } from "../terms/term.js";
import { subterms } from "../terms/traverse.js";
import { applicationsIn, recall, usesOracles } from "./analysis/applications.js";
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
    const objectives = relaxation.problem.objectives ?? [];
    const open = optima.findIndex((optimum) => LIMIT.test(optimum));
    // Objectives below one that has no best value are left as they fall.
    const decided = open < 0 ? objectives : objectives.slice(0, open + 1);
    const better = improvement(decided, answer.model);
    const isExact = optimizesExactly([...relaxation.formulas, ...objectives.map(({ term }) => term)]);
    const isBest = isExact
      ? open < 0 || (await isApproached(answer, optima, relaxation, signal))
      : open < 0 && (await relaxation.check(signal, { objectives: [], assuming: [better] })).kind === "unsat";
    if (isBest) {
      await relaxation.confirmOptima(optima, signal);
      const lemmas = [...new Set([...(answer.lemmas ?? []), ...relaxation.lemmaNames])];
      const best = decided.map(({ term }, i) => (isExact ? undefined : numberIn(answer.model, term)) ?? optima[i]);
      return { ...answer, optima: best, ...(lemmas.length > 0 && { lemmas }) };
    }
    if (++this.improvements <= MAX_IMPROVEMENTS) {
      relaxation.ambition = better;
      return undefined;
    }
    if (!isExact) {
      return {
        kind: "unknown",
        reason: "there are models, but the solver cannot prove one best, as the problem is not linear",
        hint: "Drop the objective, and assert a bound on it instead.",
      };
    }
    return {
      kind: "unknown",
      reason: "there are models, but better ones keep turning up, and no number of oracle calls shows which is best",
      hint: "Assert a bound on the objective, or state a lemma about the oracle.",
    };
  }
}

/** Elsewhere, Z3 gives the value at which it stopped improving as if it were the optimum. */
function optimizesExactly(terms: readonly Term[]): boolean {
  const isHard = (term: Term): boolean =>
    term.kind === "binder" ||
    term.kind === "defined" ||
    ["String", "Seq"].includes(term.sort.kind) ||
    isNonlinear(term);
  return !subterms(terms).some(isHard) && !storesMayCover(terms);
}

function numberIn(model: Substitution, term: Term): string | undefined {
  const value = reduce(term, model);
  return value.kind === "literal" && isNumeric(value.sort) ? printTerm(value) : undefined;
}

/** The condition for beating the model in some objective, and matching it in those before. */
function improvement(objectives: readonly Objective[], model: Substitution): Term {
  return objectives.reduceRight<Term>((later, { goal, term }) => {
    const value = reduce(term, model);
    const [low, high] = goal === "minimize" ? [term, value] : [value, term];
    return or([app(term.sort.kind === "BitVec" ? "bvult" : "<", low, high), and([eq(term, value), later])]);
  }, FALSE);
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
