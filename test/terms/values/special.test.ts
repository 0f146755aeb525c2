import { describe, expect, it } from "vitest";
import { bitVec, Bool, Float32, Int, Real, Str } from "../../../src/terms/sort.js";
import { Rational } from "../../../src/terms/values/rational.js";
import { specialValues } from "../../../src/terms/values/special.js";
import { valueKey } from "../../../src/terms/values/values.js";

describe("special values", () => {
  it("start with the literals, their negatives and their neighbours", () => {
    expect(specialValues(Int, [777n, "text"]).slice(0, 7)).toEqual([777n, -777n, 776n, 778n, -778n, -776n, 0n]);
    expect(specialValues(Str, [5n, "gold"]).slice(0, 4)).toEqual(["gold", "gol", "golda", ""]);
  });

  it("include the powers of two and ten with their neighbours", () => {
    expect(specialValues(Int)).toEqual(expect.arrayContaining([999_999n, 1_000_000n, -(2n ** 31n) - 1n, 2n ** 64n]));
  });

  it("read a double as the decimal that was written", () => {
    expect(specialValues(Real, [0.1])[0]).toEqual(Rational.of(1n, 10n));
  });

  it("keep a bit-vector within its width, and reach both ends of both orders", () => {
    const values = specialValues(bitVec(8), [1000n, 171n]) as bigint[];
    expect(values.every((n) => n >= 0n && n < 256n)).toBe(true);
    expect(values).toEqual(expect.arrayContaining([171n, 0n, 255n, 127n, 128n]));
    expect(values).not.toContain(1000n % 256n);
    expect(specialValues(bitVec(16384)).length).toBeLessThan(1500);
  });

  it("hold the ends of a float's format", () => {
    expect(specialValues(Float32)).toEqual(expect.arrayContaining([0, -0, NaN, -Infinity, 2 ** -149, 1 + 2 ** -23]));
  });

  it.each([Bool, Int, Real, Str, Float32, bitVec(1), bitVec(64)])("of $key come once each", (sort) => {
    const keys = specialValues(sort, [1n, 1, "a"]).map(valueKey);
    expect(new Set(keys).size).toBe(keys.length);
  });
});
