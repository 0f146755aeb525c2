// The messages between a session and a host, the process where users' code runs. The Python host speaks them too.

/** A value as JSON. A bare number is a safe integer. */
export type Wire =
  | null
  | boolean
  | number
  | string
  | readonly Wire[]
  /** `width` comes with a value that says that it is a bit-vector. */
  | { readonly integer: string; readonly width?: number }
  | { readonly float: string }
  /** `float` is the nearest double. */
  | { readonly fraction: readonly [numerator: string, denominator: string]; readonly float?: string }
  /** A host evaluates `term` itself, or asks us to apply the function with this `handle`. */
  | { readonly smt: string; readonly handle?: number; readonly term?: string; readonly native?: boolean }
  /** With `complement`, it holds all but these. */
  | { readonly set: readonly Wire[]; readonly complement?: boolean }
  | { readonly entries: readonly (readonly [key: Wire, value: Wire])[]; readonly default?: Wire }
  /** `record` is the name of a constructor, or of whatever class the code used. */
  | { readonly record: string; readonly fields: readonly (readonly [name: string, value: Wire])[] }
  /** What is no value at all, in the language's own words. */
  | { readonly other: string };

export type Named<T> = readonly (readonly [name: string, value: T])[];

export interface Text {
  readonly language: string;
  /** What tracebacks call it. */
  readonly name: string;
  /** Where relative imports start from. */
  readonly path: string;
  readonly text: string;
  /** It is a cell, and no file. */
  readonly isCell: boolean;
}

export type Request =
  /** Answered with an `Outline`. Runs nothing. `origins` are those of the names above. */
  | ({ readonly kind: "outline"; readonly origins: Named<Origin> } & Text)
  /** Answered with `Loaded`. */
  | Load
  /** Answered with a `Description`, or with null if there is no such function. */
  | { readonly kind: "describe"; readonly id: number; readonly name: string; readonly snapshot: boolean }
  | Calls
  /** Answered with `CodeCompletions`, and with a `CodeHelp` or null. `offset` counts code points. */
  | {
      readonly kind: "complete" | "inspect";
      readonly text: string;
      readonly offset: number;
      readonly imports: Named<number>;
    }
  /** The answer to "apply". It lacks a value if only a solver could tell. */
  | { readonly kind: "applied"; readonly value?: Wire; readonly error?: string }
  /** The answer to "drive". Until it comes, the host serves "describe" and "calls". */
  | { readonly kind: "driven"; readonly answer?: WireAnswer; readonly error?: string }
  /** Asks a host that can hear it to end the "calls" in progress. */
  | { readonly kind: "cancel" };

export interface Load extends Text {
  readonly kind: "load";
  readonly id: number;
  readonly outline: Outline;
  /** Names that come from the modules with these ids. */
  readonly imports: Named<number>;
  /** `model` and `solution`, if the code reads them. */
  readonly records: Named<Named<Wire>>;
  /** It runs only to bring the process to a state, and nobody sees its output. */
  readonly quiet: boolean;
}

/** Answered with "outcomes" messages, until the batch ends or `slice` milliseconds have passed. */
export interface Calls {
  readonly kind: "calls";
  readonly id: number;
  readonly name: string;
  readonly batch: readonly (readonly Wire[])[];
  readonly slice: number;
  /** Outcomes may be held back for this many milliseconds. With 0, the call that hangs is the next one unanswered. */
  readonly delay: number;
}

export type Message =
  | { readonly kind: "stream"; readonly name: "stdout" | "stderr"; readonly text: string }
  /** `text` is for front ends that cannot show the format. */
  | { readonly kind: "display"; readonly format: string; readonly data: string; readonly text?: string }
  | { readonly kind: "plot"; readonly plot: unknown }
  | { readonly kind: "apply"; readonly handle: number; readonly args: readonly Wire[]; readonly native: boolean }
  /** They are those of the batch from `first` on; by default, from where the last message left off. */
  | { readonly kind: "outcomes"; readonly outcomes: readonly Outcome[]; readonly first?: number }
  /** Its code has raised KeyboardInterrupt. */
  | { readonly kind: "interrupt" }
  | ({ readonly kind: "touched" } & Touched)
  | ({ readonly kind: "drive" } & Drive)
  /** Each request ends with one of these two. */
  | { readonly kind: "done"; readonly result?: unknown }
  | { readonly kind: "failed"; readonly thrown: Thrown };

