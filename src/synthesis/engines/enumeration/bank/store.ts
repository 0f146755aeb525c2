import type { Sort } from "../../../../terms/sort.js";

/** Up to this many words an array grows by copying. */
const LARGEST_COPY = 1 << 20;
const SLOTS_PER_STEP = 1 << 16;
export const LARGEST_BATCH = 256;

const hashes = new Int32Array(LARGEST_BATCH + 1);

/** Two chains, so that the multiplications overlap. */
function hashOf(data: Int32Array, at: number, stride: number): number {
  const last = (at + stride - 1) | 0;
  let even = stride & 1 ? data[last] : 0;
  let odd = 0;
  for (; at < last; at = (at + 2) | 0) {
    even = (Math.imul(even ^ (even >>> 15), 0x2c1b3c6d) + data[at]) | 0;
    odd = (Math.imul(odd ^ (odd >>> 15), 0x297a2d39) + data[(at + 1) | 0]) | 0;
  }
  const both = Math.imul(even ^ (even >>> 15), 0x2c1b3c6d) ^ odd;
  return Math.imul(both ^ (both >>> 15), 0x297a2d39);
}

export function sameWords(a: Int32Array, at: number, b: Int32Array, from: number, length: number): boolean {
  for (let i = 0; i < length; i++) if (a[(at + i) | 0] !== b[(from + i) | 0]) return false;
  return true;
}

/** The terms of one nonterminal, numbered in order of size: their vectors, how each was made, and an index by vector. */
export class TermStore {
  /** The vector of term `id` starts at `id * stride`. The array is replaced as it grows. */
  data: Int32Array = new Int32Array(0);
  /** For each term, `span` words: its production's number, then its children's ids. */
  origins: Int32Array = new Int32Array(0);
  count = 0;
  /** The terms from here to `count` came from the bank's last step. */
  fresh = 0;
  /** The terms from here to `count` are gone after the bank's next step, for lack of memory. */
  stored = 0;
  /** The terms of size s are those from `starts[s]` to `starts[s + 1]`. */
  readonly starts: number[] = [0, 0];
  /** Where terms are forbidden: each term's state, and the states besides the first that each vector has been seen in. */
  readonly states: number[] = [];
  private readonly variants = new Set<string>();
  /** Open addressing, by the hash's high bits. Each slot is a hash and an id plus one. */
  private table = new Int32Array(2 << 10);
  private shift = 22;

  constructor(
    readonly sort: Sort,
    readonly stride: number,
    readonly span: number,
    private readonly mostBytes: number,
  ) {}

  get bytes(): number {
    return (
      4 *
      (this.stored * (this.stride + this.span) + this.table.length + 2 * this.states.length + 16 * this.variants.size)
    );
  }

  /** The stored term with this vector, or -1. */
  find(vector: Int32Array, at: number = 0): number {
    return this.table[this.slotOf(hashOf(vector, at, this.stride), vector, at) + 1] - 1;
  }

  /** As `find`, for `count` vectors in a row, at most a batch. */
  findAll(vectors: Int32Array, count: number, found: Int32Array): void {
    this.hashBatch(vectors, 0, count);
    for (let k = 0; k < count; k++) found[k] = this.table[this.slotOf(hashes[k], vectors, k * this.stride) + 1] - 1;
  }

  /**
   * Makes room for `more` terms. A large store takes all that it could ever need at once, which spares a long copy:
   * pages that are never written take no memory.
   */
  reserve(more: number): void {
    const needed = this.count + more;
    if (needed * this.span <= this.origins.length) return;
    const words = this.stride + this.span;
    const capacity = needed * words < LARGEST_COPY ? 4 * needed : 2 * needed + Math.ceil(this.mostBytes / 4 / words);
    const { data, origins } = this;
    this.data = new Int32Array(capacity * this.stride);
    this.data.set(data.subarray(0, this.count * this.stride));
    this.origins = new Int32Array(capacity * this.span);
    this.origins.set(origins.subarray(0, this.count * this.span));
  }

