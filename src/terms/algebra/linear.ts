import { app } from "../build.js";
import { Int, Real, type Sort } from "../sort.js";
import { isApply, literal, type Term } from "../term.js";
import { fold } from "../traverse.js";
import { abs, gcd, Rational } from "../values/rational.js";

export const ZERO = Rational.of(0n);
export const ONE = Rational.of(1n);

export function isNumeric(sort: Sort): boolean {
  return sort === Int || sort === Real;
}

export function signOf(x: Rational): number {
  return x.compare(ZERO);
}

/** An Int or Real value as a fraction. */
export function fractionOf(value: bigint | Rational): Rational {
  return typeof value === "bigint" ? Rational.of(value) : value;
}

/** For Int, `x` is whole. */
export function numeral(x: Rational, sort: Sort): Term {
  return literal(sort === Int ? x.numerator : x, sort);
}

const LINEAR_OPERATORS = new Set(["+", "-", "*", "/"]);

function linearOperands(term: Term): readonly Term[] {
  return term.kind === "apply" && !term.operator.member && LINEAR_OPERATORS.has(term.operator.name) ? term.args : [];
}

/** Whether the term itself is a power, a product of unknowns, or a division by what may be zero. */
export function isNonlinear(term: Term): boolean {
  if (term.kind !== "apply" || !isNumeric(term.sort)) return false;
  if (isApply(term, "*")) return term.args.filter((arg) => !Linear.of(arg).isConstant).length > 1;
  if (!["/", "div", "mod", "rem"].some((name) => isApply(term, name))) return isApply(term, "^");
  const divisors = term.args.slice(1).map((arg) => Linear.of(arg));
  return divisors.some(({ isConstant, constant }) => !isConstant || signOf(constant) === 0);
}

const forms = new WeakMap<Term, Linear>();

/** A constant plus multiples of factors: variables, and whatever else is not linear. No coefficient is zero. */
export class Linear {
  private constructor(
    readonly sort: Sort,
    readonly coefficients: ReadonlyMap<Term, Rational>,
    readonly constant: Rational,
  ) {}

  static constant(value: Rational, sort: Sort): Linear {
    return new Linear(sort, new Map(), value);
  }

  static of(root: Term): Linear {
    const combine = (term: Term, parts: Linear[]): Linear => {
      const form =
        forms.get(term) ?? Linear.combined(term, parts) ?? new Linear(term.sort, new Map([[term, ONE]]), ZERO);
      forms.set(term, form);
      return form;
    };
    return forms.get(root) ?? fold(root, combine, new Map(), (term) => (forms.has(term) ? [] : linearOperands(term)));
  }

  private static combined(term: Term, [first, ...rest]: Linear[]): Linear | undefined {
    if (term.kind === "literal") return Linear.constant(fractionOf(term.value as bigint | Rational), term.sort);
    if (term.kind !== "apply" || linearOperands(term).length === 0) return undefined;
    switch (term.operator.name) {
      case "+":
        return rest.reduce((sum, part) => sum.plus(part), first);
      case "-":
        return rest.length === 0 ? first.negated() : rest.reduce((sum, part) => sum.minus(part), first);
      case "*": {
        const [varying, ...others] = [first, ...rest].sort((a, b) => Number(a.isConstant) - Number(b.isConstant));
        return others.every((part) => part.isConstant)
          ? others.reduce((p, k) => p.times(k.constant), varying)
          : undefined;
      }
      default:
        if (!rest.every((part) => part.isConstant && signOf(part.constant) !== 0)) return undefined;
        return rest.reduce((quotient, k) => quotient.times(ONE.div(k.constant)), first);
    }
  }

  get isConstant(): boolean {
    return this.coefficients.size === 0;
  }

  /** The factors with their coefficients, in an order that depends on the factors alone. */
  get monomials(): [Term, Rational][] {
    return [...this.coefficients].sort(([a], [b]) => a.id - b.id);
  }

  /** The greatest number of which every coefficient is a whole multiple. There must be a factor. */
  get content(): Rational {
    const all = [...this.coefficients.values()];
    const denominator = all.reduce((lcm, k) => (lcm * k.denominator) / gcd(lcm, k.denominator), 1n);
    return Rational.of(abs(all.reduce((divisor, k) => gcd(divisor, k.numerator), 0n)), denominator);
  }

  plus(other: Linear): Linear {
    const coefficients = new Map(this.coefficients);
    for (const [factor, k] of other.coefficients) {
      const sum = k.add(coefficients.get(factor) ?? ZERO);
      if (signOf(sum) === 0) coefficients.delete(factor);
      else coefficients.set(factor, sum);
    }
    return new Linear(this.sort, coefficients, this.constant.add(other.constant));
  }

  minus(other: Linear): Linear {
    return this.plus(other.negated());
  }

  times(k: Rational): Linear {
    const scaled = signOf(k) === 0 ? [] : [...this.coefficients].map(([factor, c]) => [factor, c.mul(k)] as const);
    return new Linear(this.sort, new Map(scaled), this.constant.mul(k));
  }

  negated(): Linear {
    return this.times(ONE.neg());
  }

  withConstant(constant: Rational): Linear {
    return new Linear(this.sort, this.coefficients, constant);
  }

  /** The monomials that pass the test, with no constant. */
  filter(keep: (factor: Term, coefficient: Rational) => boolean): Linear {
    return new Linear(this.sort, new Map([...this.coefficients].filter(([factor, k]) => keep(factor, k))), ZERO);
  }

  /** Two sums with nothing negative in them, of which this is the difference. */
  sides(): [Linear, Linear] {
    const positive = this.filter((_, k) => signOf(k) > 0).withConstant(
      signOf(this.constant) > 0 ? this.constant : ZERO,
    );
    return [positive, positive.minus(this)];
  }

  /** The same term for the same form, and a short one. */
  toTerm(): Term {
    if (this.isConstant) return numeral(this.constant, this.sort);
    const [added, taken] = this.sides().map((side) => side.summands());
    const sum = (terms: Term[]): Term => (terms.length === 1 ? terms[0] : app("+", ...terms));
    if (taken.length === 0) return sum(added);
    return added.length === 0 ? app("-", sum(taken)) : app("-", sum(added), ...taken);
  }

  private summands(): Term[] {
    const multiples = this.monomials.map(([factor, k]) =>
      k.compare(ONE) === 0 ? factor : app("*", numeral(k, this.sort), factor),
    );
    return signOf(this.constant) === 0 ? multiples : [...multiples, numeral(this.constant, this.sort)];
  }
}
