import type { Command } from "../language/commands/actions.js";
import { elaborate } from "../language/elaborate.js";
import { Diagnostic, type Source, type Span } from "../support/diagnostic.js";
import { Stopped, within, yieldControl } from "../support/stop.js";
import { read, type SExpr } from "../syntax/reader.js";
import { headOf } from "../syntax/sexpr.js";
import { applyPart, type Commands, type Part } from "./cells/contribution.js";
import type { Position } from "./cells/position.js";
import type { Host } from "./commands/attempt.js";
import { ask } from "./commands/queries.js";
import { respond, response } from "./commands/responses.js";
import type { CellEvent, Notice, Output } from "./outputs.js";
import type { CellRequest } from "./requests.js";
import type { Services } from "./services.js";
import { itemsOf } from "./state/chain.js";
import { objectionTo } from "./state/options.js";
import { isQuery } from "./state/queries.js";
import { advance, settingText, type Outcome, type QueryCommand, type State } from "./state/state.js";

const YIELD_MILLISECONDS = 20;

/** One run of one cell. Its state joins the notebook only if it succeeds, which makes cells atomic. */
export class Execution implements Host {
  readonly outputs: Output[] = [];
  readonly parts: Part[] = [];
  state: State;
  /** It has shown the model of an earlier query, or said that there is none. */
  readsModel = false;
  exited = false;
  /** The form being carried out. */
  at?: Span;
  /** The last failure lay in reading or checking a command, so that other cells above might clear it. */
  failedToCheck = false;
  readonly deadline: number;
  private warned = false;
  private lastYield = performance.now();

  constructor(
    readonly services: Services,
    readonly position: Position,
    private readonly request: CellRequest,
    readonly signal: AbortSignal,
  ) {
    this.state = position.state;
    this.deadline = request.deadline ?? Infinity;
  }

  report(event: CellEvent): void {
    this.request.onEvent?.(event);
  }

  emit(output: Output): void {
    if ("run" in output) this.services.lastRun = output.run;
    this.outputs.push(output);
    this.report({ kind: "output", output });
  }

  notify(level: Notice["level"], message: string): void {
    this.emit({ kind: "notice", level, message });
  }

  /** Records what a magic does, and applies it. */
  apply(part: Part): void {
    this.parts.push(part);
    this.state = applyPart(this.state, part, this.services.initial, true);
  }

  /** Runs work that has no `unknown` to give, under the same time limit as a query. */
  async inTime<T extends object>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const left = Math.min(this.deadline - performance.now(), this.state.options[":timeout"] || Infinity);
    const result = await within(Math.max(left, 1), this.signal, work);
    if (result === undefined) throw new Stopped("timeout");
    return result;
  }

  async runCommands(source: Source, forms: Iterable<SExpr> | AsyncIterable<SExpr> = read(source)): Promise<void> {
    const part: Commands = { kind: "commands", source, outcomes: [] };
    let done = 0;
    this.parts.push(part);
    try {
      this.failedToCheck = true;
      for await (const form of forms) {
        part.source = form.source;
        await this.runForm(form, part);
        done++;
        if (this.exited) break;
        await this.yieldIfDue();
      }
      this.failedToCheck = false;
    } catch (error) {
      if (this.signal.aborted && !(error instanceof Diagnostic)) {
        part.limit = done;
        this.closeScopes(source, done);
      }
      throw error;
    }
  }

  /**
   * Does the pops that an interrupt has cut off. Otherwise the assertions of `(push) … (check-sat) (pop)` would reach
   * the cells below, and change their verdicts.
   */
  private closeScopes(source: Source, done: number): void {
    const levels = Math.min(levelsPopped(source, done), itemsOf(this.state.pushed).length);
    if (levels > 0) this.apply({ kind: "commands", source: { ...source, text: `(pop ${levels})` }, outcomes: [] });
  }

  private async runForm(form: SExpr, part: Commands): Promise<void> {
    const { commands, scope } = elaborate((this.at = form), this.state.scope, this.state.extensions);
    const shown = this.outputs.length;
    if (scope !== this.state.scope) this.state = { ...this.state, scope };
    for (const command of commands) {
      this.state = advance(this.state, command, this.services.initial);
      this.failedToCheck = false;
      const pending = this.perform(command, part);
      if (pending) await pending;
      this.failedToCheck = true;
    }
    if (this.state.options[":print-success"] && this.outputs.slice(shown).every(({ kind }) => kind === "notice")) {
      this.emit(response("success"));
    }
  }

  private perform(command: Command, part: Commands): Promise<void> | undefined {
    if (isQuery(command)) return this.query(command, part);
    if (command.kind === "exit") this.exited = true;
    const objection = command.kind === "set-option" && objectionTo(command.keyword, settingText(command.value));
    if (objection) this.notify("warning", objection);
    const output = respond(command, this);
    return output && Promise.resolve(output).then((ready) => ready && this.emit(ready));
  }

  private async query(command: QueryCommand, part: Commands): Promise<void> {
    const outcome: Outcome = {};
    part.outcomes.push(outcome);
    await ask(command, outcome, this);
    if (!this.warned) for (const notice of this.position.caveats(command)) this.emit(notice);
    this.warned = true;
  }

  private async yieldIfDue(): Promise<void> {
    this.signal.throwIfAborted();
    if (performance.now() - this.lastYield < YIELD_MILLISECONDS) return;
    await yieldControl(this.signal);
    this.lastYield = performance.now();
  }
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
