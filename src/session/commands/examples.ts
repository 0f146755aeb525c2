import { meaningOf } from "../../synthesis/candidate.js";
import type { Candidate } from "../../synthesis/problem.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { isValue } from "../../terms/values/values.js";
import type { Example, Run } from "../outputs.js";

const MOST_EXAMPLES = 500;

/** The points at which the constraints, or what the rounds learnt, fix a function's value. */
export function examplesOf(
  functions: readonly Variable[],
  constraints: readonly Term[],
  run: Run,
  solution: Candidate | undefined,
): Example[] {
  const rounds = run.steps.flatMap(({ step }) => (step.kind === "round" ? [step] : []));
  const equations = [
    ...[...constraints.slice(0, MOST_EXAMPLES), ...rounds.flatMap(({ added }) => added)].flatMap(sidesOf),
    ...rounds.flatMap(({ mismatches }) => mismatches.map(({ application, wanted }) => [application, wanted] as const)),
  ];
  const meaning = solution && meaningOf(solution);
  const examples = new Map<Term, Example>();
  for (const [application, wanted] of equations) {
    if (examples.size === MOST_EXAMPLES) break;
    if (application.kind !== "call" || !wanted || examples.has(application)) continue;
    const symbol = functions.find((candidate) => candidate === application.callee);
    if (!symbol || ![wanted, ...application.args].every(isValue)) continue;
    const got = meaning && reduce(application, meaning);
    examples.set(application, { symbol, inputs: application.args, wanted, got: got && isValue(got) ? got : undefined });
  }
  return [...examples.values()];
}

function sidesOf(term: Term): (readonly [Term, Term])[] {
  if (!isApply(term, "=") || term.args.length !== 2) return [];
  const [left, right] = term.args;
  return [
    [left, right],
    [right, left],
  ];
}
