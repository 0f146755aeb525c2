// Z3's sequences. A value is empty, a unit, or a concatenation of two or more units.
import { seqSort, type Sort } from "../sort.js";
import { apply, isApply, termValue, type Apply, type Operator, type Term, type Value } from "../term.js";
import { lengthOf } from "../values/characters.js";
import { equalValues } from "../values/equality.js";
import { construct, define, mismatch } from "./signature.js";

const MAX_LENGTH = 1 << 16;

function unitsOf(sequence: Term): readonly Term[] {
  return isApply(sequence, "seq.unit") ? [sequence] : (sequence as Apply).args;
}

function fromUnits(units: readonly Term[], sort: Sort): Term {
  return units.length === 1 ? units[0] : apply(units.length === 0 ? empty : concatenation, units, [], sort);
}

export function sequenceOf(elements: readonly Term[], sort: Sort): Term {
  return fromUnits(
    elements.map((element) => apply(unit, [element])),
    sort,
  );
}

/** The language turns a use on strings into the operator for strings, where there is one. */
function seq<Args extends readonly Value[]>(
  signature: string,
  doc: string,
  evaluate: (args: Args, term: Apply) => Value | undefined,
): Operator {
  return define<Args>(signature, doc, (args, term) => (typeof args[0] === "string" ? undefined : evaluate(args, term)));
}

/** The first of the positions at which `part` occurs, or -1. Undefined if some elements cannot be compared. */
function search(sequence: Term, part: Term, positions: Iterable<number>): number | undefined {
  const [units, wanted] = [unitsOf(sequence), unitsOf(part)];
  for (const at of positions) {
    if (at < 0 || at + wanted.length > units.length) continue;
    let verdict: boolean | undefined = true;
    for (let i = 0; i < wanted.length && verdict !== false; i++) {
      const equal = equalValues(units[at + i], wanted[i]);
      verdict = equal === true ? verdict : equal;
    }
    if (verdict !== false) return verdict && at;
  }
  return -1;
}

function occursAt(sequence: Term, part: Term, positions: Iterable<number>): boolean | undefined {
  const at = search(sequence, part, positions);
  return at === undefined ? undefined : at >= 0;
}

function positionsIn(sequence: Term, from = 0): number[] {
  return Array.from({ length: unitsOf(sequence).length + 1 - from }, (_, i) => from + i);
}

function indexOf([sequence, part, from]: [Term, Term, bigint]): bigint | undefined {
  const at = from < 0n || from > unitsOf(sequence).length ? -1 : search(sequence, part, positionsIn(sequence, Number(from)));
  return at === undefined ? undefined : BigInt(at);
}

function lastIndexOf([sequence, part]: [Term, Term] | [string, string]): bigint | undefined {
  if (typeof sequence === "string") {
    const found = sequence.lastIndexOf(part as string);
    return BigInt(found < 0 ? -1 : lengthOf(sequence.slice(0, found)));
  }
  const at = search(sequence, part as Term, positionsIn(sequence).reverse());
  return at === undefined ? undefined : BigInt(at);
}

function replacing(all: boolean): (args: Term[]) => Term | undefined {
  return ([sequence, part, by]) => {
    const [units, length] = [unitsOf(sequence), unitsOf(part).length];
    if (all && length === 0) return sequence;
    const pieces: (readonly Term[])[] = [];
    let from = 0;
    do {
      const at = search(sequence, part, positionsIn(sequence, from));
      if (at === undefined) return undefined;
      if (at < 0) break;
      pieces.push(units.slice(from, at), unitsOf(by));
      from = at + length;
    } while (all);
    const result = [...pieces, units.slice(from)].flat();
    return result.length > MAX_LENGTH ? undefined : fromUnits(result, sequence.sort);
  };
}

function extract(sequence: Term, start: bigint, count: bigint): Term {
  const inRange = start >= 0n && count > 0n;
  return fromUnits(inRange ? unitsOf(sequence).slice(Number(start), Number(start + count)) : [], sequence.sort);
}

function nth([sequence, position]: [Term, bigint]): Value | undefined {
  const found = unitsOf(sequence)[Number(position)] as Apply | undefined;
  return found && termValue(found.args[0]);
}

const empty = define("seq.empty Seq", "The empty sequence: (as seq.empty (Seq Int)).", construct, {
  annotated: true,
  result: (_args, _indices, sort) =>
    sort?.kind === "Seq" ? sort : mismatch("needs a sort, as in (as seq.empty (Seq Int))"),
});

const unit = define("(seq.unit T) Seq", "The sequence of one element.", construct, {
  result: ([element]) => seqSort(element),
});

const concatenation: Operator = seq<Term[]>("(seq.++ Seq+) Seq", "Concatenation.", (parts, term) => {
  const units = parts.flatMap(unitsOf);
  return units.length > MAX_LENGTH ? undefined : fromUnits(units, term.sort);
});

export const sequences: readonly Operator[] = [
  empty,
  unit,
  concatenation,
  seq<Term[]>("(seq.len Seq) Int", "The number of elements.", ([s]) => BigInt(unitsOf(s).length)),
  seq("(seq.nth Seq Int) Element", "The element at a position from 0. Unspecified out of range.", nth),
  seq<[Term, bigint]>("(seq.at Seq Int) Seq", "The sequence of the element at a position, if any.", ([s, i]) =>
    extract(s, i, 1n),
  ),
  seq<[Term, bigint, bigint]>("(seq.extract Seq Int Int) Seq", "From a position, at most so many elements.", (args) =>
    extract(...args),
  ),
  seq<Term[]>("(seq.contains Seq Seq) Bool", "True if the second occurs in the first.", ([s, t]) => occursAt(s, t, positionsIn(s))),
  seq<Term[]>("(seq.prefixof Seq Seq) Bool", "True if the second starts with the first.", ([t, s]) => occursAt(s, t, [0])),
  seq<Term[]>("(seq.suffixof Seq Seq) Bool", "True if the second ends with the first.", ([t, s]) => occursAt(s, t, [unitsOf(s).length - unitsOf(t).length])),
  seq("(seq.indexof Seq Seq Int) Int", "Where the second first occurs in the first, from a position on; or -1.", indexOf),
  define("(seq.last_indexof Seq Seq) Int", "Where the second last occurs in the first, or -1.", lastIndexOf),
  seq("(seq.replace Seq Seq Seq) Seq", "Replaces the first occurrence of the second by the third.", replacing(false)),
  seq("(seq.replace_all Seq Seq Seq) Seq", "Replaces every occurrence of the second by the third.", replacing(true)),
];
