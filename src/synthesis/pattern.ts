// Terms with holes, as syntactic oracles forbid and suggest them.
import type { SynthFun } from "../terms/grammar.js";
import { printTerm } from "../terms/printing/print.js";
import { isApply, type Term, type Variable } from "../terms/term.js";
import { children, subterms } from "../terms/traverse.js";

/** A term over the parameters of a function, written as its grammar would: macros are not expanded. */
export interface Pattern {
  readonly fun: SynthFun;
  readonly term: Term;
  /** Fresh variables, each of which occurs once and stands for any term of its sort. */
  readonly holes: readonly Variable[];
  /** The name of the oracle that gave it. */
  readonly oracle: string;
}

/** Whether `term` is `part` of the pattern, or else the whole, with its holes filled. No law of any theory applies. */
export function matches(pattern: Pattern, term: Term, part: Term = pattern.term): boolean {
  if (pattern.holes.includes(part as Variable)) return part.sort === term.sort;
  if (part === term) return true;
  if (term.kind === "literal") return (isApply(part, "-") || isApply(part, "/")) && printTerm(part) === printTerm(term);
  const operands = children(term);
  return haveSameHead(part, term) && children(part).every((child, i) => matches(pattern, operands[i], child));
}

/** Whether some subterm of `body` matches the pattern. */
export function contains(body: Term, pattern: Pattern): boolean {
  return subterms(body).some((term) => matches(pattern, term));
}

export function haveSameHead(a: Term, b: Term): boolean {
  if (a.sort !== b.sort || children(a).length !== children(b).length) return false;
  if (a.kind === "apply" && b.kind === "apply") return a.operator === b.operator && `${a.indices}` === `${b.indices}`;
  return a.kind === "call" && b.kind === "call";
}
