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
  const oracles = (await execution.services.oraclesAt(execution.state, execution.signal)).filter(
    ({ symbol }) => !name || symbol.name === name,
  );
  execution.emit({
    kind: "assumptions",
    oracles: oracles.map(({ symbol, store }) =>
      recordOf({ symbol, assumptions: [...store.assumptions, ...store.doubted.values()] }),
    ),
  });
  for (const {
    symbol,
    store: { doubted, cause },
  } of oracles) {
    const which = `${doubted.size} of the answers of ${symbol.name} ${doubted.size === 1 ? "is" : "are"} in doubt`;
    if (doubted.size > 0)
      execution.notify("info", `${which}, because ${cause}. A verdict asks again for those that it needs.`);
  }
}

function clear(argument: string, execution: Execution): void {
  const dropped = execution.services.registry.clear(argument ? oracleNamed(argument, execution) : undefined);
  execution.notify("info", `Dropped ${count(dropped, "assumption")}.`);
}

async function save(file: string, execution: Execution): Promise<void> {
  const { services, state } = execution;
  await services.oraclesAt(state, execution.signal);
  const { saved, doubted } = await services.registry.save(fileOf(file, "save", execution));
  execution.notify("info", `Saved ${count(saved, "assumption")} to ${file}.`);
  if (doubted > 0)
    execution.notify(
      "warning",
      `${doubted} of them ${doubted === 1 ? "is" : "are"} in doubt, and will be when loaded. To vouch for an oracle, give it a version.`,
    );
}

async function load(file: string, execution: Execution): Promise<void> {
  const { services, state } = execution;
  const { loaded, skipped } = await services.registry.restore(
    fileOf(file, "load", execution),
    await services.oraclesAt(state, execution.signal),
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
