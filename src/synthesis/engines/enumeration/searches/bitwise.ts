// A target as the `or` of terms whose bits lie within its own or, dually, as an `and`.
import type { Sort } from "../../../../terms/sort.js";
import type { Bank } from "../bank/bank.js";
import { costOf, derive, valuesOf, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { isSubset, type Bitset } from "../goals/bitset.js";
import { Cover, Frontier } from "../goals/cover.js";
import type { Matcher } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";
import { layoutOf, type Space } from "../vectors/space.js";

/** Whether the operator's result is made of its operands' zeros, rather than their ones. */
const DUAL: Readonly<Record<string, boolean | undefined>> = { or: false, bvor: false, and: true, bvand: true };

/** The vector that turns the bits which matter into ones, by xor. */
function flipOf(dual: boolean, sort: Sort, space: Space): Int32Array {
  const ones = sort.kind === "BitVec" ? BigInt.asUintN(sort.width, -1n) : true;
  return dual ? space.encode(sort, () => ones) : new Int32Array(space.stride(sort));
}

function flipped(vector: Int32Array, flip: Int32Array): Bitset {
  return vector.map((word, i) => word ^ flip[i]);
}

/** Collects parts for one operator. They are right on all the examples, and so outlive any one bank. */
export class BitwiseCover {
  private readonly cover: Cover;
  private readonly flip: Int32Array;

  constructor(
    private readonly rule: Production,
    private readonly whole: Matcher,
    target: Int32Array,
  ) {
    this.flip = this.flipIn(whole.space);
    this.cover = new Cover(flipped(target, this.flip));
  }

  /** Yields a function that takes in the bank's new terms, and gives a solution if they make a new one. */
  watch(bank: Bank, target: Int32Array): () => Generator<void, Derivation | undefined> {
    const flip = this.flipIn(bank.space);
    const wanted = flipped(target, flip);
    const seen = new Frontier();
    return () => this.scan(bank, flip, wanted, seen);
  }

  private flipIn(space: Space): Int32Array {
    return flipOf(DUAL[this.rule.operator as string] as boolean, this.rule.meaning.sort, space);
  }

  private *scan(bank: Bank, flip: Int32Array, wanted: Bitset, seen: Frontier): Generator<void, Derivation | undefined> {
    const { data, stride, fresh, count } = bank.goal;
    const bits = new Int32Array(stride);
    let improved = false;
    for (let id = fresh, tried = 0; id < count; id++) {
      let i = 0;
      while (i < stride && ((bits[i] = data[id * stride + i] ^ flip[i]) & ~wanted[i]) === 0) i++;
      if (i < stride || seen.covers(bits)) continue;
      const derivation = bank.derivation(bank.goal, id);
      const set = flipped(valuesOf(derivation, this.whole.space), this.flip);
      if (isSubset(set, this.cover.whole)) {
        seen.add(bits);
        improved = this.cover.add({ derivation, cost: costOf(derivation), set }) || improved;
      }
      if (++tried % 8 === 0) yield;
    }
    const parts = improved && this.cover.complete ? this.cover.choose().map((part) => part.derivation) : [];
    if (parts.length === 0 || (bank.goal.sort.kind !== "Bool" && parts.length > KNOBS.direct.wideParts))
      return undefined;
    return parts.reduce((left, right) => derive(this.rule, left, right));
  }
}

/** A cover for each such operator that joins two terms of the start symbol. */
export function bitwiseCovers({ productions, sorts }: Rules, whole: Matcher): BitwiseCover[] {
  const { target } = whole;
  if (!target || layoutOf(sorts[0]).kind === "handle") return [];
  const joins = ({ head, operator = "", operands }: Production): boolean =>
    head === 0 && DUAL[operator] !== undefined && operands.join() === "0,0";
  return productions.filter(joins).map((rule) => new BitwiseCover(rule, whole, target));
}
