// Pointwise specifications: each clause speaks of the one function at one point.
import type { SynthFun } from "../../../../terms/grammar.js";
import type { Sort } from "../../../../terms/sort.js";
import { isTerm, type Term, type Value } from "../../../../terms/term.js";
import { isCanonical } from "../../../../terms/values/equality.js";
import { allValues, domainSize } from "../../../../terms/values/values.js";
import { valuesOf, type Derivation } from "../bank/rules.js";
import { sameWords } from "../bank/store.js";
import { KNOBS } from "../knobs.js";
import { FIRST_HANDLE, gather, layoutOf, Space, type Layout, type Point } from "../vectors/space.js";
import { difference, emptySet, fullSet, members, type Bitset } from "./bitset.js";
import type { Clause } from "./clauses.js";

/** Vectors are compared by their spelling, so only then can a value be the target of a search. */
function isSpeltOneWay(sort: Sort): boolean {
  return sort.kind === "BitVec" || [...allValues(sort)].every((value) => !isTerm(value) || isCanonical(value));
}

export class Example {
  /** The only value that will do, if that is known. */
  output?: Value;
  /** No value will do. */
  impossible = false;
  readonly clauses: Clause[] = [];
  /** By word, for the words that mean the same in every space. */
  readonly verdicts = new Map<number, boolean>();

  constructor(readonly point: Point) {}

  accepts(value: Value | undefined): boolean {
    return value !== undefined && this.clauses.every((clause) => clause.allows([value]));
  }

  add(clause: Clause, sort: Sort): void {
    this.clauses.push(clause);
    this.verdicts.clear();
    const known = this.output ?? clause.output;
    if (known === undefined && (domainSize(sort) > KNOBS.examples.tabulated || !isSpeltOneWay(sort))) return;
    const allowed: Value[] = [];
    for (const value of known === undefined ? allValues(sort) : [known]) {
      if (this.accepts(value) && allowed.push(value) > 1) break;
    }
    this.impossible = allowed.length === 0;
    if (allowed.length === 1) this.output = allowed[0];
  }
}

export class Examples {
  readonly list: Example[] = [];
  /** Rises whenever an example is added or tightened. */
  version = 0;
  private readonly bySite = new Map<Term, Example>();
  private whole?: Matcher;

  constructor(private readonly fun: SynthFun) {}

  add(clause: Clause): Example {
    const [{ term, point }] = clause.sites;
    const example = this.bySite.get(term) ?? new Example(point);
    if (example.clauses.length === 0) this.list.push(example);
    this.bySite.set(term, example);
    example.add(clause, this.fun.result);
    this.version++;
    this.whole = undefined;
    return example;
  }

  /** A matcher for all the examples, in a space of its own. */
  get matcher(): Matcher {
    const space = (): Space => new Space(this.fun.parameters, pointsOf(this.list));
    if (this.whole && this.whole.space.values.length > 2 ** 17 + 16 * this.list.length) this.whole = undefined;
    return (this.whole ??= new Matcher(space(), this.list, this.fun.result));
  }

  /** The positions of the examples that the term satisfies. */
  satisfiedBy(derivation: Derivation): Bitset {
    const { matcher } = this;
    const satisfied = emptySet(this.list.length);
    matcher.mark(valuesOf(derivation, matcher.space), 0, satisfied);
    return satisfied;
  }

  failedBy(derivation: Derivation): Example[] {
    return members(difference(fullSet(this.list.length), this.satisfiedBy(derivation))).map((i) => this.list[i]);
  }
}

export function pointsOf(examples: readonly Example[]): Point[] {
  return examples.map(({ point }) => point);
}

/** Compares vectors with the examples that their space was made from. */
export class Matcher {
  /** The wanted vector, if every example has one output. */
  readonly target?: Int32Array;
  private readonly layout: Layout;
  private readonly everything: Bitset;

  constructor(
    readonly space: Space,
    private readonly examples: readonly Example[],
    private readonly sort: Sort,
  ) {
    this.layout = layoutOf(sort);
    this.everything = fullSet(space.size);
    if (examples.every(({ output }) => output !== undefined))
      this.target = space.encode(sort, (i) => examples[i].output);
  }

  /** The first of the vectors from number `id` up to `end` that satisfies every example, or -1. */
  first(data: Int32Array, stride: number, id: number, end: number): number {
    const { target, space } = this;
    for (; id < end; id++) {
      let point = 0;
      if (!target) while (point < space.size && this.satisfies(data, id * stride, point)) point++;
      if (target ? sameWords(data, id * stride, target, 0, stride) : point === space.size) return id;
    }
    return -1;
  }

  /** Sets `satisfied` to the examples that the vector satisfies, and says whether there are any. */
  mark(data: Int32Array, at: number, satisfied: Bitset): boolean {
    let any = 0;
    for (let block = 0; block < satisfied.length; block++) any |= satisfied[block] = this.markBlock(data, at, block);
    return any !== 0;
  }

  private markBlock(data: Int32Array, at: number, block: number): number {
    const { target, layout } = this;
    const end = Math.min(32 * block + 32, this.space.size);
    let word = 0;
    if (!target) {
      for (let p = 32 * block; p < end; p++) if (this.satisfies(data, at, p)) word |= 1 << p;
    } else if (layout.kind === "slices") {
      for (let i = block * layout.width; i < (block + 1) * layout.width; i++) word |= data[at + i] ^ target[i];
      word = ~word & this.everything[block];
    } else if (layout.kind === "pair") {
      for (let p = 32 * block; p < end; p++) {
        if (data[at + 2 * p] === target[2 * p] && data[at + 2 * p + 1] === target[2 * p + 1]) word |= 1 << p;
      }
    } else {
      for (let p = 32 * block; p < end; p++) if (data[at + p] === target[p]) word |= 1 << p;
    }
    return word;
  }

  private satisfies(data: Int32Array, at: number, point: number): boolean {
    const { layout } = this;
    const example = this.examples[point];
    const word = layout.kind === "slices" ? gather(data, at, layout.width, point) : data[at + point];
    const portable = layout.kind !== "pair" && word < FIRST_HANDLE;
    let verdict = portable ? example.verdicts.get(word) : undefined;
    if (verdict === undefined) {
      verdict = example.accepts(this.space.read(this.sort, data, at, point));
      if (portable && example.verdicts.size < KNOBS.examples.verdicts) example.verdicts.set(word, verdict);
    }
    return verdict;
  }
}
