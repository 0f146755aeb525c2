// Piecewise-linear functions with unknown coefficients.
import { numeral } from "../../../terms/algebra/linear.js";
import { app, eq, int, ite, or } from "../../../terms/build.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool, type Sort } from "../../../terms/sort.js";
import { fresh, type Term, type Variable } from "../../../terms/term.js";
import { Rational } from "../../../terms/values/rational.js";

/** What a function's grammar can express, as far as a few trials show. */
export interface Vocabulary {
  readonly parameters: readonly Variable[];
  readonly constants: boolean;
  readonly negatives: boolean;
  readonly conditions: boolean;
}

export interface Dimensions {
  readonly conditions: number;
  /** The greatest magnitude of a coefficient in a branch. In a condition it is always 1. */
  readonly slope: bigint;
  readonly offset: bigint;
}

/** `ite(c1, v1, ite(c2, v2, ... vn))`, where each v is linear and each c compares something linear with zero. */
export class Shape {
  readonly body: Term;
  readonly unknowns: Variable[] = [];
  readonly ranges: Term[] = [];
  /** Their sum grows with the length of the function as it will be written. */
  readonly costs: Term[] = [];
  private readonly sort: Sort;

  constructor(
    readonly fun: SynthFun,
    private readonly vocabulary: Vocabulary,
    private readonly dimensions: Dimensions,
  ) {
    this.sort = fun.result;
    const branch = (): Term => this.linear(dimensions.slope, vocabulary.negatives);
    let body = branch();
    for (let i = 0; vocabulary.conditions && i < dimensions.conditions; i++)
      body = ite(this.condition(), branch(), body);
    this.body = body;
  }

  private number(n: bigint): Term {
    return numeral(Rational.of(n), this.sort);
  }

  private unknown(least: bigint, most: bigint): Variable {
    const k = fresh("k", this.sort);
    const within = (low: bigint, high: bigint): Term => app("<=", this.number(low), k, this.number(high));
    this.unknowns.push(k);
    this.ranges.push(most > 1n ? within(least, most) : or([least, 0n, most].map((n) => eq(k, this.number(n)))));
    this.costs.push(ite(eq(k, this.number(0n)), int(0), ite(within(-1n, 1n), int(1), int(2))));
    return k;
  }

  /** A unit coefficient is a choice, not a product, so the formula stays linear when calls are nested. */
  private multiple(parameter: Variable, most: bigint, negatives: boolean): Term {
    const k = this.unknown(negatives ? -most : 0n, most);
    const zero = this.number(0n);
    return most > 1n
      ? app("*", k, parameter)
      : ite(app(">", k, zero), parameter, ite(app("<", k, zero), app("-", parameter), zero));
  }

  private linear(slope: bigint, negatives: boolean): Term {
    const { offset } = this.dimensions;
    const constant = this.vocabulary.constants ? this.unknown(negatives ? -offset : 0n, offset) : this.number(0n);
    return app("+", constant, ...this.vocabulary.parameters.map((v) => this.multiple(v, slope, negatives)));
  }

  private condition(): Term {
    const [form, zero, isEquation] = [this.linear(1n, true), this.number(0n), fresh("equation", Bool)];
    this.unknowns.push(isEquation);
    return ite(isEquation, eq(form, zero), app("<=", form, zero));
  }
}
