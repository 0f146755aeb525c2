// Random edits of a list, whether of characters or of values.
import type { Random } from "../../../support/random.js";

/** A change to a list that is not empty. `fresh` makes a new item. */
type Edit = <T>(items: readonly T[], random: Random, fresh: () => T) => readonly T[];

/** A start and a length, which is usually short. */
function spanOf({ length }: readonly unknown[], random: Random): [start: number, count: number] {
  const count = random.chance(0.6) ? 1 : 1 + Math.floor(length * random.float() ** 2);
  return [random.below(length - count + 1), count];
}

/** A position between items, and often one at an end. */
export function gapIn({ length }: readonly unknown[], random: Random): number {
  return random.chance(0.25) ? random.pick([0, length, length]) : random.below(length + 1);
}

const insert: Edit = (items, random, fresh) => items.toSpliced(gapIn(items, random), 0, fresh());

const remove: Edit = (items, random) => items.toSpliced(...spanOf(items, random));

const repeat: Edit = (items, random) => {
  const [start, count] = spanOf(items, random);
  const copies = Array.from({ length: random.chance(0.7) ? 1 : 2 + random.below(6) }, () =>
    items.slice(start, start + count),
  );
  return items.toSpliced(random.chance(0.6) ? start : gapIn(items, random), 0, ...copies.flat());
};

const mirror: Edit = (items, random) => {
  const half = items.slice(0, random.chance(0.5) ? items.length : (items.length + 1) >> 1);
  return [...half, ...half.toReversed().slice(random.below(2))];
};

const replace: Edit = (items, random, fresh) => items.with(random.below(items.length), fresh());

const copy: Edit = (items, random) => items.with(random.below(items.length), random.pick(items));

const swap: Edit = (items, random) => {
  const [i, j] = twoOf(items, random);
  return items.with(i, items[j]).with(j, items[i]);
};

const move: Edit = (items, random) => {
  const [start, count] = spanOf(items, random);
  const rest = items.toSpliced(start, count);
  return rest.toSpliced(random.below(rest.length + 1), 0, ...items.slice(start, start + count));
};

const reverse: Edit = (items, random) => {
  const [i, j] = twoOf(items, random).sort((a, b) => a - b);
  return items.toSpliced(i, j - i + 1, ...items.slice(i, j + 1).reverse());
};

function twoOf({ length }: readonly unknown[], random: Random): [number, number] {
  const first = random.below(length);
  return [first, (first + 1 + random.below(length - 1)) % length];
}

/** Each is listed as often as it is wanted. */
const EDITS = {
  order: [swap, move, reverse],
  content: [swap, swap, move, reverse, replace, replace, replace, copy],
  length: [insert, insert, insert, insert, remove, remove, remove, repeat, repeat, mirror],
};

/** What may change: only the order, also the items, or also their number. */
export type Freedom = keyof typeof EDITS;

export function editList<T>(items: readonly T[], freedom: Freedom, random: Random, fresh: () => T): readonly T[] {
  if (items.length === 0) return [fresh()];
  const edits = freedom === "length" && random.chance(0.45) ? EDITS.content : EDITS[freedom];
  return random.pick(edits)(items, random, fresh);
}

export function shuffled<T>(items: readonly T[], random: Random): T[] {
  const result = [...items];
  for (let i = result.length - 1; i > 0; i--) {
    const j = random.below(i + 1);
    [result[i], result[j]] = [result[j], result[i]];
  }
  return result;
}
