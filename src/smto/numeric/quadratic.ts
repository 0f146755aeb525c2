// Small convex quadratic programs, by a primal-dual interior-point method with Mehrotra's corrector.
import { Cholesky } from "./cholesky.js";
import { dot, filled, largest, plus, type Vector } from "./vectors.js";

const KNOBS = {
  iterations: 40,
  /** It ends once the duality gap is this small. The problem is scaled so that its steps and gains are about 1. */
  gap: 1e-11,
  /** The share of the way to the boundary that a step goes. */
  damping: 0.995,
};

/** Minimize g·d + ½ d·H·d + penalty·t over low ≤ d ≤ high and t ≥ 0, where each row·d + offset ≤ t. */
export interface Quadratic {
  readonly gradient: Vector;
  /** Positive semidefinite. */
  readonly hessian: readonly Vector[];
  readonly rows: readonly Vector[];
  readonly offsets: Vector;
  readonly penalty: number;
  /** Finite, with low < high. */
  readonly low: Vector;
  readonly high: Vector;
}

export interface QuadraticSolution {
  readonly step: Vector;
  /** One for each row. */
  readonly multipliers: Vector;
}

/** The inequalities on v = (d, t), as A·v ≤ b: first the rows, then the upper bounds, the lower bounds and t ≥ 0. */
class Inequalities {
  readonly limits: Vector;
  private readonly rows: readonly Vector[];
  private readonly n: number;

  constructor({ rows, offsets, low, high }: Quadratic) {
    this.rows = rows.map((row) => [...row, -1]);
    this.n = low.length;
    this.limits = [...offsets.map((offset) => -offset), ...high, ...low.map((bound) => -bound), 0];
  }

  times(v: Vector): number[] {
    const products = this.rows.map((row) => dot(row, v));
    for (let i = 0; i < this.n; i++) products.push(v[i]);
    for (let i = 0; i <= this.n; i++) products.push(-v[i]);
    return products;
  }

  transposedTimes(weights: Vector): number[] {
    const { rows, n } = this;
    const m = rows.length;
    const sum = filled(n + 1, 0).map((_, i) => (i < n ? weights[m + i] : 0) - weights[m + n + i]);
    for (let j = 0; j < m; j++) for (let i = 0; i <= n; i++) sum[i] += weights[j] * rows[j][i];
    return sum;
  }

  /** H + Aᵀ·diag(weights)·A, with a little more on the diagonal to outweigh rounding. */
  normalMatrix(hessian: readonly Vector[], weights: Vector): Cholesky | undefined {
    const { rows, n } = this;
    const m = rows.length;
    return Cholesky.of(n + 1, (i, k) => {
      let sum = i < n ? hessian[i][k] : 0;
      for (let j = 0; j < m; j++) sum += weights[j] * rows[j][i] * rows[j][k];
      return k < i ? sum : (sum + (i < n ? weights[m + i] : 0) + weights[m + n + i]) * (1 + 1e-14);
    });
  }
}

/** Every iterate is feasible, so the last one serves if rounding stops it early. */
export function solveQuadratic(problem: Quadratic): QuadraticSolution {
  const { gradient, hessian, rows, offsets, penalty, low, high } = problem;
  const inequalities = new Inequalities(problem);
  const middle = low.map((bound, i) => (bound + high[i]) / 2);
  let v = [...middle, 1 + Math.max(0, ...rows.map((row, j) => dot(row, middle) + offsets[j]))];
  let slacks = plus(inequalities.limits, -1, inequalities.times(v));
  let duals = slacks.map((_, j) => (j === slacks.length - 1 ? penalty : 1));

  for (let iteration = 0; iteration < KNOBS.iterations; iteration++) {
    const slope = [...gradient.map((g, i) => g + dot(hessian[i], v)), penalty];
    const gap = dot(slacks, duals);
    const residual = largest(plus(slope, 1, inequalities.transposedTimes(duals)));
    if (gap < KNOBS.gap && residual < Math.sqrt(KNOBS.gap)) break;
    const weights = duals.map((dual, j) => dual / slacks[j]);
    const factors = inequalities.normalMatrix(hessian, weights);
    if (!factors) break;

    // Newton's step towards the point at which each slack times its dual has the given target.
    const towards = (targets: Vector): { dv: Vector; ds: Vector; dz: Vector; length: number } => {
      const pulls = targets.map((target, j) => target / slacks[j]);
      const rhs = plus(slope, 1, inequalities.transposedTimes(pulls)).map((value) => -value);
      const dv = factors.solve(rhs);
      const ds = inequalities.times(dv).map((value) => -value);
      const dz = duals.map((dual, j) => pulls[j] - dual - weights[j] * ds[j]);
      return { dv, ds, dz, length: Math.min(room(slacks, ds), room(duals, dz)) };
    };
    const trial = towards(filled(slacks.length, 0));
    const reach = Math.min(trial.length, 1);
    const centring = (dot(plus(slacks, reach, trial.ds), plus(duals, reach, trial.dz)) / gap) ** 3;
    const { dv, ds, dz, length } = towards(
      slacks.map((_, j) => (centring * gap) / slacks.length - reach * trial.ds[j] * trial.dz[j]),
    );
    const step = Math.min(KNOBS.damping * length, 1);
    if (!Number.isFinite(step * dot(dv, dv))) break;
    [v, slacks, duals] = [plus(v, step, dv), plus(slacks, step, ds), plus(duals, step, dz)];
  }
  return { step: v.slice(0, -1), multipliers: duals.slice(0, rows.length) };
}

/** How far along `direction` the values stay positive. */
function room(values: Vector, direction: Vector): number {
  return values.reduce((most, value, j) => (direction[j] < 0 ? Math.min(most, -value / direction[j]) : most), Infinity);
}
