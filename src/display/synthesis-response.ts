// The answer of `check-synth` as the command line gives it: the standard response, the remarks and the JSON fields.
import { count } from "../language/shapes.js";
import type { Found, SynthesisAnswer } from "../synthesis/problem.js";
import { printTerm } from "../terms/printing/print.js";
import { printSolution } from "../terms/printing/wording.js";

export interface ResponseOptions {
  /** Gives a candidate that was tested, not proved, as the answer instead of `fail`. */
  readonly acceptTested?: boolean;
}

/** The definitions of a solution, in one pair of parentheses. */
function solutionResponse(answer: Found): string {
  const { objectives } = answer;
  const values = objectives ? [`(${objectives.map((value) => printTerm(value)).join(" ")})`] : [];
  return block([...values, ...printSolution(answer)]);
}

export function synthesisResponse(answer: SynthesisAnswer, { acceptTested }: ResponseOptions): string {
  if (answer.kind === "solved") return solutionResponse(answer);
  if (answer.kind === "tested") return acceptTested ? solutionResponse(answer) : "fail";
  return answer.kind;
}

export function block(lines: readonly string[]): string {
  return `(\n${lines.map((line) => `  ${line}\n`).join("")})`;
}

/** The lines for standard error, beyond the reason, the hint and the lemmas. */
export function synthesisRemarks(answer: SynthesisAnswer, { acceptTested }: ResponseOptions): string[] {
  if (!("solution" in answer)) return [];
  const caveats = caveatsOf(answer).map((caveat) => `; ${caveat}`);
  if (answer.kind === "solved") return caveats;
  const lines = [`; tested on ${count(answer.inputs, "input")}, not proved`, ...caveats];
  return acceptTested ? lines : [...lines, solutionResponse(answer)];
}

/** What qualifies a solution, each as a clause. */
export function caveatsOf(answer: Found): string[] {
  const { optimal, lookupTable, stopped } = answer;
  const work = answer.kind === "tested" && optimal === undefined ? "test" : "search";
  return [
    ...(answer.kind === "tested" && answer.coverage ? [`${count(answer.inputs, "input")}: ${answer.coverage}`] : []),
    ...(stopped ? [`the ${work} was cut short: ${stopped}`] : []),
    ...(optimal === false ? ["this is the best found, and a better solution may exist"] : []),
    ...(lookupTable ? ["this is a lookup table of the examples, and says nothing of other inputs"] : []),
  ];
}

/** The JSON fields beyond those that every query has. */
export function synthesisFields(answer: SynthesisAnswer): object {
  if (answer.kind === "infeasible") return { trace: answer.trace?.map((state) => printTerm(state)) };
  if (answer.kind === "fail") return {};
  const solution = printSolution(answer);
  const { optimal, lookupTable, stopped } = answer;
  const tested = answer.kind === "tested" ? { testedInputs: answer.inputs, coverage: answer.coverage } : {};
  return { ...tested, solution, optimal, lookupTable, stopped };
}
