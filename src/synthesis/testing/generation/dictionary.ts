// The values that a test singles out, with the likeliest to matter first.
import type { Scalar, Value } from "../../../terms/term.js";
import { Rational } from "../../../terms/values/rational.js";
import { neighbours, specialValues, valuesOfLiterals } from "../../../terms/values/special.js";
import { valueKey } from "../../../terms/values/values.js";
import type { Domain } from "../premises/domain.js";
import { interleave } from "../interleave.js";
import { isOrdered } from "../numbers.js";

const KNOBS = {
  /** So many literals rank above the sort's own special values. A table in the source would crowd those out. */
  leadingLiterals: 24,
  /** Whole numbers up to this one count as special. */
  small: 32,
  /** Round numbers are two digits times a power of ten up to this one. */
  roundExponent: 12,
};

/** The literals, then their neighbours, and then what runs of them may work out to, as 24 * 60 * 60 and 1 << 20 do. */
export function literalValues(domain: Domain, literals: readonly Scalar[]): Value[] {
  const { sort } = domain;
  const written = valuesOfLiterals(sort, literals);
  const near = written.flatMap((value) => neighbours(value, sort));
  return within(domain, [...written, ...near, ...valuesOfLiterals(sort, combinations(literals))]);
}

/** The literals, the ends of the range, small numbers, powers of ten and two, and the neighbours of those. */
export function rankedValues(domain: Domain, literals: readonly Scalar[]): Value[] {
  const { sort, range } = domain;
  const rest = specialValues(sort, literals);
  if (!isOrdered(sort)) return within(domain, rest);
  const leading = valuesOfLiterals(sort, literals).slice(0, Math.min(literals.length, KNOBS.leadingLiterals));
  const small = series(KNOBS.small + 1, BigInt);
  const [tens, twos] = [series(18, (k) => 10n ** BigInt(k + 1)), series(60, (k) => 32n << BigInt(k))];
  const wide = sort.kind === "BitVec" ? [1n << BigInt(sort.width - 1)] : [];
  const powers = [...wide, ...interleave([tens, twos].map((values) => ({ weight: 1, values })))];
  const common = interleave([
    { weight: 3, values: small },
    { weight: 4, values: powers },
    { weight: 1, values: powers.map((n) => n - 1n) },
    { weight: 1, values: small.slice(1).flatMap((n, k) => [-n, -powers[k]]) },
  ]);
  const ends = [range.low, range.high].filter((end) => end !== undefined);
  return within(domain, [...leading, ...[...ends, ...common].flatMap((x) => only(domain, x)), ...rest]);
}

/** Such as 250,000 and 0.75. */
export function roundValues(domain: Domain): Value[] {
  if (!isOrdered(domain.sort)) return [];
  const exponents = [...series(KNOBS.roundExponent + 1, Number), ...(domain.sort.kind === "Real" ? [-1, -2] : [])];
  const digits = series(99, (k) => k + 1).sort((a, b) => Number(a > 9 && a % 5 > 0) - Number(b > 9 && b % 5 > 0));
  return within(
    domain,
    digits.flatMap((m) => exponents.flatMap((k) => only(domain, Rational.parse(`${m}e${k}`)))),
  );
}

function combinations(literals: readonly Scalar[]): Scalar[] {
  return literals.slice(0, KNOBS.leadingLiterals ** 2).flatMap((a, i): Scalar[] => {
    const [b, c] = literals.slice(i + 1, i + 3);
    if (typeof a === "string" && typeof b === "string") return [a + b];
    if (typeof a !== "bigint" || typeof b !== "bigint") return [];
    const powers = b >= 0n && b <= 64n ? [a ** b, a << b] : [];
    return [a * b, a + b, a - b, a * b * b, ...powers, ...(typeof c === "bigint" ? [a * b * c] : [])];
  });
}

/** The number itself as a value of the domain's sort, without its negative. */
function only({ sort }: Domain, x: Scalar): Value[] {
  return valuesOfLiterals(sort, [x]).slice(0, 1);
}

function series<T>(length: number, item: (k: number) => T): T[] {
  return Array.from({ length }, (_, k) => item(k));
}

function within(domain: Domain, values: readonly Value[]): Value[] {
  return [...new Map(values.filter((value) => domain.contains(value)).map((v) => [valueKey(v), v])).values()];
}
