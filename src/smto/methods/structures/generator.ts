// Random values of any sort, by size.
import type { Random } from "../../../support/random.js";
import { constructorOf, constructorsOf } from "../../../terms/datatypes.js";
import { Bool, type Constructor, type Sort, type SortOf } from "../../../terms/sort.js";
import { apply, literal, valueTerm, type Scalar, type Term } from "../../../terms/term.js";
import { sequenceOf } from "../../../terms/theories/sequences.js";
import { codeOf, codesOf } from "../../../terms/values/characters.js";
import { defaultTerm, defaultValue, randomValue } from "../../../terms/values/values.js";
import { shuffled } from "./lists.js";
import { clamped, isNumber, Numbers } from "./numbers.js";
import { UNCONSTRAINED, type Limits, type Outline } from "./outline.js";
import {
  arrayOf,
  compareTerms,
  isCompound,
  mapLeaves,
  nodesOf,
  replacedAll,
  scalarOf,
  setOf,
  type Values,
} from "./parts.js";
import { Texts } from "./strings/texts.js";

const KNOBS = {
  /** The draws after which numbers may be as wide as they get. */
  boldAfter: 100,
  /** A sequence that must be longer than this is not drawn in full. */
  longest: 2000,
  /** A literal up to this may stand for a size. */
  namedSize: 300n,
};

export class Generator {
  readonly numbers: Numbers;
  readonly texts: Texts;
  /** The literals that may be the size that an oracle insists on. */
  readonly sizes: readonly number[];
  private styles = 0;
  /** The chance that a scalar repeats an earlier one of the same point, and those of each sort so far. */
  private repeats = 0;
  private readonly drawn = new Map<Sort, Term[]>();
  private isBalanced = false;

  /** `literals` are those of the formula and of the oracles' sources. */
  constructor(
    literals: readonly Scalar[],
    private readonly random: Random,
  ) {
    this.sizes = literals.flatMap((n) => (typeof n === "bigint" && 2n < n && n <= KNOBS.namedSize ? Number(n) : []));
    this.numbers = new Numbers(literals, random);
    this.texts = new Texts(literals, random);
  }

  /** Begins a new point, or a change to `parent`. */
  restyle(parent: Values = []): void {
    const integers = nodesOf(parent)
      .map(({ term }) => scalarOf(term))
      .filter((value) => typeof value === "bigint");
    this.numbers.restyle(Math.min(this.styles++ / KNOBS.boldAfter, 1), integers);
    this.texts.restyle();
    this.repeats = this.random.pick([0, 0, 0, 0.15, 0.5]);
    this.isBalanced = this.random.chance(0.35);
    this.drawn.clear();
  }

  /** A value with about `size` parts. Programs often need their input in some order, so half of the values are in one. */
  draw(sort: Sort, size: number, outline: Outline = UNCONSTRAINED): Term {
    const value = this.value(sort, size, outline);
    return isCompound(sort) && outline.members.length === 0 && this.random.chance(0.5)
      ? this.arranged(value, outline.limits)
      : value;
  }

  /** A value that this constructor builds. */
  built(sort: Sort, { name, fields }: Constructor, size: number): Term {
    const open = fields.filter((field) => isCompound(field.sort)).length;
    const sizes = this.split(Math.max(size - 1, 0), open);
    const args = fields.map((field) =>
      this.value(field.sort, isCompound(field.sort) ? (sizes.pop() as number) : this.random.below(7)),
    );
    return apply(constructorOf(sort, name), args);
  }

  /** The same shape, with its scalars of one sort in order, or counting up, or a permutation of the first numbers. */
  arranged(value: Term, limits: Limits): Term {
    const { random } = this;
    const all = nodesOf([value]).filter(({ term }) => term.kind === "literal" && term.sort !== Bool);
    if (all.length < 2) return value;
    const { sort } = random.pick(all).term;
    const nodes = all.filter(({ term }) => term.sort === sort);
    const leaves = this.rearranged(
      nodes.map(({ term }) => term),
      limits,
    );
    // A tree is ordered from left to right, as for searching, or by levels, as a heap is.
    if (value.sort.kind === "Datatype" && random.chance(0.3)) nodes.sort((a, b) => a.path.length - b.path.length);
    return replacedAll(
      [value],
      nodes.map(({ path }, i) => [path, leaves[i]]),
    )[0];
  }

  private rearranged(leaves: readonly Term[], limits: Limits): Term[] {
    const { random } = this;
    const { sort } = leaves[0];
    const first = clamped(BigInt(random.below(2)), limits);
    const counted =
      sort.kind === "Int" &&
      random.chance(0.4) &&
      leaves.map((_, i) => literal(clamped(first + BigInt(i), limits), sort));
    if (counted && random.chance(0.6)) return shuffled(counted, random);
    const ascending = counted || leaves.toSorted(compareTerms);
    return random.chance(0.8) ? ascending : ascending.reverse();
  }

