// Random changes to a value: to one scalar in it, to one list, or to the shape of one subtree.
import type { Random } from "../../../support/random.js";
import { constructorOf, constructorsOf } from "../../../terms/datatypes.js";
import { Bool, type Sort } from "../../../terms/sort.js";
import { apply, literal, type Apply, type Term } from "../../../terms/term.js";
import type { Generator } from "./generator.js";
import { editList } from "./lists.js";
import { clamped, isNumber } from "./numbers.js";
import { isPermutation, UNCONSTRAINED, type Limits, type Outline } from "./outline.js";
import {
  arrayOf,
  isCompound,
  isList,
  mappingOf,
  nodesOf,
  partSort,
  partsOf,
  replaced,
  replacedAll,
  scalarOf,
  withParts,
  type Mapping,
  type Node,
} from "./parts.js";

const KNOBS = {
  /** How many values of each sort are kept for splicing into others. */
  donors: 64,
};

export class Mutator {
  private readonly donors = new Map<Sort, Term[]>();

  constructor(
    private readonly generator: Generator,
    private readonly random: Random,
  ) {}

  /** Keeps the value and some of its parts, to be spliced into others. */
  remember(value: Term): void {
    const nodes = nodesOf([value]);
    for (const { term } of [nodes[0], this.random.pick(nodes), this.random.pick(nodes)]) {
      const kept = this.donors.get(term.sort) ?? [];
      kept[kept.length < KNOBS.donors ? kept.length : this.random.below(KNOBS.donors)] = term;
      this.donors.set(term.sort, kept);
    }
  }

  /** `hint` is the amount by which some number that depends on the value should change. */
  mutate(value: Term, outline: Outline = UNCONSTRAINED, hint?: number): Term {
    const { random } = this;
    if (isPermutation(outline))
      return withParts(
        value,
        editList(partsOf(value), "order", random, () => value),
      );
    const nodes = nodesOf([value]);
    const leaves = nodes.filter(({ term }) => !isCompound(term.sort));
    const wholes = nodes.filter(({ term }) => isCompound(term.sort));
    const isLeaf = wholes.length === 0 || (leaves.length > 0 && random.chance(0.5));
    if (isLeaf && leaves.length > 1 && random.chance(0.25)) return this.jointly(value, leaves, outline.limits, hint);
    const { path, term } = random.pick(isLeaf ? leaves : wholes);
    const own =
      path.length === 1 ? outline : path.length === 2 ? { ...UNCONSTRAINED, limits: outline.limits } : UNCONSTRAINED;
    return replaced([value], path, isLeaf ? this.scalar(term, own, hint) : this.compound(term, own))[0];
  }

  private scalar(term: Term, outline: Outline, hint?: number): Term {
    const { generator, random } = this;
    const [value, sort] = [scalarOf(term), term.sort];
    if (sort === Bool) return literal(!value, sort);
    if (random.chance(0.05)) return this.donor(sort) ?? term;
    if (value !== undefined && isNumber(sort))
      return literal(generator.numbers.mutate(value, sort, outline.limits, hint), sort);
    return sort.kind === "String" ? literal(this.text(term, outline, hint), sort) : generator.draw(sort, 0);
  }

  private text(term: Term, { language }: Outline, hint?: number): string {
    const { generator, random } = this;
    const text = scalarOf(term) as string;
    const other = random.chance(0.1) ? this.donor(term.sort) : undefined;
    const changed = other
      ? crossed([...text], [...(scalarOf(other) as string)], random).join("")
      : generator.texts.mutate(text, (n) => generator.numbers.step(n, hint));
    return language ? (language.nearest(changed, random) ?? text) : changed;
  }

  /** Two scalars are swapped or made equal, or one gains what the other loses, or all that are equal change together. */
  private jointly(value: Term, leaves: readonly Node[], limits: Limits, hint?: number): Term {
    const { random } = this;
    const first = random.pick(leaves);
    const { sort } = first.term;
    const kin = leaves.filter(({ term }) => term.sort === sort);
    const second = random.pick(kin);
    const [a, b] = [scalarOf(first.term), scalarOf(second.term)];
    const put = (nodes: readonly Node[], termAt: (node: Node) => Term): Term =>
      replacedAll(
        [value],
        nodes.map((node) => [node.path, termAt(node)]),
      )[0];
    const changed = this.scalar(first.term, { ...UNCONSTRAINED, limits }, hint);
    const choice = random.below(sort.kind === "Int" ? 6 : 3);
    if (choice === 0) return put([first, second], (node) => (node === first ? second : first).term);
    if (choice === 1) return put([first], () => second.term);
    if (choice === 2)
      return put(
        kin.filter(({ term }) => term === first.term),
        () => changed,
      );
    const delta = (scalarOf(changed) as bigint) - (a as bigint);
    const number = (n: bigint): Term => literal(clamped(n, limits), sort);
    if (choice === 3) return put([first, second], (node) => (node === first ? changed : number((b as bigint) - delta)));
    if (choice === 4) return put([first], () => number((b as bigint) + random.pick([1n, -1n])));
    return put(kin.slice(random.chance(0.5) ? 0 : kin.indexOf(first)), ({ term }) =>
      number((scalarOf(term) as bigint) + delta),
    );
  }

