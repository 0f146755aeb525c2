// The passes of shrinking that drop or move parts.
import { constructorOf, constructorsOf } from "../../../../terms/datatypes.js";
import { Int } from "../../../../terms/sort.js";
import { apply, literal, type Term } from "../../../../terms/term.js";
import { defaultTerm } from "../../../../terms/values/values.js";
import {
  arrayOf,
  isCompound,
  isList,
  mapLeaves,
  mappingOf,
  nodesOf,
  partsOf,
  replaced,
  scalarOf,
  withParts,
  type Node,
  type Values,
} from "../parts.js";
import type { Shrinker } from "./shrinker.js";
import { compareSimplicity } from "./simplicity.js";

const KNOBS = {
  /** The subtrees that are tried in place of a tree, nearest first. */
  descendants: 12,
  /** In a list of at most so many items, every short run is deleted, and not only those that halving reaches. */
  short: 24,
};

/** A string's characters, or a list's parts, and how to put others in their place. */
interface Items {
  readonly items: readonly Term[];
  rebuild(items: readonly Term[]): Term;
}

function itemsOf({ term }: Node): Items | undefined {
  const { sort } = term;
  if (isList(term)) return { items: partsOf(term), rebuild: (items) => withParts(term, items) };
  if (sort.kind !== "String") return undefined;
  const items = [...(scalarOf(term) as string)].map((letter) => literal(letter, sort));
  return { items, rebuild: (letters) => literal(letters.map(scalarOf).join(""), sort) };
}

/** A subtree gives way to the plainest value, to a subtree of its own, or to another constructor over its fields. */
export async function prune(shrinker: Shrinker): Promise<void> {
  for (const { path, term } of shrinker.walk()) {
    if (term.kind === "literal") continue;
    const below = nodesOf([term]).filter((node) => node.term.sort === term.sort && node.term !== term);
    const nearest = below.sort((a, b) => a.path.length - b.path.length).slice(0, KNOBS.descendants);
    await shrinker.replace(
      path,
      new Set([plainest(term), ...nearest.map((node) => node.term), ...reconstructions(term)]),
    );
  }
}

function plainest({ sort }: Pick<Term, "sort">): Term {
  return defaultTerm(sort);
}

function reconstructions(term: Term): Term[] {
  return constructorsOf(term.sort).flatMap(({ name, fields }) => {
    const spare = [...partsOf(term)];
    const kept = fields.map((field) => {
      const position = spare.findIndex(({ sort }) => sort === field.sort);
      return position < 0 ? plainest(field) : spare.splice(position, 1)[0];
    });
    return [fields.map(plainest), kept].map((args) => apply(constructorOf(term.sort, name), args));
  });
}

/** Deletes runs of items, long ones first. */
export async function deleteRuns(shrinker: Shrinker): Promise<void> {
  for (const node of shrinker.walk()) {
    const list = itemsOf(node);
    if (!list) continue;
    let { items } = list;
    const start = shrinker.values;
    for (let count = items.length; count > 0; count = count <= 4 ? count - 1 : Math.max(count >> 1, 4)) {
      const stride = count <= 4 && items.length <= KNOBS.short ? 1 : count;
      for (
        let at = items.length - count;
        at >= 0 && !shrinker.isOver();
        at = Math.min(at - stride, items.length - count)
      ) {
        const rest = items.toSpliced(at, count);
        if (await shrinker.attempt(replaced(start, node.path, list.rebuild(rest)))) items = rest;
      }
    }
  }
}

/** Deletes an item together with what may depend on it: the numbers that count or index the items, or a second item. */
export async function deleteJointly(shrinker: Shrinker): Promise<void> {
  for (const node of shrinker.walk()) {
    const list = itemsOf(node);
    if (!list || list.items.length > KNOBS.short) continue;
    for (const values of jointDeletions(shrinker.values, node, list)) if (await shrinker.attempt(values)) break;
  }
}

function* jointDeletions(values: Values, { path }: Node, { items, rebuild }: Items): Generator<Values> {
  const without = (rest: readonly Term[]): Values => replaced(values, path, rebuild(rest));
  const number = (term: Term): bigint => (term.sort === Int ? (scalarOf(term) as bigint) : -1n);
  for (const [at, item] of items.entries()) {
    const rest = items.toSpliced(at, 1);
    const lessened = (leaf: Term): Term => (number(leaf) > at ? literal(number(leaf) - 1n, Int) : leaf);
    yield without(rest).map((value) => (isCompound(value.sort) ? value : lessened(value)));
    yield without(rest).map((value) => mapLeaves(value, lessened));
    const next = rest.at(at) ?? rest.at(-1);
    const merged =
      next &&
      (item.sort === Int
        ? literal(number(item) + number(next), Int)
        : item.sort.kind === "Seq" && withParts(item, [...partsOf(item), ...partsOf(next)]));
    if (merged) yield without(rest.with(Math.min(at, rest.length - 1), merged));
  }
  // Brackets and quotes go in pairs, and so do the same positions of lists that must be equally long.
  for (const at of items[0]?.sort.kind === "String" ? items.keys() : []) {
    for (let other = at + 2; other < items.length; other++) yield without(items.toSpliced(other, 1).toSpliced(at, 1));
  }
  const peers = nodesOf(values).filter(
    (peer) => peer.path.length === path.length && itemsOf(peer)?.items.length === items.length,
  );
  for (const at of peers.length > 1 ? items.keys() : []) {
    yield peers.reduce((rest, peer) => {
      const list = itemsOf(peer) as Items;
      return replaced(rest, peer.path, list.rebuild(list.items.toSpliced(at, 1)));
    }, values);
  }
}

/** An array loses an entry, or what it has elsewhere becomes plain. */
export async function dropEntries(shrinker: Shrinker): Promise<void> {
  for (const { path, term } of shrinker.walk()) {
    let mapping = term.sort.kind === "Array" ? mappingOf(term) : undefined;
    if (!mapping) continue;
    const plain = { ...mapping, fallback: plainest(mapping.fallback) };
    if (await shrinker.replace(path, [arrayOf(term.sort, plain)])) mapping = plain;
    const { fallback } = mapping;
    for (let { entries } = mapping, at = entries.length - 1; at >= 0; at--) {
      const rest = entries.toSpliced(at, 1);
      const [key, element] = entries[at];
      if (await shrinker.replace(path, [arrayOf(term.sort, { fallback, entries: rest })])) entries = rest;
      else if (at === 0)
        await shrinker.replace(path, [arrayOf(term.sort, { fallback, entries: [[plainest(key), element], ...rest] })]);
    }
  }
}

/** Puts the simpler parts first: all at once, or two at a time. */
export async function reorder(shrinker: Shrinker): Promise<void> {
  const order = (a: Term, b: Term): number => compareSimplicity([a], [b]);
  for (const node of shrinker.walk()) {
    const list = itemsOf(node);
    if (list && (await shrinker.replace(node.path, [list.rebuild(list.items.toSorted(order))]))) continue;
    const { rebuild, items: given } = list ?? {
      items: partsOf(node.term),
      rebuild: (parts: readonly Term[]) => withParts(node.term, parts),
    };
    if (node.term.sort.kind === "Array" || given.length > KNOBS.short) continue;
    for (let [items, i] = [given, 0]; i < items.length; i++) {
      const j = items.findIndex((other, position) => position > i && other.sort === items[i].sort);
      const swapped = j < 0 ? items : items.with(i, items[j]).with(j, items[i]);
      if (await shrinker.replace(node.path, j < 0 ? [] : [rebuild(swapped)])) items = swapped;
    }
  }
}
