// Formulas that pass exactly through given points. A fit is a guess: it says nothing certain of any other point.
import { app, int } from "../build.js";
import { compile, type Compiled } from "../evaluation/compile.js";
import { operator } from "../operators.js";
import { bitVec, Int, Real, type Sort, type SortOf } from "../sort.js";
import { apply, literal, type Term, type Value, type Variable } from "../term.js";
import { abs, gcd, Rational } from "../values/rational.js";
import { BitBasis, solveModulo, solveRationals } from "./elimination.js";
import { fractionOf, isNumeric, Linear, ZERO } from "./linear.js";

/** What a function gives at one point. The inputs are in the order of its variables. */
export interface Sample {
  readonly inputs: readonly Value[];
  readonly output: Value;
}

const KNOBS = {
  /** Samples that a fit must pass through beyond those that determine it, or any data would fit. */
  spare: 2,
  /** The highest degree of a polynomial. */
  degree: 5,
  /** Unknown coefficients of one fit. Elimination takes their cube. */
  coefficients: 70,
  /** Bit-vector variables whose conjunctions are all tried: there is one for each subset. */
  conjoined: 6,
};

/**
 * The simplest formula of sort `result` that these methods find through the samples: a polynomial over Int, Real or
 * bit-vectors, a linear combination of bitwise terms, or an affine map of bits. Variables of other sorts are ignored.
 */
export function fitFormula(variables: readonly Variable[], result: Sort, samples: readonly Sample[]): Term | undefined {
  if (result.kind !== "BitVec") return fitPolynomial(variables, result, samples);
  const words = operandsFor(variables, result);
  return (
    fitPolynomial(variables, result, samples, 1) ??
    (words.length > KNOBS.conjoined ? undefined : fitCombination(conjunctions(words), variables, result, samples)) ??
    fitAffineBits(variables, result, samples) ??
    fitPolynomial(variables, result, samples)
  );
}

/** The polynomial of least degree through the samples. Over Int its coefficients may be fractions, as in n(n+1)/2. */
export function fitPolynomial(
  variables: readonly Variable[],
  result: Sort,
  samples: readonly Sample[],
  mostDegree: number = KNOBS.degree,
): Term | undefined {
  if (!isNumeric(result) && result.kind !== "BitVec") return undefined;
  const operands = operandsFor(variables, result);
  for (let degree = 0; degree <= mostDegree; degree++) {
    const features = monomials(operands, degree);
    if (features.length >= KNOBS.coefficients) break;
    const fit = fitCombination(features, variables, result, samples);
    if (fit) return fit;
  }
  return undefined;
}

/** The variables that a formula of this sort can compute with, converted to it. */
export function operandsFor(variables: readonly Variable[], result: Sort): Term[] {
  return variables.flatMap((v) => {
    if (v.sort.kind === "BitVec" && result.kind === "BitVec") return resized(v, result.width);
    return v.sort === result ? v : v.sort === Int && result === Real ? app("to_real", v) : [];
  });
}

/** The products of from one to `degree` operands, lowest degree first. */
export function monomials(operands: readonly Term[], degree: number): Term[] {
  const times = operands[0]?.sort.kind === "BitVec" ? "bvmul" : "*";
  let level = operands.map((term, first) => ({ term, first }));
  const all: Term[] = [];
  for (let reached = 0; reached < degree; reached++) {
    all.push(...level.map(({ term }) => term));
    level = operands.flatMap((operand, i) =>
      level.filter(({ first }) => first >= i).map(({ term }) => ({ term: app(times, operand, term), first: i })),
    );
  }
  return all;
}

/** Every bitwise function of the words is a linear combination of these and a constant. */
function conjunctions([first, ...rest]: readonly Term[]): Term[] {
  const others = rest.length > 0 ? conjunctions(rest) : [];
  return first ? [first, ...others, ...others.map((other) => app("bvand", first, other))] : [];
}

/** A constant plus multiples of the features, which are terms of sort `result` over the variables. */
export function fitCombination(
  features: readonly Term[],
  variables: readonly Variable[],
  result: Sort,
  samples: readonly Sample[],
  compiled = (feature: Term): Compiled => compile(feature, variables),
): Term | undefined {
  const columns = features.map(compiled);
  const rowOf = ({ inputs, output }: Sample): Value[] => [1n, ...columns.map((at) => at(inputs) ?? 0n), output];
  const isConfirmed = ({ rank }: { rank: number }): boolean => samples.length >= rank + KNOBS.spare;
  if (result.kind === "BitVec") {
    const solution = solveModulo(samples.map(rowOf) as bigint[][], features.length + 1, result.width);
    return solution && isConfirmed(solution) ? wordSum(solution.values, features, result) : undefined;
  }
  const equations = function* (): Generator<Rational[]> {
    for (const sample of samples) yield (rowOf(sample) as (bigint | Rational)[]).map(fractionOf);
  };
  const solution = solveRationals(equations(), features.length + 1);
  return solution && isConfirmed(solution) ? numberSum(solution.values, features, result) : undefined;
}

