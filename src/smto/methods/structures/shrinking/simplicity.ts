// The order in which shrinking descends: fewer parts first, and then smaller scalars from left to right.
import { constructorsOf } from "../../../../terms/datatypes.js";
import type { Scalar, Term } from "../../../../terms/term.js";
import { characterOf, codeOf } from "../../../../terms/values/characters.js";
import { abs, Rational } from "../../../../terms/values/rational.js";
import { mappingOf, partsOf, type Values } from "../parts.js";

/** The plainest characters. All others follow in the order of their codes. */
const LETTERS = [
  ..."0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
];
/** A fraction's denominator counts for this many bits more than its numerator. */
const DENOMINATOR_SHIFT = 1100n;

export function rankOfLetter(letter: string): bigint {
  const position = LETTERS.indexOf(letter);
  return BigInt(position >= 0 ? position : LETTERS.length + codeOf(letter));
}

export function letterOfRank(rank: bigint): string {
  return LETTERS[Number(rank)] ?? characterOf(Number(rank) - LETTERS.length);
}

/** Negative if the first is simpler. */
export function compareSimplicity(left: Values, right: Values): number {
  const [a, b] = [left.flatMap(ranksOf), right.flatMap(ranksOf)];
  const differing = a.findIndex((rank, i) => rank !== b[i]);
  return a.length - b.length || (differing < 0 ? 0 : a[differing] < b[differing] ? -1 : 1);
}

function ranksOf(term: Term): bigint[] {
  if (term.kind === "literal")
    return term.sort.kind === "String" ? [...(term.value as string)].map(rankOfLetter) : [rankOf(term.value)];
  const mapping = term.sort.kind === "Array" ? mappingOf(term) : undefined;
  if (mapping) return [mapping.fallback, ...mapping.entries.flat()].flatMap(ranksOf);
  const parts = partsOf(term);
  const constructor = constructorsOf(term.sort).findIndex(
    ({ name }) => term.kind === "apply" && name === term.operator.name,
  );
  // Each element counts even if it is empty.
  return [
    BigInt(constructor < 0 ? parts.length : constructor),
    ...parts.flatMap((part) => (part.sort.kind === "String" ? [0n, ...ranksOf(part)] : ranksOf(part))),
  ];
}

function rankOf(value: Scalar): bigint {
  if (typeof value === "bigint") return 2n * abs(value) - (value > 0n ? 1n : 0n);
  if (value instanceof Rational) return ((value.denominator - 1n) << DENOMINATOR_SHIFT) + rankOf(value.numerator);
  if (typeof value !== "number") return value === true ? 1n : 0n;
  if (!Number.isFinite(value)) return (Number.isNaN(value) ? 3n : value > 0 ? 1n : 2n) << (2n * DENOMINATOR_SHIFT);
  return Object.is(value, -0) ? 1n : 2n * rankOf(Rational.parse(String(value)));
}
