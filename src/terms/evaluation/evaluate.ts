import { literal, type Substitution, type Term, type Value } from "../term.js";
import type { Enclosure } from "../values/enclosure.js";
import { Rational } from "../values/rational.js";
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

/** Bounds on a closed Real term that has no exact value, such as `(exp 1.0)`. */
export function enclose(term: Term): Enclosure | undefined {
  const outcome = new Evaluator(term, EMPTY).outcome(false);
  return outcome instanceof Residue ? outcome.enclosure : undefined;
}

/** Such a term to twelve digits, if its bounds are that close. */
export function nearestDecimal(term: Term): Term | undefined {
  const [low, high] = enclose(term) ?? [NaN, NaN];
  const isSharp = high - low < 1e-11 * Math.abs(low);
  return isSharp ? literal(Rational.parse((low / 2 + high / 2).toPrecision(12)), term.sort) : undefined;
}
