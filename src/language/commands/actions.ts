// What is left of a script once its dialect, its sugar and its macros are gone.
import type { Span } from "../../support/diagnostic.js";
import type { SExpr } from "../../syntax/sexpr.js";
import type { SynthFun } from "../../terms/grammar.js";
import type { Datatype } from "../../terms/sort.js";
import type { Defined, Term, Variable } from "../../terms/term.js";
import type { Rational } from "../../terms/values/rational.js";

/** `span` is the whole form that the command came from. One form may give several commands. */
export type Command = { readonly span: Span } & Action;

export type CommandOf<K extends Command["kind"]> = Command & { readonly kind: K };

export type Action = Setting | Declaration | Assertion | Query | Synthesis | OracleDeclaration;

/** A term together with the way the user wrote it, on one line, for responses that echo it. */
export interface Written {
  readonly term: Term;
  readonly text: string;
  readonly span: Span;
}

/** Keywords keep their colon. The scope has already acted on the stack commands and on `:global-declarations`. */
type Setting =
  | { readonly kind: "set-logic"; readonly logic: string }
  | { readonly kind: "set-option" | "set-info"; readonly keyword: string; readonly value?: SExpr }
  /** Every feature is always on. */
  | { readonly kind: "set-feature"; readonly keyword: string; readonly enabled: boolean }
  | { readonly kind: "get-option" | "get-info"; readonly keyword: string }
  /** A `pop` never goes below the bottom of the stack. */
  | { readonly kind: "push" | "pop"; readonly levels: number }
  | { readonly kind: "reset" | "reset-assertions" | "exit" }
  | { readonly kind: "echo"; readonly text: string }
  | { readonly kind: "help"; readonly topic?: string }
  /** A command that a higher layer has added. Only its definition knows what `operands` holds. */
  | { readonly kind: "extension"; readonly name: string; readonly operands: unknown }
  /** A command that we know and do not carry out, such as `get-proof`. SMT-LIB's response is `unsupported`. */
  | { readonly kind: "unsupported"; readonly name: string; readonly owner: string };

/** These have had their whole effect on the scope. */
type Declaration =
  /** `declare-const` or `declare-fun`. In a constraint it is universal, as in SyGuS 1.0. */
  | { readonly kind: "declare-fun"; readonly symbol: Variable }
  /** `define-fun`, `define-const` or the recursive forms. A macro's definition may use other macros. */
  | { readonly kind: "define-fun"; readonly symbols: readonly Defined[] }
  | { readonly kind: "declare-sort"; readonly name: string; readonly arity: number }
  | { readonly kind: "define-sort"; readonly name: string }
  | { readonly kind: "declare-datatypes"; readonly datatypes: readonly Datatype[] }
  | { readonly kind: "declare-weight"; readonly keyword: string };

/** These keep the functions to synthesize. Whoever checks them puts in the solutions that are then in force. */
type Assertion =
  /** `name` is from a `:named` around the whole term. */
  | { readonly kind: "assert"; readonly term: Term; readonly name?: string }
  /** `group` is the `:id`, or "" without one. */
  | { readonly kind: "assert-soft"; readonly term: Term; readonly weight: Rational; readonly group: string }
  | { readonly kind: "assert-lemma"; readonly name: string; readonly formula: Term }
  /** The term is an Int, a Real or a bit-vector. */
  | ({ readonly kind: "minimize" | "maximize" } & Omit<Written, "span">);

/** In a query, a function that the scope has a solution for is replaced by it. */
type Query =
  /** Also `check-sat-assuming` and `check-sat-using`. */
  | { readonly kind: "check-sat"; readonly assuming: readonly Written[] }
  | { readonly kind: "get-value"; readonly terms: readonly Written[] }
  /** `named` holds the Boolean terms that have a `:named`; `text` is the name. */
  | { readonly kind: "get-assignment"; readonly named: readonly Written[] }
  | { readonly kind: "get-model" | "get-assertions" | "get-objectives" | "get-unsat-core" | "get-unsat-assumptions" }
  /** `eval` is also what a bare term means. */
  | ({ readonly kind: "eval" | "simplify" | "display" } & Omit<Written, "span">);

/** `inv-constraint` and `chc-constraint` arrive as `declare-var`s of fresh variables, then `constraint`s. */
type Synthesis =
  | { readonly kind: "synth-fun"; readonly fun: SynthFun }
  | { readonly kind: "declare-var"; readonly symbol: Variable }
  | { readonly kind: "constraint" | "assume"; readonly term: Term }
  /** `weights` holds every weight symbol that has been used in the scope. */
  | { readonly kind: "check-synth" | "check-synth-next"; readonly weights: readonly WeightSymbol[] }
  | {
      readonly kind: "optimize-synth";
      readonly weights: readonly WeightSymbol[];
      readonly objectives: readonly { readonly goal?: "minimize" | "maximize"; readonly term: Term }[];
      /** `:lexico`. Without it, one tuple is better than another only if it is no worse in any place. */
      readonly lexicographic: boolean;
    };

/** The Int `(_ KEYWORD f)`: the summed weight of the rules that derive the body of f. */
export interface WeightSymbol {
  readonly symbol: Variable;
  /** As in a rule's `weights`: without the colon. */
  readonly keyword: string;
  readonly of: Variable;
  /** The weight of a rule that states none. */
  readonly fallback: bigint;
}

/** All ten oracle commands come down to these two, and to a `constraint` for the correctness oracles. */
type OracleDeclaration =
  /** A declaration that repeats one in scope gives no command. */
  | { readonly kind: "declare-oracle-fun"; readonly symbol: Variable; readonly implementation: Implementation }
  | ({ readonly kind: "oracle-interface"; readonly implementation: Implementation } & InterfaceDeclaration);

/** The parts of an oracle interface that the text gives. */
export interface InterfaceDeclaration {
  /** The implementation's name. */
  readonly name: string;
  /** "advice" is about the syntax of candidates, and is no formula. */
  readonly generates: "constraint" | "assumption" | "advice";
  /** Fresh variables, as are the outputs. */
  readonly inputs: readonly Variable[];
  readonly outputs: readonly Variable[];
  /** For an input that is tied to a declared variable or to a function to synthesize: that symbol. */
  readonly sources: ReadonlyMap<Variable, Variable>;
  readonly generator: Term;
}

/** What answers an oracle's queries, and how to talk to it if it is an executable. */
export interface Implementation {
  /** A function's name, a path or a built-in. If the declaration names none, the oracle function's own name. */
  readonly name: string;
  readonly span: Span;
  readonly convention: "standard" | "delphi";
  readonly transport: "command-line" | "file";
  /** For a function-sorted input, by position: the function to synthesize whose name and parameters it goes by. */
  readonly candidates: readonly (SynthFun | undefined)[];
  /**
   * Set on both halves of a `declare-correctness-cex-oracle`, which share this object. The one program may reply
   * with one Bool ("the candidate is correct"), or with a Bool ("here is a counterexample") and the counterexample.
   */
  readonly protocol?: "correctness-cex";
}
