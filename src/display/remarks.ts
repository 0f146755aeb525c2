// What `smto solve` says on standard error, beside the standard responses.
import { count } from "../language/shapes.js";
import type { OracleCall } from "../oracles/oracle.js";
import type { Output, Step } from "../session/outputs.js";
import type { AllModels } from "../smto/models/all-models.js";
import type { SmtoAnswer } from "../smto/problem.js";
import type { SynthesisAnswer } from "../synthesis/problem.js";
import { printSymbol, printTerm } from "../terms/printing/print.js";
import { unlambda, type Substitution, type Term } from "../terms/term.js";
import { formatFault } from "./diagnostic.js";
import { synthesisRemarks, type ResponseOptions } from "./synthesis-response.js";

const MOST_ITEMS = 8;

/** What a reader needs that the response leaves out, as lines. */
export function remarksOn(output: Output, options: ResponseOptions = {}): string[] {
  switch (output.kind) {
    case "check-sat":
      return [...qualifications(output.answer), ...satRemarks(output.answer, options)];
    case "check-allsat":
      return qualifications(output.answer);
    case "check-synth":
      return [...qualifications(output.answer), ...synthesisRemarks(output.answer, options)];
    case "notice":
      return [`; ${output.level === "warning" ? "warning: " : ""}${output.message}`];
    case "help":
      return output.sections.flatMap(({ entries }) => entries.map(({ usage, doc }) => `; ${usage}  ${doc}`));
    case "error":
      return [formatFault(output.error)];
    default:
      return [];
  }
}

/** One step of a loop, on one line. */
export function traceLine(step: Step): string {
  if (step.kind === "probes")
    return `; ${step.method}: ${count(step.points, "point")}, ${count(step.calls, "new call")}`;
  const calls = step.calls.length > 0 ? [`oracles: ${listed(step.calls, printCall)}`] : [];
  if (step.kind === "guess") {
    const doubt = step.failed?.length ? `failed: ${listed(step.failed, printApplication)}` : "undecided";
    const outcome = step.failed ? doubt : step.consistent ? "consistent" : "refuted";
    return [`; ${step.method}: ${assignments(step.model)}`, ...calls, outcome].join(" | ");
  }
  const outcome = step.counterexample?.size ? `${step.outcome} at ${assignments(step.counterexample)}` : step.outcome;
  const added = step.added.length > 0 ? [`added: ${listed(step.added, print)}`] : [];
  const advice = step.advice.map(({ oracle, verb, text }) => `${oracle}: ${verb} ${text.replace(/\s+/g, " ")}`);
  return [`; ${step.engine}: ${assignments(step.candidate)}`, outcome, ...advice, ...calls, ...added].join(" | ");
}

function qualifications(answer: SmtoAnswer | AllModels | SynthesisAnswer): string[] {
  const lines: string[] = [];
  if ("reason" in answer && answer.kind !== "sat") lines.push(`${answer.kind}: ${answer.reason}`);
  if ("hint" in answer && answer.hint) lines.push(`hint: ${answer.hint}`);
  if ("witness" in answer && answer.witness?.size) lines.push(`witness: ${assignments(answer.witness)}`);
  if ("lemmas" in answer && answer.lemmas?.length) lines.push(`rests on the lemmas: ${answer.lemmas.join(", ")}`);
  if ("provisional" in answer && answer.provisional)
    lines.push("this sat may not be final: an oracle could add more constraints");
  return lines.map((line) => `; ${line}`);
}

function satRemarks(answer: SmtoAnswer, { acceptTested }: ResponseOptions): string[] {
  const lines = (answer.suggestions ?? []).map(
    ({ formula, answers }) => `a guess that fits ${count(answers, "answer")}: (assert-lemma ${printTerm(formula)})`,
  );
  if (answer.kind === "unsat" && answer.paretoFront) {
    lines.push(`the Pareto front has no model beyond the ${answer.paretoFront} given`);
  }
  if (answer.kind === "sat" && answer.optimal === false) {
    lines.push(`best found, not proved optimal: ${answer.optima?.join(", ")}, as ${answer.reason}`);
    if (!acceptTested) lines.push(`at ${assignments(answer.model)}`, "hint: --accept-tested answers sat for it.");
  }
  return lines.map((line) => `; ${line}`);
}

function assignments(values: Substitution): string {
  return listed([...values], ([symbol, value]) => `${printSymbol(symbol.name)} = ${print(unlambda(value).body)}`);
}

function printCall(call: OracleCall): string {
  return `${printApplication(call)} = ${call.outputs.map(print).join(" ")}`;
}

function printApplication({ oracle, inputs }: OracleCall): string {
  return `(${[printSymbol(oracle), ...inputs.map(print)].join(" ")})`;
}

function print(term: Term): string {
  return printTerm(term, { share: true });
}

function listed<T>(items: readonly T[], show: (item: T) => string): string {
  const more = items.length > MOST_ITEMS ? [`and ${items.length - MOST_ITEMS} more`] : [];
  return [...items.slice(0, MOST_ITEMS).map(show), ...more].join(", ");
}
