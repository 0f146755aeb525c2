import { beforeEach, describe, expect, it } from "vitest";
import { positionOf } from "../../../src/support/diagnostic.js";
import { textOf } from "../../../src/syntax/sexpr.js";
import { script } from "../../support/parse.js";
import { Desk, failure, range, signal } from "../desk.js";

const desk = new Desk();
beforeEach(() => desk.reset());

describe("values", () => {
  it.each([
    ["Bool", "true", "boolean"],
    ["Int", "(- 123456789012345678901234567890)", "bigint"],
    ["(_ BitVec 64)", "#xfffffffffffffffe", "bigint"],
    ["Real", "0.1", "number"],
    ["String", '"a""\\u{a}\\u{1f600}\\u{d800}"', "string"],
    ["Float32", "(fp #b1 #b00000000 #b00000000000000000000000)", "number"],
    ["Float32", "(_ NaN 8 24)", "number"],
    ["(Array Int Int)", "(store ((as const (Array Int Int)) 0) 1 2)", "string"],
  ])("passes the %s %s there and back", async (sort, value, type) => {
    await desk.cell("js", "export const same = (x) => x, kind = (x) => typeof x;");
    expect(await (await desk.declare(`(declare-oracle-fun same (${sort}) ${sort})`)).ask(value)).toBe(value);
    expect(await (await desk.declare(`(declare-oracle-fun kind (${sort}) String)`)).ask(value)).toBe(`"${type}"`);
  });

  it.each([
    ["1", "Bool"],
    ["undefined", "Bool"],
    ["null", "Int"],
    ["1.5", "Int"],
    ["2 ** 60", "Int"],
    ['"3"', "Int"],
    ["-1n", "(_ BitVec 8)"],
    ["256", "(_ BitVec 8)"],
    ["NaN", "Real"],
    ["[1, 2]", "Int"],
    ["({ numerator: 1n, denominator: 0n })", "Real"],
  ])("refuses %s for %s", async (result, sort) => {
    await desk.cell("js", `export const f = () => ${result};`);
    const error = await failure((await desk.declare(`(declare-oracle-fun f (Int) ${sort})`)).ask("7"));
    expect(error.code).toBe("oracle-sort");
    expect(error.message).toMatch(/^The oracle call \(f 7\) returned /);
  });

  it("gives exact fractions on request", async () => {
    await desk.cell("js", "export const f = (x) => ({ ...x, denominator: x.denominator * 7n }); f.exact = true;");
    expect(await (await desk.declare("(declare-oracle-fun f (Real) Real)")).ask("(/ 1 3)")).toBe("(/ 1.0 21.0)");
  });

  it("makes a function callable, with its text", async () => {
    await desk.cell("js", "export const show = (f) => `${[1n, 2].map(f)} ${f.smt}`;");
    const { ask } = await desk.declare("(declare-oracle-fun show ((-> Int Int)) String)");
    expect(await ask("(lambda ((x Int)) (* x 3))")).toBe('"3,6 (lambda ((x Int)) (* x 3))"');
    expect((await failure(ask("(lambda ((x Int)) (div x 0))"))).message).toMatch(/no definite value at 1/);
  });

  it("reads several outputs, several responses and functions", async () => {
    await desk.cell("js", "export const g = (n) => [null, [1, true], [[1, true], [2n, false]], [[1], [true]]][n];");
    const { query } = await desk.declare("(oracle-constraint ((n Int)) ((x Int) (b Bool)) (= b (= x n)) g)");
    expect(await Promise.all(["0", "1", "2"].map((n) => query(n)))).toEqual([[], ["1 true"], ["1 true", "2 false"]]);
    expect((await failure(query("3"))).message).toMatch(/each response must have 2 values: Int, Bool/);
    await desk.cell("js", 'export const h = () => "(lambda ((y Int)) (+ y 1))";');
    const functions = await desk.declare("(oracle-constraint () ((f (-> Int Int))) (= (f 0) 1) h)");
    expect(await functions.query()).toEqual(["(lambda ((y Int)) (+ y 1))"]);
  });
});

