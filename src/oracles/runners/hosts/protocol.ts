// The messages between a session and a host, the process where users' code runs. The Python host speaks them too.

/** A value as JSON. A bare number is a safe integer. */
export type Wire =
  | null
  | boolean
  | number
  | string
  | readonly Wire[]
  | { readonly integer: string }
  | { readonly float: string }
  /** `float` is the nearest double. */
  | { readonly fraction: readonly [numerator: string, denominator: string]; readonly float?: string }
  /** A host evaluates `term` itself, or asks us to apply the function with this `handle`. */
  | { readonly smt: string; readonly handle?: number; readonly term?: string }
  /** What is no value at all, in the language's own words. */
  | { readonly other: string };

export interface Text {
  readonly language: string;
  /** What tracebacks call it. */
  readonly name: string;
  /** Where relative imports start from. */
  readonly path: string;
  readonly text: string;
}

export type Request =
  /** Answered with an `Outline`. Runs nothing. */
  | ({ readonly kind: "outline" } & Text)
  /** Answered with `Loaded`. */
  | ({ readonly kind: "load"; readonly id: number } & Text & Environment)
  | Calls
  /** The answer to "apply". It lacks a value if only a solver could tell. */
  | { readonly kind: "applied"; readonly value?: Wire; readonly error?: string };

export interface Environment {
  /** Names that come from the modules with these ids. */
  readonly imports: readonly (readonly [name: string, id: number])[];
  /** `model` and `solution`, if the code reads them. */
  readonly records: readonly (readonly [name: string, entries: readonly (readonly [string, Wire])[]])[];
}

/** Answered with "outcomes" messages, in the order of the batch, until it ends or `slice` milliseconds have passed. */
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
  | { readonly kind: "display"; readonly format: string; readonly data: string }
  | { readonly kind: "plot"; readonly plot: unknown }
  | { readonly kind: "apply"; readonly handle: number; readonly args: readonly Wire[] }
  | { readonly kind: "outcomes"; readonly outcomes: readonly Outcome[] }
  /** Each request ends with one of these two. */
  | { readonly kind: "done"; readonly result?: unknown }
  | { readonly kind: "failed"; readonly thrown: Thrown };

export type Outcome = Wire | { readonly thrown: Thrown };

export interface Thrown {
  /** "TypeError: x is not a function" */
  readonly message: string;
  readonly trace?: string;
  readonly hint?: string;
  /** The innermost place in users' code. Lines and columns count from 1. Without an id, it is in the text at hand. */
  readonly place?: { readonly id?: number; readonly line: number; readonly column?: number };
}

export interface Outline {
  readonly statements: readonly Statement[];
  /** The names that the text may need from outside. */
  readonly free: readonly string[];
}

/** A top-level statement. */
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
}

export interface Loaded {
  /** What the cells below can use. */
  readonly names: readonly string[];
  /** Those of the names that can implement an oracle. */
  readonly functions: readonly string[];
  /** The user's own files that it imported. */
  readonly files: readonly string[];
}
