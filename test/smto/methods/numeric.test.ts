// The numeric methods, judged by their calls and by evaluating their models here. The solver never answers.
import { describe, expect, it, vi } from "vitest";
import { Meter } from "../../../src/oracles/meter.js";
import { Store } from "../../../src/oracles/assumptions/store.js";
import { StoredFunction } from "../../../src/oracles/function.js";
import { localRunner } from "../../../src/oracles/runners/runner.js";
import type { Interim, Sat, SmtoEvent } from "../../../src/smto/problem.js";
import { magnitudeOf } from "../../../src/smto/search/distance.js";
import { solveSmto } from "../../../src/smto/solve.js";
import { Random } from "../../../src/support/random.js";
import { Stopped } from "../../../src/support/stop.js";
import { signatureOf } from "../../../src/terms/sort.js";
import { termValue, type Value } from "../../../src/terms/term.js";
import { Rational } from "../../../src/terms/values/rational.js";
import { smtoProblem } from "../../support/parse.js";
import { bindings, contextOf, noSolvers } from "../support.js";

type Oracle = (...inputs: number[]) => number | boolean;

const real = (x: number) => (x < 0 ? `(- ${(-x).toFixed(12)})` : x.toFixed(12));
const box = (names: string, low: number, high: number) =>
  names.replace(/\w+/g, `(declare-const $& Real) (assert (<= ${real(low)} $& ${real(high)}))`);
const range = (names: string, low: number, high: number) =>
  names.replace(/\w+/g, `(declare-const $& Int) (assert (<= ${low} $& ${high}))`);
const oracle = (name: string, arity: number, sort = "Real", result = sort) =>
  `(declare-oracle-fun ${name} (${`${sort} `.repeat(arity)}) ${result})`;
const near = (term: string, tolerance: number) => `(assert (< ${real(-tolerance)} ${term} ${real(tolerance)}))`;

/** Under a budget the methods' turns go by calls, so that a run does not depend on the machine. */
async function solve(text: string, oracles: Record<string, Oracle>, maxCalls: number, { seed = 1, lanes = 1 } = {}) {
  const [meter, asked, events] = [new Meter({ maxCalls }), [] as number[][], [] as SmtoEvent[]];
  const problem = smtoProblem(text, {
    ...bindings({}),
    function({ symbol }) {
      const runner = localRunner((inputs): Value => {
        const output = oracles[symbol.name](...asked[asked.push(inputs.map(magnitudeOf)) - 1]);
        if (typeof output === "boolean") return output;
        if (!Number.isFinite(output)) throw new Error("no number");
        return signatureOf(symbol.sort).result.kind === "Int" ? BigInt(output) : Rational.parse(String(output));
      });
      const stored = new StoredFunction(symbol, new Store(), { ...runner, lanes }, meter);
      return lanes === 1 ? stored : Object.defineProperty(stored, "millisecondsPerCall", { value: 500 });
    },
  });
  const kept: Interim = {};
  const keep = (interim: Interim) => void Object.assign(kept, interim);
  const answer = await solveSmto(problem, contextOf(events, { solvers: noSolvers, frugal: true, seed, keep })).catch(
    (error: unknown) => {
      if (!(error instanceof Stopped)) throw error;
      return kept.answer;
    },
  );
  const model = answer?.kind === "sat" ? [...answer.model] : [];
  const values = Object.fromEntries(model.map(([{ name }, term]) => [name, magnitudeOf(termValue(term))]));
  return { answer, values, asked, events, problem };
}

