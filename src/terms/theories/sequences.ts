// Z3's sequences. A value is empty, a unit, or a concatenation of two or more units. Searching is left to the solver.
import { seqSort, type Sort } from "../sort.js";
import { apply, isApply, termValue, type Apply, type Operator, type Term, type Value } from "../term.js";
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

/** Z3 lets these operators take strings too; it then evaluates them itself. */
function seq<Args extends readonly Value[]>(
  signature: string,
  doc: string,
  evaluate: (args: Args, term: Apply) => Value | undefined,
): Operator {
  return define<Args>(signature, doc, (args, term) => (typeof args[0] === "string" ? undefined : evaluate(args, term)));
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
  define("(seq.contains Seq Seq) Bool", "True if the second occurs in the first."),
  define("(seq.prefixof Seq Seq) Bool", "True if the second starts with the first."),
  define("(seq.suffixof Seq Seq) Bool", "True if the second ends with the first."),
  define("(seq.indexof Seq Seq Int) Int", "Where the second first occurs in the first, from a position on; or -1."),
  define("(seq.last_indexof Seq Seq) Int", "Where the second last occurs in the first, or -1."),
  define("(seq.replace Seq Seq Seq) Seq", "Replaces the first occurrence of the second by the third."),
];
