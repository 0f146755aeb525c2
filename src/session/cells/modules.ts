import { textOf } from "../../syntax/sexpr.js";
import type { Services } from "../services.js";
import { itemsOf } from "../state/chain.js";
import type { Module, Origin } from "../state/module.js";
import type { State } from "../state/state.js";

/** Runs users' code, which sees the code above it, the last model and the solutions. */
export async function loadModule(
  origin: Origin,
  state: State,
  services: Services,
  signal: AbortSignal,
): Promise<Module> {
  const { registry } = services;
  const answer = state.lastCheck?.outcome?.answer;
  const context = {
    modules: itemsOf(state.modules).map(({ code }) => code),
    signal,
    onOutput: services.listener,
    model: answer?.kind === "sat" ? answer.model : undefined,
    solution: state.scope.solutions,
  };
  if ("path" in origin) {
    const identity = services.platform.files.read(services.pathOf(origin.path), origin.path);
    return { origin, identity, code: await registry.runFile(origin.path, context) };
  }
  const { language, body } = origin;
  return { origin, identity: `${language} ${textOf(body)}`, code: await registry.run(language, body, context) };
}
