import { Diagnostic, type Source } from "../support/diagnostic.js";
import { Stopped } from "../support/stop.js";
import { readStream } from "../syntax/reader.js";
import { complete, inspect, isComplete } from "./assist/completion.js";
import { contributionOf, failure } from "./cells/contribution.js";
import { Journal } from "./cells/journal.js";
import { Notebook, type Cell } from "./cells/notebook.js";
import { Position } from "./cells/position.js";
import { extensions } from "./commands/catalogue.js";
import { runCommands } from "./commands/script.js";
import { Execution } from "./execution.js";
import { faultOf } from "./fault.js";
import { addModule, magicEntries, runCell } from "./magics/magics.js";
import type { CellResult, Fault } from "./outputs.js";
import type { Platform } from "./platform.js";
import type { CellRequest, Completeness, Completions, Inspection, Placement, SessionOptions } from "./requests.js";
import { Services } from "./services.js";

/**
 * A notebook's worth of cells, with the solvers and oracles that serve them. A cell sees the cells above it, and
 * running it again under the same id replaces what it contributed. Cells run one at a time, in the order asked.
 */
export class Session {
  private readonly services: Services;
  private readonly notebook = new Notebook((cell) => this.discard(cell));
  private readonly journal = new Journal();
  private queue: Promise<unknown> = Promise.resolve();
  private running?: AbortController;
  private serial = 0;

  constructor(options: SessionOptions, platform: Platform) {
    this.services = new Services(options, platform, extensions, magicEntries());
  }

  /** Runs one cell. It never rejects: a fault is the cell's last output. */
  run(text: string, request: CellRequest = {}): Promise<CellResult> {
    return this.enqueue(request, (execution, name) => {
      const source: Source = { name, text };
      return this.services.script ? runCommands(execution, source) : runCell(source, execution);
    });
  }

  /** Runs commands as their text arrives, as one cell. */
  runStream(chunks: AsyncIterable<string>, request: CellRequest = {}): Promise<CellResult> {
    return this.enqueue(request, (execution, name) =>
      runCommands(execution, { name, text: "" }, readStream(name, chunks)),
    );
  }

  /** Loads a JavaScript, TypeScript, Python or mathjs file, whose functions can then implement oracles. */
  loadOracles(path: string, request: CellRequest = {}): Promise<CellResult> {
    return this.enqueue(request, (execution) => addModule({ path }, execution));
  }

  /** Takes in a new order of cells, or deletions, and runs nothing. */
  arrange(placement: Placement): Promise<void> {
    return this.inTurn(() => this.notebook.arrange(placement));
  }

  /** The ids of the cells whose outputs were made under other cells than are above them now. */
  staleCells(): string[] {
    return this.notebook.stale();
  }

  /** `offset` counts UTF-16 units. */
  complete(text: string, offset: number, { id }: Placement = {}): Completions {
    return complete(text, offset, this.positionOf(id).state, this.services);
  }

  inspect(text: string, offset: number, { id }: Placement = {}): Inspection | undefined {
    return inspect(text, offset, this.positionOf(id).state, this.services);
  }

  isComplete(text: string): Completeness {
    return isComplete(text);
  }

  /** Starts the solver in the background, so that the first query need not wait for it. */
  warm(): void {
    this.services.solvers(this.services.initial.options).warm();
  }

  /**
   * What has changed since the last call, as entries that can be cloned to another process; undefined deletes a key.
   * Whoever keeps them can `restore` the session after its process has died.
   */
  changes(): [key: string, entry: unknown][] {
    return this.journal.changes(this.notebook, this.services);
  }

  /** On a new session, rebuilds the cells, their code and the assumptions. It runs no query. */
  restore(entries: ReadonlyMap<string, unknown>): Promise<void> {
    return this.inTurn(async () => {
      await this.journal.restore(entries, this.notebook, this.services);
      this.serial = this.notebook.cells.reduce((last, { serial }) => Math.max(last, serial), 0);
    });
  }

  /** Interrupts the cell that is running, and ends every process. */
  async close(): Promise<void> {
    this.running?.abort(new Stopped("interrupted"));
    await this.inTurn(() => this.notebook.remove(() => true));
    await this.services.close();
  }

  private inTurn<T>(work: () => T | Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private enqueue(
    request: CellRequest,
    work: (execution: Execution, name: string) => Promise<void>,
  ): Promise<CellResult> {
    return this.inTurn(async () => {
      const controller = (this.running = new AbortController());
      const interrupt = (): void => controller.abort(new Stopped("interrupted"));
      if (request.signal?.aborted) return { status: "interrupted", outputs: [], exited: false };
      request.signal?.addEventListener("abort", interrupt);
      this.notebook.arrange(request);
      const execution = new Execution(this.services, this.positionOf(request.id), request, controller.signal);
      const serial = ++this.serial;
      const name = request.name ?? `In[${serial}]`;
      this.services.listener = (output) => execution.emit(output);
      const fault = await work(execution, name).then(
        () => undefined,
        (error: unknown) => faultIn(execution, error),
      );
      this.services.listener = this.running = undefined;
      request.signal?.removeEventListener("abort", interrupt);
      if (fault) execution.emit({ kind: "error", error: fault });
      this.keep(cellOf(execution, { serial, id: request.id, name }, fault), request);
      const status = fault ? "error" : controller.signal.aborted ? "interrupted" : "ok";
      return { status, outputs: execution.outputs, exited: execution.exited };
    });
  }

  /** A cell with no id can never be run again or moved, so it is kept only for what it contributes. */
  private keep(cell: Cell, { transient }: CellRequest): void {
    const { before, after } = cell.contribution;
    if (transient || (cell.id === undefined && after === before)) this.discard(cell);
    else this.notebook.put(cell);
  }

  private discard({ recording }: Cell): void {
    const outcomes = recording.parts.flatMap((part) => (part.kind === "commands" ? part.outcomes : []));
    for (const outcome of outcomes) this.services.stepwise.get(outcome)?.attempt.stop("cancelled");
  }

  private positionOf(id: string | undefined): Position {
    return new Position(this.notebook.cells, this.notebook.placeOf(id), id, this.services.initial);
  }
}

/** An interrupt is no fault. */
function faultIn({ signal, at }: Execution, error: unknown): Fault | undefined {
  if (!(error instanceof Stopped)) return faultOf(error, at);
  if (signal.aborted) return undefined;
  const limit = error.why === "oracle-budget" ? "The budget of oracle calls" : "The time limit";
  return faultOf(new Diagnostic("limit", `${limit} ran out before this was done.`), at);
}

function cellOf(execution: Execution, label: Pick<Cell, "serial" | "id" | "name">, fault: Fault | undefined): Cell {
  const { parts, state, position, readsModel, failedToCheck } = execution;
  const recording = { parts, fault: failedToCheck ? undefined : fault };
  const before = position.state;
  const contribution = fault ? failure(before, fault) : contributionOf(label.name, recording, before, state);
  // A spread here would give each cell a shape of its own in V8, and slow every walk over a long notebook.
  return {
    serial: label.serial,
    id: label.id,
    name: label.name,
    recording,
    contribution,
    shown: position.view,
    readsModel,
    failedWhenRun: fault !== undefined,
  };
}
