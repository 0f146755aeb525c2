// The responses that the SMT-LIB 2.6 and SyGuS 2.1 standards prescribe.
import type { Output } from "../session/outputs.js";
import type { SynthesisAnswer } from "../synthesis/problem.js";
import { printDefinition, printTerm } from "../terms/printing/print.js";
import { Str } from "../terms/sort.js";
import { literal, type Substitution, type Term } from "../terms/term.js";
import { freeVariables } from "../terms/traverse.js";
import { faultHeadline } from "./diagnostic.js";

export interface ResponseOptions {
  /** Gives a candidate that was tested, not proved, as the answer instead of `fail`. */
  readonly acceptTested?: boolean;
}

/** What a standard solver would print, with no final newline; undefined for an output that is no response. */
export function responseOf(output: Output, options: ResponseOptions = {}): string | undefined {
  switch (output.kind) {
    case "check-sat":
      return output.answer.kind;
    case "check-synth":
      return synthesisResponse(output.answer, options);
    case "model":
      return block([...output.model].map(([symbol, value]) => printDefinition(symbol.name, value)));
    case "values":
      return `(${output.values.map(({ text, value }) => `(${text} ${printTerm(value)})`).join("\n ")})`;
    case "objectives":
      return `(objectives\n${output.optima.map(({ text, optimum }) => ` (${text} ${optimum})\n`).join("")})`;
    case "term":
      return printTerm(output.term);
    case "core":
      return `(${[...output.members, ...output.assumptions.map((term) => printTerm(term))].join(" ")})`;
    case "response":
      return output.text;
    case "unavailable":
      return errorResponse(output.message);
    case "error":
      return errorResponse(faultHeadline(output.error));
    default:
      return undefined;
  }
}

/** The definitions of a solution, in one pair of parentheses. */
export function solutionResponse(solution: Substitution, objectives?: readonly Term[]): string {
  const definitions = [...solution].map(([symbol, definition]) => {
    const text = printDefinition(symbol.name, definition);
    return freeVariables(definition).has(symbol) ? text.replace("define-fun", "define-fun-rec") : text;
  });
  const values = objectives ? [`(${objectives.map((value) => printTerm(value)).join(" ")})`] : [];
  return block([...values, ...definitions]);
}

function synthesisResponse(answer: SynthesisAnswer, { acceptTested }: ResponseOptions): string {
  if (answer.kind === "solved") return solutionResponse(answer.solution, answer.objectives);
  if (answer.kind === "tested") return acceptTested ? solutionResponse(answer.solution) : "fail";
  return answer.kind;
}

function block(lines: readonly string[]): string {
  return `(\n${lines.map((line) => `  ${line}\n`).join("")})`;
}

function errorResponse(message: string): string {
  return `(error ${printTerm(literal(message, Str))})`;
}
