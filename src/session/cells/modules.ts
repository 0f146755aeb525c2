import { resolve } from "node:path";
import { textOf } from "../../syntax/sexpr.js";
import { itemsOf } from "../state/chain.js";
import { readText } from "../files.js";
import type { Module, Origin, Resources } from "../services.js";
import type { State } from "../state/state.js";

/** Runs users' code, which sees the code above it, the last model and the solutions. */
export async function loadModule(
  origin: Origin,
  state: State,
  resources: Resources,
  signal: AbortSignal,
): Promise<Module> {
  const { registry } = resources;
  const answer = state.lastCheck?.outcome?.answer;
  const context = {
    modules: itemsOf(state.modules).map(({ code }) => code),
    signal,
    onOutput: resources.listener,
    model: answer?.kind === "sat" ? answer.model : undefined,
    solution: state.scope.solutions,
  };
  if ("path" in origin) {
    const identity = readText(resolve(resources.folder, origin.path), origin.path);
    return { origin, identity, code: await registry.runFile(origin.path, context) };
  }
  const { language, body } = origin;
  return { origin, identity: `${language} ${textOf(body)}`, code: await registry.run(language, body, context) };
}
