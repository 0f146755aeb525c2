/** A set of small numbers, 32 to a word. */
export type Bitset = Int32Array;

export function emptySet(capacity: number): Bitset {
  return new Int32Array(Math.ceil(capacity / 32));
}

export function fullSet(capacity: number): Bitset {
  return emptySet(capacity).map((_, word) => (capacity - 32 * word < 32 ? ~(-1 << capacity) : -1));
}

export function has(set: Bitset, member: number): boolean {
  return ((set[member >> 5] >>> member) & 1) === 1;
}

export function members(set: Bitset): number[] {
  const found: number[] = [];
  for (let member = 0; member < 32 * set.length; member++) if (has(set, member)) found.push(member);
  return found;
}

export function bitCount(word: number): number {
  word = (word - ((word >>> 1) & 0x55555555)) | 0;
  word = (word & 0x33333333) + ((word >>> 2) & 0x33333333);
  return Math.imul((word + (word >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export function countCommon(a: Bitset, b: Bitset): number {
  let count = 0;
  for (let i = 0; i < a.length; i++) count += bitCount(a[i] & b[i]);
  return count;
}

export function countOf(set: Bitset): number {
  return countCommon(set, set);
}

export function isEmpty(set: Bitset): boolean {
  for (let i = 0; i < set.length; i++) if (set[i] !== 0) return false;
  return true;
}

export function isSubset(a: Bitset, b: Bitset): boolean {
  for (let i = 0; i < a.length; i++) if ((a[i] & ~b[i]) !== 0) return false;
  return true;
}

export function intersection(a: Bitset, b: Bitset): Bitset {
  return a.map((word, i) => word & b[i]);
}

export function difference(a: Bitset, b: Bitset): Bitset {
  return a.map((word, i) => word & ~b[i]);
}
