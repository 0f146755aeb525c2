import type { IMimeBundle } from "@jupyterlab/nbformat";

/** One output in several forms, by MIME type. It should always have a `text/plain` form. */
export type MimeBundle = IMimeBundle;

/** Where a cell's outputs go, in the order of the calls. Stream text is batched; updates are sent as given. */
export interface Output {
  stream(name: "stdout" | "stderr", text: string): void;
  /** Adds an output. One with a `displayId` can be replaced by `update`, also from a later cell. */
  display(data: MimeBundle, displayId?: string): void;
  update(data: MimeBundle, displayId: string): void;
  /** Adds the cell's value, which front ends label with the execution count. */
  result(data: MimeBundle): void;
}

/**
 * What the front end does with the update of a display. "shown": it redraws the display. "unsure": it may be a terminal,
 * which prints each new display and drops updates. "ignored": it drops them, and nobody is watching.
 */
export type Updates = "shown" | "unsure" | "ignored";

/** A request to run one cell. */
export interface Execution {
  readonly code: string;
  /** The number that front ends show beside the cell. */
  readonly count: number;
  /** Whether the cell has a number of its own and a place in the history. It has its effects either way. */
  readonly storeHistory: boolean;
  /** A front end's own request, which should leave no trace in the session. */
  readonly silent: boolean;
  readonly updates: Updates;
  /** Opaque, and absent if the front end does not identify cells. */
  readonly cellId?: string;
  /** Cells that are gone, blank or no longer code. Ids may repeat across requests, or never have run. */
  readonly deletedCells: readonly string[];
  /** The front end identifies cells, but never says that one was deleted. */
  readonly hidesDeletions: boolean;
  /** The notebook's code cells from top to bottom, run or not, if the front end tells them. */
  readonly cellOrder?: readonly string[];
}

/** Why a cell or an expression failed. Front ends show only the traceback, whose lines may have ANSI colours. */
export interface Failure {
  readonly name: string;
  readonly message: string;
  readonly traceback: readonly string[];
}

/** Candidates to put in place of the UTF-16 offsets [start, end) of the code. */
export interface Completions {
  readonly start: number;
  readonly end: number;
  /** `kind` picks the icon ("keyword", "function", "instance", "class", "magic", "path"); `detail` is a signature. */
  readonly matches: readonly { readonly text: string; readonly kind?: string; readonly detail?: string }[];
}

export type Completeness =
  { readonly status: "complete" | "invalid" | "unknown" } | { readonly status: "incomplete"; readonly indent: string };

export interface InterpreterInfo {
  readonly implementation: string;
  readonly version: string;
  readonly banner: string;
  readonly language: {
    readonly name: string;
    readonly version: string;
    readonly mimetype: string;
    readonly file_extension: string;
    readonly codemirror_mode: string;
    readonly pygments_lexer: string;
  };
  readonly helpLinks?: readonly { readonly text: string; readonly url: string }[];
}

type Awaitable<T> = T | Promise<T>;

/**
 * A language, as the kernel sees it. Calls never overlap, except that `close` may come at any time.
 * Cursors are UTF-16 offsets within the code. A signal aborts with `Stopped("interrupted")`.
 * Whatever a method throws becomes an error reply, and the kernel goes on.
 */
export interface Interpreter {
  readonly info: InterpreterInfo;
  /** Runs a cell and yields its failure, if any. The kernel shows that failure and skips the cells queued behind. */
  execute(execution: Execution, output: Output, signal: AbortSignal): Promise<Failure | undefined>;
  /** Evaluates one of a request's user expressions, after its cell. */
  evaluate(expression: string, signal: AbortSignal): Promise<{ data: MimeBundle } | { failure: Failure }>;
  complete(code: string, cursor: number): Awaitable<Completions>;
  inspect(code: string, cursor: number, detail: 0 | 1): Awaitable<MimeBundle | undefined>;
  isComplete(code: string): Awaitable<Completeness>;
  /** All cells whose outputs are now out of date. Asked after each cell, and passed on to the front end. */
  staleCells(): readonly string[];
  /** Ends every process and worker that the interpreter started. */
  close(): Promise<void>;
}
