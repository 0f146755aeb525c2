import type { DriveReply } from "../oracles/code.js";
import { Diagnostic, type Source } from "../support/diagnostic.js";
import { Stopped } from "../support/stop.js";
import { readStream } from "../syntax/reader.js";
import { complete, inspect, isComplete } from "./assist/completion.js";
import { withBetterHint } from "./assist/hints.js";
import { completePython, inspectPython, isInPython } from "./assist/python.js";
import { contributionOf, failure } from "./cells/contribution.js";
import { Journal } from "./cells/journal.js";
import { Notebook, type Cell } from "./cells/notebook.js";
import { Position } from "./cells/position.js";
import { addModule } from "./code/modules.js";
import { refresh, rerunNotices } from "./code/refresh.js";
import { additionOf, answerTo, refusalOf, type Request } from "./code/requests.js";
import { extensions } from "./commands/catalogue.js";
import { reminderOf } from "./commands/expect/exercise.js";
import { runCommands } from "./commands/script.js";
import { Execution } from "./execution.js";
import { faultOf } from "./fault.js";
import { magicEntries, runCell } from "./magics/magics.js";
import type { CellResult, Fault, Notice } from "./outputs.js";
import type { Platform } from "./platform.js";
import type { CellRequest, Completeness, Completions, Inspection, Placement, SessionOptions } from "./requests.js";
import { Services } from "./services.js";

type Work = (execution: Execution, name: string) => Promise<void>;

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
    return this.enqueue(
      request,
      (execution, name) => {
        const source: Source = { name, text };
        return this.services.script ? runCommands(execution, source) : runCell(source, execution);
      },
      text,
    );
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

  /** `smto.ask` for a calling program: runs commands on top of all cells, and keeps only what the oracles say. */
  async ask(question: Request, request: CellRequest = {}, isLive = false): Promise<DriveReply> {
    let reply: DriveReply = { error: "It was interrupted." };
    await this.enqueue({ ...request, transient: true }, async (execution) => {
      reply = await answerTo(
        question,
        execution.state,
        execution,
        execution.signal,
        (output) => isLive || output !== undefined,
      );
    });
    return reply;
  }

  /** `smto.add` for a calling program: adds commands, as a cell. */
  async add(commands: Request, request: CellRequest = {}): Promise<DriveReply> {
    const { outputs } = await this.enqueue(request, async (execution) =>
      execution.apply(additionOf(commands, execution.state, this.services)),
    );
    const last = outputs.at(-1);
    return last?.kind === "error" ? refusalOf(new Diagnostic(last.error.code, last.error.message, last.error)) : {};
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

  /** As `complete` and `inspect`, and in Python too, whose process has to be asked. */
  async completeAny(text: string, offset: number, placement: Placement = {}): Promise<Completions> {
    if (!isInPython(text, offset)) return this.complete(text, offset, placement);
    return completePython(text, offset, this.positionOf(placement.id).state, this.services);
  }

  async inspectAny(text: string, offset: number, placement: Placement = {}): Promise<Inspection | undefined> {
    if (!isInPython(text, offset)) return this.inspect(text, offset, placement);
    return inspectPython(text, offset, this.positionOf(placement.id).state, this.services);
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

  /** On a new session, rebuilds the cells and the assumptions. Their code runs again when a cell below it does. */
  restore(entries: ReadonlyMap<string, unknown>): Promise<void> {
    return this.inTurn(() => {
      this.journal.restore(entries, this.notebook, this.services);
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

  private enqueue(request: CellRequest, work: Work, text = ""): Promise<CellResult> {
    return this.inTurn(async () => {
      const controller = (this.running = new AbortController());
      const interrupt = (): void => controller.abort(new Stopped("interrupted"));
      request.signal?.addEventListener("abort", interrupt);
      try {
        if (request.signal?.aborted) throw new Stopped("interrupted");
        return await this.execute(request, work, text, controller.signal);
      } catch (error) {
        if (error instanceof Stopped) return { status: "interrupted", outputs: [], exited: false };
        throw error;
      } finally {
        this.services.listener = this.running = undefined;
        request.signal?.removeEventListener("abort", interrupt);
      }
    });
  }

  /** Throws only if it is interrupted before the cell itself has begun, which then stays as it was. */
  private async execute(request: CellRequest, work: Work, text: string, signal: AbortSignal): Promise<CellResult> {
    const { notebook, services } = this;
    notebook.arrange(request);
    const notices: Notice[] = [];
    services.listener = (output) => output.kind === "notice" && notices.push(output);
    const rerun = await refresh(notebook.cells, notebook.placeOf(request.id), services, signal);
    const execution = new Execution(services, this.positionOf(request.id), request, signal);
    const serial = ++this.serial;
    const name = request.name ?? `In[${serial}]`;
    services.listener = (output) => execution.emit(output);
    for (const notice of [...rerunNotices(rerun), ...notices]) execution.remark(notice);
    const fault = await work(execution, name).then(
      () => undefined,
      (error: unknown) => faultIn(execution, error),
    );
    const reminder = fault && reminderOf(fault);
    if (reminder) execution.emit(reminder);
    else if (fault)
      execution.emit({ kind: "error", error: services.script ? fault : withBetterHint(fault, text, name, request) });
    this.keep(cellOf(execution, { serial, id: request.id, name }, fault), request);
    if (!fault && execution.dropped.length > 0) notebook.remove((cell) => execution.dropped.includes(cell));
    const status = fault && !reminder ? "error" : signal.aborted ? "interrupted" : "ok";
    return { status, outputs: execution.outputs, exited: execution.exited };
  }

  /** A cell with no id can never be run again or moved, so it is kept only for what it contributes, or fails to. */
  private keep(cell: Cell, { transient }: CellRequest): void {
    const { before, after, fault } = cell.contribution;
    if (transient || (cell.id === undefined && after === before && !fault)) this.discard(cell);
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
    refreshed: undefined,
  };
}