describe("cells", () => {
  it("may be async, print and display", async () => {
    await desk.cell(
      "js",
      `console.log(await Promise.resolve("loaded"));
       export async function f(n) {
         console.error("asked", n);
         display.html("<b>hi</b>");
         display.png(Uint8Array.of(1, 2, 3));
         display.plot({ title: "t", series: [{ kind: "scatter", points: [[n, 2], [1, NaN]] }] });
         return n + 1n;
       }`,
    );
    expect(await (await desk.declare("(declare-oracle-fun f (Int) Int)")).ask("4")).toBe("5");
    expect(desk.outputs).toEqual([
      { kind: "stream", name: "stdout", text: "loaded\n" },
      { kind: "stream", name: "stderr", text: "asked 4n\n" },
      { kind: "display", mime: "text/html", data: "<b>hi</b>" },
      { kind: "display", mime: "image/png", data: "AQID" },
      { kind: "plot", plot: { title: "t", series: [{ kind: "scatter", points: [[4, 2]] }] } },
    ]);
  });

  it("see what the cells above export, and the last model and solution", async () => {
    const { symbol, term } = script("(declare-const a Int) (declare-fun f (Int) Int)");
    const model = new Map([[symbol("a"), term("20")]]);
    const solution = new Map([[symbol("f"), term("(lambda ((x Int)) (+ x 1))")]]);
    await desk.cell("ts", "export const twice = (n: bigint): bigint => 2n * n; const hidden = 1;");
    await desk.cell("js", "console.log(twice(solution.f(model.a)), typeof hidden)", { model, solution });
    expect(desk.printed).toBe("42n undefined\n");
  });

  it("import the folder's files as they are now", async () => {
    const answers = [];
    for (const k of [2, 3, 3]) {
      desk.write("factor.ts", `export const k: bigint = ${k}n;`);
      await desk.cell("js", 'import { k } from "./factor.ts"; export const f = (n) => k * n;');
      answers.push(await (await desk.declare("(declare-oracle-fun f (Int) Int)")).ask("5"));
    }
    expect(answers).toEqual(["10", "15", "15"]);
    expect(desk.notices).toEqual(["(f 5) gave 10 before, and gives 15 now."]);
  });

  it.each([
    ["m.mjs", "export default function f(n) { return -n; }"],
    ["m.cjs", "module.exports = { f: (n) => -n };"],
    ["m.ts", "export function f(n: bigint) { return -n; }"],
    ["m.math", "f(n) = -n"],
  ])("come from the file %s", async (name, text) => {
    desk.write(name, text);
    desk.modules.push(await desk.registry.runFile(name, { modules: [], signal }));
    expect(await (await desk.declare("(declare-oracle-fun f (Int) Int)")).ask("5")).toBe("(- 5)");
  });

  it.each([
    ["js", "const a = 1;\nconst b = ;", 3],
    ["ts", "const a: number = 1;\nconst b = ;", 3],
    ["math", "a = 1\nb = (2 +) 3", 3],
    ["js", "\n\nmissing();", 4],
  ] as const)("report the line of a fault in %s", async (language, text, line) => {
    expect(positionOf((await failure(desk.cell(language, text))).span!).line).toBe(line);
  });

  it("hint at bigints", async () => {
    await desk.cell("js", "export function even(n) {\n  return n % 2 === 0;\n}");
    const error = await failure((await desk.declare("(declare-oracle-fun even (Int) Bool)")).ask("3"));
    expect(error.message).toMatch(/^The oracle call \(even 3\) threw TypeError: Cannot mix BigInt/);
    expect(error.hint).toMatch(/Write 2n for 2/);
    expect(error.detail).toMatch(/even \(In\[1\]:3:\d+\)/);
    expect(positionOf(error.span!).line).toBe(3);
  });

  it("point at a function that is not exported", async () => {
    await desk.cell("js", "function odd(n) { return n % 2n === 1n; }");
    const error = await failure(async () => await desk.declare("(declare-oracle-fun p (Int) Bool odd)"));
    expect([error.code, textOf(error.span!)]).toEqual(["oracle-missing", "odd"]);
    expect(error.hint).toMatch(/exported/);
  });

  it("answer a large batch, each input once", async () => {
    await desk.cell("js", "let calls = 0; export const f = (n) => (n < 0n ? calls : (calls++, n * n));");
    const { oracle, ask } = await desk.declare("(declare-oracle-fun f (Int) Int)");
    const batch = range(20_000);
    const [first, second] = await Promise.all([oracle.probe(batch, signal), oracle.probe(batch, signal)]);
    expect(first.every((answer, i) => answer === BigInt(i * i) && answer === second[i])).toBe(true);
    expect(await ask("(- 1)")).toBe("20000");
  });
});

