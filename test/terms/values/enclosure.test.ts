import fc from "fast-check";
import { all, create } from "mathjs";
import { expect, it } from "vitest";
import { app } from "../../../src/terms/build.js";
import { enclose } from "../../../src/terms/evaluation/evaluate.js";
import { Real } from "../../../src/terms/sort.js";
import { literal } from "../../../src/terms/term.js";
import { realFunctions } from "../../../src/terms/theories/real-functions.js";
import { Rational } from "../../../src/terms/values/rational.js";

const math = create(all, { number: "BigNumber", precision: 60, predictable: true });
const unary = realFunctions.filter(({ signature }) => signature.startsWith("(")).map(({ name }) => name);
const number = fc.integer({ min: -4000, max: 4000 }).map((n) => {
  return { term: literal(Rational.of(BigInt(n), 700n), Real), text: `(${n} / 700)` };
});
const call = (argument: typeof number) =>
  fc.tuple(fc.constantFrom(...unary), argument).map(([f, x]) => ({ term: app(f, x.term), text: `${f}(${x.text})` }));
const operation = fc
  .tuple(fc.constantFrom("+", "-", "*", "/", "^"), call(number), fc.oneof(number, call(number)))
  .map(([sign, a, b]) => ({ term: app(sign, a.term, b.term), text: `(${a.text} ${sign} ${b.text})` }));

it("holds the value that sixty digits give", () => {
  let enclosed = 0;
  const property = fc.property(fc.oneof(call(number), operation, call(operation as never)), ({ term, text }) => {
    const enclosure = enclose(term);
    if (!enclosure) return;
    enclosed++;
    const [low, high] = enclosure.map((end) => math.bignumber(end.toPrecision(50)));
    const exact = math.evaluate(text);
    expect(low.lte(exact) && high.gte(exact), text).toBe(true);
  });
  fc.assert(property, { seed: 3, numRuns: 400 });
  expect(enclosed).toBeGreaterThan(150);
});
