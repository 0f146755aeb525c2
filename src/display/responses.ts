// The responses that the SMT-LIB 2.6 and SyGuS 2.1 standards prescribe.
import type { Output } from "../session/outputs.js";
import type { SmtoAnswer } from "../smto/problem.js";
import { printDefinition, printTerm } from "../terms/printing/print.js";
import { Str } from "../terms/sort.js";
import { literal } from "../terms/term.js";
import { faultHeadline } from "./diagnostic.js";
import { block, synthesisResponse, type ResponseOptions } from "./synthesis-response.js";
import { allModelsResponse } from "./views/models.js";

/** What a standard solver would print, with no final newline; undefined for an output that is no response. */
export function responseOf(output: Output, options: ResponseOptions = {}): string | undefined {
  switch (output.kind) {
    case "check-sat":
      return verdictOf(output.answer, options);
    case "check-allsat":
      return allModelsResponse(output.answer);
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

/** To a script, `sat` under an objective means an optimum. */
export function verdictOf(answer: SmtoAnswer, { acceptTested }: ResponseOptions): SmtoAnswer["kind"] {
  return answer.kind === "sat" && answer.optimal === false && !acceptTested ? "unknown" : answer.kind;
}

function errorResponse(message: string): string {
  return `(error ${printTerm(literal(message, Str))})`;
}
