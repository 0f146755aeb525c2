// Outputs as `smto solve --json` prints them.
import type { NumberedStep, Output, SatOutput, SynthesisOutput } from "../session/outputs.js";
import { positionOf } from "../support/diagnostic.js";
import { printTerm } from "../terms/printing/print.js";
import { responseOf } from "./responses.js";
import { synthesisFields, type ResponseOptions } from "./synthesis-response.js";
import { allModelsFields } from "./views/models.js";

/** Undefined for an output that is no response. */
export function jsonOf(output: Output, options: ResponseOptions = {}): object | undefined {
  const response = responseOf(output, options);
  if (response === undefined) return undefined;
  const { kind } = output;
  if (kind === "check-sat") return { kind, response, ...answerOf(output), verdict: response, ...costOf(output) };
  if (kind === "check-allsat") return { kind, response, ...allModelsFields(output.answer), ...costOf(output) };
  if (kind === "check-synth") return { kind, response, ...answerOf(output), ...costOf(output) };
  if (kind !== "error") return { kind, response };
  const { code, message, hint, span } = output.error;
  return { kind, response, code, message, hint, ...(span && { file: span.source.name, ...positionOf(span) }) };
}

function answerOf({ answer, run }: SatOutput | SynthesisOutput): object {
  const model = answer.kind === "sat" ? [...answer.model] : undefined;
  const foundIt = ({ step }: NumberedStep): boolean =>
    step.kind === "guess" && step.consistent && Boolean(model?.every(([x, value]) => step.model.get(x) === value));
  const last = (run.steps.find(foundIt) ?? run.steps.at(-1))?.step;
  const fields = {
    verdict: answer.kind,
    engine: "engine" in answer ? answer.engine : last && "method" in last ? last.method : undefined,
    reason: "reason" in answer ? answer.reason : undefined,
    lemmas: "lemmas" in answer && answer.lemmas?.length ? answer.lemmas : undefined,
    suggestedLemmas: "suggestions" in answer ? answer.suggestions?.map(({ formula }) => printTerm(formula)) : undefined,
  };
  if (answer.kind === "sat") {
    const values = Object.fromEntries([...answer.model].map(([{ name }, value]) => [name, printTerm(value)]));
    return {
      ...fields,
      model: values,
      provisional: answer.provisional,
      optimal: answer.optimal,
      objectives: answer.optima,
    };
  }
  return "solution" in answer || answer.kind === "infeasible" ? { ...fields, ...synthesisFields(answer) } : fields;
}

function costOf({ run }: Pick<SatOutput, "run">): object {
  const rounds = run.steps.at(-1)?.number ?? 0;
  return { rounds, oracleCalls: run.calls, reused: run.reused, milliseconds: Math.round(run.milliseconds.total) };
}
