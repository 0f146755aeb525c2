// Bottom-up enumeration: the terms of each size come from smaller ones, and a term is kept only if its vector is new.
import type { Value } from "../../../../terms/term.js";
import { KNOBS } from "../knobs.js";
import { emptyOperands, kernelOf } from "../vectors/kernel.js";
import { Space, type Point } from "../vectors/space.js";
import { derive, valuesOf, type Derivation, type Production, type Rules } from "./rules.js";
import { LARGEST_BATCH, TermStore } from "./store.js";

export const MEGABYTE = 2 ** 20;

export interface BankOptions {
  /** The nonterminal whose terms are wanted. Once memory is full, only these are made. */
  readonly goal?: number;
  readonly megabytes?: number;
  /** Whether memory that it shares with other banks has run out. */
  readonly isStarved?: () => boolean;
  /** Keep every term, whatever its vector. */
  readonly syntactic?: boolean;
}

/** The ids from the first up to the second. */
type Range = readonly [number, number];

export class Bank {
  readonly space: Space;
  /** One for each nonterminal. */
  readonly stores: readonly TermStore[];
  readonly goal: TermStore;
  /** The size now being enumerated. All smaller terms are there, unless the bank is `full`. */
  size = 1;
  /** How many terms have been made, kept or not. */
  made = 0;
  steps = 0;
  /** Memory has run out: new terms are shown for one step, and then dropped. */
  full = false;
  /** No more terms will come. */
  ended = false;
  private effort = 0;
  private readonly mostBytes: number;
  private readonly origin: Int32Array;
  private readonly work = this.enumerate();

  constructor(
    readonly rules: Rules,
    points: readonly Point[],
    private readonly options: BankOptions = {},
  ) {
    const span = rules.productions.reduce((most, { holes }) => Math.max(most, holes.length), 0) + 1;
    this.space = new Space(rules.parameters, points);
    this.mostBytes = (options.megabytes ?? 200) * MEGABYTE;
    this.stores = rules.sorts.map((sort) => new TermStore(sort, this.space.stride(sort), span, this.mostBytes));
    this.goal = this.stores[options.goal ?? 0];
    this.origin = new Int32Array(span);
  }

  get bytes(): number {
    return this.stores.reduce((total, store) => total + store.bytes, this.space.bytes);
  }

  /** Every term of the grammar is equal, at the points, to one that has been shown. */
  get saturated(): boolean {
    return this.ended && !this.full && !this.space.partial && this.rules.anyConstant.size === 0;
  }

  /** Enumerates for a fraction of a millisecond, within one size. False once nothing is left to do. */
  grow(): boolean {
    if (this.ended) return false;
    for (const store of this.stores) store.fresh = store.count = store.stored;
    this.effort = 0;
    this.steps++;
    this.ended = this.work.next().done === true;

    this.full ||= this.bytes > this.mostBytes || this.space.values.length > KNOBS.banks.values;
    this.full ||= this.bytes > KNOBS.banks.granted * MEGABYTE && this.options.isStarved?.() === true;
    this.ended ||= this.space.bytes > 1.5 * this.mostBytes || this.space.values.length > 2 * KNOBS.banks.values;
    return true;
  }

  derivation(store: TermStore, id: number): Derivation {
    const at = id * store.span;
    const production = this.rules.productions[store.origins[at]];
    const children = production.operands.map((n, i) => this.derivation(this.stores[n], store.origins[at + 1 + i]));
    return { production, children };
  }

  value(store: TermStore, id: number, point: number): Value | undefined {
    return this.space.read(store.sort, store.data, id * store.stride, point);
  }

  sizeOf(store: TermStore, id: number): number {
    return store.starts.findLastIndex((start) => start <= id);
  }

  private *enumerate(): Generator<void, void> {
    const { productions } = this.rules;
    // The goal's terms come first, so that an answer need not wait for its contemporaries.
    const order = [...productions.keys()].sort((a, b) => this.rank(productions[a]) - this.rank(productions[b]));
    for (; productions.some((production) => this.reaches(production)); this.size++) {
      for (const number of order) {
        const production = productions[number];
        if (production.holes.length > 0) {
          for (const ranges of this.splits(production, [], this.size - production.cost))
            yield* this.combine(number, ranges);
        } else if (production.cost === this.size) yield* this.addLeaf(number);
      }
      for (const store of this.stores) store.starts.push(store.stored);
      yield;
    }
  }

  private rank({ head, holes }: Production): number {
    return holes.length + (this.stores[head] === this.goal ? 0 : this.origin.length);
  }

  /** Whether the stored terms can still give the production a term of the present size or more. */
  private reaches({ cost, operands }: Production): boolean {
    const largest = (store: TermStore): number =>
      store.stored === 0 ? -Infinity : this.sizeOf(store, store.stored - 1);
    return operands.reduce((total, operand) => total + largest(this.stores[operand]), cost) >= this.size;
  }

  private isSymmetric({ operator, meaning, operands }: Production): boolean {
    const commutes = operator !== undefined && meaning.kind === "apply" && meaning.operator.commutative === true;
    const spellingMatters = this.options.syntactic || this.rules.forbidden;
    return commutes && operands.length === 2 && operands[0] === operands[1] && !spellingMatters;
  }

