// A local model of oracles' outputs: a Gaussian process whose prior is a Taylor series about the best point so far.
// With few points it is linear, with more it is the flattest quadratic through them, and far points count for little.
import { Cholesky } from "../../numeric/cholesky.js";
import { dot, filled, leastBy, norm, type Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** It is fitted to the nearest points: this many times as many as a quadratic has coefficients, within limits. */
  points: { factor: 2.5, most: 90, perCoordinate: 2.5 },
  /** The priors that it chooses among: how fast the series' terms fade, and the share of a value that is noise. */
  priors: [
    { fading: 0.1, noise: 1e-9 },
    { fading: 0.003, noise: 1e-13 },
    { fading: 1, noise: 1e-9 },
    { fading: 0.1, noise: 1e-2 },
  ],
  /** The weights of the linear term, and of curvature that is the same in all directions. */
  slope: 3,
  bowl: 0.3,
  /** A fit is judged on the nearest points: so many more than there are coordinates, up to a limit. */
  tested: { beyond: 3, most: 12 },
  /** With more points than this, all the priors are tried only at every so many fits, and else the last ones chosen. */
  contest: { points: 30, every: 4 },
  /** A warp must predict this many times better. */
  reluctance: 1.2,
};

export interface Observation {
  readonly x: Vector;
  readonly y: Vector;
}

/** Outputs that depend on the same coordinates, and so are modelled together. */
export class OutputGroup {
  readonly outputs: number[] = [];
  fits = 0;
  /** The priors that the last fit chose. */
  priors: readonly Prior[] = [];

  constructor(readonly dependencies: readonly number[]) {}
}

type Prior = (typeof KNOBS.priors)[number];

/** Writes predictions at `x` into `y`. */
export type Predictor = (x: Vector, y: number[]) => void;

/** A change of scale under which an output may be smoother. */
interface Warp {
  apply(y: number): number;
  invert(v: number): number;
}

const IDENTITY: Warp = { apply: (y) => y, invert: (v) => v };

/** An output of one sign may be a norm, whose square is smooth, or may span orders of magnitude. */
function warpsFor(centre: number, values: Vector): Warp[] {
  const sign = Math.sign(centre);
  if (sign === 0 || !values.every((y) => y * sign >= 0)) return [IDENTITY];
  // Below a small share of the centre's value, the root goes on as a straight line.
  const knee = Math.abs(centre) / 30;
  const square: Warp = {
    apply: (y) => y * y,
    invert: (v) => sign * (v > knee * knee ? Math.sqrt(v) : (v / knee + knee) / 2),
  };
  const logarithm: Warp = { apply: (y) => Math.log(sign * y), invert: (v) => sign * Math.exp(Math.min(v, 700)) };
  return values.includes(0) ? [IDENTITY, square] : [IDENTITY, square, logarithm];
}

/** The covariance of two displacements, from their dot product and their squared lengths. */
function kernel(u: number, a: number, b: number): number {
  return u * (KNOBS.slope + u * (1 / 2 + u * (1 / 6 + u / 24))) + KNOBS.bowl * a * b;
}

interface Fit {
  readonly prior: Prior;
  readonly warp: Warp;
  readonly weights: Vector;
  /** How badly it predicts the nearest points when each is left out. */
  readonly error: number;
}

