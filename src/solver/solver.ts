import type { Substitution, Term } from "../terms/term.js";

export interface Objective {
  readonly goal: "minimize" | "maximize";
  readonly term: Term;
}

/** The solver declares free variables, sorts and recursive functions as it meets them. Macros are already expanded. */
export interface Query {
  /** What successive queries share as a prefix stays asserted, so put what changes last. */
  readonly assertions: readonly Term[];
  /** Boolean terms assumed for this query alone. An unsat core is a subset of them. */
  readonly assuming?: readonly Term[];
  /** Optimized in order of priority. */
  readonly objectives?: readonly Objective[];
  /** Solve from scratch with full preprocessing, which is often far quicker for hard bit-vector, float or nonlinear queries. */
  readonly oneShot?: boolean;
  /** "HORN" asks for predicates that satisfy universally closed Horn clauses. */
  readonly logic?: "HORN";
  /** Z3 parameters for this query alone, such as `{ "smt.random_seed": 3 }`. Other solvers ignore them. */
  readonly parameters?: Readonly<Record<string, string | number | boolean>>;
  /** After this long the answer is unknown. */
  readonly timeoutMs?: number;
}

export type SolverAnswer =
  /** `model` gives every free variable a closed term; a function gets a lambda. `optima` are SMT-LIB text, as "oo" is no term. */
  | { readonly kind: "sat"; readonly model: Substitution; readonly optima?: readonly string[] }
  | { readonly kind: "unsat"; readonly core: readonly Term[] }
  | { readonly kind: "unknown"; readonly reason: string };

/**
 * An SMT solver in a process of its own, which starts on first use and is rebuilt if it dies.
 * Calls are served in order. When its signal aborts, a call throws the signal's reason at once.
 */
export interface Solver {
  check(query: Query, signal: AbortSignal): Promise<SolverAnswer>;
  /** The values of terms in the model of the last check, which was sat. */
  valuesOf(terms: readonly Term[], signal: AbortSignal): Promise<Term[]>;
  /** An equivalent term, as simple as the solver can make it, and without quantifiers if asked and able. */
  simplify(term: Term, signal: AbortSignal, options?: { readonly eliminateQuantifiers?: boolean }): Promise<Term>;
  /** Hands the solver back to its pool. */
  release(): void;
}

/** A pool of solvers. Two that are acquired at once run in parallel. */
export interface Solvers {
  acquire(): Solver;
  /** Starts a solver in the background, if none is running, ahead of a likely query. */
  warm(): void;
  close(): Promise<void>;
}

/** Another program that solves SyGuS problems. */
export interface SygusSolver {
  readonly name: string;
  solve(problem: string, signal: AbortSignal): Promise<Printed>;
}

export interface Printed {
  readonly stdout: string;
  readonly stderr: string;
}

export async function withSolver<T>(solvers: Solvers, work: (solver: Solver) => Promise<T>): Promise<T> {
  const solver = solvers.acquire();
  try {
    return await work(solver);
  } finally {
    solver.release();
  }
}