describe("equations", () => {
  it("finds a root in about as many calls as Brent's method", async () => {
    const text = `${oracle("f", 1)} ${box("x", 0, 4)} ${near("(- (f x) (* 0.25 x))", 1e-10)}`;
    const { values } = await solve(text, { f: (x) => Math.exp(-x) }, 12);
    expect(Math.abs(Math.exp(-values.x) - values.x / 4)).toBeLessThan(1e-10);
  });

  it("meets an equation with no tolerance", async () => {
    const { values } = await solve(`${oracle("f", 1)} ${box("x", 0, 50)} (assert (= (f x) 3.0))`, { f: Math.log }, 40);
    expect(Math.log(values.x)).toBe(3);
  });

  it("brackets a root between two plateaus", async () => {
    const f = (x: number) => Math.tanh(50 * (x - 612.3));
    const { values, events } = await solve(`${oracle("f", 1)} ${box("x", 0, 1000)} ${near("(f x)", 1e-6)}`, { f }, 60);
    expect(Math.abs(f(values.x))).toBeLessThan(1e-6);
    expect(events.map(({ method }) => method)).toContain("bracketing");
  });

  it("takes joint steps, with no bounds", async () => {
    const [f, g] = [(x: number, y: number) => x * x + y ** 3 - 31, (x: number, y: number) => Math.exp(x / 2) - y];
    const text = `${oracle("f", 2)} ${oracle("g", 2)} (declare-const x Real) (declare-const y Real)
      ${near("(f x y)", 1e-8)} ${near("(g x y)", 1e-8)}`;
    const { x, y } = (await solve(text, { f, g }, 120)).values;
    expect(Math.hypot(f(x, y), g(x, y))).toBeLessThan(2e-8);
  });

  it("asks only where a linear equation holds", async () => {
    const f = (a: number, b: number, c: number) => a * b * c - 0.02;
    const text = `${oracle("f", 3)} ${box("a b c", 0, 1)} (assert (= (+ a b c) 1.0)) ${near("(f a b c)", 1e-9)}`;
    const { answer, asked } = await solve(text, { f }, 40);
    expect(answer?.kind).toBe("sat");
    expect(asked.filter(([a, b, c]) => Math.abs(a + b + c - 1) > 1e-12)).toEqual([]);
  });
});

describe("a trust region", () => {
  const valley = (x: number, y: number) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
  const crashing = (x: number, y: number) => (x + y > 7 ? NaN : (x - 5) ** 2 + (y - 1.9) ** 2);
  const entropy = (x: number, y: number) => x * Math.log(x) + y * Math.log(y) + 4 * x + 3 * y + 0.025;
  const rates = (x: number, y: number) => Math.log10(x / 2e-4) ** 2 + Math.log10(y / 0.03) ** 2;
  const stairs = (x: number, y: number) => Math.floor(Math.abs(x - 7.7)) + Math.floor(Math.abs(y - 1.1));

  it.each([
    ["follows a curved valley", valley, -2, 2, 0.001, 120],
    ["stops short of where calls fail", crashing, 0, 10, 0.001, 80],
    ["nears a bound at which calls fail", entropy, 0, 5, 0.001, 120],
    ["crosses orders of magnitude", rates, 1e-7, 10, 0.05, 100],
    ["descends stairs", stairs, -20, 20, 0.5, 80],
  ])("%s", async (_, f, low, high, goal, calls) => {
    const text = `${oracle("f", 2)} ${box("x y", low, high)} (assert (< (f x y) ${goal}))`;
    const { x, y } = (await solve(text, { f }, calls)).values;
    expect(f(x, y)).toBeLessThan(goal);
  });

  it("slides along the edge of an oracle that says only yes or no", async () => {
    const text = `${oracle("f", 2)} ${oracle("ok", 2, "Real", "Bool")} ${box("x y", 0, 10)}
      (assert (ok x y)) (minimize (f x y))`;
    const { x, y } = (await solve(text, { f: Math.hypot, ok: (x, y) => 3 * x + 4 * y > 20 }, 200)).values;
    expect(Math.hypot(x, y)).toBeCloseTo(4, 1);
  });

  it("keeps its best model when the calls run out, and does not call it optimal", async () => {
    const text = `${oracle("f", 2)} ${oracle("g", 2)} ${box("x y", -3, 3)} (assert (<= (g x y) 2.0)) (maximize (f x y))`;
    const { answer, values } = await solve(text, { f: (x, y) => x + y, g: (x, y) => x * x + y * y }, 60);
    expect(answer).toMatchObject({ kind: "sat", optimal: false });
    expect(values.x + values.y).toBeCloseTo(2, 3);
  });

  it("goes on from the answers of an earlier query", async () => {
    const text = `${oracle("f", 2)} ${box("x y", -2, 2)} (assert (< (f x y) 0.001))`;
    const { problem, asked } = await solve(text, { f: valley }, 120);
    const before = asked.length;
    const again = await solveSmto(problem, contextOf([], { solvers: noSolvers, frugal: true, seed: 2 }));
    expect([again.kind, asked.length]).toEqual(["sat", before]);
  });

  it("fills the lanes of a slow oracle", async () => {
    const widths: number[] = [];
    const probe = StoredFunction.prototype.probe;
    const spy = vi.spyOn(StoredFunction.prototype, "probe").mockImplementation(function (
      this: StoredFunction,
      ...args
    ) {
      widths.push(args[0].length);
      return probe.apply(this, args);
    });
    await solve(`${oracle("f", 2)} ${box("x y", -2, 2)} (assert (< (f x y) (- 1.0)))`, { f: valley }, 160, {
      lanes: 8,
    });
    spy.mockRestore();
    expect(widths.length).toBeLessThan(25);
    expect(Math.max(...widths)).toBe(8);
  });
});

