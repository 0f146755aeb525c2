// Sequential quadratic programming on functions that are cheap to evaluate, with a damped BFGS Hessian.
import { solveQuadratic } from "./quadratic.js";
import { clamp, dot, filled, largest, plus, type Vector } from "./vectors.js";

const KNOBS = {
  /** The iterations: so many, and so many more for each variable, up to a limit. */
  iterations: { base: 12, each: 3, most: 40 },
  /** The step of the central differences. The box is about 2 wide. */
  difference: 1e-4,
  /** The first Hessian is this much of the identity, which is little enough to reach a corner at once. */
  curvature: 0.02,
  /** The price of a constraint's excess in the quadratic programs. */
  penalty: 1e4,
  /** It ends when a step gains less than this share of all the gains so far. */
  tolerance: 1e-5,
  halvings: 12,
};

/** The cost first, then the excess of each constraint, which should be at most 0. All vary by about 1 over the box. */
export type Functions = (s: Vector) => Vector;

/** A local minimum of the cost in the box, near `start`, or else a point that breaks the constraints least. */
export function minimize(functions: Functions, start: Vector, low: Vector, high: Vector): Vector {
  const { base, each, most } = KNOBS.iterations;
  const hessian = start.map((_, i) => filled(start.length, 0).with(i, KNOBS.curvature));
  let [s, values] = [start, functions(start)];
  let jacobian = differentiate(functions, s, values);
  let [weight, gains] = [0, 0];
  for (let iteration = 0; iteration < Math.min(base + each * s.length, most); iteration++) {
    if (![values, ...jacobian].every((row) => row.every(Number.isFinite))) break;
    const { step, multipliers } = direction(values, jacobian, hessian, plus(low, -1, s), plus(high, -1, s));
    weight = Math.max(1.5 * multipliers.reduce((a, b) => a + b, 0), weight / 2, 1e-3);
    const merit = (at: Vector): number => at[0] + weight * Math.max(0, ...at.slice(1));
    const expected = merit(values) - merit(values.map((value, j) => value + dot(jacobian[j], step)));
    const next =
      expected > 0
        ? backtrack(functions, s, step, (at, t) => merit(at) <= merit(values) - 1e-4 * t * expected)
        : undefined;
    if (!next) break;

    const gain = merit(values) - merit(next.values);
    const [moved, before] = [plus(next.s, -1, s), lagrangian(jacobian, multipliers)];
    ({ s, values } = next);
    gains += gain;
    if (gain < KNOBS.tolerance * gains && Math.max(0, ...values.slice(1)) < 1e-9) break;
    if (largest(moved) < 1e-10) break;
    jacobian = differentiate(functions, s, values);
    update(hessian, moved, plus(lagrangian(jacobian, multipliers), -1, before));
  }
  // An interior-point method only approaches a bound.
  return s.map((value, i) =>
    value < low[i] + 1e-7 ? low[i] : value > high[i] - 1e-7 ? high[i] : clamp(value, low[i], high[i]),
  );
}

/** Constraints that cannot come into play within the box are left out. */
function direction(
  [, ...excesses]: Vector,
  [gradient, ...rows]: readonly Vector[],
  hessian: readonly Vector[],
  low: Vector,
  high: Vector,
): { step: Vector; multipliers: Vector } {
  const rise = (row: Vector): number => row.reduce((sum, a, i) => sum + Math.max(a * low[i], a * high[i]), 0);
  const near = [...rows.keys()].filter((j) => excesses[j] + rise(rows[j]) > 0);
  const problem = { rows: near.map((j) => rows[j]), offsets: near.map((j) => excesses[j]), penalty: KNOBS.penalty };
  const solution = solveQuadratic({ ...problem, gradient, hessian, low, high });
  const multipliers = filled(rows.length, 0);
  for (const [k, j] of near.entries()) multipliers[j] = solution.multipliers[k];
  return { step: solution.step, multipliers };
}

function backtrack(
  functions: Functions,
  from: Vector,
  step: Vector,
  isEnough: (values: Vector, length: number) => boolean,
): { s: Vector; values: Vector } | undefined {
  for (let halvings = 0, length = 1; halvings <= KNOBS.halvings; halvings++, length *= 0.4) {
    const s = plus(from, length, step);
    const values = functions(s);
    if (isEnough(values, length)) return { s, values };
  }
  return undefined;
}

/** One row for each function. Where a function has no value on one side, the difference is taken on the other. */
export function differentiate(functions: Functions, s: Vector, values: Vector): Vector[] {
  const h = KNOBS.difference;
  const columns = s.map((value, i) => {
    const [above, below] = [functions(s.with(i, value + h)), functions(s.with(i, value - h))];
    return values.map((here, j) => {
      if (Number.isFinite(above[j] - below[j])) return (above[j] - below[j]) / (2 * h);
      return Number.isFinite(above[j]) ? (above[j] - here) / h : (here - below[j]) / h;
    });
  });
  return values.map((_, j) => columns.map((column) => column[j]));
}

function lagrangian([gradient, ...rows]: readonly Vector[], multipliers: Vector): Vector {
  return rows.reduce((sum, row, j) => (multipliers[j] > 0 ? plus(sum, multipliers[j], row) : sum), gradient);
}

/** Powell's damping keeps the Hessian positive definite where the functions curve the wrong way. */
function update(hessian: number[][], moved: Vector, change: Vector): void {
  const expected = hessian.map((row) => dot(row, moved));
  const [modelled, seen] = [dot(moved, expected), dot(moved, change)];
  const trust = seen >= 0.1 * modelled ? 1 : (0.9 * modelled) / (modelled - seen);
  const blend = change.map((value, i) => trust * value + (1 - trust) * expected[i]);
  const curvature = dot(moved, blend);
  if (!(curvature > 0 && modelled > 0)) return;
  for (const [i, row] of hessian.entries()) {
    for (let k = 0; k < row.length; k++)
      row[k] += (blend[i] * blend[k]) / curvature - (expected[i] * expected[k]) / modelled;
  }
}
