// Weighted sums of bits, digits or numbers, perhaps modulo something: counts, checksums, linear congruential generators.
// A result may also be two such sums side by side, as those of Fletcher and Adler are.
import { app, int, ite } from "../../../../terms/build.js";
import type { Term } from "../../../../terms/term.js";
import { abs, bitLength, gcd } from "../../../../terms/values/rational.js";
import type { Sampler } from "../sampler.js";
import { asResult, bitsIn, isSet, joined, ones, slice, toWord, word } from "../words.js";
import { CORNERS, varies, type Family } from "./family.js";

const KNOBS = {
  /** Random points, from which the modulus follows. Each halves the chance of taking a multiple for it. */
  spare: 6,
};

/** Some adjacent bits of the result. With no width, it is all the bits from `low` up. */
interface Field {
  readonly low: number;
  readonly width?: number;
}

/** offset + (constant + Σ weights[i] · axis i) mod modulus. A modulus of 0 is none. */
interface Sum {
  readonly weights: readonly bigint[];
  readonly constant: bigint;
  readonly modulus: bigint;
  readonly offset: bigint;
}

export const sums: Family = {
  suits: ({ result, variables }) =>
    (result.kind === "Int" || result.kind === "BitVec") && variables.every(({ sort }) => sort.kind !== "Real"),

  async screen(sampler) {
    const outputs = await sampler.ask(sampler.cube());
    const isAffine = (y: readonly bigint[]): boolean =>
      modulusFor(
        CORNERS.map(([both, a, b]) => y[both] - y[a] - y[b] + y[0]),
        y,
      ) !== undefined;
    return (
      varies(outputs) &&
      layouts(sampler).some((fields) => fields.every((field) => isAffine(outputs.map((n) => cut(n, field)))))
    );
  },

  async fit(sampler) {
    const { points, steps } = sampler.star();
    const star = await sampler.ask(points);
    const missing = Math.max(points.length + 7 + KNOBS.spare - sampler.samples.length, 0);
    if (!star || !(await sampler.ask(Array.from({ length: missing }, () => sampler.draw())))) return undefined;
    for (const fields of layouts(sampler)) {
      const parts = fields.map((field) => sumFor(field, sampler, star, steps));
      if (parts.every((part) => part !== undefined)) return { body: bodyOf(parts, fields, sampler) };
    }
    return undefined;
  },
};

/** The whole result, or its two halves. */
function layouts({ view, samples }: Sampler): Field[][] {
  const outputs = samples.map(({ output }) => output as bigint);
  if (outputs.some((output) => output < 0n)) return [[{ low: 0 }]];
  const width =
    bitsIn({ sort: view.result }) || 2 ** Math.ceil(Math.log2(bitLength(outputs.reduce((a, b) => a | b, 1n))));
  const half = width >> 1;
  return width < 8 ? [[{ low: 0 }]] : [[{ low: 0 }], [{ low: 0, width: half }, { low: half }]];
}

function cut(output: bigint, { low, width }: Field): bigint {
  return width === undefined ? output >> BigInt(low) : (output >> BigInt(low)) & ones(width);
}

/** What divides all the errors of a sum, if the values could all be remainders of that. */
function modulusFor(errors: readonly bigint[], values: readonly bigint[]): bigint | undefined {
  const modulus = abs(errors.reduce(gcd, 0n));
  return modulus === 0n || values.every((a) => values.every((b) => a - b < modulus)) ? modulus : undefined;
}

function sumFor(
  field: Field,
  { samples, axes, base }: Sampler,
  star: readonly bigint[],
  steps: readonly bigint[],
): Sum | undefined {
  const [origin, ...neighbours] = star.map((output) => cut(output, field));
  const weights = neighbours.map((output, i) => (output - origin) * steps[i]);
  const weighed = (point: readonly bigint[]): bigint =>
    axes.reduce(
      (sum, { coordinate, bit }, i) =>
        sum + weights[i] * (bit === undefined ? point[coordinate] : (point[coordinate] >> BigInt(bit)) & 1n),
      0n,
    );
  const constant = origin - weighed(base);
  const values = samples.map(({ output }) => cut(output as bigint, field));
  const modulus = modulusFor(
    samples.map(({ inputs }, i) => constant + weighed(inputs as bigint[]) - values[i]),
    values,
  );
  if (!modulus) return modulus === 0n ? { weights, constant, modulus, offset: 0n } : undefined;
  const [least, most] = [values.reduce((a, b) => (a < b ? a : b)), values.reduce((a, b) => (a > b ? a : b))];
  // Remainders count from 0, or from 1, or about 0 as signed words do.
  const offset = [0n, 1n, -modulus / 2n, least].find((n) => n <= least && most < n + modulus) as bigint;
  const reduced = (n: bigint): bigint => ((n % modulus) + modulus) % modulus;
  return { weights: weights.map(reduced), constant: reduced(constant - offset), modulus, offset };
}