/** A constant, which comes first, plus multiples of the features. Over Int the sum is rounded down. */
export function numberSum(coefficients: readonly Rational[], features: readonly Term[], sort: Sort): Term {
  const lcm = (multiple: bigint, { denominator }: Rational): bigint =>
    (multiple * denominator) / gcd(multiple, denominator);
  const scale = Rational.of(sort === Int ? coefficients.slice(1).reduce(lcm, 1n) : 1n);
  const [constant, ...rest] = coefficients.map((k) => k.mul(scale));
  const varying = rest.reduce((sum, k, i) => sum.plus(Linear.of(features[i]).times(k)), Linear.constant(ZERO, sort));
  const sum = varying.withConstant(varying.constant.add(sort === Int ? Rational.of(constant.floor()) : constant));
  return scale.numerator === 1n ? sum.toTerm() : app("div", sum.toTerm(), int(scale.numerator));
}

function wordSum([constant, ...rest]: readonly bigint[], features: readonly Term[], sort: SortOf<"BitVec">): Term {
  const word = (n: bigint): Term => literal(BigInt.asUintN(sort.width, n), sort);
  const multiples = (sign: bigint): Term[] =>
    rest.flatMap((k, i) =>
      k * sign <= 0n ? [] : abs(k) === 1n ? features[i] : app("bvmul", word(abs(k)), features[i]),
    );
  const [first, ...added] = [...multiples(1n), ...(constant === 0n ? [] : [word(constant)])];
  const sum = added.reduce((left, right) => app("bvadd", left, right), first) as Term | undefined;
  const less = (left: Term | undefined, right: Term): Term => (left ? app("bvsub", left, right) : app("bvneg", right));
  return multiples(-1n).reduce<Term | undefined>(less, sum) ?? word(0n);
}

/**
 * A map in which each bit of the output is a parity of input bits, as in a permutation of bits, a Gray code or a CRC.
 * It takes a sample for each bit of the inputs, and is written as the xor of shifted and masked variables.
 */
export function fitAffineBits(
  variables: readonly Variable[],
  result: SortOf<"BitVec">,
  samples: readonly Sample[],
): Term | undefined {
  const widths = variables.map(({ sort }) => (sort.kind === "BitVec" ? sort.width : 0));
  const offsets = widths.map((_, i) => BigInt(widths.slice(0, i).reduce((sum, width) => sum + width, 1)));
  const packed = (inputs: readonly Value[]): bigint =>
    offsets.reduce((bits, offset, i) => (widths[i] > 0 ? bits | ((inputs[i] as bigint) << offset) : bits), 1n);
  const basis = new BitBasis();
  if (!samples.every(({ inputs, output }) => basis.add(packed(inputs), output as bigint))) return undefined;
  if (samples.length < basis.rank + KNOBS.spare) return undefined;
  const parts = variables.flatMap((v, i) => {
    const images = Array.from({ length: widths[i] }, (_, bit) => basis.imageOf(1n << (offsets[i] + BigInt(bit))));
    return widths[i] > 0 ? diagonals(v, images, result.width) : [];
  });
  const constant = basis.imageOf(1n);
  const [first, ...rest] = constant === 0n && parts.length > 0 ? parts : [...parts, literal(constant, result)];
  return rest.reduce((left, right) => app("bvxor", left, right), first);
}

/** For each distance by which bits of `word` move, the term that moves just those. `images` is where each bit goes. */
function diagonals(word: Term, images: readonly bigint[], width: number): Term[] {
  const wide = resized(word, Math.max(width, images.length));
  return Array.from({ length: images.length + width - 1 }, (_, i) => width - 1 - i).flatMap((distance) => {
    const moved = (bit: number): bigint => (1n << BigInt(bit)) << BigInt(distance);
    const mask = images.reduce((bits, image, bit) => bits | (image & moved(bit)), 0n);
    if (mask === 0n) return [];
    const by = literal(BigInt(Math.abs(distance)), wide.sort);
    const shifted = resized(distance === 0 ? wide : app(distance > 0 ? "bvshl" : "bvlshr", wide, by), width);
    const all = BigInt.asUintN(width, ((1n << BigInt(images.length)) - 1n) << BigInt(distance));
    return mask === all ? shifted : app("bvand", shifted, literal(mask, bitVec(width)));
  });
}

function resized(word: Term, width: number): Term {
  const own = (word.sort as SortOf<"BitVec">).width;
  if (own === width) return word;
  return own > width
    ? apply(operator("extract"), [word], [width - 1, 0])
    : apply(operator("zero_extend"), [word], [width - own]);
}
