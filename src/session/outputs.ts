// What a cell yields. Outputs are plain data over terms, so they can cross threads; `display/` turns them into text.
import type { Assumption, OracleCall } from "../oracles/oracle.js";
import type { OracleOutput } from "../oracles/output.js";
import type { AllModels, ModelTable } from "../smto/models/all-models.js";
import type { Interim, SmtoAnswer, SmtoEvent, Strategy } from "../smto/problem.js";
import type { DiagnosticDetails } from "../support/diagnostic.js";
import type { SynthesisAnswer, SynthesisRound } from "../synthesis/problem.js";
import type { Substitution, Term, Variable } from "../terms/term.js";

export type Output =
  | SatOutput
  | AllSatOutput
  | SynthesisOutput
  | PausedOutput
  /** From `get-model`. */
  | { readonly kind: "model"; readonly model: Substitution }
  /** From `get-value` and `get-assignment`. */
  | { readonly kind: "values"; readonly values: readonly Valuation[]; readonly calls: readonly OracleCall[] }
  | { readonly kind: "objectives"; readonly optima: readonly { readonly text: string; readonly optimum: string }[] }
  /** From a bare term, `eval`, `simplify` and `display`. */
  | { readonly kind: "term"; readonly term: Term; readonly calls: readonly OracleCall[] }
  /** From `get-unsat-core` and `get-unsat-assumptions`: the members as written, and what oracles said that mattered. */
  | { readonly kind: "core"; readonly members: readonly string[]; readonly assumptions: readonly Term[] }
  /** A standard response that is no more than its text: `success`, `get-info`, `get-assertions`, `echo` and the like. */
  | { readonly kind: "response"; readonly text: string }
  /** A request for what is not there, such as a model after `unsat`. The cell goes on. */
  | { readonly kind: "unavailable"; readonly message: string }
  | Notice
  /** What users' code printed, or passed to `display`. */
  | OracleOutput
  /** The functions that a `%%` cell or a loaded module offers as oracles. */
  | { readonly kind: "module"; readonly names: readonly string[] }
  | { readonly kind: "help"; readonly sections: readonly HelpSection[] }
  | { readonly kind: "state"; readonly cells: readonly CellSummary[]; readonly options: readonly Setting[] }
  | { readonly kind: "assumptions"; readonly oracles: readonly OracleRecord[] }
  /** Always the last output of its cell. */
  | { readonly kind: "error"; readonly error: Fault };

export interface SatOutput {
  readonly kind: "check-sat";
  /** A model lists the symbols that the query mentions, in the order of their declarations. */
  readonly answer: SmtoAnswer;
  readonly run: Run;
}

export interface AllSatOutput {
  readonly kind: "check-allsat";
  readonly answer: AllModels;
  readonly run: Run;
}

export interface SynthesisOutput {
  readonly kind: "check-synth";
  /** A solution lists the functions in the order of their declarations. */
  readonly answer: SynthesisAnswer;
  /** Inputs at which the specification or an oracle fixed a value, with what the solution gives there. */
  readonly examples: readonly Example[];
  readonly run: Run;
}

/** A query under `:stepwise` that waits for `%step`. */
export interface PausedOutput {
  readonly kind: "paused";
  readonly run: Run;
}

/** How a query went, or how it is going. */
export interface Run {
  readonly query: "check-sat" | "check-synth";
  readonly strategy: Strategy;
  readonly statement?: Statement;
  /** A long run keeps its first and its last steps; a gap in their numbers shows where. */
  readonly steps: readonly NumberedStep[];
  /** Set when the run is driven by `%step`: the steps with a higher number are those of the latest `%step`. */
  readonly resumedAfter?: number;
  /** The latest word from each engine that is still searching. */
  readonly activity: readonly { readonly engine: string; readonly text: string }[];
  /** What a `check-sat` that is still running would answer if it were stopped. */
  readonly interim?: Pick<Interim, "answer" | "suggestions">;
  /** What a `check-allsat` that is still running has found. */
  readonly models?: ModelTable;
  /** Each time that an objective improved, or an even sample of those times. */
  readonly improvements?: readonly Improvement[];
  /** One entry for each oracle function that the query mentions. */
  readonly oracles: readonly OracleRecord[];
  /** How many assumptions from before the query it has used. */
  readonly reused: number;
  /** How many calls were new, to oracle functions and to free interfaces alike. */
  readonly calls: number;
  /** Waits for `%step` are left out. Racing engines overlap, so the parts need not add up to the total. */
  readonly milliseconds: {
    readonly total: number;
    readonly oracles: number;
    readonly synthesis: number;
    readonly verification: number;
  };
}