function bodyOf(parts: readonly Sum[], fields: readonly Field[], sampler: Sampler): Term {
  const { kind, result } = sampler.view;
  const isPlain = parts.length === 1 && parts[0].modulus === 0n;
  const hasSign = sampler.samples.some(({ output }) => (output as bigint) < 0n);
  if (kind !== "words" || (result.kind === "Int" && (isPlain || hasSign))) {
    const scaled = parts.map((part, i) => times(1n << BigInt(fields[i].low), integerSum(part, sampler)));
    return asResult(joined("+", scaled, int(0)), result);
  }
  const top = bitsIn({ sort: result }) - fields[fields.length - 1].low;
  const widths = parts.map(
    (part, i) => fields[i].width ?? (result.kind === "BitVec" ? top : bitLength(ceilingOf(part) | 1n)),
  );
  const words = parts.map((part, i) => wordSum(part, widths[i], sampler));
  return asResult(joined("concat", words.toReversed(), words[0]), result);
}

/** The most that a sum of bits can be. */
function ceilingOf({ weights, constant, modulus, offset }: Sum): bigint {
  return modulus ? modulus - 1n + offset : weights.reduce((sum, weight) => sum + abs(weight), abs(constant));
}

function times(factor: bigint, term: Term): Term {
  return factor === 1n ? term : app("*", int(factor), term);
}

function integerSum({ weights, constant, modulus, offset }: Sum, { axes, view }: Sampler): Term {
  const multiples = axes.flatMap(({ coordinate, bit }, i) => {
    const variable = view.variables[coordinate];
    if (weights[i] === 0n) return [];
    return bit === undefined ? times(weights[i], variable) : ite(isSet(variable, bit), int(weights[i]), int(0));
  });
  const sum = joined("+", constant === 0n ? multiples : [...multiples, int(constant)], int(0));
  const remainder = modulus ? app("mod", sum, int(modulus)) : sum;
  return offset === 0n ? remainder : app("+", remainder, int(offset));
}

/** A run of bits of which each weighs twice the last, and so a number that has the weight of its first bit. */
interface Run {
  readonly coordinate: number;
  readonly low: number;
  readonly weight: bigint;
  width: number;
}

function runsOf({ weights, modulus }: Sum, { axes }: Sampler): Run[] {
  const runs: Run[] = [];
  for (const [i, { coordinate, bit = 0 }] of axes.entries()) {
    const last = runs.at(-1);
    const excess =
      last?.coordinate === coordinate && last.low + last.width === bit
        ? (last.weight << BigInt(last.width)) - weights[i]
        : undefined;
    // Modulo 255 the weights go on doubling from one byte to the next, but adding the bytes is easier than dividing.
    const hasWrapped = last !== undefined && last.width >= bitLength(modulus) && modulus > 0n && weights[i] !== 0n;
    if (last && excess !== undefined && (modulus ? excess % modulus : excess) === 0n && !hasWrapped) last.width++;
    else if (weights[i] !== 0n) runs.push({ coordinate, low: bit, width: 1, weight: weights[i] });
  }
  return runs;
}

function wordSum(sum: Sum, width: number, sampler: Sampler): Term {
  const { modulus, offset } = sum;
  const wraps = (modulus & (modulus - 1n)) === 0n;
  // A weight just below the modulus is a small negative one, and adding the run's complement is easier than multiplying.
  const runs = runsOf(sum, sampler).map((run) => {
    const isNegated = !wraps && 2n * run.weight > modulus;
    return { ...run, isNegated, weight: isNegated ? modulus - run.weight : run.weight };
  });
  const constant = runs
    .filter(({ isNegated }) => isNegated)
    .reduce((total, run) => (total + (modulus - run.weight) * ones(run.width)) % modulus, sum.constant);
  const largest = runs.reduce((total, run) => total + run.weight * ones(run.width), constant);
  const inner = modulus === 0n ? width : wraps ? Math.max(bitLength(modulus) - 1, 1) : bitLength(largest | modulus);
  const multiples = runs.map(({ coordinate, low, width: count, weight, isNegated }) => {
    const bits = slice(sampler.view.variables[coordinate], low, count);
    const number = toWord(isNegated ? app("bvnot", bits) : bits, inner);
    return weight === 1n ? number : app("bvmul", word(weight, inner), number);
  });
  const total = joined("bvadd", constant === 0n ? multiples : [...multiples, word(constant, inner)], word(0n, inner));
  const remainder = toWord(wraps ? total : app("bvurem", total, word(modulus, inner)), width);
  return offset === 0n ? remainder : app("bvadd", remainder, word(offset, width));
}
