import type { Sort } from "./sort.js";
import type { Term, Variable } from "./term.js";

/** A SyGuS grammar. It starts at its first nonterminal. */
export interface Grammar {
  readonly nonterminals: readonly Nonterminal[];
}

export interface Nonterminal {
  /** A fresh variable. Each of its occurrences in a rule is a separate hole. */
  readonly symbol: Variable;
  /** `(Variable S)` has become one rule per parameter. */
  readonly rules: readonly Rule[];
}

export type Rule =
  /** A term over the nonterminals and the function's parameters, with its macros unexpanded. */
  | { readonly kind: "term"; readonly term: Term; readonly weights?: ReadonlyMap<string, bigint> }
  /** `(Constant S)`: any literal of the nonterminal's sort. */
  | { readonly kind: "constant" };

/** A function to synthesize. With no grammar, any term of its sort over its parameters will do. */
export interface SynthFun {
  readonly symbol: Variable;
  readonly parameters: readonly Variable[];
  readonly result: Sort;
  readonly grammar?: Grammar;
  readonly wording?: Wording;
}

/** How a function to synthesize was written. Only its solutions' printer reads this. */
export interface Wording {
  /** The parameters and the result sort: "((x Word)) Bool". */
  readonly signature: string;
  /** By nonterminal. */
  readonly rules?: ReadonlyMap<Variable, readonly Phrasing[]>;
}

export interface Phrasing {
  /** The rule's term, with a variable of its own for each nonterminal that was written in it. */
  readonly pattern: Term;
  /** The nonterminal for each of those. */
  readonly holes: ReadonlyMap<Term, Variable>;
  readonly pieces: readonly (string | Variable)[];
}
