import { CholeskyDecomposition, WrapperMatrix1D } from "ml-matrix";
import type { Vector } from "./vectors.js";

/** A symmetric positive definite matrix as L·Lᵀ. It solves for plain vectors, which the library would box row by row. */
export class Cholesky {
  private constructor(readonly lower: readonly Vector[]) {}

  /** `entry` is asked for column ≤ row. Undefined if the matrix is not positive definite, or not finite. */
  static of(size: number, entry: (row: number, column: number) => number): Cholesky | undefined {
    const entries = new Array<number>(size * size).fill(NaN);
    for (let row = 0; row < size; row++) {
      for (let column = 0; column <= row; column++) {
        const value = entry(row, column);
        if (!Number.isFinite(value)) return undefined;
        entries[row * size + column] = entries[column * size + row] = value;
      }
    }
    const factors = new CholeskyDecomposition(new WrapperMatrix1D(entries, { rows: size }));
    return factors.isPositiveDefinite() ? new Cholesky(factors.lowerTriangularMatrix.to2DArray()) : undefined;
  }

  /** The y with L·y = b. */
  solveLower(b: Vector): number[] {
    const y = [...b];
    for (let i = 0; i < y.length; i++) {
      const row = this.lower[i];
      let sum = y[i];
      for (let k = 0; k < i; k++) sum -= row[k] * y[k];
      y[i] = sum / row[i];
    }
    return y;
  }

  /** The x with L·Lᵀ·x = b. */
  solve(b: Vector): number[] {
    const x = this.solveLower(b);
    for (let i = x.length - 1; i >= 0; i--) {
      const row = this.lower[i];
      const value = (x[i] /= row[i]);
      for (let k = 0; k < i; k++) x[k] -= row[k] * value;
    }
    return x;
  }
}
