import { and, conjuncts, implies } from "../terms/build.js";
import type { Term, Variable } from "../terms/term.js";
import { freeVariables, subterms } from "../terms/traverse.js";
import type { SynthesisProblem } from "./problem.js";

/** The paper's φ: assumptions ⇒ constraints. */
export function specificationOf(problem: SynthesisProblem): Term {
  return implies(and(problem.assumptions), and(problem.constraints));
}

/** φ as a conjunction of distinct clauses, each under the assumptions. */
export function clausesOf(problem: SynthesisProblem): Term[] {
  const premise = and(problem.assumptions);
  return [...new Set(problem.constraints.flatMap(conjuncts))].map((constraint) => implies(premise, constraint));
}

/** The free variables of `terms` that range over everything: all but oracles, weights and what is synthesized. */
export function universalsOf(terms: Term | readonly Term[], problem: SynthesisProblem): Variable[] {
  const existential = new Set([...problem.functions, ...(problem.weights ?? [])].map(({ symbol }) => symbol));
  return [...freeVariables(terms)].filter((v) => !existential.has(v) && !problem.oracles.has(v));
}

/**
 * Whether the terms speak of a candidate as a whole: of its weight, or of what an oracle says when handed it.
 * No set of points captures that, so such a clause is checked but never given to a synthesizer.
 */
export function judgesCandidate(terms: Term | readonly Term[], problem: SynthesisProblem): boolean {
  const weights = new Set<Term>(problem.weights?.map(({ symbol }) => symbol));
  const symbols = new Set<Term>(problem.functions.map(({ symbol }) => symbol));
  const isCandidate = (arg: Term): boolean =>
    arg.sort.kind === "Function" && [...freeVariables(arg)].some((symbol) => symbols.has(symbol));
  const handsOver = (term: Term): boolean =>
    term.kind === "call" && !symbols.has(term.callee) && term.args.some(isCandidate);
  return subterms(terms).some((term) => weights.has(term) || handsOver(term));
}
