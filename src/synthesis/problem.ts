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

export type SynthesisAnswer =
  /** Passed the final check. `lemmas` names those that the proof rests on. */
  | {
      readonly kind: "solved";
      readonly solution: Candidate;
      readonly engine: string;
      readonly lemmas: readonly string[];
      readonly objectives?: readonly Term[];
    }
  /** Tested on this many inputs, not proved. */
  | {
      readonly kind: "tested";
      readonly solution: Candidate;
      readonly engine: string;
      readonly inputs: number;
      readonly objectives?: readonly Term[];
    }
  /** `witness` gives values of the variables at which no function will do, if one point is enough. */
  | { readonly kind: "infeasible"; readonly reason: string; readonly witness?: Substitution }
  | { readonly kind: "fail"; readonly reason: string; readonly hint?: string };

/** One round of Algorithm 2. */
export interface SynthesisRound {
  readonly kind: "round";
  /** Engines may race; each has its own sequence of rounds. */
  readonly engine: string;
  readonly candidate: Candidate;
  readonly outcome: "refuted" | "proved" | "tested" | "undecided";
  readonly counterexample?: Substitution;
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
  /** A SyGuS solver to use as the synthesis phase. */
  readonly synthesizer?: SygusSolver;
  /** The name of the one engine to use, in place of the portfolio. */
  readonly engine?: string;
}
