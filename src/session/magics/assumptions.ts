// %assumptions and its subcommands.
import { count } from "../../language/shapes.js";
import { didYouMean } from "../../language/suggest.js";
import { Diagnostic } from "../../support/diagnostic.js";
import type { Execution } from "../execution.js";
import { recordOf } from "../oracle-record.js";
import { oraclesDeclaredIn } from "../services.js";

export const assumptionActions = new Map<string, (argument: string, execution: Execution) => void | Promise<void>>([
  ["clear", clear],
  ["save", save],
  ["load", load],
]);

export async function showAssumptions(argument: string, execution: Execution): Promise<void> {
  const [word] = argument.split(/\s/, 1);
  const action = assumptionActions.get(word);
  if (action) return action(argument.slice(word.length).trim(), execution);
  const name = argument && oracleNamed(argument, execution);
  const oracles = execution.services.oraclesAt(execution.state).filter(({ symbol }) => !name || symbol.name === name);
  execution.emit({ kind: "assumptions", oracles: oracles.map((oracle) => recordOf(oracle)) });
}

function clear(argument: string, execution: Execution): void {
  const dropped = execution.services.registry.clear(argument ? oracleNamed(argument, execution) : undefined);
  execution.notify("info", `Dropped ${count(dropped, "assumption")}.`);
}

async function save(file: string, execution: Execution): Promise<void> {
  const { services, state } = execution;
  services.oraclesAt(state);
  const saved = await services.registry.save(fileOf(file, "save", execution));
  execution.notify("info", `Saved ${count(saved, "assumption")} to ${file}.`);
}

async function load(file: string, execution: Execution): Promise<void> {
  const { services, state } = execution;
  const { loaded, skipped } = await services.registry.restore(
    fileOf(file, "load", execution),
    services.oraclesAt(state),
  );
  execution.notify("info", `Loaded ${count(loaded, "assumption")} from ${file}.`);
  if (skipped.length > 0)
    execution.notify("warning", `Left out, as they are not declared here: ${skipped.join(", ")}.`);
}

function fileOf(argument: string, action: string, { services }: Execution): string {
  if (!argument) throw new Diagnostic("bad-magic", `This magic is written %assumptions ${action} FILE.`);
  return services.pathOf(argument);
}

function oracleNamed(argument: string, { state }: Execution): string {
  const name = argument.replaceAll("|", "");
  const names = oraclesDeclaredIn(state).map(({ symbol }) => symbol.name);
  if (names.includes(name)) return name;
  const hint = didYouMean(name, [...names, ...assumptionActions.keys()]);
  throw new Diagnostic("unknown-symbol", `No oracle function ${name} is declared here.`, { hint });
}
