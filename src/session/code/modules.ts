// Runs users' code as a part of a cell.
import type { Code } from "../../oracles/code.js";
import type { Environment } from "../../oracles/registry.js";
import { hash } from "../../support/hash.js";
import { textOf } from "../../syntax/sexpr.js";
import type { Program } from "../cells/contribution.js";
import type { Execution } from "../execution.js";
import { faultOf } from "../fault.js";
import { oraclesDeclaredIn } from "../services.js";
import { itemsOf } from "../state/chain.js";
import { codeIn, type Origin } from "../state/module.js";
import type { State } from "../state/state.js";
import { Driver } from "./driver.js";

const MOST_NAMES = 3;

/** Runs the code as the user asked, and makes it a part of the cell. */
export async function addModule(origin: Origin, execution: Execution): Promise<void> {
  const { services, state } = execution;
  const { program, error } = await runProgram(origin, execution, false);
  if (program.fault) {
    // A file that fails ends its cell before the commands after it, so that cell can never come into force.
    execution.failedToCheck = !("path" in origin);
    execution.parts.push(program);
    throw error;
  }
  execution.apply(program);
  const code = program.module.code as Code;
  if (code.functions.length > 0) execution.emit({ kind: "module", names: code.functions });
  for (const { name, users } of services.registry.rebindings(code, codeIn(state.modules))) {
    const listed = users.slice(0, MOST_NAMES).map((user) => `${user.name} (${user.code.name})`);
    const who = listed.join(", ") + (users.length > MOST_NAMES ? ` and ${users.length - MOST_NAMES} more` : "");
    const [go, it] = users.length === 1 ? ["goes", "it"] : ["go", "them"];
    const advice = `To change ${it}, edit ${name} where it was first defined, or define ${it} again below.`;
    execution.notify("warning", `This binds ${name} anew, but ${who} ${go} on using the earlier ${name}. ${advice}`);
  }
  const redefines = oraclesDeclaredIn(state).some(({ implementation }) => code.functions.includes(implementation.name));
  // That tells at once of answers that are dropped, and keeps those that a cell which drives the solver has left alone.
  if (redefines || code.mayDrive)
    await services.oraclesAt(execution.state, execution.signal, { family: code.family, snapshots: code.mayDrive });
}

/** Runs code in the execution's state, which it leaves as it is. Only an interrupt is thrown. */
export async function runProgram(
  origin: Origin,
  execution: Execution,
  quiet: boolean,
): Promise<{ program: Program; error?: unknown }> {
  const { services, state, signal } = execution;
  const { registry, platform } = services;
  const driver = new Driver(origin, execution, quiet);
  const context = {
    ...environmentOf(state),
    signal,
    onOutput: quiet ? undefined : services.listener,
    onDrive: driver.serve.bind(driver),
  };
  let identity = "path" in origin ? origin.path : `${origin.language} ${textOf(origin.body)}`;
  try {
    if ("path" in origin) identity = platform.files.read(services.pathOf(origin.path), origin.path);
    // What can be shown to be unchanged afterwards must be read beforehand.
    if (mentionsDriver(identity)) await services.oraclesAt(state, signal, { snapshots: true });
    const code = await ("path" in origin
      ? registry.runFile(origin.path, context)
      : registry.run(origin.language, origin.body, context));
    const ranUnder = driver.hasAsked ? execution.position.view.digest : undefined;
    return { program: { kind: "module", module: { origin, identity, code }, added: driver.finish(), ranUnder } };
  } catch (error) {
    signal.throwIfAborted();
    const [fault, ranUnder] = [faultOf(error, execution.at), circumstancesOf(identity, execution)];
    return { program: { kind: "module", module: { origin, identity }, added: [], fault, ranUnder }, error };
  }
}

export function environmentOf({ modules, lastCheck, scope }: State): Environment {
  const answer = lastCheck?.outcome?.answer;
  return {
    modules: codeIn(modules),
    model: answer?.kind === "sat" ? answer.model : undefined,
    solution: scope.solutions,
  };
}

/** A hash of all that could make code which has failed succeed. */
export function circumstancesOf(identity: string, { state, position, services }: Execution): number {
  const { digest, query } = position.view;
  const logic = /\b(smto|model|solution)\b/.test(identity) ? `${digest} ${query}` : "";
  return hash([...itemsOf(state.modules).map((module) => module.identity), logic, `${services.revision}`]);
}

function mentionsDriver(text: string): boolean {
  return /\bsmto\b/.test(text);
}
