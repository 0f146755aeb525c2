import { gcd } from "../../terms/rational.js";

/** The integer equations that hold at every point so far: Karr's affine hull. */
export class AffineHull {
  /** Row r stands for r[0]·x[0] + … + r[n-1]·x[n-1] + r[n] = 0. The rows are a basis. */
  private rows: bigint[][];

  constructor(point: readonly bigint[]) {
    this.rows = point.map((x, i) => [...point.map((_, j) => (i === j ? 1n : 0n)), -x]);
  }

  get equations(): readonly (readonly bigint[])[] {
    return this.rows;
  }

  /** Whether the hull had to grow. One broken row is spent on mending the others. */
  add(point: readonly bigint[]): boolean {
    const errors = this.rows.map((row) => point.reduce((sum, x, i) => sum + row[i] * x, row[point.length]));
    const weight = (i: number): number => this.rows[i].filter((c) => c !== 0n).length;
    const broken = errors.flatMap((error, i) => (error === 0n ? [] : i));
    if (broken.length === 0) return false;
    const pivot = broken.reduce((best, i) => (weight(i) < weight(best) ? i : best));
    const mend = (row: bigint[], i: number): bigint[] =>
      errors[i] === 0n ? row : coprime(row.map((c, j) => c * errors[pivot] - this.rows[pivot][j] * errors[i]));
    this.rows = this.rows.flatMap((row, i) => (i === pivot ? [] : [mend(row, i)]));
    return true;
  }
}

function coprime(row: readonly bigint[]): bigint[] {
  const divisor = row.reduce(gcd, 0n);
  return row.map((c) => c / divisor);
}
