// Short ways to build terms. `app` builds exactly what it is given; the connectives drop what is plainly idle.
import { operator } from "./operators.js";
import { Int, type SortOf } from "./sort.js";
import { apply, FALSE, fresh, isApply, lambda, literal, TRUE, type Apply, type Literal, type Term } from "./term.js";
import { equalValues } from "./values/equality.js";

export function app(name: string, ...args: Term[]): Apply {
  return apply(operator(name), args);
}

export function int(n: bigint | number): Literal {
  return literal(BigInt(n), Int);
}

export function bool(b: boolean): Literal {
  return b ? TRUE : FALSE;
}

function connective(name: string, terms: Iterable<Term>, neutral: Term, decisive: Term): Term {
  const operands = new Set(terms);
  if (operands.has(decisive)) return decisive;
  operands.delete(neutral);
  const args = [...operands];
  return args.length > 1 ? apply(operator(name), args) : (args[0] ?? neutral);
}

export function and(terms: Iterable<Term>): Term {
  return connective("and", terms, TRUE, FALSE);
}

export function or(terms: Iterable<Term>): Term {
  return connective("or", terms, FALSE, TRUE);
}

export function not(term: Term): Term {
  if (term.kind === "literal") return bool(!term.value);
  return isApply(term, "not") ? term.args[0] : app("not", term);
}

export function implies(premise: Term, conclusion: Term): Term {
  if (premise === FALSE || conclusion === TRUE || premise === conclusion) return TRUE;
  if (premise === TRUE) return conclusion;
  return conclusion === FALSE ? not(premise) : app("=>", premise, conclusion);
}

export function eq(a: Term, b: Term): Term {
  if (a === b) return TRUE;
  if (a.sort !== b.sort) return app("=", a, b);
  if (a.kind === "literal" && b.kind === "literal") return bool(equalValues(a.value, b.value) === true);
  if (a === TRUE || a === FALSE) return eq(b, a);
  return b === TRUE ? a : b === FALSE ? not(a) : app("=", a, b);
}

export function ite(condition: Term, then: Term, otherwise: Term): Term {
  if (condition === TRUE || then === otherwise) return then;
  if (condition === FALSE) return otherwise;
  if (then === TRUE && otherwise === FALSE) return condition;
  return then === FALSE && otherwise === TRUE ? not(condition) : app("ite", condition, then, otherwise);
}

/** Z3's `(_ map f)`: the array of what `combine` makes of the arrays' elements at each index. */
export function mapArrays(arrays: readonly Term[], combine: (elements: Term[]) => Term): Term {
  const index = fresh("i", (arrays[0].sort as SortOf<"Array">).index);
  return app("as-array", lambda([index], combine(arrays.map((array) => app("select", array, index)))));
}

function operands(name: string, root: Term, neutral: Term): Term[] {
  const found: Term[] = [];
  const seen = new Set([neutral]);
  const stack = [root];
  for (let term = stack.pop(); term; term = stack.pop()) {
    if (seen.has(term)) continue;
    seen.add(term);
    if (isApply(term, name)) for (const arg of term.args.toReversed()) stack.push(arg);
    else found.push(term);
  }
  return found;
}

/** The distinct operands of nested `and`s, left to right. `true` has none. */
export function conjuncts(term: Term): Term[] {
  return operands("and", term, TRUE);
}

/** The distinct operands of nested `or`s, left to right. `false` has none. */
export function disjuncts(term: Term): Term[] {
  return operands("or", term, FALSE);
}