it("searches a rugged oracle with populations when the budget allows", async () => {
  const f = (...x: number[]) => x.reduce((sum, v) => sum + (v - 1.3) ** 2 + 9 * Math.sin(5 * (v - 1.3)) ** 2, 0);
  const text = `${oracle("f", 3)} ${box("x y z", -9, 9)} (assert (< (f x y z) 0.01))`;
  const { x, y, z } = (await solve(text, { f }, 8000)).values;
  expect(f(x, y, z)).toBeLessThan(0.01);
});

it("keeps distinct values distinct, and finds one order in 40,320", async () => {
  const names = "a b c d e f g h";
  const secret = [3, 7, 1, 8, 5, 2, 6, 4];
  const off = (...order: number[]) => order.reduce((sum, value, i) => sum + Math.abs(value - secret[i]), 0);
  const text = `${oracle("off", 8, "Int")} ${range(names, 1, 8)} (assert (distinct ${names})) (assert (= (off ${names}) 0))`;
  const { values, asked } = await solve(text, { off }, 1000);
  expect(names.split(" ").map((name) => values[name])).toEqual(secret);
  expect(asked.filter((order) => new Set(order).size < 8)).toEqual([]);
});

it.each([...Array(24).keys()])("gives only true models of a random problem with an unruly oracle: %i", async (seed) => {
  const random = new Random(seed);
  const [p, q, scale] = [8 * random.float() - 4, random.below(40), 10 ** (random.below(13) - 6)];
  const shape = random.pick<Oracle>([
    (x, n) => Math.sqrt(x - p) - n / 20,
    (x, n) => 1 / (x - p) + n,
    (x, n) => Math.round(x * p) - q + n,
    (x, n) => Math.exp(90 * x) - n,
    (x, n) => Math.sin(1e4 * x + n),
    () => p,
  ]);
  const f = (x: number, n: number) => scale * (shape(x, n) as number);
  const [atom, holds] = random.pick<[string, (y: number, x: number, n: number) => boolean]>([
    ["(= (f x n) 0.0)", (y) => y === 0],
    ["(< (abs (f x n)) 0.001)", (y) => Math.abs(y) < 0.001],
    ["(or (> (f x n) 5.0) (and (< (f x n) x) (> n 30)))", (y, x, n) => y > 5 || (y < x && n > 30)],
    ["(> (f (f x n) n) 1.0)", (y, _, n) => f(y, n) > 1],
  ]);
  const text = `(declare-oracle-fun f (Real Int) Real) ${random.chance(0.5) ? box("x", -5, 5) : "(declare-const x Real)"}
    ${range("n", 0, 40)} (assert ${atom}) ${random.pick(["", "(minimize (f x n))", "(maximize x)"])}`;
  const { answer, values, asked } = await solve(text, { f }, 60, { seed });
  const { x, n } = values;
  if (answer)
    expect([(answer as Sat).optimal, holds(f(x, n), x, n)]).toEqual([text.includes("imize") ? false : undefined, true]);
  else expect(asked).toHaveLength(60);
});