  /** Takes in the `count` vectors after the last term. The k-th came from `origin` with k added at position `swept`. */
  append(count: number, origin: Int32Array, swept: number): void {
    for (let k = 0; k < count; k++) this.record(origin, swept, k);
  }

  /** As `append`, but only for vectors that are new. */
  admit(count: number, origin: Int32Array, swept: number): void {
    const { data, stride, table } = this;
    const first = this.count * stride;
    this.hashBatch(data, first, count);
    for (let k = 0, at = first, to = first; k < count; k++, at += stride) {
      const slot = this.slotOf(hashes[k], data, at);
      if (table[slot + 1] !== 0) continue;
      if (to !== at) for (let i = 0; i < stride; i++) data[(to + i) | 0] = data[(at + i) | 0];
      to += stride;
      this.record(origin, swept, k);
      table[slot] = hashes[k];
      table[slot + 1] = this.count;
    }
  }

  /** As `admit`, but a vector is new in each state. A negative state drops the term, and `all` keeps every other. */
  admitByState(states: readonly number[], origin: Int32Array, swept: number, all: boolean): void {
    const { data, stride, table, variants } = this;
    const first = this.count * stride;
    for (const [k, state] of states.entries()) {
      if (state < 0) continue;
      const at = first + k * stride;
      const hash = hashOf(data, at, stride);
      const slot = all ? -1 : this.slotOf(hash, data, at);
      const twin = all ? -1 : table[slot + 1] - 1;
      if (twin >= 0 && (this.states[twin] === state || variants.size === variants.add(`${twin} ${state}`).size))
        continue;
      data.copyWithin(this.count * stride, at, at + stride);
      this.states[this.count] = state;
      this.record(origin, swept, k);
      if (!all && twin < 0) table.set([hash, this.count], slot);
    }
  }

  get crowded(): boolean {
    return 4 * (this.count + LARGEST_BATCH) > this.table.length;
  }

  /** Enlarges the index, in steps. The old one serves meanwhile. */
  *reindex(): Generator<void, void> {
    const old = this.table;
    const doublings = old.length < LARGEST_COPY ? 2 : 1;
    const table = new Int32Array(old.length << doublings);
    const shift = this.shift - doublings;
    for (let from = 0; from < old.length; from += SLOTS_PER_STEP) {
      if (from > 0) yield;
      moveSlots(old, from, Math.min(from + SLOTS_PER_STEP, old.length), table, shift);
    }
    this.table = table;
    this.shift = shift;
  }

  private record(origin: Int32Array, swept: number, k: number): void {
    const { origins, span } = this;
    const at = this.count++ * span;
    for (let i = 0; i < span; i++) origins[at + i] = origin[i];
    origins[at + swept] += k;
  }

  /** Also reads each first slot, so that the cache misses overlap instead of following one another. */
  private hashBatch(data: Int32Array, at: number, count: number): void {
    const { stride, table, shift } = this;
    for (let k = 0; k < count; k++) hashes[k] = hashOf(data, (at + k * stride) | 0, stride);
    let touched = 0;
    for (let k = 0; k < count; k++) touched ^= table[(hashes[k] >>> shift) << 1];
    hashes[LARGEST_BATCH] = touched;
  }

  /** The slot that holds this vector, or the empty one where it belongs. */
  private slotOf(hash: number, vector: Int32Array, at: number): number {
    const { table, data, stride } = this;
    const mask = table.length - 1;
    for (let slot = (hash >>> this.shift) << 1; ; slot = (slot + 2) & mask) {
      const id = table[slot + 1] - 1;
      if (id < 0 || (table[slot] === hash && sameWords(data, Math.imul(id, stride), vector, at, stride))) return slot;
    }
  }
}

function moveSlots(old: Int32Array, from: number, to: number, table: Int32Array, shift: number): void {
  const mask = table.length - 1;
  for (let i = from; i < to; i += 2) {
    if (old[i + 1] === 0) continue;
    let slot = (old[i] >>> shift) << 1;
    while (table[slot + 1] !== 0) slot = (slot + 2) & mask;
    table[slot] = old[i];
    table[slot + 1] = old[i + 1];
  }
}
