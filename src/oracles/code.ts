// A cell or a file of users' code, once it has a place among the code above it.
import type { Source } from "../support/diagnostic.js";
import type { Substitution, Term } from "../terms/term.js";
import type { Family, Language } from "./languages.js";
import type { Drive, Loaded, Named, Outline, Text, WireAnswer } from "./runners/hosts/protocol.js";

/** All that is needed to run it, now or in a new process. Running the same text again makes another `Code`. */
export interface Code extends Text {
  readonly id: number;
  readonly language: Language;
  readonly family: Family;
  /** The whole cell. Its lines are those of `text`. */
  readonly source: Source;
  readonly outline: Outline;
  /** The names that it takes from the code above it. */
  readonly imports: ReadonlyMap<string, Code>;
  /** The code that it takes names from, directly or not. */
  readonly ancestors: ReadonlySet<Code>;
  /** The nearest code above it that has effects. */
  readonly after?: Code;
  /** `model` and `solution`, if it reads them. */
  readonly records: ReadonlyMap<string, Substitution>;
  /** It ran because something above it had changed, not because the user ran it. */
  readonly isRerun: boolean;
  /** It mentions `smto`. */
  readonly mayDrive: boolean;
  /** It only defines things. */
  inert: boolean;
  /** What it offers to the code below it. */
  names: ReadonlySet<string>;
  /** What it offers as oracles. */
  functions: readonly string[];
  /** The modules in the notebook's folder that it imported, each with a digest of its contents. */
  files: ReadonlyMap<string, string>;
  /** How long it took to run. */
  milliseconds: number;
  /** It has failed when it had to run again. */
  isBroken?: boolean;
  /** The query that gave it a `model` or a `solution` is out of date. */
  isStale?: boolean;
  /** Takes in what a run of it has defined. */
  finish(loaded: Loaded): void;
  /** Serves its request of this number, which counts from 0 in each run. It never rejects. */
  drive(request: Drive, count: number, signal: AbortSignal): Promise<DriveReply>;
}

export interface DriveReply {
  readonly answer?: Pick<WireAnswer, "facts" | "text" | "html"> & {
    readonly model?: Named<Term>;
    readonly models?: readonly Named<Term>[];
    readonly solution?: Named<Term>;
    readonly value?: Term;
  };
  readonly error?: string;
}

/** What `smto.ask` and `smto.add` reach. */
export type DriveHandler = (request: Drive, count: number, code: Code, signal: AbortSignal) => Promise<DriveReply>;
