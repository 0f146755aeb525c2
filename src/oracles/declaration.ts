import type { Span } from "../support/diagnostic.js";
import type { Variable } from "../terms/term.js";
import type { OracleInterface } from "./oracle.js";

/** What a declaration says about the code behind an oracle. */
export interface Implementation {
  /** A function from a cell or module, an executable or a built-in, in that order. */
  readonly name: string;
  /** How an executable's arguments are written. */
  readonly convention: "standard" | "delphi";
  readonly transport?: "command-line" | "file";
  /** The folder of the problem that declared it, where that is not the session's. */
  readonly folder?: string;
  /** Marks both halves of a `declare-correctness-cex-oracle`, which share one reply. */
  readonly protocol?: "correctness-cex";
  readonly span?: Span;
}

export interface FunctionDeclaration {
  readonly symbol: Variable;
  readonly implementation: Implementation;
}

export interface InterfaceDeclaration extends Omit<OracleInterface, "name" | "query"> {
  /** By default, the implementation's. */
  readonly name?: string;
  readonly implementation: Implementation;
}
