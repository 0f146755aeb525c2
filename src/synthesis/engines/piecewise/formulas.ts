// The formula of one piece: a polynomial, exact or within a tolerance, or a staircase.
import {
  magnitude,
  middle,
  roundest,
  solveWithin,
  tidiest,
  type Band,
  type Choice,
} from "../../../terms/algebra/approximation.js";
import { fitCombination, monomials, numberSum } from "../../../terms/algebra/fitting.js";
import { fractionOf, isNumeric, Linear, numeral, ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { app } from "../../../terms/build.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Int, Real, type Sort } from "../../../terms/sort.js";
import { valueTerm, type Term } from "../../../terms/term.js";
import { gcd, Rational } from "../../../terms/values/rational.js";
import { KNOBS } from "./knobs.js";
import { accepts, type Observation, type Point } from "./reference.js";

export interface Formula {
  readonly term: Term;
  /** For a staircase: the whole number in it that goes up in steps. */
  readonly steps?: Term;
}

const HALF = Rational.of(1n, 2n);
/** A number that is rounded down to k is at most k + 1 less this. */
const HAIR = Rational.of(1n, 10n ** 12n);

export function converted(term: Term, sort: Sort): Term {
  return term.sort === sort ? term : app(sort === Real ? "to_real" : "to_int", term);
}

/** Fits formulas for one function to observations. */
export class Fitter {
  private readonly compiled = new Map<Term, Compiled>();

  /** `literals` are the numbers that the oracle's source or the specification mentions. */
  constructor(
    private readonly fun: SynthFun,
    readonly literals: readonly Rational[] = [],
  ) {}

  at(term: Term): Compiled {
    const at = this.compiled.get(term) ?? compile(term, this.fun.parameters);
    this.compiled.set(term, at);
    return at;
  }

  explains(term: Term, observation: Observation): boolean {
    return accepts(observation, this.at(term)(observation.inputs));
  }

  /** The simplest formula over the operands, which are numbers, that explains the observations. */
  fit(observations: readonly Observation[], operands: readonly Term[], degree: number): Formula | undefined {
    const { result } = this.fun;
    const constant = valueTerm(observations[0].output, result);
    if (!observations[0].tolerance && observations.every((o) => accepts(o, observations[0].output)))
      return { term: constant };
    if (!isNumeric(result)) return undefined;
    const usable = operands
      .filter(({ sort }) => sort === Int || result === Real)
      .map((operand) => converted(operand, result));
    // Any three values lie on a parabola, so a power counts only where its operand has more values than it needs.
    const counts = usable.map(
      (operand) => new Set(observations.map(({ inputs }) => `${this.at(operand)(inputs)}`)).size,
    );
    const isShown = (feature: Term): boolean =>
      usable.every((operand, i) => powerOf(operand, feature) <= Math.max(counts[i] - 2, 0));
    for (let reached = 0; reached <= degree; reached++) {
      const term = this.polynomial(observations, monomials(usable, reached).filter(isShown));
      if (term) return { term };
    }
    const sort = operands.every((operand) => operand.sort === Int) ? Int : Real;
    const inner = operands.map((operand) => converted(operand, sort));
    for (let reached = 1; reached <= KNOBS.degree.rounded; reached++) {
      for (const base of reached === 1 && inner.length === 1 ? this.slopes(observations, usable) : [undefined]) {
        const staircase = this.staircase(observations, monomials(inner, reached), base);
        if (staircase) return staircase;
      }
    }
    return undefined;
  }

  /** The coefficients, constant first, of a sum of the features that lies in each range. */
  within(
    features: readonly Term[],
    ranges: readonly (Omit<Band, "coefficients"> & { inputs: Point })[],
    choose?: Choice,
  ): Rational[] | undefined {
    if (ranges.length < features.length + 3) return undefined;
    const bands = ranges.map((range) => ({
      ...range,
      coefficients: [ONE, ...features.map((f) => this.number(f, range.inputs))],
    }));
    return solveWithin(bands, choose);
  }

  number(term: Term, point: Point): Rational {
    return fractionOf((this.at(term)(point) ?? 0n) as bigint | Rational);
  }

  /** Where there is a tolerance, a formula that is off by no more than doubles are is likely the oracle's own. */
  private polynomial(observations: readonly Observation[], features: readonly Term[]): Term | undefined {
    const { parameters, result } = this.fun;
    if (observations.length < features.length + 3) return undefined;
    if (result === Int || observations.every(({ tolerance }) => !tolerance)) {
      const exact = fitCombination(features, parameters, result, observations, (feature) => this.at(feature));
      // A polynomial that is whole at whole numbers has no other denominators than the factorial of its degree.
      const divisor = exact && operatorName(exact) === "div" ? Linear.of(operandsOf(exact)[1]).constant.numerator : 1n;
      if (exact || !observations[0].tolerance) return 120n % divisor === 0n ? exact : undefined;
    }
    const centres = observations.map(({ output }) => fractionOf(output as bigint | Rational));
    const largest = centres.map(magnitude).reduce((a, b) => (a.compare(b) > 0 ? a : b));
    const noise = Rational.of(largest.floor() + 1n, KNOBS.noise);
    const fit = (radiusOf: (tolerance: Rational) => Rational): Term | undefined => {
      const ranges = observations.map(({ inputs, tolerance = ZERO }, i) => ({
        inputs,
        centre: centres[i],
        radius: radiusOf(tolerance),
      }));
      const coefficients = this.within(features, ranges);
      const term = coefficients && numberSum(coefficients, features, result);
      return term && observations.every((observation) => this.explains(term, observation)) ? term : undefined;
    };
    const loose = fit((tolerance) => tolerance);
    return loose && (fit((tolerance) => (tolerance.compare(noise) < 0 ? tolerance : noise)) ?? loose);
  }

  /** What a staircase may be tilted by: nothing, or a multiple of the operand that many neighbours differ by. */
  private slopes(observations: readonly Observation[], [operand]: readonly Term[]): (Term | undefined)[] {
    if (!operand) return [undefined];
    const points = observations.map((observation) => [
      this.number(operand, observation.inputs),
      plainOutput(observation),
    ]);
    points.sort(([a], [b]) => a.compare(b));
    const counts = new Map<Term, number>();
    for (const [i, [x, y]] of points.slice(1).entries()) {
      const slope = x.compare(points[i][0]) === 0 ? ZERO : y.sub(points[i][1]).div(x.sub(points[i][0]));
      if (signOf(slope) === 0 || (operand.sort === Int && slope.denominator !== 1n)) continue;
      const base = Linear.of(operand).times(slope).toTerm();
      counts.set(base, (counts.get(base) ?? 0) + 1);
    }
    const commonest = [...counts]
      .filter(([, count]) => count > 1)
      .sort(([, a], [, b]) => b - a)
      .slice(0, 2);
    const steepness = (base: Term): Rational => Linear.of(base).content;
    return [undefined, ...commonest.map(([base]) => base).sort((a, b) => steepness(a).compare(steepness(b)))];
  }

  /** base + offset + rise · ⌊a sum of the features⌋ */
  private staircase(observations: readonly Observation[], features: readonly Term[], base?: Term): Formula | undefined {
    const rests = observations.map((observation) =>
      plainOutput(observation).sub(base ? this.number(base, observation.inputs) : ZERO),
    );
    if (new Set(rests.map(String)).size < KNOBS.levels) return undefined;
    const step = rests.map((rest) => rest.sub(rests[0])).reduce(commonMeasure);
    const isWhole = features[0].sort === Int;
    // Over Real, rounding up is rounding down only of the opposite.
    const rises = isWhole
      ? [base && signOf(Linear.of(base).monomials[0][1]) > 0 ? step.neg() : step]
      : [step, step.neg()];
    const found = rises.flatMap((rise) => {
      const offset = rests[0].sub(rise.mul(Rational.of(rests[0].div(rise).floor())));
      const ranges = observations.map(({ inputs }, i) => ({
        inputs,
        centre: rests[i].sub(offset).div(rise).add(HALF).sub(HAIR),
        radius: HALF.sub(HAIR),
      }));
      const [constant, ...slopes] = this.within(features, ranges, isWhole ? wholeOffset : tidiest) ?? [];
      if (!constant) return [];
      const carried = Rational.of(base || rise.compare(ONE) !== 0 ? constant.floor() : 0n);
      const steps = converted(numberSum([constant.sub(carried), ...slopes], features, features[0].sort), Int);
      const term = this.written(steps, rise, offset.add(rise.mul(carried)), base);
      const digits = `${constant.sub(carried)}`.length;
      return observations.every((observation) => this.explains(term, observation)) ? { term, steps, digits } : [];
    });
    return found.sort((a, b) => a.digits - b.digits).at(0);
  }

  /** A tilt that cancels the steps in the long run leaves a remainder. */
  private written(steps: Term, rise: Rational, offset: Rational, base?: Term): Term {
    const { result } = this.fun;
    const rest = Linear.of(base ?? numeral(ZERO, result)).plus(Linear.constant(offset, result));
    const [dividend, divisor] = operatorName(steps) === "div" && result === Int ? operandsOf(steps) : [];
    const scale = divisor && rise.div(Linear.of(divisor).constant);
    const left = scale?.denominator === 1n ? rest.plus(Linear.of(dividend).times(scale)) : undefined;
    if (left?.isConstant) return left.minus(Linear.of(app("mod", dividend, divisor)).times(scale)).toTerm();
    return rest.plus(Linear.of(converted(steps, result)).times(rise)).toTerm();
  }
}

/** An output without the noise that doubles have. */
function plainOutput({ output, tolerance = ZERO }: Observation): Rational {
  const exact = fractionOf(output as bigint | Rational);
  return roundest(exact.sub(tolerance), exact.add(tolerance));
}

function powerOf(operand: Term, monomial: Term): number {
  if (monomial === operand || operatorName(monomial) !== "*") return Number(monomial === operand);
  return operandsOf(monomial).reduce((sum, factor) => sum + powerOf(operand, factor), 0);
}

/** The greatest number of which both are whole multiples. */
function commonMeasure(a: Rational, b: Rational): Rational {
  return Rational.of(gcd(a.numerator * b.denominator, b.numerator * a.denominator), a.denominator * b.denominator);
}

/** Rounding down, up or to the nearest if one of those fits, and otherwise the middle, so that a wrong guess halves the range. */
const wholeOffset: Choice = (low, high, slopes) => {
  const unit = slopes.reduce(commonMeasure, ONE);
  const [least, most] = [low.div(unit).floor(), high.div(unit).floor()].map((n) => unit.mul(Rational.of(n)));
  const whole = Rational.of(high.floor());
  const usual = [whole, whole.add(ONE).sub(unit), whole.sub(unit), whole.add(HALF), whole.sub(HALF)];
  return usual.find((x) => x.compare(least) >= 0 && x.compare(high) <= 0) ?? middle(least, most);
};
