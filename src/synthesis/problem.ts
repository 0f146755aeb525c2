import type { Scope } from "../language/scope.js";
import type { OracleCall, OracleFunctions, OracleInterface } from "../oracles/oracle.js";
import type { Context, Lemma } from "../smto/problem.js";
import type { SygusSolver } from "../solver/solver.js";
import type { SynthFun } from "../terms/grammar.js";
import type { Substitution, Term, Variable } from "../terms/term.js";

/** For each function's symbol, `lambda(parameters, body)`. Bodies keep the grammar's macros. */
export type Candidate = Substitution;

/** ∃ functions. ∀ variables. assumptions ⇒ constraints. Invariant and Horn constraints are ordinary constraints here. */
export interface SynthesisProblem {
  readonly functions: readonly SynthFun[];
  readonly variables: readonly Variable[];
  readonly assumptions: readonly Term[];
  readonly constraints: readonly Term[];
  readonly oracles: OracleFunctions;
  readonly interfaces: readonly OracleInterface[];
  readonly lemmas: readonly Lemma[];
  /** Solutions already given, for `check-synth-next`. */
  readonly excluded?: readonly Candidate[];
  /** The symbols `(_ WEIGHT f)` that constraints or objectives use. */
  readonly weights?: readonly WeightSymbol[];
  /** The names that the terms of syntactic oracles may use. */
  readonly scope?: Scope;
  /** From `optimize-synth`. */
  readonly objectives?: readonly { readonly goal?: "minimize" | "maximize"; readonly term: Term }[];
}

/** An Int that stands for the summed weight of the rules that derive a function's body. */
export interface WeightSymbol {
  readonly symbol: Variable;
  readonly keyword: string;
  readonly of: Variable;
  /** The weight of a rule that states none. */
  readonly fallback: bigint;
}

/** How a candidate that has no proof was tested. */
export interface Tested {
  /** The distinct inputs that met the premises, and passed. */
  readonly inputs: number;
  /** Their ranges in one line, with whatever else qualifies the test. */
  readonly coverage?: string;
}

/** An answer with a solution. "solved" has passed the final check, and `lemmas` names those that the proof rests on. */
export type Found = {
  readonly solution: Candidate;
  /** The declarations of the functions, in whose words the solution is printed. */
  readonly functions?: readonly SynthFun[];
  readonly engine: string;
  readonly objectives?: readonly Term[];
  /** Set if there are objectives. False for a solution that is only the best found. */
  readonly optimal?: boolean;
  /** The solution only lists the examples. */
  readonly lookupTable?: boolean;
  /** Why the test, or the search for a better solution, was cut short. */
  readonly stopped?: string;
} & ({ readonly kind: "solved"; readonly lemmas: readonly string[] } | ({ readonly kind: "tested" } & Tested));

/** Its evidence has been checked. */
export interface Infeasible {
  readonly kind: "infeasible";
  /** It names any rounding or forbidden term that the verdict rests on. */
  readonly reason: string;
  /** Values of the variables at which no function will do, if one point is enough. */
  readonly witness?: Substitution;
  /** The states that lead to one which is ruled out, as applications of predicates. */
  readonly trace?: readonly Term[];
  readonly lemmas?: readonly string[];
  /** It rests on the rounding of a Real. */
  readonly rounded?: boolean;
  /** It rests on terms that a syntactic oracle forbids. */
  readonly forbidden?: boolean;
}

export type SynthesisAnswer =
  Found | Infeasible | { readonly kind: "fail"; readonly reason: string; readonly hint?: string };

export interface SyntacticResponse {
  readonly oracle: string;
  readonly verb: "forbid" | "suggest";
  /** The term, as the oracle wrote it. */
  readonly text: string;
  /** Why a suggestion is not tried. */
  readonly ignored?: string;
}

/** One round of Algorithm 2. */
export interface SynthesisRound {
  readonly kind: "round";
  /** Engines may race; each has its own sequence of rounds. */
  readonly engine: string;
  readonly candidate: Candidate;
  /** A candidate that holds a term which a syntactic oracle forbids is not verified. */
  readonly outcome: "refuted" | "proved" | "tested" | "undecided" | "forbidden";
  /** What syntactic oracles said of the candidate, and had not said before. */
  readonly advice: readonly SyntacticResponse[];
  readonly counterexample?: Substitution;
  /** How many new inputs the candidate passed before the counterexample was found. */
  readonly survived?: number;
  /** Applications at the counterexample: what the candidate gave, and what was wanted if the specification says. */
  readonly mismatches: readonly { readonly application: Term; readonly got: Term; readonly wanted?: Term }[];
  readonly calls: readonly OracleCall[];
  /** The constraints added to the synthesis formula. */
  readonly added: readonly Term[];
  readonly milliseconds: { readonly synthesis: number; readonly verification: number; readonly oracles: number };
}

export type SynthesisEvent =
  | SynthesisRound
  /** An engine's progress within a synthesis phase, as one short line. It replaces that engine's last one. */
  | { readonly kind: "progress"; readonly engine: string; readonly text: string };

export interface SynthesisContext extends Context<SynthesisEvent> {
  /** How many inputs a candidate that cannot be proved must survive. */
  readonly testPoints: number;
  /** The user chose that number, so it holds however slow the oracles are. */
  readonly testPointsAreSet?: boolean;
  /** The part of the remaining time and calls that a test may take, if other work is to follow. */
  readonly share?: number;
  /** The budget of calls is spent, so candidates are tested on the stored answers alone. */
  readonly offline?: boolean;
  /** Is told what to answer if the query is stopped now. */
  retain?(answer: Found | undefined): void;
  /** A SyGuS solver to use as the synthesis phase. */
  readonly synthesizer?: SygusSolver;
  /** The name of the one engine to use, in place of the portfolio. */
  readonly engine?: string;
}
