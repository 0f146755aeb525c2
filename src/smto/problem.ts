import type { OracleCall, OracleFunctions, OracleInterface } from "../oracles/oracle.js";
import type { Objective, Solvers } from "../solver/solver.js";
import type { Substitution, Term, Variable } from "../terms/term.js";
import { withDefaults } from "../terms/values/values.js";
import { unknownsIn } from "./analysis/applications.js";

/** A user's claim about oracle functions, such as ∀x. isPrime(x) ⇒ x ≥ 2. Every answer is tested against it. */
export interface Lemma {
  readonly name: string;
  readonly formula: Term;
}

/** Is there a model of the assertions in which each oracle function is what its oracle computes? */
export interface SmtoProblem {
  readonly assertions: readonly Term[];
  readonly oracles: OracleFunctions;
  readonly lemmas?: readonly Lemma[];
  /** Free interfaces, which take the problem out of the definitional fragment. */
  readonly interfaces?: readonly OracleInterface[];
  /** Symbols that only generated assumptions speak of. A model must hold for all their values that those allow. */
  readonly universals?: readonly Variable[];
  /** Further assertions, of which an unsat core is wanted. With this set, the core also lists the assumptions used. */
  readonly tracked?: readonly Term[];
  readonly objectives?: readonly Objective[];
  /** How several objectives combine. The default is "lex": each counts only among the optima of those before it. */
  readonly priority?: Priority;
  /** The answer to the same query just before. Under "box" and "pareto", each further one gives the next model. */
  readonly previous?: Sat;
  /** `auto` races its searches with the solver even if no oracle is involved. */
  readonly searched?: boolean;
  /** No similar problem follows, so one with no oracle is solved from scratch, which decides more. */
  readonly standalone?: boolean;
}

export function termsOf({ assertions, tracked = [], objectives = [] }: SmtoProblem): Term[] {
  return [...assertions, ...tracked, ...objectives.map(({ term }) => term)];
}

/** The answer with a value for each of the problem's unknowns, and for no other symbol. */
export function withOwnModel(answer: Sat, problem: SmtoProblem): Sat {
  return { ...answer, model: withDefaults(answer.model, unknownsIn(termsOf(problem), problem.oracles)) };
}

export function mapTerms(problem: SmtoProblem, map: (term: Term) => Term): SmtoProblem {
  const objectives = problem.objectives?.map(({ goal, term }) => ({ goal, term: map(term) }));
  return { ...problem, assertions: problem.assertions.map(map), tracked: problem.tracked?.map(map), objectives };
}

export type Priority = "lex" | "box" | "pareto";

/** A guess at an oracle's formula that has held up so far. Nothing rests on it unless the user asserts it. */
export interface SuggestedLemma {
  /** Closed but for the oracle's symbol, such as ∀x. f(x) = 2x + 1. */
  readonly formula: Term;
  /** How many of the oracle's answers agree with it. None contradicts it. */
  readonly answers: number;
}

export type SmtoAnswer = { readonly suggestions?: readonly SuggestedLemma[] } & (
  | {
      readonly kind: "sat";
      /** Every free variable that is no oracle function. */
      readonly model: Substitution;
      /** The solver's choices for what the theories leave open, such as `(div 1 0)`, where the verdict used them. */
      readonly choices?: ReadonlyMap<Term, Term>;
      /** For each objective, its optimum or the best value found, as SMT-LIB text. "oo" is no term. */
      readonly optima?: readonly string[];
      /** Set if there are objectives. False for a model that is only the best found. */
      readonly optimal?: boolean;
      /** Why the search for a better model ended without a proof. */
      readonly reason?: string;
      /** The objectives' values in the models of the same query so far, this one last. Set under "box" and "pareto". */
      readonly series?: readonly (readonly Term[])[];
      /** Free interfaces might yet generate a constraint that refutes it. */
      readonly provisional?: boolean;
      /** The names of the lemmas that an optimum or a quantified assertion rests on. */
      readonly lemmas?: readonly string[];
    }
  | {
      readonly kind: "unsat";
      /** The tracked terms and the oracle assumptions that mattered. */
      readonly core?: { readonly tracked: readonly Term[]; readonly assumptions: readonly Term[] };
      /** The names of the lemmas that the verdict rests on. */
      readonly lemmas: readonly string[];
      /** Set if there are models, but each is no better in any objective than one of the so many already given. */
      readonly paretoFront?: number;
    }
  | { readonly kind: "unknown"; readonly reason: string; readonly hint?: string }
);

export type Sat = SmtoAnswer & { readonly kind: "sat" };

/** What a query has to show if it is stopped now. Each part stands until it is given again. */
export interface Interim {
  /** A model that is being improved on, or shrunk. */
  readonly answer?: Sat;
  /** The value of the objective that is being optimized, which is the one at this position. */
  readonly best?: { readonly objective: number; readonly value: number };
  readonly suggestions?: readonly SuggestedLemma[];
}

export type SmtoEvent =
  /** One guess and its consistency check. */
  | {
      readonly kind: "guess";
      /** Where the guess came from: "solver", "local search" and so on. */
      readonly method: string;
      readonly model: Substitution;
      readonly calls: readonly OracleCall[];
      readonly consistent: boolean;
      /** Set if the check reached no verdict: the calls that failed, or none if something else had no value. */
      readonly failed?: readonly OracleCall[];
    }
  /** Many points tried at once. Successive events of one method add up to one row. */
  | { readonly kind: "probes"; readonly method: string; readonly points: number; readonly calls: number };

export type Strategy = "auto" | "textbook";

/** What a loop runs with. When the signal aborts, the loop throws its reason. */
export interface Context<Event> {
  readonly solvers: Solvers;
  readonly strategy: Strategy;
  readonly seed: number;
  readonly signal: AbortSignal;
  /** When the signal will abort for lack of time, on the clock of `performance.now`; Infinity if never. */
  readonly deadline: number;
  /** Oracle calls are rationed, so each is treated as costly however quick it is. */
  readonly frugal?: boolean;
  /** Someone follows the rounds one by one, so nothing may race. */
  readonly stepwise?: boolean;
  emit(event: Event): void;
  /** Awaited between rounds. Under `:stepwise` it resolves on the next `%step`. */
  nextRound(): Promise<void>;
}

export interface SmtoContext extends Context<SmtoEvent> {
  keep?(interim: Interim): void;
}
