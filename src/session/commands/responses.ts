// The response to each command that neither changes the state nor starts a loop.
import type { Command } from "../../language/commands/actions.js";
import { textOf } from "../../syntax/sexpr.js";
import { printString, printTerm } from "../../terms/printing/print.js";
import { helpOn } from "../assist/help.js";
import type { Execution } from "../execution.js";
import type { Output } from "../outputs.js";
import { itemsOf, ofKind } from "../state/chain.js";
import { printOptionValue, standardOptions } from "../state/options.js";
import type { State } from "../state/state.js";
import { extensions } from "./catalogue.js";
import { evaluateTerm, getCore, getModel, getObjectives, getValues, simplifyTerm } from "./models.js";

const UNSUPPORTED = response("unsupported");

/** The value of each `get-info` keyword. */
const INFO = new Map<string, (execution: Execution) => string | undefined>([
  [":name", () => '"smto"'],
  [":version", ({ services }) => printString(services.platform.version())],
  [":authors", () => '"the smto-kernel contributors"'],
  [":error-behavior", ({ services }) => (services.script ? "immediate-exit" : "continued-execution")],
  [":assertion-stack-levels", ({ state }) => String(state.scope.depth)],
  [":reason-unknown", ({ state }) => printString(reasonUnknown(state))],
]);

/** Undefined for a command that has no response. */
export function respond(command: Command, execution: Execution): Output | Promise<Output | undefined> | undefined {
  const { state } = execution;
  switch (command.kind) {
    case "get-model":
      return getModel(execution);
    case "get-value":
      return getValues(command.terms, execution);
    case "get-assignment":
      return getValues(command.named, execution);
    case "get-objectives":
      return getObjectives(execution);
    case "get-unsat-core":
    case "get-unsat-assumptions":
      return getCore(command as Parameters<typeof getCore>[0], execution);
    case "eval":
      return evaluateTerm(command.term, execution);
    case "simplify":
      return simplifyTerm(command.term, execution);
    case "display":
      return { kind: "term", term: command.term, calls: [] };
    case "get-assertions":
      return response(`(${assertionsOf(state).join("\n ")})`);
    case "get-option":
      return optionOf(state, command.keyword);
    case "get-info":
      return infoOn(command.keyword, execution);
    case "echo":
      return response(command.text);
    case "help":
      return helpOn(command.topic, state, execution.services.magics);
    case "extension":
      return extensions.get(command.name)?.run(command.operands, execution);
    case "unsupported":
      execution.notify("warning", `${command.name} is a command of ${command.owner}'s. Here it has no effect.`);
      return UNSUPPORTED;
    default:
      return undefined;
  }
}

export function response(text: string): Output {
  return { kind: "response", text };
}

/** Each assertion as it was written, where it has a form to itself. */
function assertionsOf({ frame }: State): string[] {
  return ofKind(itemsOf(frame.assertions), "assert").map(
    ({ span, term }) => /^\(\s*assert\s+([^;]*?)\s*\)$/.exec(textOf(span))?.[1] ?? printTerm(term),
  );
}

function optionOf({ options }: State, keyword: string): Output {
  const value = options[keyword] ?? standardOptions[keyword];
  return value === undefined ? UNSUPPORTED : response(printOptionValue(keyword, value));
}

function infoOn(keyword: string, execution: Execution): Output {
  if (keyword === ":all-statistics") return statistics(execution);
  const value = INFO.get(keyword)?.(execution);
  return value === undefined ? UNSUPPORTED : response(`(${keyword} ${value})`);
}

function statistics({ services }: Execution): Output {
  const { steps = [], calls = 0, reused = 0, milliseconds } = services.lastRun ?? {};
  const seconds = ((milliseconds?.total ?? 0) / 1000).toFixed(3);
  const rounds = steps.at(-1)?.number ?? 0;
  return response(`(:rounds ${rounds} :oracle-calls ${calls} :reused-assumptions ${reused} :time ${seconds})`);
}

function reasonUnknown({ lastQuery }: State): string {
  const answer = lastQuery?.outcome?.answer;
  return answer?.kind === "unknown" || answer?.kind === "fail" ? answer.reason : "";
}
