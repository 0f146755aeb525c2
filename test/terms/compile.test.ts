import { describe, expect, it } from "vitest";
import { Random } from "../../src/support/random.js";
import { normalize } from "../../src/terms/algebra/normal.js";
import { app, int } from "../../src/terms/build.js";
import { compile } from "../../src/terms/evaluation/compile.js";
import { evaluate, reduce } from "../../src/terms/evaluation/evaluate.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { functionSort, Int, Str } from "../../src/terms/sort.js";
import { call, fresh, lambda, literal, valueTerm, variable, type Term, type Value } from "../../src/terms/term.js";
import { randomValue, valueKey } from "../../src/terms/values/values.js";
import { fragments, generator } from "./generate.js";

const SEED = Number(process.env.SEED ?? 1);
const x = variable("x", Int);
const oracle = variable("oracle", functionSort([Int], Int));
const keyOf = (value: Value | undefined) => (value === undefined ? undefined : valueKey(value));

describe("compile, reduce and normalize agree with evaluate", () => {
  it.each(Object.entries(fragments))("on %s", (_, fragment) => {
    const random = new Random(SEED);
    const variables = fragment.sorts.flatMap((sort) => [fresh("a", sort), fresh("b", sort)]);
    const make = generator(fragment, random, variables);
    for (let i = 0; i < 120; i++) {
      const term = make(4);
      const compiled = compile(term, variables);
      for (let j = 0; j < 4; j++) {
        const args = variables.map((v) => randomValue(v.sort, random));
        const entries = variables.map((v, k) => [v, valueTerm(args[k], v.sort)] as const);
        const partly = reduce(term, new Map(entries.filter(() => random.chance(0.5))));
        const wanted = keyOf(evaluate(term, new Map(entries)));
        // Simplifying may settle what evaluation leaves open, as in (= t t).
        const simplified = keyOf(evaluate(reduce(term), new Map(entries)));
        if (keyOf(compiled(args)) !== simplified) expect.fail(`compiled differs on ${printTerm(term)}`);
        if (wanted === undefined) continue;
        const others = [partly, normalize(term)].map((other) => keyOf(evaluate(other, new Map(entries))));
        if ([simplified, ...others].some((key) => key !== wanted))
          expect.fail(`${printTerm(term)} is rewritten wrongly`);
      }
    }
  });
});

describe("compile", () => {
  it("asks only in branches that are taken, and once for a shared subterm", () => {
    const asked: Value[] = [];
    const [one, two] = [call(oracle, [x]), call(oracle, [app("-", x)])];
    const term = app("ite", app(">", x, int(0)), app("+", one, one), app("ite", app("=", x, int(0)), one, two));
    const compiled = compile(term, [x], (_, [input]) => (asked.push(input), input));
    expect([compiled([3n]), compiled([0n]), compiled([-4n])]).toEqual([6n, 0n, 4n]);
    expect(asked).toEqual([3n, 0n, 4n]);
  });

  it("lets one operand settle a connective when another is undefined", () => {
    const compiled = compile(app("or", app("=", app("div", int(1), x), int(5)), app("<", x, int(1))), [x]);
    expect([compiled([0n]), compiled([1n])]).toEqual([true, false]);
    expect(compile(app("div", int(1), x), [x])([0n])).toBeUndefined();
  });

  it("applies a function that is passed in", () => {
    const n = fresh("n", Int);
    expect(compile(call(oracle, [x]), [oracle, x])([lambda([n], app("*", n, n)), 7n])).toBe(49n);
  });

  it("keeps names and strings as data", () => {
    const text = '"; throw 1; //`${x}\n';
    const symbol = variable(text, Str);
    expect(compile(app("str.++", symbol, literal(text, Str)), [symbol])(["a"])).toBe(`a${text}`);
  });

  it.each([1500, 21_000])("copes with a depth of %i", (depth) => {
    let [pure, asking]: Term[] = [x, x];
    for (let i = 0; i < depth; i++) [pure, asking] = [app("-", app("+", pure, pure), pure), call(oracle, [asking])];
    expect(compile(pure, [x])([5n])).toBe(5n);
    expect(compile(asking, [x], (_, [n]) => (n as bigint) + 1n)([0n])).toBe(BigInt(depth));
  });
});