  private compound(term: Term, outline: Outline): Term {
    const { generator, random } = this;
    if (random.chance(0.05)) return generator.arranged(term, outline.limits);
    if (isList(term))
      return term.sort.kind === "Array" && random.chance(0.2) ? this.rekeyed(term, outline) : this.list(term, outline);
    if (term.sort.kind !== "Datatype") return generator.draw(term.sort, random.below(8), outline);
    const below = nodesOf([term]).filter((node) => node.term.sort === term.sort && node.term !== term);
    switch (random.below(7)) {
      case 0:
        return below.length > 0 ? below[Math.floor(below.length * random.float() ** 2)].term : this.wrapped(term);
      case 1:
        return this.donor(term.sort) ?? term;
      case 2:
      case 3:
        return this.rebuilt(term as Apply);
      case 4:
        return this.wrapped(term);
      default:
        return generator.draw(term.sort, random.below(3 + Math.min(below.length, 6)));
    }
  }

  private list(term: Term, { least, most, limits }: Outline): Term {
    const { generator, random } = this;
    const [parts, sort] = [partsOf(term), partSort(term)];
    const outline = { ...UNCONSTRAINED, limits };
    const fresh = (): Term =>
      parts.length > 0 && random.chance(0.4)
        ? this.mutate(random.pick(parts), outline)
        : generator.draw(sort, random.below(4), outline);
    const other = random.chance(0.08) ? this.donor(term.sort) : undefined;
    const edited = other
      ? crossed(parts, partsOf(other), random)
      : editList(parts, least === most ? "content" : "length", random, fresh);
    return withParts(term, edited.length < least ? parts : edited.slice(0, most));
  }

  /** An entry of an array moves, goes or comes, or what it has elsewhere changes. */
  private rekeyed(array: Term, { limits }: Outline): Term {
    const { generator, random } = this;
    const { fallback, entries } = mappingOf(array) as Mapping;
    if (array.sort.kind !== "Array") return array;
    const outline = { ...UNCONSTRAINED, limits };
    if (fallback.sort !== Bool && random.chance(0.25))
      return arrayOf(array.sort, { fallback: this.mutate(fallback, outline), entries });
    const position = random.below(entries.length + 1);
    const [key, element] = entries.at(position) ?? [
      generator.draw(array.sort.index, 3),
      generator.draw(fallback.sort, 3, outline),
    ];
    const moved = random.chance(0.3) ? [] : [[this.mutate(key), element] as const];
    return arrayOf(array.sort, { fallback, entries: [...entries.toSpliced(position, 1), ...moved] });
  }

  /** A new node above this one. */
  private wrapped(term: Term): Term {
    const holders = constructorsOf(term.sort).filter(({ fields }) => fields.some(({ sort }) => sort === term.sort));
    if (holders.length === 0) return this.rebuilt(term as Apply);
    const holder = this.generator.built(term.sort, this.random.pick(holders), 1);
    const parts = partsOf(holder);
    return withParts(
      holder,
      parts.with(this.random.pick([...parts.keys()].filter((i) => parts[i].sort === term.sort)), term),
    );
  }

  /** Another constructor, or the same, over as many of the old fields as fit, in the old order or another. */
  private rebuilt(term: Apply): Term {
    const { generator, random } = this;
    const { name, fields } = random.pick(constructorsOf(term.sort));
    const spare = name === term.operator.name ? term.args.toReversed() : [...term.args];
    const args = fields.map(({ sort }) => {
      const position = spare.findIndex((part) => part.sort === sort);
      return position < 0 ? generator.draw(sort, random.below(2)) : spare.splice(position, 1)[0];
    });
    return apply(constructorOf(term.sort, name), args);
  }

  private donor(sort: Sort): Term | undefined {
    return this.random.pick(this.donors.get(sort) ?? []);
  }
}

/** The start of one list and the end of the other. */
function crossed<T>(first: readonly T[], second: readonly T[], random: Random): T[] {
  const cut = random.below(first.length + 1);
  return [...first.slice(0, cut), ...second.slice(random.chance(0.5) ? cut : random.below(second.length + 1))];
}