  private value(sort: Sort, size: number, outline: Outline = UNCONSTRAINED): Term {
    if (sort.kind === "Seq") return this.sequence(sort, size, outline);
    if (sort.kind === "Array") return this.array(sort, size, outline);
    if (sort.kind === "Datatype") return this.datatype(sort, size);
    const earlier = this.drawn.get(sort) ?? [];
    const isRepeat = earlier.length > 0 && !outline.language && this.random.chance(this.repeats);
    const scalar = isRepeat ? this.random.pick(earlier) : this.scalar(sort, size, outline);
    this.drawn.set(sort, earlier);
    earlier.push(scalar);
    return scalar;
  }

  private scalar(sort: Sort, size: number, { limits, language }: Outline): Term {
    const { random, texts } = this;
    if (isNumber(sort)) return literal(this.numbers.draw(sort, limits), sort);
    if (sort.kind !== "String") return valueTerm(randomValue(sort, random), sort);
    if (!language) return literal(texts.draw(size), sort);
    const length = lengthWithin(size, language.least, language.most, random);
    const text = texts.draw(length);
    const codes = codesOf(text);
    const word = random.pick([
      () => language.nearest(text, random),
      () => language.nearest(text, random),
      () => language.draw(length, random, (i) => codes[i] ?? codeOf(texts.letter())),
      () => language.draw(length, random, () => codeOf(texts.letter())),
      () => (language.has(text) ? text : language.draw(length, random, () => undefined)),
    ])();
    return literal(word ?? text, sort);
  }

  private sequence(sort: SortOf<"Seq">, size: number, { least, most, limits, members }: Outline): Term {
    const wanted = isCompound(sort.element) && size > 0 ? 1 + this.random.below(size) : size;
    const length = Math.min(lengthWithin(wanted, least, most, this.random), KNOBS.longest);
    const others = this.elements(sort.element, Math.max(length - members.length, 0), size, limits);
    return sequenceOf(members.length > 0 ? shuffled([...members, ...others], this.random) : others, sort);
  }

  /** An array is a vector from index 0 more often than it is a map. */
  private array(sort: SortOf<"Array">, size: number, { keys, limits }: Outline): Term {
    const { random } = this;
    if (sort.element === Bool) {
      const density = keys.length > 0 ? random.pick([0, random.float(), random.float()]) : 0;
      const others = density > 0 && random.chance(0.7) ? [] : this.elements(sort.index, size, size, limits);
      return setOf(sort, [...keys.filter(() => random.chance(density)), ...others]);
    }
    const isVector = (sort.index.kind === "Int" || sort.index.kind === "BitVec") && random.chance(0.8);
    const read = random.chance(0.9) ? keys : [];
    const count = read.length > 0 && random.chance(0.6) ? 0 : size;
    const others = isVector
      ? Array.from({ length: count }, (_, i) => indexAt(i, sort.index))
      : this.elements(sort.index, count, size, {});
    const all = [...new Set([...read, ...others])];
    const [drawn, ...elements] = this.elements(sort.element, all.length + 1, size, limits);
    const fallback = random.chance(0.7) ? defaultTerm(sort.element) : drawn;
    return arrayOf(sort, { fallback, entries: all.map((key, i) => [key, elements[i]]) });
  }

  private elements(sort: Sort, count: number, size: number, limits: Limits): Term[] {
    const { random } = this;
    const each = isCompound(sort) ? Math.ceil(size / count) + 1 : 6;
    const isEven = isCompound(sort) && random.chance(0.3);
    const outline = { ...UNCONSTRAINED, limits };
    return Array.from({ length: count }, () => this.value(sort, isEven ? each - 1 : random.below(each + 1), outline));
  }

  private datatype(sort: Sort, size: number): Term {
    const { random } = this;
    const all = constructorsOf(sort);
    const flat = all.filter(({ fields }) => !fields.some((field) => isCompound(field.sort)));
    const deep = all.filter((constructor) => !flat.includes(constructor));
    if (size > 0 && deep.length > 0 && (flat.length === 0 || random.chance(0.97)))
      return this.built(sort, random.pick(deep), size);
    if (flat.length > 0) return this.built(sort, random.pick(flat), 0);
    return mapLeaves(defaultValue(sort) as Term, (leaf) => this.value(leaf.sort, random.below(4)));
  }

  /** Sizes that add up to the total. */
  private split(total: number, count: number): number[] {
    const { random } = this;
    const cut = (i: number): number =>
      this.isBalanced ? Math.floor((total * (i + 1)) / count + random.float()) : random.below(total + 1);
    const cuts = [0, ...Array.from({ length: Math.max(count - 1, 0) }, (_, i) => cut(i)).sort((a, b) => a - b), total];
    return cuts.slice(1).map((end, i) => end - cuts[i]);
  }
}

function indexAt(position: number, sort: Sort): Term {
  return literal(sort.kind === "BitVec" ? BigInt.asUintN(sort.width, BigInt(position)) : BigInt(position), sort);
}

/** A size that is out of bounds counts from the lower one, or is drawn again. */
function lengthWithin(size: number, least: number, most: number, random: Random): number {
  const length = size < least ? least + size : size;
  return length <= most ? length : least + random.below(Math.max(most - least + 1, 1));
}
