import type { Substitution, Term, Value } from "../term.js";
import { Evaluator, Residue, termOf, type Lookup } from "./interpreter.js";

export type { Lookup } from "./interpreter.js";

const EMPTY: Substitution = new Map();

/**
 * The exact value of a term, or undefined if that takes more than is known: a symbol with no meaning, an operation
 * that the standard leaves open, a quantifier, or too long a recursion. Branches that are not taken are not evaluated.
 * `model` is a simultaneous substitution: it does not apply to its own right-hand sides.
 */
export function evaluate(term: Term, model: Substitution = EMPTY, lookup?: Lookup): Value | undefined {
  if (term.kind === "literal") return term.value;
  const outcome = new Evaluator(term, model, lookup).outcome(false);
  return outcome instanceof Residue ? undefined : outcome;
}

/** An equivalent term, with `model` substituted, macros and lambdas applied, and all that has a value evaluated. */
export function reduce(term: Term, model: Substitution = EMPTY, lookup?: Lookup): Term {
  return term.kind === "literal" ? term : termOf(new Evaluator(term, model, lookup).outcome(true), term.sort);
}
