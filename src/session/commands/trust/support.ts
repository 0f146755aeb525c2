// Which of the oracles' answers a verdict of check-sat rests on.
import type { StoredFunction } from "../../../oracles/function.js";
import type { Assumption } from "../../../oracles/oracle.js";
import { takesFunctions } from "../../../smto/analysis/applications.js";
import { Grounder } from "../../../smto/ground.js";
import type { SmtoAnswer, SmtoContext, SmtoProblem } from "../../../smto/problem.js";
import { solveSmto } from "../../../smto/solve.js";
import { within } from "../../../support/stop.js";
import { and } from "../../../terms/build.js";
import { termValue, TRUE, type Term, type Variable } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import type { Support } from "./doubt.js";

/** The time for finding a core, after which all that the query used is asked again. */
const CORE_MILLISECONDS = 2000;

type Problem = Omit<SmtoProblem, "oracles"> & { readonly oracles: ReadonlyMap<Variable, StoredFunction> };

/** Whether `supportOf` can tell. An optimum, or a model of free interfaces, rests on more than a model or a core shows. */
export function hasPlainSupport({ objectives, interfaces, oracles }: SmtoProblem): boolean {
  return !objectives?.length && !interfaces?.length && ![...oracles.values()].some(takesFunctions);
}

/** The calls that the assertions make under a model, or those in an unsat core. */
export async function supportOf(
  answer: SmtoAnswer,
  problem: Problem,
  context: SmtoContext,
): Promise<Support | undefined> {
  if (answer.kind === "sat") {
    const grounder = new Grounder(problem.oracles, context.signal);
    const residue = await grounder.ground(and([...problem.assertions, ...(problem.tracked ?? [])]), answer.model);
    return residue === TRUE ? byOracle(grounder.exchanges.map((it) => [it.oracle as StoredFunction, it])) : undefined;
  }
  const traced = problem.tracked
    ? answer
    : await within(CORE_MILLISECONDS, context.signal, (signal) =>
        solveSmto({ ...problem, tracked: [] }, { ...context, signal, emit() {}, keep() {} }),
      );
  if (traced?.kind !== "unsat" || !traced.core) return undefined;
  return byOracle(subterms(traced.core.assumptions).flatMap((term) => answerIn(term, problem)));
}

function answerIn(term: Term, { oracles }: Problem): [StoredFunction, Assumption][] {
  const oracle = oracles.get((term.kind === "call" ? term.callee : term) as Variable);
  if (!oracle || term.sort.kind === "Function") return [];
  const inputs = term.kind === "call" ? term.args.map(termValue) : [];
  const output = oracle.known(inputs);
  return output === undefined ? [] : [[oracle, { inputs, output }]];
}

function byOracle(answers: readonly (readonly [StoredFunction, Assumption])[]): Support {
  const support = new Map<StoredFunction, Assumption[]>();
  for (const [oracle, answer] of answers) {
    if (!support.get(oracle)?.push(answer)) support.set(oracle, [answer]);
  }
  return support;
}
