// The entry point: brings a problem into the form that Algorithm 1 takes, and runs the chosen strategy on it.
import { withSolver, type Solver } from "../solver/solver.js";
import { race, within } from "../support/stop.js";
import type { Term } from "../terms/term.js";
import { exposeOracles } from "./analysis/quantifiers.js";
import { solveAutomatically } from "./auto.js";
import type { Checker } from "./consistency.js";
import { decide } from "./decide.js";
import { solveFree } from "./interfaces/loop.js";
import { testLemmas } from "./lemmas.js";
import type { Incumbent } from "./optimization/incumbent.js";
import { optimize } from "./optimization/priorities.js";
import { stagnation } from "./optimization/stagnation.js";
import { withOwnModel, type Interim, type SmtoAnswer, type SmtoContext, type SmtoProblem } from "./problem.js";
import { hasRealFunctions, solveWithRealFunctions } from "./reals/solve.js";
import { Relaxation } from "./relaxation.js";

/** The time spent on deciding one quantifier over an oracle, which usually cannot be done. */
const QUANTIFIER_MILLISECONDS = 3000;

/** Throws the signal's reason when it aborts, and a Diagnostic if a verdict would need an oracle that fails. */
export function solveSmto(problem: SmtoProblem, context: SmtoContext): Promise<SmtoAnswer> {
  const isFree = problem.interfaces?.length || problem.universals?.length;
  if (isFree) return solveFree(problem, context, solveDefinitional);
  if (hasRealFunctions(problem)) return solveWithRealFunctions(problem, context, solveDefinitional);
  return solveDefinitional(problem, context);
}

/** `borrowed` is the solver of the problem that this one is a side question of. */
async function solveDefinitional(original: SmtoProblem, context: SmtoContext, borrowed?: Solver): Promise<SmtoAnswer> {
  const { oracles, lemmas = [] } = original;
  const expose = (formula: Term): Term => (oracles.size === 0 ? formula : exposeOracles(formula, oracles));
  const problem = { ...original, assertions: original.assertions.map(expose), tracked: original.tracked?.map(expose) };
  const keep = (interim: Interim): void =>
    context.keep?.(interim.answer ? { ...interim, answer: withOwnModel(interim.answer, original) } : interim);
  const inner = context.keep ? { ...context, keep } : context;
  const solve = (solver: Solver): Promise<SmtoAnswer> =>
    problem.objectives?.length
      ? optimize(problem, inner, (stage, incumbent) => run(stage, solver, inner, incumbent))
      : run(problem, solver, inner);

  testLemmas(lemmas, oracles);
  const answer = await (borrowed ? solve(borrowed) : withSolver(context.solvers, solve));
  testLemmas(lemmas, oracles);
  return restated(answer, problem, original);
}

/** Runs the chosen strategy. A failed call takes away the proof of an optimum, but not the best model. */
async function run(
  problem: SmtoProblem,
  solver: Solver,
  context: SmtoContext,
  incumbent?: Incumbent,
): Promise<SmtoAnswer> {
  const relaxation = new Relaxation(problem, solver, incumbent);
  const solve = context.strategy === "auto" ? solveAutomatically : solveAsPrinted;
  try {
    return await solve(relaxation, checkerFor(problem, solver, context), context);
  } catch (error) {
    const failure = incumbent?.best && relaxation.failureOf(error);
    if (!failure) throw error;
    return { kind: "unknown", reason: `a better model may lie where a call fails. ${failure.error.message}` };
  }
}

async function solveAsPrinted(relaxation: Relaxation, checker: Checker, context: SmtoContext): Promise<SmtoAnswer> {
  const { incumbent, oracles } = relaxation;
  if (!incumbent || oracles.length === 0 || context.stepwise) return decide(relaxation, checker, context);
  return (await race(context.signal, [
    (signal) => decide(relaxation, checker, { ...context, signal }),
    (signal) => stagnation(relaxation, incumbent, Infinity, signal),
  ])) as SmtoAnswer;
}

function checkerFor({ oracles, lemmas }: SmtoProblem, solver: Solver, context: SmtoContext): Checker {
  const attempt = async (formula: Term, parent: AbortSignal): Promise<SmtoAnswer> => {
    const milliseconds = Math.min(QUANTIFIER_MILLISECONDS, (context.deadline - performance.now()) / 2);
    const answer = await within(milliseconds, parent, (signal) =>
      solveDefinitional({ assertions: [formula], oracles, lemmas }, { ...aside(context), signal }, solver),
    );
    return answer ?? { kind: "unknown", reason: "timeout" };
  };
  return { oracles, solver, attempt };
}

/** The context of a side question: it takes no steps, and shows as one row. */
function aside(context: SmtoContext): SmtoContext {
  return {
    ...context,
    keep: undefined,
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
  const { tracked = [] } = original;
  if (answer.kind === "unsat" && answer.core) {
    const core = new Set(answer.core.tracked);
    return {
      ...answer,
      core: { ...answer.core, tracked: tracked.filter((_, i) => core.has(problem.tracked?.[i] as Term)) },
    };
  }
  return answer.kind === "sat" ? withOwnModel(answer, original) : answer;
}
