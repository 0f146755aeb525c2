import { expect, it } from "vitest";
import { roundest, solveWithin, tidiest } from "../../../src/terms/algebra/approximation.js";
import { Rational } from "../../../src/terms/values/rational.js";

const number = Rational.parse;

it.each([
  ["9950.5", "10020", "10000", "10000"],
  ["-3", "4", "0", "0"],
  ["-0.26", "-0.24", "-1/4", "-1/4"],
  ["0.555555", "0.555556", "111111/200000", "5/9"],
  ["0.6213709", "0.6213711", "621371/1000000", "621371/1000000"],
])("chooses the natural numbers from %s to %s", (low, high, round, tidy) => {
  expect([roundest, tidiest].map((choose) => `${choose(number(low), number(high))}`)).toEqual([round, tidy]);
});

it("finds tidy coefficients within the bands, and none where they clash", () => {
  const bands = (noise: number) =>
    [0, 3, 170, 999].map((x, i) => ({
      coefficients: [number("1"), number(`${x}`)],
      centre: number(`${32 + 1.8 * x + noise * (i % 2)}`),
      radius: number("0.001"),
    }));
  expect(solveWithin(bands(0.0005))?.join()).toBe("32,9/5");
  expect(solveWithin(bands(0.01))).toBeUndefined();
});