/** A model of the group's outputs that passes through `centre`. Distances are measured in `scale`. */
export function fitSurrogate(
  centre: Observation,
  observations: readonly Observation[],
  group: OutputGroup,
  scale: Vector,
): Predictor {
  const { outputs, dependencies } = group;
  const n = dependencies.length;
  const { factor, most, perCoordinate } = KNOBS.points;
  const count = Math.max(Math.min((factor * (n + 1) * (n + 2)) / 2, most), perCoordinate * n);
  const offset = (x: Vector): number[] => dependencies.map((i) => (x[i] - centre.x[i]) / scale[i]);
  const nearest = nearestTo(observations, offset, count);
  if (nearest.length === 0) return (_, y) => outputs.forEach((k) => (y[k] = centre.y[k]));

  const unit = nearest[Math.min(nearest.length, n + 1) - 1].square;
  const squares = nearest.map(({ square }) => square / unit);
  const products = nearest.map(({ z }) => nearest.map((other) => dot(z, other.z) / unit));
  const columns = outputs.map((k) => ({ centre: centre.y[k], values: nearest.map(({ y }) => y[k]) }));
  const isDetermined = nearest.length > n;
  const tested = isDetermined ? Math.min(nearest.length, n + KNOBS.tested.beyond, KNOBS.tested.most) : 0;
  const isContest = nearest.length <= KNOBS.contest.points || group.fits++ % KNOBS.contest.every === 0;
  const priors = isContest || group.priors.length === 0 ? KNOBS.priors : group.priors;
  const candidates = priors
    .slice(0, isDetermined ? undefined : 1)
    .map((prior) => fitsUnder(prior, products, columns, tested));
  const fits = outputs.map((_, c) => {
    const all: Fit[] = candidates.flatMap((byColumn) => byColumn[c] ?? []);
    return leastBy(all, (fit) => fit.error * (fit.warp === IDENTITY ? 1 : KNOBS.reluctance));
  });

  group.priors = [...new Set(fits.flatMap((fit) => fit?.prior ?? []))];
  const fadings = [...new Set(group.priors.map(({ fading }) => fading))];
  const rows = fadings.map(() => filled(nearest.length, 0));
  return (x, y) => {
    const z = offset(x);
    const square = dot(z, z) / unit;
    for (let j = 0; j < nearest.length; j++) {
      const product = dot(z, nearest[j].z) / unit;
      for (let f = 0; f < fadings.length; f++) {
        rows[f][j] = kernel(fadings[f] * product, fadings[f] * square, fadings[f] * squares[j]);
      }
    }
    for (const [c, fit] of fits.entries()) {
      const here = columns[c].centre;
      y[outputs[c]] = fit
        ? fit.warp.invert(fit.warp.apply(here) + dot(fit.weights, rows[fadings.indexOf(fit.prior.fading)]))
        : here;
    }
  };
}

function nearestTo(
  observations: readonly Observation[],
  offset: (x: Vector) => Vector,
  count: number,
): { z: Vector; square: number; y: Vector }[] {
  const all = observations.map(({ x, y }) => {
    const z = offset(x);
    return { z, square: dot(z, z), y };
  });
  // An output that ignores some coordinates is seen again and again at one place.
  const isRepeat = (point: (typeof all)[number], i: number, sorted: typeof all): boolean =>
    i > 0 && point.square === sorted[i - 1].square && point.z.every((value, k) => value === sorted[i - 1].z[k]);
  const sorted = all.filter(({ square }) => square > 0 && square < Infinity).sort((a, b) => a.square - b.square);
  return sorted.filter((point, i) => !isRepeat(point, i, sorted)).slice(0, count);
}

/** For each column, a fit under each of its warps. They are judged on the first `tested` points. */
function fitsUnder(
  prior: Prior,
  products: readonly Vector[],
  columns: readonly { centre: number; values: Vector }[],
  tested: number,
): Fit[][] {
  const { fading, noise } = prior;
  const squares = products.map((row, i) => fading * row[i]);
  // The series' next term counts as noise.
  const deviations = squares.map((u) => Math.sqrt(kernel(u, u, u) * (1 + noise) + u ** 5 / 120));
  const factors = Cholesky.of(products.length, (i, j) =>
    i === j ? 1 : kernel(fading * products[i][j], squares[i], squares[j]) / (deviations[i] * deviations[j]),
  );
  if (!factors) return [];
  const precisions = filled(tested, 0).map(
    (_, i) => norm(factors.solveLower(filled(products.length, 0).with(i, 1))) ** 2,
  );

  return columns.map(({ centre, values }) =>
    (tested > 0 ? warpsFor(centre, values) : [IDENTITY]).map((warp): Fit => {
      const solved = factors.solve(values.map((y, i) => (warp.apply(y) - warp.apply(centre)) / deviations[i]));
      const misses = precisions.map((precision, i) => {
        const predicted = warp.invert(warp.apply(values[i]) - (deviations[i] * solved[i]) / precision);
        return Math.log(Math.abs(predicted - values[i]) + 1e-14 * Math.abs(values[i]) + Number.MIN_VALUE);
      });
      const error = Math.exp(misses.reduce((a, b) => a + b, 0) / (tested || 1));
      return { prior, warp, weights: solved.map((weight, i) => weight / deviations[i]), error };
    }),
  );
}
