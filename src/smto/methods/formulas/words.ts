// Short ways to build terms over bit-vectors.
import { app, eq } from "../../../terms/build.js";
import { operator } from "../../../terms/operators.js";
import { bitVec, type Sort } from "../../../terms/sort.js";
import { apply, literal, type Term } from "../../../terms/term.js";

export function bitsIn({ sort }: { readonly sort: Sort }): number {
  return sort.kind === "BitVec" ? sort.width : 0;
}

export function ones(width: number): bigint {
  return (1n << BigInt(width)) - 1n;
}

export function word(n: bigint, width: number): Term {
  return literal(BigInt.asUintN(width, n), bitVec(width));
}

export function slice(term: Term, low: number, width: number): Term {
  return width === bitsIn(term) ? term : apply(operator("extract"), [term], [low + width - 1, low]);
}

export function isSet(term: Term, position: number): Term {
  return eq(slice(term, position, 1), word(1n, 1));
}

/** The low bits of a bit-vector or an integer, with zeros in front if there are too few. */
export function toWord(term: Term, width: number): Term {
  if (term.sort.kind === "Int") return apply(operator("int2bv"), [term], [width]);
  const missing = width - bitsIn(term);
  return missing > 0 ? apply(operator("zero_extend"), [term], [missing]) : slice(term, 0, width);
}

/** A bit-vector or an integer as a term of an oracle's result sort. */
export function asResult(term: Term, sort: Sort): Term {
  if (sort.kind === "BitVec") return toWord(term, sort.width);
  if (sort.kind === "Bool") return isSet(toWord(term, 1), 0);
  return term.sort.kind === "BitVec" ? app("bv2nat", term) : term;
}

/** An associative operator over any number of terms. */
export function joined(name: string, terms: readonly Term[], neutral: Term): Term {
  return terms.length > 1 ? app(name, ...terms) : (terms[0] ?? neutral);
}