  /** The ways to share out `size` among the operands that `chosen` leaves. */
  private *splits(production: Production, chosen: readonly Range[], size: number): Generator<Range[]> {
    const { starts } = this.stores[production.operands[chosen.length]];
    const later = production.operands.length - chosen.length - 1;
    const most = later === 1 && this.isSymmetric(production) ? size / 2 : size - later;
    for (let own = later === 0 ? Math.max(size, 1) : 1; own <= most; own++) {
      if (starts[own] === starts[own + 1]) continue;
      const ranges: Range[] = [...chosen, [starts[own], starts[own + 1]]];
      if (later === 0) yield ranges;
      else yield* this.splits(production, ranges, size - own);
    }
  }

  private *addLeaf(number: number): Generator<void, void> {
    const production = this.rules.productions[number];
    const store = this.stores[production.head];
    if (store.crowded) yield* store.reindex();
    store.reserve(1);
    if (store.stride > 0) store.data.set(valuesOf(derive(production), this.space), store.count * store.stride);
    this.origin[0] = number;
    if (this.accept(store, 1, 0, 20 * this.space.size)) yield;
  }

  /** Applies a production to every tuple from the ranges. The kernel sweeps the longest; an odometer turns the rest. */
  private *combine(number: number, ranges: readonly Range[]): Generator<void, void> {
    const production = this.rules.productions[number];
    const store = this.stores[production.head];
    const lengths = ranges.map(([from, to]) => to - from);
    const swept = lengths.lastIndexOf(Math.max(...lengths));
    const triangular = this.isSymmetric(production) && ranges[0][0] === ranges[1][0];
    const { run, effort } = this.runner(production, swept);
    const batch = Math.max(1, Math.min(LARGEST_BATCH, Math.floor(KNOBS.banks.step / 8 / effort)));
    const ids = ranges.map(([from]) => from);
    do {
      const end = ranges[swept][1];
      for (ids[swept] = triangular ? ids[0] : ranges[swept][0]; ids[swept] < end; ids[swept] += batch) {
        if (this.full && store !== this.goal) return;
        if (!this.full && !this.options.syntactic && store.crowded) yield* store.reindex();
        const count = Math.min(batch, end - ids[swept]);
        store.reserve(count);
        run(ids, count);
        this.origin[0] = number;
        for (let i = 0; i < ids.length; i++) this.origin[i + 1] = ids[i];
        if (this.accept(store, count, swept + 1, effort)) yield;
      }
    } while (advance(ids, ranges, swept));
  }

  /** `run` writes the vectors for `count` tuples from `ids` on, just after the last term of the production's store. */
  private runner(production: Production, swept: number): { run(ids: number[], count: number): void; effort: number } {
    const store = this.stores[production.head];
    if (store.stride === 0) return { run: () => {}, effort: KNOBS.banks.effort.term };
    const kernel = kernelOf(production.meaning);
    const operands = emptyOperands(kernel.inputs.length);
    const positions = kernel.inputs.map((input) => production.holes.indexOf(input));
    const sources = positions.map((position) => this.stores[production.operands[position]]);
    for (const [i, input] of kernel.inputs.entries()) {
      operands.data[i] = positions[i] < 0 ? this.space.column(input) : sources[i].data;
      if (positions[i] === swept) operands.step[i] = sources[i].stride;
    }
    const run = (ids: number[], count: number): void => {
      for (let i = 0; i < positions.length; i++) {
        if (positions[i] < 0) continue;
        operands.data[i] = sources[i].data;
        operands.from[i] = ids[positions[i]] * sources[i].stride;
      }
      kernel.run(this.space, store.data, store.count * store.stride, count, operands);
    };
    return {
      run,
      effort: kernel.effort(this.space) + KNOBS.banks.effort.term + KNOBS.banks.effort.word * store.stride,
    };
  }

  /** Stores a batch, and says whether the step is over. */
  private accept(store: TermStore, count: number, swept: number, effort: number): boolean {
    const all = this.full || this.options.syntactic === true;
    if (this.rules.forbidden) store.admitByState(this.statesOf(count, swept), this.origin, swept, all);
    else if (all) store.append(count, this.origin, swept);
    else store.admit(count, this.origin, swept);
    if (!this.full) store.stored = store.count;
    this.made += count;
    this.effort += count * effort + KNOBS.banks.effort.batch;
    return this.effort >= KNOBS.banks.step;
  }

  private statesOf(count: number, swept: number): number[] {
    const { origin, stores, rules } = this;
    const production = rules.productions[origin[0]];
    this.effort += count * KNOBS.banks.effort.state;
    return Array.from({ length: count }, (_, k) => {
      const operands = production.operands.map((n, i) => stores[n].states[origin[i + 1] + (i + 1 === swept ? k : 0)]);
      return rules.forbidden?.after(production, operands) ?? 0;
    });
  }
}

function advance(ids: number[], ranges: readonly Range[], skipped: number): boolean {
  for (let i = ids.length - 1; i >= 0; i--) {
    if (i === skipped) continue;
    if (++ids[i] < ranges[i][1]) return true;
    ids[i] = ranges[i][0];
  }
  return false;
}
