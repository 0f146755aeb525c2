// A vector holds a term's values at all the points of a space, in consecutive words of an Int32Array.
// Two vectors of one sort and space are equal exactly when their words are.
import { INTEGER_LIMIT } from "../../../../terms/evaluation/machine.js";
import type { Sort } from "../../../../terms/sort.js";
import type { Value, Variable } from "../../../../terms/term.js";
import { valueKey } from "../../../../terms/values/values.js";

/** The arguments of one call of a function. */
export type Point = readonly Value[];

export type Layout =
  /** Booleans and narrow bit-vectors: each block of 32 points takes one word per bit. Unused bits are zero. */
  | { readonly kind: "slices"; readonly width: number }
  /** Bit-vectors of up to 32 bits: a word per point. */
  | { readonly kind: "word"; readonly width: number }
  /** 64-bit vectors: the low word, then the high. */
  | { readonly kind: "pair" }
  /** All else: a word per point, which is a small integer itself, `FIRST_HANDLE` plus an index, or `UNDEFINED`. */
  | { readonly kind: "handle" };

export const FIRST_HANDLE = INTEGER_LIMIT;
const UNDEFINED = -(2 ** 31);
const WIDEST_SLICED = 8;
const BYTES_PER_VALUE = 120;
const SURROGATE = /[\ud800-\udfff]/;

export function layoutOf(sort: Sort): Layout {
  if (sort.kind === "Bool") return { kind: "slices", width: 1 };
  if (sort.kind !== "BitVec") return { kind: "handle" };
  if (sort.width <= 32) return { kind: sort.width <= WIDEST_SLICED ? "slices" : "word", width: sort.width };
  return { kind: sort.width === 64 ? "pair" : "handle" };
}

export function gather(data: Int32Array, at: number, width: number, point: number): number {
  const block = at + (point >> 5) * width;
  let word = 0;
  for (let bit = 0; bit < width; bit++) word |= ((data[block + bit] >>> point) & 1) << bit;
  return word;
}

/** The inverse of `gather`, on a vector that is still zero at the point. */
export function scatter(data: Int32Array, at: number, width: number, point: number, word: number): void {
  const block = at + (point >> 5) * width;
  for (let bit = 0; bit < width; bit++) data[block + bit] |= ((word >>> bit) & 1) << point;
}

export class Space {
  readonly size: number;
  /** What the handles stand for. */
  readonly values: Value[] = [];
  /** Some value was undefined, as a division by zero is, so equal vectors may hide different terms. */
  partial = false;
  /** Some string has a character of two UTF-16 units, so JavaScript's positions are not SMT-LIB's. */
  astral = false;
  /** An estimate of the memory behind the handles. */
  bytes = 0;
  private readonly strings = new Map<string, number>();
  private readonly others = new Map<string, number>();
  private readonly columns = new Map<Variable, Int32Array>();

  constructor(
    readonly parameters: readonly Variable[],
    readonly points: readonly Point[],
  ) {
    this.size = points.length;
  }

  /** How many words a vector of this sort takes. */
  stride(sort: Sort): number {
    const layout = layoutOf(sort);
    if (layout.kind === "slices") return Math.ceil(this.size / 32) * layout.width;
    return layout.kind === "pair" ? 2 * this.size : this.size;
  }

  /** The vector of a parameter. */
  column(parameter: Variable): Int32Array {
    let column = this.columns.get(parameter);
    if (!column) {
      const position = this.parameters.indexOf(parameter);
      column = this.encode(parameter.sort, (point) => this.points[point][position]);
      this.columns.set(parameter, column);
    }
    return column;
  }

  encode(sort: Sort, valueAt: (point: number) => Value | undefined): Int32Array {
    const vector = new Int32Array(this.stride(sort));
    for (let point = 0; point < this.size; point++) this.write(sort, vector, 0, point, valueAt(point));
    return vector;
  }

  /** The value at one point of the vector that starts at `data[at]`. */
  read(sort: Sort, data: Int32Array, at: number, point: number): Value | undefined {
    const layout = layoutOf(sort);
    switch (layout.kind) {
      case "slices": {
        const word = gather(data, at, layout.width, point);
        return sort.kind === "Bool" ? word === 1 : BigInt(word);
      }
      case "word":
        return BigInt(data[at + point] >>> 0);
      case "pair":
        return (BigInt(data[at + 2 * point + 1] >>> 0) << 32n) | BigInt(data[at + 2 * point] >>> 0);
      case "handle": {
        const word = data[at + point];
        return word >= FIRST_HANDLE ? this.values[word - FIRST_HANDLE] : word === UNDEFINED ? undefined : BigInt(word);
      }
    }
  }

  /** Sliced vectors must still be zero at the point. Where the layout has no room for undefined, zero stands in. */
  write(sort: Sort, data: Int32Array, at: number, point: number, value: Value | undefined): void {
    const layout = layoutOf(sort);
    if (value === undefined) this.partial = true;
    switch (layout.kind) {
      case "slices":
        return scatter(data, at, layout.width, point, Number(value ?? 0));
      case "word":
        data[at + point] = Number(value ?? 0);
        return;
      case "pair":
        data[at + 2 * point] = Number(BigInt.asIntN(32, (value ?? 0n) as bigint));
        data[at + 2 * point + 1] = Number(((value ?? 0n) as bigint) >> 32n);
        return;
      case "handle":
        data[at + point] = value === undefined ? UNDEFINED : this.handle(value, sort);
    }
  }

  /** The word for a string. */
  intern(text: string): number {
    const known = this.strings.get(text);
    if (known !== undefined) return known;
    this.astral ||= SURROGATE.test(text);
    return this.add(this.strings, text, text);
  }

  /** The word for a string, if any vector has held it. */
  find(text: string): number | undefined {
    return this.strings.get(text);
  }

  private handle(value: Value, sort: Sort): number {
    if (typeof value === "string") return this.intern(value);
    if (typeof value === "bigint" && value < FIRST_HANDLE && value >= -FIRST_HANDLE) return Number(value);
    const key = sort.key + valueKey(value);
    return this.others.get(key) ?? this.add(this.others, key, value);
  }

  private add(handles: Map<string, number>, key: string, value: Value): number {
    const handle = FIRST_HANDLE + this.values.push(value) - 1;
    handles.set(key, handle);
    this.bytes += BYTES_PER_VALUE + 2 * key.length;
    return handle;
  }
}
