// Carries out the commands of a text, one form at a time.
import type { Command } from "../../language/commands/actions.js";
import { elaborate } from "../../language/elaborate.js";
import { Diagnostic, type Source } from "../../support/diagnostic.js";
import { yieldControl } from "../../support/stop.js";
import { read, type SExpr } from "../../syntax/reader.js";
import { headOf } from "../../syntax/sexpr.js";
import type { Commands } from "../cells/contribution.js";
import type { Execution } from "../execution.js";
import { itemsOf } from "../state/chain.js";
import { objectionTo } from "../state/options.js";
import { isQuery } from "../state/queries.js";
import { advance, settingText, type Outcome, type QueryCommand } from "../state/state.js";
import { ask } from "./queries.js";
import { respond, response } from "./responses.js";
import { oracleCaveats } from "./trust/caveats.js";

const YIELD_MILLISECONDS = 20;

export async function runCommands(
  execution: Execution,
  source: Source,
  forms: Iterable<SExpr> | AsyncIterable<SExpr> = read(source),
): Promise<void> {
  const part: Commands = { kind: "commands", source, outcomes: [] };
  let [done, lastYield] = [0, performance.now()];
  execution.parts.push(part);
  try {
    execution.failedToCheck = true;
    for await (const form of forms) {
      part.source = form.source;
      await runForm(execution, form, part);
      done++;
      if (execution.exited) break;
      execution.signal.throwIfAborted();
      if (performance.now() - lastYield < YIELD_MILLISECONDS) continue;
      await yieldControl(execution.signal);
      lastYield = performance.now();
    }
    execution.failedToCheck = false;
  } catch (error) {
    if (execution.signal.aborted && !(error instanceof Diagnostic)) {
      part.limit = done;
      closeScopes(execution, source, done);
    }
    throw error;
  }
}

/**
 * Does the pops that an interrupt has cut off. Otherwise the assertions of `(push) … (check-sat) (pop)` would reach
 * the cells below, and change their verdicts.
 */
function closeScopes(execution: Execution, source: Source, done: number): void {
  const levels = Math.min(levelsPopped(source, done), itemsOf(execution.state.pushed).length);
  if (levels > 0) execution.apply({ kind: "commands", source: { ...source, text: `(pop ${levels})` }, outcomes: [] });
}

async function runForm(execution: Execution, form: SExpr, part: Commands): Promise<void> {
  const { commands, scope } = elaborate((execution.at = form), execution.state.scope, execution.state.extensions);
  const shown = execution.outputs.length;
  if (scope !== execution.state.scope) execution.state = { ...execution.state, scope };
  for (const command of commands) {
    execution.state = advance(execution.state, command, execution.services.initial);
    execution.failedToCheck = false;
    const pending = perform(execution, command, part);
    if (pending) await pending;
    if (execution.bindings.length > 0) {
      const answer = execution.outputs.slice(shown).findLast((output) => "run" in output);
      for (const notice of oracleCaveats(execution.bindings.splice(0), answer)) execution.emit(notice);
    }
    execution.failedToCheck = true;
  }
  if (
    execution.state.options[":print-success"] &&
    execution.outputs.slice(shown).every(({ kind }) => kind === "notice")
  ) {
    execution.emit(response("success"));
  }
}

function perform(execution: Execution, command: Command, part: Commands): Promise<void> | undefined {
  if (isQuery(command)) return query(execution, command, part);
  if (command.kind === "exit") execution.exited = true;
  const objection = command.kind === "set-option" && objectionTo(command.keyword, settingText(command.value));
  if (objection) execution.notify("warning", objection);
  const output = respond(command, execution);
  return output && Promise.resolve(output).then((ready) => ready && execution.emit(ready));
}

async function query(execution: Execution, command: QueryCommand, part: Commands): Promise<void> {
  const outcome: Outcome = {};
  part.outcomes.push(outcome);
  await ask(command, outcome, execution);
  if (part.outcomes.length === 1) for (const notice of execution.position.caveats(command)) execution.remark(notice);
}

/** How many of the scopes that are open after the first `done` forms the other forms would close. */
function levelsPopped(source: Source, done: number): number {
  let [index, depth, lowest] = [0, 0, 0];
  try {
    for (const form of read(source)) {
      const head = headOf(form);
      if (index++ < done || form.kind !== "list" || (head !== "push" && head !== "pop")) continue;
      const count = form.items.at(1);
      depth += (head === "push" ? 1 : -1) * (count?.kind === "numeral" ? Number(count.text) : 1);
      lowest = Math.min(lowest, depth);
    }
  } catch (error) {
    // The cell would have got no further than text that cannot be read.
    if (!(error instanceof Diagnostic)) throw error;
  }
  return -lowest;
}
