// The search distribution of CMA-ES, with the constants of Hansen's tutorial.
import type { Random } from "../../support/random.js";
import { Cholesky } from "./cholesky.js";
import { gaussian } from "./random.js";
import { dot, filled, norm, plus, type Vector } from "./vectors.js";

export class Distribution {
  private readonly weights: Vector;
  /** The number of equal parents that the weights are worth. */
  private readonly mass: number;
  private readonly rates: { path: number; step: number; rankOne: number; rankMany: number; damping: number };
  private covariance: Vector[];
  /** Undefined once the covariance has degenerated. */
  private factors?: Cholesky;
  private path: Vector;
  private stepPath: Vector;

  constructor(
    public mean: Vector,
    public stepSize: number,
    readonly size: number,
  ) {
    const n = mean.length;
    const raw = filled(Math.floor(size / 2), 0).map((_, i) => Math.log((size + 1) / 2 / (i + 1)));
    const total = raw.reduce((a, b) => a + b);
    this.weights = raw.map((weight) => weight / total);
    const mass = (this.mass = 1 / dot(this.weights, this.weights));
    const [step, rankOne] = [(mass + 2) / (n + mass + 5), 2 / ((n + 1.3) ** 2 + mass)];
    this.rates = {
      path: (4 + mass / n) / (n + 4 + (2 * mass) / n),
      step,
      rankOne,
      rankMany: Math.min(1 - rankOne, (2 * (mass - 2 + 1 / mass)) / ((n + 2) ** 2 + mass)),
      damping: 1 + step + 2 * Math.max(0, Math.sqrt((mass - 1) / (n + 1)) - 1),
    };
    this.covariance = mean.map((_, i) => filled(n, 0).with(i, 1));
    this.factors = Cholesky.of(n, (i, j) => this.covariance[i][j]);
    this.path = this.stepPath = filled(n, 0);
  }

  /** The standard deviation along one coordinate. */
  deviation(i: number): number {
    return this.factors ? this.stepSize * Math.sqrt(this.covariance[i][i]) : 0;
  }

  sample(random: Random): Vector {
    const normal = this.mean.map(() => gaussian(random));
    return plus(
      this.mean,
      this.stepSize,
      (this.factors?.lower ?? []).map((row) => dot(row, normal)),
    );
  }

  /** Moves towards the better half of a generation, which comes best first. */
  update(ranked: readonly Vector[]): void {
    const { weights, mass, rates, mean } = this;
    const n = mean.length;
    const steps = weights.map((_, k) => plus(ranked[k], -1, mean).map((value) => value / this.stepSize));
    const shift = steps.reduce((sum, step, k) => plus(sum, weights[k], step), filled(n, 0));
    const follow = (path: Vector, rate: number, v: Vector): Vector =>
      path.map((value, i) => (1 - rate) * value + Math.sqrt(rate * (2 - rate) * mass) * v[i]);
    this.mean = plus(mean, this.stepSize, shift);
    this.stepPath = follow(this.stepPath, rates.step, this.factors?.solveLower(shift) ?? shift);
    const length = norm(this.stepPath) / (Math.sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n)));
    this.path = follow(this.path, rates.path, length < 1.4 + 2 / (n + 1) ? shift : filled(n, 0));
    this.stepSize *= Math.exp(Math.min((rates.step / rates.damping) * (length - 1), 1));

    const { path } = this;
    const spread = (i: number, j: number): number =>
      steps.reduce((sum, step, k) => sum + weights[k] * (step[i] * step[j]), 0);
    this.covariance = this.covariance.map((row, i) =>
      row.map(
        (old, j) =>
          (1 - rates.rankOne - rates.rankMany) * old +
          rates.rankOne * (path[i] * path[j]) +
          rates.rankMany * spread(i, j),
      ),
    );
    this.factors = Cholesky.of(n, (i, j) => this.covariance[i][j]);
  }
}
