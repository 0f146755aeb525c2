import { abs, gcd, type Rational } from "../../../terms/values/rational.js";

type Matrix<T> = readonly (readonly T[])[];

const SQUARINGS = 64;

/** By Gelfand's formula, ρ = lim ‖Aᵏ‖^(1/k), with k = 2^64. Unlike the QR algorithm it cannot fail to converge. */
export function spectralRadius(matrix: Matrix<number>): number {
  let power = matrix;
  let radius = 1;
  for (let i = 0; i < SQUARINGS; i++) {
    const norm = Math.max(...power.map((row) => Math.max(...row.map(Math.abs))));
    if (norm === 0 || !Number.isFinite(norm)) return norm === 0 ? 0 : Infinity;
    radius *= norm ** (2 ** -i);
    const scaled = power.map((row) => row.map((entry) => entry / norm));
    power = scaled.map((row) => row.map((_, j) => row.reduce((sum, entry, k) => sum + entry * scaled[k][j], 0)));
  }
  // The last digits are noise, and would put a radius of 1 on either side of 1.
  return Number(radius.toPrecision(13));
}

/** Whether |λ| < 1 for every eigenvalue λ, by the Schur-Cohn test in exact arithmetic. */
export function isStable(matrix: Matrix<Rational>): boolean {
  const scale = matrix.flat().reduce((lcm, { denominator }) => (lcm / gcd(lcm, denominator)) * denominator, 1n);
  const whole = matrix.map((row) => row.map(({ numerator, denominator }) => numerator * (scale / denominator)));
  let p = characteristicPolynomial(whole).map((c, i) => c * scale ** BigInt(matrix.length - i));
  while (p.length > 1) {
    const degree = p.length - 1;
    if (abs(p[degree]) >= abs(p[0])) return false;
    const reduced = p.slice(0, degree).map((c, i) => p[0] * c - p[degree] * p[degree - i]);
    const content = degree > 3 ? reduced.reduce(gcd) : 1n;
    p = reduced.map((c) => c / content);
  }
  return true;
}

/** The coefficients of det(zI - A), highest power first, by the Faddeev-LeVerrier recurrence. */
function characteristicPolynomial(a: Matrix<bigint>): bigint[] {
  const coefficients = [1n];
  let product = a;
  for (let k = 1; ; k++) {
    const c = -product.reduce((trace, row, i) => trace + row[i], 0n) / BigInt(k);
    if (coefficients.push(c) > a.length) return coefficients;
    const m = product.map((row, i) => row.with(i, row[i] + c));
    product = a.map((row) => row.map((_, j) => row.reduce((sum, entry, l) => sum + entry * m[l][j], 0n)));
  }
}
