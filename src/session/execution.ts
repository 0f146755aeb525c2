import type { CommandOf } from "../language/commands/actions.js";
import type { Binding } from "../oracles/registry.js";
import type { Span } from "../support/diagnostic.js";
import { Stopped, within } from "../support/stop.js";
import type { Variable } from "../terms/term.js";
import { applyPart, type Part } from "./cells/contribution.js";
import type { Cell } from "./cells/notebook.js";
import type { Position } from "./cells/position.js";
import type { Requester } from "./commands/attempt.js";
import type { CellEvent, Notice, Output } from "./outputs.js";
import type { CellRequest } from "./requests.js";
import type { Services } from "./services.js";
import type { Situation, State } from "./state/state.js";

/** One run of one cell. Its state joins the notebook only if it succeeds, which makes cells atomic. */
export class Execution implements Requester {
  readonly outputs: Output[] = [];
  readonly parts: Part[] = [];
  /** The cells that it retracts. */
  readonly dropped: Cell[] = [];
  /** The oracles that the command in progress has used. */
  readonly bindings: Binding[] = [];
  state: State;
  /** It has shown the model of an earlier query, or said that there is none. */
  readsModel = false;
  exited = false;
  /** The form being carried out. */
  at?: Span;
  /** The last failure lay in reading or checking a command, so that other cells above might clear it. */
  failedToCheck = false;
  readonly deadline: number;
  private readonly remarks = new Set<string>();

  constructor(
    readonly services: Services,
    readonly position: Position,
    readonly request: CellRequest,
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

  /** Says it unless this cell has. */
  remark(notice: Notice): void {
    if (!this.remarks.has(notice.message)) this.emit(notice);
    this.remarks.add(notice.message);
  }

  /** Records what a magic does, and applies it. */
  apply(part: Part): void {
    this.parts.push(part);
    this.state = applyPart(this.state, part, this.services.initial, true);
  }

  /** Binds the oracle functions among `symbols`, and the interfaces, as a fresh run down to `at` would make them. */
  async bind(
    at: Situation,
    symbols: ReadonlySet<Variable>,
    free: readonly CommandOf<"oracle-interface">[] = [],
  ): Promise<Binding> {
    const binding = await this.services.bind(at, symbols, free, this.signal);
    this.bindings.push(binding);
    return binding;
  }

  /** Runs work that has no `unknown` to give, under the same time limit as a query. */
  async inTime<T extends object>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const left = Math.min(this.deadline - performance.now(), this.state.options[":timeout"] || Infinity);
    const result = await within(Math.max(left, 1), this.signal, work);
    if (result === undefined) throw new Stopped("timeout");
    return result;
  }
}
