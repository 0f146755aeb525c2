import { beforeEach, describe, expect, it } from "vitest";
import { positionOf } from "../../../src/support/diagnostic.js";
import { script } from "../../support/parse.js";
import { Desk, failure, hasPython, range, signal } from "../desk.js";

describe.skipIf(!hasPython)("Python", () => {
  const desk = new Desk();
  beforeEach(() => desk.reset());

  it.each([
    ["Bool", "false", "bool"],
    ["Int", "(- 123456789012345678901234567890)", "int"],
    ["(_ BitVec 8)", "#xfe", "int"],
    ["Real", "(- 0.1)", "float"],
    ["String", '"a""\\u{1f600}"', "str"],
    ["Float16", "(fp #b1 #b11111 #b0000000000)", "float"],
  ])("passes the %s %s there and back", async (sort, value, type) => {
    await desk.cell("python", "same = lambda x: x\ndef kind(x): return type(x).__name__");
    expect(await (await desk.declare(`(declare-oracle-fun same (${sort}) ${sort})`)).ask(value)).toBe(value);
    expect(await (await desk.declare(`(declare-oracle-fun kind (${sort}) String)`)).ask(value)).toBe(`"${type}"`);
  });

  it("gives fractions on request, and awaits", async () => {
    await desk.cell("python", "async def f(x): return x / 7\nf.exact = True\nprint(await f(14))");
    expect(await (await desk.declare("(declare-oracle-fun f (Real) Real)")).ask("(/ 1 3)")).toBe("(/ 1.0 21.0)");
    expect(desk.printed).toBe("2.0\n");
  });

  it("calls a candidate, and gives several responses", async () => {
    await desk.cell("python", "def wrong(f): return [(x, x * x) for x in range(4) if f(x) != x * x]");
    const { query } = await desk.declare("(oracle-constraint ((f (-> Int Int))) ((x Int) (y Int)) (= x y) wrong)");
    expect(await query("(lambda ((x Int)) (+ x x))")).toEqual(["1 1", "3 9"]);
  });

  it("keeps one process, in which a cell sees those above and cannot change them", async () => {
    await desk.cell("python", "import os\nk = 1\npid = os.getpid()\ndef f(n): return n + k");
    await desk.cell("python", "k = k + 10\nprint(k, f(0), pid == os.getpid())");
    const answers = await (await desk.declare("(declare-oracle-fun f (Int) Int)")).oracle.probe(range(3000), signal);
    expect([desk.printed, answers[2999]]).toEqual(["11 1 True\n", 3000n]);
  });

  it("reads the model and displays", async () => {
    const { symbol, term } = script("(declare-const a Int)");
    const model = new Map([[symbol("a"), term("20")]]);
    await desk.cell("python", 'display.html(model["a"])\ndisplay.plot(points=[(1, model["a"])])', { model });
    expect(desk.outputs).toEqual([
      { kind: "display", mime: "text/html", data: "20" },
      { kind: "plot", plot: { series: [{ kind: "line", points: [[1, 20]] }] } },
    ]);
  });

  it("shows tracebacks and the place of a syntax error", async () => {
    await desk.cell("python", "def g(n):\n    return 1 // n\ndef f(n): return g(n)");
    const error = await failure((await desk.declare("(declare-oracle-fun f (Int) Int)")).ask("0"));
    expect(error.message).toMatch(/^The oracle call \(f 0\) threw ZeroDivisionError/);
    expect(error.detail).toMatch(/File "In\[1\]", line 4, in f[^]*line 3, in g\n\s+return 1 \/\/ n/);
    expect(positionOf(error.span!).line).toBe(3);
    expect(positionOf((await failure(desk.cell("python", "x = 1\ndef (:"))).span!).line).toBe(3);
  });

  it.each([
    ["import os.path as p", true],
    ["from functools import cache\n@cache\ndef g(n, k=[1]): pass\ng.exact = True", true],
    ["a, b = 1, {k: (k, 'x') for k in range(3) if k}\nc = sorted(b)[0] + a", true],
    ["import enum\nclass C(enum.Enum):\n  a = 1\n  def g(self): print()", true],
    ["alias = table", true],
    ["table[1] = 2", false],
    ["table |= {1: 2}", false],
    ["x = table.pop(0)", false],
    ["x = list(stream)", false],
    ["a, b = stream", false],
    ["x = counts[1]", false],
    ["x = len([])", false],
    ["import random\nx = random.random()", false],
    ["x = sorted([1], key=lambda k: table.clear())", false],
    ["def g(x=table.clear()): pass", false],
    ["@register\ndef g(): pass", false],
    ["class C:\n  table.clear()", false],
    ["register.exact = True", false],
  ])("takes %j for a mere definition: %s", async (text, inert) => {
    const above = "import collections\ntable, stream, counts = {0: 0}, iter([1, 2]), collections.defaultdict(int)";
    await desk.cell("python", `${above}\ndef register(f): return f\ndef len(x): table.clear()`);
    expect((await desk.cell("python", text)).inert).toBe(inert);
  });
});
