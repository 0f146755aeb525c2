// A bank of terms over a few examples, indexed by the value at each example.
import type { Bank } from "../bank/bank.js";
import { derive, valuesOf, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { FIRST_HANDLE } from "../vectors/space.js";

/** A derivation with its size. */
export interface Found {
  readonly derivation: Derivation;
  readonly cost: number;
}

/** A search that yields now and then, and may find nothing. */
export type Finding = Generator<void, Found | undefined>;

/** What a term of one nonterminal must give at some of the examples. */
export interface Goal<Want> {
  readonly nonterminal: number;
  readonly examples: readonly number[];
  /** One for each of `examples`. */
  readonly wants: readonly Want[];
}

export function build(production: Production, ...children: Found[]): Found {
  return {
    derivation: derive(production, ...children.map(({ derivation }) => derivation)),
    cost: children.reduce((sum, { cost }) => sum + cost, production.cost),
  };
}

/** The cheapest term that has been offered, of those within a bound. */
export class Best {
  found?: Found;

  /** `bound` is the most that a further term may cost to be of use. */
  constructor(public bound: number) {}

  offer(found: Found | undefined): void {
    if (!found || found.cost > this.bound) return;
    this.found = found;
    this.bound = found.cost - 1;
  }
}

/** Remembers each goal's answer, or the bound within which it has none. A goal that needs itself fails. */
export class Memo {
  private readonly known = new Map<string | number, Found | number>();

  *solve(key: string | number, bound: number, search: (best: Best) => Generator<void, void>): Finding {
    const known = this.known.get(key) ?? 0;
    if (typeof known !== "number") return known.cost <= bound ? known : undefined;
    if (bound <= known) return undefined;
    this.known.set(key, Infinity);
    const best = new Best(bound);
    yield* search(best);
    this.known.set(key, best.found ?? bound);
    return best.found;
  }
}

const NONE: readonly number[] = [];

export class BankIndex {
  /** Rises with the time spent on scans. */
  effort = 0;
  private readonly postings = new Map<number, { ids: Map<number, number[]>; count: number }>();
  private readonly heads = new Map<string, Production[]>();

  /** `rules` may have more than the bank's. */
  constructor(
    readonly bank: Bank,
    private readonly rules: Rules,
  ) {}

  /** The nonterminal's rules that are just this operator. */
  productions(head: number, operator: string, arity: number): Production[] {
    const key = `${head} ${operator} ${arity}`;
    const matches = (p: Production): boolean => p.head === head && p.operator === operator && p.holes.length === arity;
    const found = this.heads.get(key) ?? this.rules.productions.filter(matches);
    this.heads.set(key, found);
    return found;
  }

  /** How many terms the nonterminal has, of at most this size. Their ids count from 0. */
  count(nonterminal: number, size = Infinity): number {
    const { starts, stored } = this.bank.stores[nonterminal];
    return size < 1 ? 0 : (starts[size + 1] ?? stored);
  }

  cost(nonterminal: number, id: number): number {
    return this.bank.sizeOf(this.bank.stores[nonterminal], id);
  }

  term(nonterminal: number, id: number): Found {
    return { derivation: this.bank.derivation(this.bank.stores[nonterminal], id), cost: this.cost(nonterminal, id) };
  }

  /** An Int's word is the number itself. */
  word(nonterminal: number, id: number, example: number): number {
    const { data, stride } = this.bank.stores[nonterminal];
    return data[id * stride + example];
  }

  text(nonterminal: number, id: number, example: number): string {
    return this.textOf(this.word(nonterminal, id, example));
  }

  texts(nonterminal: number, id: number, examples: readonly number[]): string[] {
    return examples.map((example) => this.text(nonterminal, id, example));
  }

  textOf(word: number): string {
    return (this.bank.space.values[word - FIRST_HANDLE] as string | undefined) ?? "";
  }

  wordsOf({ derivation }: Found): Int32Array {
    return valuesOf(derivation, this.bank.space);
  }

  /** The terms that have this word at the example, smallest first. */
  having(nonterminal: number, example: number, word: number | undefined): readonly number[] {
    const key = nonterminal * this.bank.space.size + example;
    const posting = this.postings.get(key) ?? { ids: new Map<number, number[]>(), count: 0 };
    this.postings.set(key, posting);
    for (const end = this.count(nonterminal); posting.count < end; posting.count++) {
      const own = this.word(nonterminal, posting.count, example);
      if (!posting.ids.get(own)?.push(posting.count)) posting.ids.set(own, [posting.count]);
    }
    return (word !== undefined && posting.ids.get(word)) || NONE;
  }

  /** The smallest term within the bound that has these words at these examples. */
  exactly({ nonterminal, examples, wants }: Goal<number>, bound: number): Found | undefined {
    const { data, stride } = this.bank.stores[nonterminal];
    const end = this.count(nonterminal, bound);
    const ids = examples
      .slice(0, 3)
      .map((example, k) => this.having(nonterminal, example, wants[k]))
      .reduce((a, b) => (a.length <= b.length ? a : b));
    for (const id of ids) {
      if (id >= end) break;
      this.effort++;
      let k = 0;
      while (k < wants.length && data[id * stride + examples[k]] === wants[k]) k++;
      if (k === wants.length) return this.term(nonterminal, id);
    }
    return undefined;
  }

  /** The first few of the nonterminal's first `among` terms that pass a test. */
  first(nonterminal: number, most: number, among: number, test: (id: number) => boolean): number[] {
    const ids: number[] = [];
    const end = Math.min(among, this.count(nonterminal));
    for (let id = 0; id < end && ids.length < most; id++, this.effort += 4) if (test(id)) ids.push(id);
    return ids;
  }
}

/** The `count` items of least score, in order. */
export function least<T>(items: readonly T[], count: number, score: (item: T) => number): T[] {
  const scored = items.map((item) => ({ item, score: score(item) }));
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, count)
    .map(({ item }) => item);
}

export function occurrences(text: string, part: string): number[] {
  const found: number[] = [];
  for (let at = text.indexOf(part); at >= 0 && part; at = text.indexOf(part, at + 1)) found.push(at);
  return found;
}

export function totalLength(texts: readonly string[]): number {
  return texts.reduce((sum, { length }) => sum + length, 0);
}
