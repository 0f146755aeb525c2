// Systems of linear equations, solved exactly. Where there are many solutions, earlier unknowns are preferred to later.
import { bitLength, type Rational } from "../values/rational.js";
import { signOf, ZERO } from "./linear.js";

export interface Solution<T> {
  readonly values: readonly T[];
  /** How many equations fixed it. Each of the others could have refuted it, and did not. */
  readonly rank: number;
}

export function dot(left: readonly Rational[], right: readonly Rational[]): Rational {
  return left.reduce((sum, k, i) => (signOf(k) === 0 ? sum : sum.add(k.mul(right[i]))), ZERO);
}

/** Each equation is its coefficients, then its right-hand side. They are read only until one is contradicted. */
export function solveRationals(
  equations: Iterable<readonly Rational[]>,
  count: number,
): Solution<Rational> | undefined {
  /** In reduced echelon form, by pivot. */
  const rows = new Map<number, readonly Rational[]>();
  const values = Array<Rational>(count).fill(ZERO);
  for (const equation of equations) {
    if (rows.size === count) {
      if (dot(values, equation).compare(equation[count]) === 0) continue;
      return undefined;
    }
    const rest = [...rows].reduce((row, [pivot, basic]) => eliminated(row, pivot, basic), equation);
    const pivot = rest.findIndex((k) => signOf(k) !== 0);
    if (pivot === count) return undefined;
    if (pivot < 0) continue;
    const unit = rest.map((k) => k.div(rest[pivot]));
    for (const [other, row] of rows) rows.set(other, eliminated(row, pivot, unit));
    for (const [column, row] of rows.set(pivot, unit)) values[column] = row[count];
  }
  return { values, rank: rows.size };
}

/** `row` less the multiple of `unit` that clears the column, where `unit` has a one. */
export function eliminated(row: readonly Rational[], column: number, unit: readonly Rational[]): readonly Rational[] {
  const factor = row[column];
  return signOf(factor) === 0 ? row : row.map((k, i) => (signOf(unit[i]) === 0 ? k : k.sub(factor.mul(unit[i]))));
}

/** The inverse of an odd number modulo 2^width. Each step of Newton's iteration doubles the bits that are right. */
export function oddInverse(odd: bigint, width: number): bigint {
  let inverse = odd;
  for (let bits = 3; bits < width; bits *= 2) inverse = BigInt.asUintN(width, inverse * (2n - odd * inverse));
  return BigInt.asUintN(width, inverse);
}

/**
 * As `solveRationals`, modulo 2^width. The pivot is always an entry with the fewest factors of two, which therefore
 * divides all the others. Of the values that an even pivot allows, the one nearest to zero is taken.
 */
export function solveModulo(
  equations: readonly (readonly bigint[])[],
  count: number,
  width: number,
): Solution<bigint> | undefined {
  const pivots: { row: readonly bigint[]; column: number; shift: number }[] = [];
  let rows = equations.map((row) => row.map((k) => BigInt.asUintN(width, k)));
  for (let found = leastEven(rows, count); found; found = leastEven(rows, count)) {
    const { column, shift } = found;
    const inverse = oddInverse(rows[found.row][column] >> BigInt(shift), width);
    const row = rows.splice(found.row, 1)[0].map((k) => BigInt.asUintN(width, k * inverse));
    rows = rows.map((other) => {
      const factor = other[column] >> BigInt(shift);
      return other.map((k, i) => BigInt.asUintN(width, k - factor * row[i]));
    });
    pivots.push({ row, column, shift });
  }
  if (rows.some((row) => row[count] !== 0n)) return undefined;
  const values = Array<bigint>(count).fill(0n);
  for (const { row, column, shift } of pivots.toReversed()) {
    const rest = values.reduce((left, value, i) => left - value * row[i], row[count]);
    if (BigInt.asUintN(shift, rest) !== 0n) return undefined;
    values[column] = BigInt.asIntN(width - shift, rest >> BigInt(shift));
  }
  return { values, rank: pivots.length };
}

function leastEven(
  rows: readonly (readonly bigint[])[],
  count: number,
): { row: number; column: number; shift: number } | undefined {
  let best: { row: number; column: number; power: bigint } | undefined;
  for (let column = 0; column < count && best?.power !== 1n; column++) {
    for (const [row, entries] of rows.entries()) {
      const power = entries[column] & -entries[column];
      if (power !== 0n && (!best || power < best.power)) best = { row, column, power };
    }
  }
  return best && { ...best, shift: bitLength(best.power) - 1 };
}

/** Vectors over GF(2), each the bits of a number, and what a linear map makes of each. */
export class BitBasis {
  /** By the length of the vector in bits. */
  private readonly rows = new Map<number, readonly [vector: bigint, image: bigint]>();

  get rank(): number {
    return this.rows.size;
  }

  /** False if the map cannot be linear with this image for this vector. */
  add(vector: bigint, image: bigint): boolean {
    const [rest, known] = this.split(vector);
    if (rest !== 0n) this.rows.set(bitLength(rest), [rest, image ^ known]);
    return rest !== 0n || known === image;
  }

  /** What is left of the vector once no basis vector has its leading bit, and the image of the part taken off. */
  split(vector: bigint): [rest: bigint, image: bigint] {
    let image = 0n;
    for (let row; (row = this.rows.get(bitLength(vector)));) [vector, image] = [vector ^ row[0], image ^ row[1]];
    return [vector, image];
  }

  /** The image under the map that agrees with all that was added, and takes each bit that leads no vector to zero. */
  imageOf(vector: bigint): bigint {
    let image = 0n;
    while (vector !== 0n) {
      const [rest, part] = this.split(vector);
      [vector, image] = [rest === 0n ? 0n : BigInt.asUintN(bitLength(rest) - 1, rest), image ^ part];
    }
    return image;
  }
}