/** What a query asks, as far as its pictures need to know. */
export interface Statement {
  /** The assertions, or the constraints under their assumptions. */
  readonly formulas: readonly Term[];
  readonly objectives?: readonly { readonly goal?: "minimize" | "maximize"; readonly term: Term }[];
  /** What a `check-synth` solves for. Its other variables range over all their values. */
  readonly functions?: readonly Variable[];
}

export interface Improvement {
  /** The position of the objective. */
  readonly objective: number;
  readonly value: number;
  /** The new calls that the query had made by then. */
  readonly calls: number;
}

/** A guess or a batch of probes of Algorithm 1, or a round of Algorithm 2. */
export type Step = SmtoEvent | SynthesisRound;

export interface NumberedStep {
  /** Counts from 1. */
  readonly number: number;
  readonly step: Step;
}

/** What an oracle function has said. */
export interface OracleRecord {
  readonly symbol: Variable;
  readonly total: number;
  /** All of its assumptions in the order they were learnt, or an even sample if there are thousands. */
  readonly points: readonly OraclePoint[];
}

export interface OraclePoint extends Assumption {
  /** It was known before the query started. */
  readonly reused: boolean;
}

export interface Example {
  /** The function to synthesize. */
  readonly symbol: Variable;
  readonly inputs: readonly Term[];
  readonly wanted: Term;
  /** Missing if there is no solution, or if only a solver could tell. */
  readonly got?: Term;
}

export interface Valuation {
  /** The term as it was written. */
  readonly text: string;
  readonly value: Term;
}

/** Something a reader should know that is no part of a standard response. */
export interface Notice {
  readonly kind: "notice";
  /** A warning bears on what an answer means. A success is an `expect` that was met. */
  readonly level: "info" | "warning" | "success";
  readonly message: string;
}

export interface HelpSection {
  readonly title: string;
  readonly text?: string;
  readonly entries: readonly HelpEntry[];
}

export interface HelpEntry {
  /** Code: a signature or a pattern of use. */
  readonly usage: string;
  readonly doc: string;
}

export interface Topic extends HelpEntry {
  readonly name: string;
}

export interface CellSummary {
  /** As the request named it: "In[3]". */
  readonly name: string;
  /** The text of each of its declarations, assertions and constraints that is still in force. */
  readonly inForce: readonly string[];
  /** Why it contributes nothing, or only a part. */
  readonly problem?: string;
}

/** An option that has been set. */
export interface Setting {
  readonly keyword: string;
  readonly value: string;
}

/** A `Diagnostic` as plain data. The code "internal" marks a bug of ours. */
export interface Fault extends DiagnosticDetails {
  readonly code: string;
  readonly message: string;
}

/** What happens while a cell runs. */
export type CellEvent =
  | { readonly kind: "output"; readonly output: Output }
  /**
   * A query has started or moved on; its "check-sat", "check-synth" or "paused" output, or an error, ends the series.
   * These may come by the thousand. `snapshot` costs more than the event does, so call it only to draw.
   */
  | {
      readonly kind: "progress";
      readonly step?: Step;
      /** It ends the series, of a query whose answer goes to the code that asked. */
      readonly isLast?: boolean;
      snapshot(): Run;
    };

export interface CellResult {
  /** After "interrupted", the commands before the interrupted one are in force. After "error", none is. */
  readonly status: "ok" | "error" | "interrupted";
  readonly outputs: readonly Output[];
  /** The cell ran `(exit)`. */
  readonly exited: boolean;
}
