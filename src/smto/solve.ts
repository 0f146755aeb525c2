// The entry point: brings a problem into the form that Algorithm 1 takes, and runs the chosen strategy on it.
import { withSolver, type Solver } from "../solver/solver.js";
import { within } from "../support/stop.js";
import type { Term } from "../terms/term.js";
import { unknownsIn, withDefaults } from "./analysis/applications.js";
import { exposeOracles } from "./analysis/quantifiers.js";
import { solveAutomatically } from "./auto.js";
import type { Checker } from "./consistency.js";
import { solveFree } from "./interfaces/loop.js";
import { testLemmas } from "./lemmas.js";
import { satisfy } from "./loop.js";
import { nameObjectives } from "./objectives.js";
import type { SmtoAnswer, SmtoContext, SmtoProblem } from "./problem.js";
import { Relaxation } from "./relaxation.js";

/** The time spent on deciding one quantifier over an oracle, which usually cannot be done. */
const QUANTIFIER_MILLISECONDS = 3000;

/** Throws the signal's reason when it aborts, and a Diagnostic if a verdict would need an oracle that fails. */
export function solveSmto(problem: SmtoProblem, context: SmtoContext): Promise<SmtoAnswer> {
  const isFree = problem.interfaces?.length || problem.universals?.length;
  return isFree ? solveFree(problem, context, solveDefinitional) : solveDefinitional(problem, context);
}

async function solveDefinitional(original: SmtoProblem, context: SmtoContext): Promise<SmtoAnswer> {
  const { oracles, lemmas = [] } = original;
  const expose = (formula: Term): Term => (oracles.size === 0 ? formula : exposeOracles(formula, oracles));
  const named = nameObjectives(original);
  const problem = { ...named, assertions: named.assertions.map(expose), tracked: named.tracked?.map(expose) };

  testLemmas(lemmas, oracles);
  const answer = await withSolver(context.solvers, (solver) => {
    const relaxation = new Relaxation(problem, solver);
    const solve = context.strategy === "auto" ? solveAutomatically : satisfy;
    return solve(relaxation, checkerFor(problem, solver, context), context);
  });
  testLemmas(lemmas, oracles);
  return restated(answer, problem, original);
}

function checkerFor({ oracles, lemmas }: SmtoProblem, solver: Solver, context: SmtoContext): Checker {
  const attempt = async (formula: Term, parent: AbortSignal): Promise<SmtoAnswer> => {
    const milliseconds = Math.min(QUANTIFIER_MILLISECONDS, (context.deadline - performance.now()) / 2);
    const answer = await within(milliseconds, parent, (signal) =>
      solveDefinitional({ assertions: [formula], oracles, lemmas }, { ...aside(context, solver), signal }),
    );
    return answer ?? { kind: "unknown", reason: "timeout" };
  };
  return { oracles, solver, attempt };
}

/** The context of a side question: it borrows the solver, takes no steps, and shows as one row. */
function aside(context: SmtoContext, solver: Solver): SmtoContext {
  const borrowed: Solver = {
    check: (query, signal) => solver.check(query, signal),
    valuesOf: (terms, signal) => solver.valuesOf(terms, signal),
    simplify: (term, signal, options) => solver.simplify(term, signal, options),
    release: () => {},
  };
  return {
    ...context,
    solvers: { acquire: () => borrowed, warm: () => {}, close: async () => {} },
    deadline: Math.min(context.deadline, performance.now() + QUANTIFIER_MILLISECONDS),
    stepwise: false,
    nextRound: async () => {},
    emit: (event) => {
      const spent = event.kind === "probes" ? event : { points: 1, calls: event.calls.filter((c) => !c.reused).length };
      context.emit({ kind: "probes", method: "quantifier instances", points: spent.points, calls: spent.calls });
    },
  };
}

/** The answer in the terms of the problem as it was posed. */
function restated(answer: SmtoAnswer, problem: SmtoProblem, original: SmtoProblem): SmtoAnswer {
  const { assertions, tracked = [], objectives = [], oracles } = original;
  if (answer.kind === "unsat" && answer.core) {
    const core = new Set(answer.core.tracked);
    return {
      ...answer,
      core: { ...answer.core, tracked: tracked.filter((_, i) => core.has(problem.tracked?.[i] as Term)) },
    };
  }
  if (answer.kind !== "sat") return answer;
  const unknowns = unknownsIn([...assertions, ...tracked, ...objectives.map(({ term }) => term)], oracles);
  return { ...answer, model: withDefaults(answer.model, unknowns) };
}