/** What users' code has reached outside its process, since the last such message. Libraries' files are left out. */
export interface Touched {
  readonly read: readonly string[];
  /** It has only asked whether these exist. */
  readonly probed: readonly string[];
  readonly written: readonly string[];
  /** It has started a program or opened a connection, which we cannot watch. */
  readonly opaque: boolean;
}

/** `smto.ask` or `smto.add`, with what the running code has defined so far. */
export interface Drive extends Pick<Loaded, "names" | "functions"> {
  readonly action: "ask" | "add";
  readonly text: string;
  readonly values: Named<Wire>;
}

/** An answer as code gets it, with native values. */
export interface WireAnswer {
  /** `verdict`, `reason` and the like. */
  readonly facts: Readonly<Record<string, string | number | boolean | undefined>>;
  readonly model?: Named<Wire>;
  readonly models?: readonly Named<Wire>[];
  readonly solution?: Named<Wire>;
  readonly value?: Wire;
  readonly text: string;
  readonly html: string;
}

export type Outcome = Wire | { readonly thrown: Thrown };

export interface Thrown {
  /** "TypeError: x is not a function" */
  readonly message: string;
  readonly trace?: string;
  readonly hint?: string;
  /** The innermost place in users' code. Lines and columns count from 1. Without an id, it is in the text at hand. */
  readonly place?: { readonly id?: number; readonly line: number; readonly column?: number };
}

/** What is known of a name without running anything: the dotted name that was imported, "data", or "unknown". */
export type Origin = string;

export interface Outline {
  readonly statements: readonly Statement[];
  /** The names that the text needs from outside. */
  readonly free: readonly string[];
  /** Further names that it might reach, through `eval` or a magic. */
  readonly mentioned?: readonly string[];
  readonly origins: Named<Origin>;
}

/** A top-level statement. `text`, `kind`, `defines` and `uses` go into fingerprints, so their recipe is fixed. */
export interface Statement {
  /** Without its comments and layout. */
  readonly text: string;
  /**
   * A "constant" runs no code and holds no state: a function, a number, a string. An "import" brings in names.
   * An "effect" is anything else.
   */
  readonly kind: "constant" | "import" | "effect";
  /** The top-level names that it binds or may assign to. */
  readonly defines: readonly string[];
  readonly uses: readonly string[];
  /** As people would write it, where `text` is not. */
  readonly shown?: string;
  /** It only defines things: it changes nothing that was there, and gives the same values each time. */
  readonly inert: boolean;
  /** The names that it binds, or whose way of taking arguments it sets. */
  readonly binds: readonly string[];
  /** The names that the functions in it look up when they are called. */
  readonly deferred: readonly string[];
}

export interface Loaded {
  /** What the cells below can use. */
  readonly names: readonly string[];
  /** Those of the names that can implement an oracle. */
  readonly functions: readonly string[];
  /** The modules in the notebook's folder that it imported, directly or not. */
  readonly files: readonly string[];
  /** It imported a module that is no library's. */
  readonly importsLocal: boolean;
}

/** A function as it is now. */
export interface Description {
  readonly exact: boolean;
  readonly native: boolean;
  readonly version?: string;
  readonly lanes: number;
  readonly literals: readonly Wire[];
  /** Present if it was asked for, and all that the function can reach could be read. */
  readonly snapshot?: {
    readonly digest: string;
    /** It uses no library that might have settings of its own. */
    readonly closed: boolean;
  };
  /** A digest of its code, from a caller, whose text we do not have. */
  readonly definition?: string;
}

export interface CodeCompletions {
  /** How many code points before the cursor a match replaces. */
  readonly replaced: number;
  readonly matches: readonly string[];
}

export interface CodeHelp {
  readonly usage: string;
  readonly doc: string;
}
