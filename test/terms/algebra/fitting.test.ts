import { describe, expect, it } from "vitest";
import { Random } from "../../../src/support/random.js";
import { fitFormula, type Sample } from "../../../src/terms/algebra/fitting.js";
import { compile } from "../../../src/terms/evaluation/compile.js";
import { printTerm } from "../../../src/terms/printing/print.js";
import { bitVec, Int, Real, type Sort } from "../../../src/terms/sort.js";
import { variable, type Value } from "../../../src/terms/term.js";
import { Rational } from "../../../src/terms/values/rational.js";
import { randomValue } from "../../../src/terms/values/values.js";

type Target = (...inputs: never[]) => Value;

function fitted(sorts: readonly Sort[], result: Sort, target: Target, count: number) {
  const random = new Random(1);
  const variables = sorts.map((sort, i) => variable("xyz"[i], sort));
  const draw = (): Sample => {
    const inputs = sorts.map((sort) => (sort.kind === "BitVec" ? random.bits(sort.width) : randomValue(sort, random)));
    const output = target(...(inputs as never[]));
    return { inputs, output: result.kind === "BitVec" ? BigInt.asUintN(result.width, output as bigint) : output };
  };
  const term = fitFormula(variables, result, Array.from({ length: count }, draw));
  return { term, variables, unseen: Array.from({ length: 50 }, draw) };
}

const [byte, word, long] = [8, 32, 64].map(bitVec);

describe("fitting", () => {
  it.each<[string, Sort[], Sort, Target, number]>([
    ["a constant", [Int], Int, () => 7n, 3],
    ["a quadratic", [Int, Int], Int, (x: bigint, y: bigint) => 3n * x * x + 2n * x * y - 7n, 8],
    ["a sum of squares", [Int], Int, (n: bigint) => (n * (n + 1n) * (2n * n + 1n)) / 6n, 8],
    ["a line", [Real, Int], Real, (x: Rational, n: bigint) => x.mul(Rational.of(9n, 5n)).add(Rational.of(n)), 5],
    ["a congruential generator", [word], word, (x: bigint) => 1664525n * x + 1013904223n, 8],
    ["a cubic of words", [long, long], long, (x: bigint, y: bigint) => x * x * y - 5n * y, 30],
    [
      "mixed Boolean arithmetic",
      [word, word, word],
      word,
      (x: bigint, y: bigint, z: bigint) => 3n * (x ^ y) - (z | ~x),
      24,
    ],
    ["a xorshift", [word], word, (x: bigint) => x ^ (x << 13n) ^ (x >> 17n) ^ 0x55n, 50],
    ["a fold into a byte", [word, byte], byte, (x: bigint, k: bigint) => x ^ (x >> 24n) ^ (k << 1n), 60],
  ])("finds %s, which holds at unseen points", (_, sorts, result, target, count) => {
    const { term, variables, unseen } = fitted(sorts, result, target, count);
    const at = compile(term!, variables);
    expect(unseen.map(({ inputs }) => at(inputs))).toEqual(unseen.map(({ output }) => output));
  });

  it("writes no more than it needs", () => {
    const rotation = fitted([byte], byte, (x: bigint) => (x << 3n) | (x >> 5n), 20);
    expect(printTerm(rotation.term!)).toBe("(bvxor (bvshl x #x03) (bvlshr x #x05))");
    expect(printTerm(fitted([Int, Int], Int, (_: bigint, y: bigint) => 2n * y + 5n, 9).term!)).toBe("(+ (* 2 y) 5)");
  });

  it("finds nothing where no sample is left to confirm it, or no formula of its kinds fits", () => {
    expect(fitted([Int], Int, (x: bigint) => 2n * x, 3).term).toBeUndefined();
    expect(fitted([Int], Int, (x: bigint) => x % 7n, 40).term).toBeUndefined();
    expect(fitted([word, word], word, (x: bigint, y: bigint) => x / (y | 1n), 100).term).toBeUndefined();
  });
});
