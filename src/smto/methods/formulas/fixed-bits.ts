// The bits of a word that are the same in every model.
import { isApply, type Apply, type Term } from "../../../terms/term.js";
import { fold } from "../../../terms/traverse.js";
import { bitsIn, ones } from "./words.js";

/** The bits under `mask` are those of `fixed`. */
export interface FixedBits {
  readonly mask: bigint;
  readonly fixed: bigint;
}

const NONE: FixedBits = { mask: 0n, fixed: 0n };

/** Those on which all the terms agree: constants in them, and bits that a literal equates with constants. */
export function fixedBitsOf(terms: readonly Term[], literals: readonly Term[]): FixedBits {
  const stated = new Map<Term, FixedBits>();
  for (const [term, bits] of literals.flatMap(equatedBits)) stated.set(term, merged(stated.get(term) ?? NONE, bits));
  const operands = (term: Term): readonly Term[] =>
    isApply(term, "concat") || isApply(term, "zero_extend") ? term.args : [];
  const combine = (term: Term, parts: FixedBits[]): FixedBits => {
    if (term.kind === "literal") return { mask: ones(bitsIn(term)), fixed: term.value as bigint };
    const front = isApply(term, "zero_extend") ? { mask: ones(term.indices[0]), fixed: 0n } : NONE;
    const append = (high: FixedBits, low: FixedBits, i: number): FixedBits =>
      merged(shifted(high, bitsIn(operands(term)[i])), low);
    return merged(parts.reduce(append, front), stated.get(term) ?? NONE);
  };
  return terms.map((term) => fold(term, combine, new Map(), operands)).reduce(common);
}

/** Those on which all the numbers in some ranges agree. */
export function fixedBitsIn(ranges: readonly { low: number; high: number }[], width: number): FixedBits {
  const each = ranges.map(({ low, high }) => {
    const mask = ones(width) & ~ones(32 - Math.clz32(low ^ high));
    return { mask, fixed: BigInt(low) & mask };
  });
  return each.length > 0 ? each.reduce(common) : NONE;
}

function equatedBits(literal: Term): [Term, FixedBits][] {
  const [side, fixed] = withConstant(literal, "=") ?? [];
  if (!side || fixed === undefined) return [];
  const [masked, mask] = withConstant(side, "bvand") ?? [];
  if (masked && mask !== undefined) return [[masked, { mask, fixed: fixed & mask }]];
  const all = { mask: ones(bitsIn(side)), fixed };
  return [isApply(side, "extract") ? [side.args[0], shifted(all, side.indices[1])] : [side, all]];
}

/** The operands of a binary operator, of which one is a constant word. */
function withConstant(term: Term, name: string): [Term, bigint] | undefined {
  if (!isApply(term, name) || term.args.length !== 2) return undefined;
  const { args } = term as Apply;
  const [other, constant] = args[0].kind === "literal" ? args.toReversed() : args;
  return constant.kind === "literal" && constant.sort.kind === "BitVec" ? [other, constant.value as bigint] : undefined;
}

function shifted({ mask, fixed }: FixedBits, distance: number): FixedBits {
  return { mask: mask << BigInt(distance), fixed: fixed << BigInt(distance) };
}

function merged(a: FixedBits, b: FixedBits): FixedBits {
  return { mask: a.mask | b.mask, fixed: a.fixed | b.fixed };
}

function common(a: FixedBits, b: FixedBits): FixedBits {
  const mask = a.mask & b.mask & ~(a.fixed ^ b.fixed);
  return { mask, fixed: a.fixed & mask };
}
