// What a session is asked, and what it answers besides outputs.
import type { CellEvent, HelpEntry, OracleRecord } from "./outputs.js";

export interface SessionOptions {
  /** The folder that relative paths start from. By default, the working directory. */
  readonly folder?: string;
  /** The values that options start with, by keyword: `{ ":timeout": 5000 }`. */
  readonly options?: Readonly<Record<string, string | number | boolean>>;
  /** Refuses to start any program that the input names: an oracle executable, a `:solver` or a `:synthesizer`. */
  readonly noExec?: boolean;
  /** The input is a standard script, with no magics. */
  readonly script?: boolean;
}

/** Where a cell stands in its notebook. */
export interface Placement {
  /** Running a cell again under the same id replaces what it contributed. With no id, the cell is appended. */
  readonly id?: string;
  /** The ids of all code cells that are not blank, from top to bottom. A known cell that is missing is retracted. */
  readonly order?: readonly string[];
  /** The ids of cells that have been deleted. Unknown ones are ignored. */
  readonly deleted?: readonly string[];
}

export interface CellRequest extends Placement {
  /** What messages call the cell: "In[3]", or a file's name. */
  readonly name?: string;
  /** The cell sees what any other would, and leaves no trace but what oracles said. */
  readonly transient?: boolean;
  /** The front end never reports deleted cells, so the user must be told what is still in force. */
  readonly hidesDeletions?: boolean;
  /** Aborting it interrupts the cell. */
  readonly signal?: AbortSignal;
  /** When the cell must end, on the clock of `performance.now`. */
  readonly deadline?: number;
  readonly onEvent?: (event: CellEvent) => void;
}

export interface Completions {
  /** The UTF-16 offsets [start, end) of the text that a match replaces. */
  readonly start: number;
  readonly end: number;
  readonly matches: readonly Completion[];
}

export interface Completion {
  readonly text: string;
  readonly type: "keyword" | "function" | "variable" | "class" | "property" | "magic" | "path";
  readonly signature?: string;
}

export interface Inspection extends HelpEntry {
  /** The name of the cell that declares it. */
  readonly declaredIn?: string;
  readonly oracle?: OracleRecord;
}

export type Completeness =
  { readonly status: "complete" | "invalid" } | { readonly status: "incomplete"; readonly indent: string };