it.each([
  ["js", 'import { join } from "node:path"; export class C { x = table.clear(); }', true],
  ["js", "const t = { a: [1n, -2], [`k`]: new Set([1]) }, u = [...t.a], v = Math.max(1, 2), w = table;", true],
  ["js", "table.set(1, 2);", false],
  ["js", "const x = Math.random();", false],
  ["js", "const x = [...stream];", false],
  ["js", "const x = Array.from([1], () => table.clear());", false],
  ["js", "class C { static x = table.clear(); }", false],
  ["js", 'import "node:path";', false],
  ["math", "k = sqrt(2) * [1, 2]\nf(x) = random()", true],
  ["math", "k = random()", false],
  ["math", "k = [1]\nk[1] = 2", false],
] as const)("takes the %s %j for a mere definition: %s", async (language, text, inert) => {
  await desk.cell("js", "export const table = new Map(), stream = [1].values();");
  expect((await desk.cell(language, text)).inert).toBe(inert);
});

describe("mathjs", () => {
  it("defines oracles, with the definitions above", async () => {
    await desk.cell("math", "k = 3 # a comment\nrho(a, b, c, d) = max(abs(eigs([[a, b], [c, d]]).values))");
    await desk.cell("math", "big(a) = rho(a, 0, 0, 1) > k\nk + 1");
    const { ask } = await desk.declare("(declare-oracle-fun big (Int) Bool)");
    expect([await ask("3"), await ask("(- 4)"), desk.printed]).toEqual(["false", "true", "4\n"]);
  });

  it("finds the eigenvalues of a cyclic permutation", async () => {
    await desk.cell("math", "rho(k) = round(max(abs(eigs([[0, k, 0], [0, 0, k], [k, 0, 0]]).values)), 9)");
    expect(await (await desk.declare("(declare-oracle-fun rho (Real) Real)")).ask("1.5")).toBe("1.5");
  });
});

describe("assumptions", () => {
  const base = "const k = 2n; const scale = (n) => k * n; export function f(n) { return scale(n); }";
  const table = "const t = new Map(); export const f = (n) => t.get(n) ?? 0n;";
  it.each([
    ["a comment and layout", base, `// new\n${base.replaceAll("; ", ";\n  ")}`, "trusted"],
    ["another function", base, `${base} export const g = () => 1n;`, "trusted"],
    ["other code", base, `${base} console.log(f(3n));`, "doubted"],
    ["a constant", base, base.replace("2n", "3n"), "dropped"],
    ["a helper", base, base.replace("*", "+"), "dropped"],
    ["a line break after return", base, base.replace("return", "return\n"), "dropped"],
    ["a table", `${table} t.set(1n, 1n);`, `${table} t.set(1n, 2n);`, "doubted"],
    [
      "a global",
      "globalThis.G = 1n; export const f = () => G;",
      "globalThis.G = 2n; export const f = () => G;",
      "doubted",
    ],
    ["a renamed export", "const g = () => 1n; export { g as f };", "const g = () => 2n; export { g as f };", "dropped"],
  ])("after an edit to %s", async (_, before, after, fate) => {
    await desk.cell("js", before);
    await (await desk.declare("(declare-oracle-fun f (Int) Int)")).ask("1");
    desk.modules = [];
    await desk.cell("js", after);
    const { assumptions, doubted } = (await desk.declare("(declare-oracle-fun f (Int) Int)")).oracle.store;
    const counts = { trusted: assumptions.length, doubted: doubted.size, dropped: desk.notices.length };
    expect(counts).toEqual({ trusted: 0, doubted: 0, dropped: 0, [fate]: 1 });
  });

  it("go with a change in the cell above, or of the signature", async () => {
    for (const [k, sort] of [
      [1, "Int"],
      [2, "Int"],
      [2, "Real"],
    ]) {
      desk.modules = [];
      await desk.cell("js", `export const k = ${k};`);
      await desk.cell("js", "export const f = () => k;");
      expect(Number(await (await desk.declare(`(declare-oracle-fun f (Int) ${sort})`)).ask("0"))).toBe(k);
    }
    expect(desk.notices.map((notice) => notice.split(" ")[1])).toEqual(["code", "signature"]);
  });

  it("outlive a datatype's being declared again", async () => {
    await desk.cell("js", 'export const next = (c) => (c === "red" ? "green" : "red");');
    const text = "(declare-datatype Colour ((red) (green))) (declare-oracle-fun next (Colour) Colour)";
    await (await desk.declare(text)).ask("red");
    const { ask, oracle } = await desk.declare(text);
    expect([await ask("red"), oracle.usage.calls, oracle.usage.reused]).toEqual(["green", 0, 1]);
  });
});
