import { EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { BUILTINS } from "../../../src/oracles/runners/builtins/catalogue.js";
import { isPrime } from "../../../src/oracles/runners/builtins/integers.js";
import { isStable, spectralRadius } from "../../../src/oracles/runners/builtins/matrices.js";
import { Random } from "../../../src/support/random.js";
import { Rational } from "../../../src/terms/values/rational.js";
import { Desk, failure } from "../desk.js";

// With noExec, a program of the same name on PATH does not come first.
const desk = new Desk({ noExec: true });

describe("built-ins", () => {
  it.each([
    ["isprime", "(- 7)", "false"],
    ["isprime", "3215031751", "false"],
    ["isprime", "318665857834031151167461", "false"],
    ["isprime", "170141183460469231731687303715884105727", "true"],
    ["issquare", "0", "true"],
    ["issquare", "(- 4)", "false"],
    ["issquare", "(* 12345678901234567891 12345678901234567891)", "true"],
    ["issquare", "(* 12345678901234567890 12345678901234567892)", "false"],
    ["istriangle", "5050", "true"],
    ["istriangle", "5051", "false"],
    ["isstable", "0.0,1.0,(- 1.0),0.0", "false"],
    ["isstable", "0.0,1.0,(- 0.99999999999999999999),0.0", "true"],
    ["isstable", "(- 5.0),0.0,0.0,0.5", "false"],
    ["spectral-radius", "0.0,2.0,0.0,0.0,0.0,2.0,2.0,0.0,0.0", "2.0"],
    ["spectral-radius", "1.0,1.0,0.0,1.0", "1.0"],
    ["spectral-radius", "0.0,7.0,0.0,0.0", "0.0"],
  ])("%s of %s is %s", async (name, inputs, result) => {
    const sorts = inputs.includes(",") ? inputs.split(",").map(() => "Real") : ["Int"];
    const text = `(declare-oracle-fun ${name} (${sorts.join(" ")}) ${result.includes(".") ? "Real" : "Bool"})`;
    expect(await (await desk.declare(text)).ask(...inputs.split(","))).toBe(result);
  });

  it("can be declared as their help says, and refuse other inputs", async () => {
    for (const [name, { usage }] of Object.entries(BUILTINS)) {
      expect((await desk.declare(usage)).oracles).toHaveLength(1);
      expect(
        (await failure(async () => await desk.declare(`(declare-oracle-fun g (Int Int) Bool ${name})`))).hint,
      ).toContain(usage);
    }
  });

  it("agree with trial division", () => {
    const numbers = Array.from({ length: 12_000 }, (_, n) => n);
    const divides = (n: number) => numbers.slice(2, Math.floor(Math.sqrt(n)) + 1).some((d) => n % d === 0);
    expect(numbers.filter((n) => isPrime(BigInt(n)) !== (n > 1 && !divides(n)))).toEqual([]);
  });

  it("agree with the QR algorithm on random matrices", () => {
    const random = new Random(5);
    for (let i = 0; i < 200; i++) {
      const length = 1 + (i % 6);
      const entry = () => ((random.float() - 0.5) * 3.4) / Math.sqrt(length);
      const matrix = Array.from({ length }, () => Array.from({ length }, entry));
      const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
      const radius = Math.max(...realEigenvalues.map((re, k) => Math.hypot(re, imaginaryEigenvalues[k])));
      expect(spectralRadius(matrix)).toBeCloseTo(radius, 9);
      expect(isStable(matrix.map((row) => row.map(Rational.fromNumber)))).toBe(radius < 1);
    }
  });
});
