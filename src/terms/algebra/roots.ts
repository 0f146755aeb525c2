// Where the real roots of a polynomial lie, so that an algebraic number can be shown as a decimal.
import { isApply, type Term } from "../term.js";
import { fold } from "../traverse.js";
import { Rational } from "../values/rational.js";

/** Coefficients, from the constant up. The last is not zero. */
type Polynomial = readonly Rational[];

const [ZERO, ONE, TWO] = [0n, 1n, 2n].map((n) => Rational.of(n));
const HIGHEST_DEGREE = 40;
/** Each halves the interval. */
const BISECTIONS = 200;

/** The value of a `root-obj`, nearly. Undefined for any other term, and if there is no such root. */
export function nearRoot(term: Term): number | undefined {
  if (!isApply(term, "root-obj") || term.args[1].kind !== "literal") return undefined;
  const [p, rank] = [polynomialOf(term.args[0]), Number(term.args[1].value)];
  if (!p || p.length < 2) return undefined;
  const chain = sturmChain(p);
  // Cauchy's bound.
  let high = p.map((k) => k.div(p[p.length - 1])).reduce((sum, k) => sum.add(k.numerator < 0n ? k.neg() : k), ONE);
  let low = high.neg();
  const first = signChanges(chain, low);
  if (rank < 1 || first - signChanges(chain, high) < rank) return undefined;
  for (let i = 0; i < BISECTIONS && low.toNumber() !== high.toNumber(); i++) {
    const middle = low.add(high).div(TWO);
    [low, high] = first - signChanges(chain, middle) >= rank ? [low, middle] : [middle, high];
  }
  return high.toNumber();
}

function polynomialOf(root: Term): Polynomial | undefined {
  return fold<Polynomial | undefined>(root, (term, parts) => {
    if (term.kind === "literal") return trimmed([Rational.of(term.value as bigint)]);
    if (term.kind !== "apply" || !parts.every((part) => part !== undefined)) return undefined;
    const negated = (p: Polynomial): Polynomial => p.map((k) => k.neg());
    const exponent = Number(parts.at(1)?.at(0)?.numerator);
    switch (term.operator.name) {
      case "|x|":
        return [ZERO, ONE];
      case "+":
        return parts.reduce(sum);
      case "-":
        return parts.length === 1 ? negated(parts[0]) : parts.reduce((p, q) => sum(p, negated(q)));
      case "*":
        return parts.reduce(product);
      case "^":
        return parts[1].length === 1 &&
          exponent > 0 &&
          exponent * (parts[0].length - 1) <= HIGHEST_DEGREE &&
          exponent <= HIGHEST_DEGREE
          ? Array<Polynomial>(exponent).fill(parts[0]).reduce(product)
          : undefined;
      default:
        return undefined;
    }
  });
}

function trimmed(p: Polynomial): Polynomial {
  return p.slice(0, p.findLastIndex((k) => k.numerator !== 0n) + 1);
}

function sum(p: Polynomial, q: Polynomial): Polynomial {
  return trimmed(Array.from({ length: Math.max(p.length, q.length) }, (_, i) => (p[i] ?? ZERO).add(q[i] ?? ZERO)));
}

function shifted(p: Polynomial, places: number, factor: Rational): Polynomial {
  return [...Array<Rational>(places).fill(ZERO), ...p.map((k) => k.mul(factor))];
}

function product(p: Polynomial, q: Polynomial): Polynomial {
  return p.reduce<Polynomial>((total, k, i) => sum(total, shifted(q, i, k)), []);
}

/** p, its derivative, and then each negated remainder of the two before. */
function sturmChain(p: Polynomial): Polynomial[] {
  const chain = [p, p.slice(1).map((k, i) => k.mul(Rational.of(BigInt(i + 1))))];
  for (;;) {
    const divisor = chain[chain.length - 1];
    let rest = chain[chain.length - 2];
    while (rest.length >= divisor.length) {
      const factor = rest[rest.length - 1].div(divisor[divisor.length - 1]);
      rest = sum(rest, shifted(divisor, rest.length - divisor.length, factor.neg()));
    }
    if (rest.length === 0) return chain;
    chain.push(rest.map((k) => k.neg()));
  }
}

function signChanges(chain: readonly Polynomial[], x: Rational): number {
  const values = chain.map((p) => p.reduceRight((value, k) => value.mul(x).add(k), ZERO).numerator);
  const signs = values.filter((value) => value !== 0n).map((value) => value > 0n);
  return signs.filter((sign, i) => i > 0 && sign !== signs[i - 1]).length;
}
