// Decision trees over examples that may each be satisfied by several leaves.
import type { Derivation } from "../bank/rules.js";
import { bitCount, countCommon, countOf, difference, intersection, isSubset, type Bitset } from "../goals/bitset.js";
import type { Part } from "../goals/cover.js";
import { KNOBS } from "../knobs.js";

export interface TreeParts {
  /** Each with the examples that it satisfies, the cheapest first. */
  readonly leaves: readonly Part[];
  /** A few of the leaves that cover all the examples. Splits aim to set these apart. */
  readonly labels: readonly Part[];
  /** Each with the examples at which it holds. */
  readonly guards: readonly Part[];
  join(guard: Derivation, then: Derivation, otherwise: Derivation): Derivation;
}

/** A tree, or examples that no leaf covers and no guard splits. */
export type Learnt = { readonly tree: Derivation } | { readonly stuck: Bitset };

/** Yields every fraction of a millisecond. */
export function* learnTree(examples: Bitset, given: TreeParts): Generator<void, Learnt> {
  const leaf = given.leaves.find(({ set }) => isSubset(examples, set));
  if (leaf) return { tree: leaf.derivation };
  const labels = given.labels.filter(({ set }) => countCommon(set, examples) > 0);
  const { best, guards } = yield* bestSplit(examples, labels, given.guards);
  if (!best) return { stuck: examples };
  const below = { ...given, labels, guards };
  const then = yield* learnTree(intersection(examples, best.set), below);
  if ("stuck" in then) return then;
  const otherwise = yield* learnTree(difference(examples, best.set), below);
  return "stuck" in otherwise ? otherwise : { tree: given.join(best.derivation, then.tree, otherwise.tree) };
}

/** Also yields the guards that split the examples at all, as no other is of use further down. */
function* bestSplit(
  examples: Bitset,
  labels: readonly Part[],
  candidates: readonly Part[],
): Generator<void, { best?: Part; guards: Part[] }> {
  const total = countOf(examples);
  const side = new Int32Array(examples.length);
  const guards: Part[] = [];
  let best: Part | undefined;
  let least = Infinity;
  let effort = 0;
  for (const guard of candidates) {
    if ((effort += examples.length + 4) > KNOBS.trees.wordsPerStep) {
      effort = 0;
      yield;
    }
    const inside = countCommon(guard.set, examples);
    if (inside === 0 || inside === total) continue;
    guards.push(guard);
    effort += 4 * labels.length * (examples.length + 4);
    let score = KNOBS.trees.costWeight * guard.cost;
    for (let flip = 0; flip >= -1 && score < least; flip--) {
      for (let i = 0; i < side.length; i++) side[i] = examples[i] & (guard.set[i] ^ flip);
      score += entropy(side, flip === 0 ? inside : total - inside, labels);
    }
    if (score < least) [best, least] = [guard, score];
  }
  return { best, guards };
}

/** The entropy of `side`, times its size, if the label that covers most takes all it can and the rest follow. Clears `side`. */
function entropy(side: Bitset, size: number, labels: readonly Part[]): number {
  let first = 0;
  for (let i = 0, most = 0; i < labels.length; i++) {
    const count = countCommon(side, labels[i].set);
    if (count === size) return 0;
    if (count > most) [first, most] = [i, count];
  }
  let sum = take(side, size, labels[first].set);
  for (const { set } of labels) sum += take(side, size, set);
  return sum;
}

function take(side: Bitset, size: number, label: Bitset): number {
  let count = 0;
  for (let i = 0; i < side.length; i++) {
    count += bitCount(side[i] & label[i]);
    side[i] &= ~label[i];
  }
  return count === 0 ? 0 : 1 + count * Math.log(size / count);
}
