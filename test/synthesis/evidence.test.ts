// An engine that lies. Each kind of false evidence is refused, and its true twin is accepted.
import { expect, it } from "vitest";
import type { Evidence } from "../../src/synthesis/engines/engine.js";
import { synthesizeModuloOracles } from "../../src/synthesis/loop.js";
import { contextOf } from "../smto/support.js";
import { testOracle } from "../support/oracles.js";
import { synthesisProblem } from "../support/parse.js";

const ORACLES = {
  twice: (x: bigint) => 2n * x,
  broken: () => {
    throw new Error("no answer");
  },
};

/** The verdict when an engine's only word is that the problem is infeasible, by the points, each as names and terms. */
async function verdict(text: string, kind: Evidence["kind"], ...points: Record<string, string>[]) {
  const problem = synthesisProblem(text, { function: ({ symbol }) => testOracle(symbol, ORACLES[symbol.name]) });
  const substitutions = points.map(
    (point) => new Map(Object.entries(point).map(([name, term]) => [problem.symbol(name), problem.term(term)])),
  );
  const liar = {
    propose: async () =>
      ({ kind: "infeasible", reason: "I say so", evidence: { kind, points: substitutions } }) as const,
    close() {},
  };
  return (await synthesizeModuloOracles(problem, "liar", liar, { ...contextOf([]), testPoints: 10 })).kind;
}

const X = "(declare-var x Int)";
const F = `(synth-fun f ((x Int)) Int) ${X}`;

it("refuses an input that some output suits", async () => {
  const between = `${F} (constraint (< x (f x) (* 2 x)))`;
  expect(await verdict(between, "contradiction", { x: "1" })).toBe("infeasible");
  expect(await verdict(between, "contradiction", { x: "2" })).toBe("fail");
  expect(await verdict(between, "contradiction")).toBe("fail");
});

it("refuses an input that the assumptions rule out", async () => {
  const problem = `${F} (assume (> x 1)) (constraint (< x (f x) (* 2 x)))`;
  expect(await verdict(problem, "contradiction", { x: "1" })).toBe("fail");
  expect(await verdict(problem, "contradiction", {})).toBe("fail");
});

it("refuses a point that gives a value to what is to be synthesized, or to an oracle", async () => {
  expect(await verdict("(synth-fun c () Int) (constraint (> c 0))", "contradiction", { c: "0" })).toBe("fail");
  const problem = `(declare-oracle-fun twice (Int) Int) ${F} (constraint (= (f x) (twice x) (+ x x)))`;
  expect(await verdict(problem, "contradiction", { x: "1", twice: "(lambda ((n Int)) 0)" })).toBe("fail");
});

it("makes up no answer for an oracle that fails", async () => {
  const problem = (oracle: string) =>
    `(declare-oracle-fun ${oracle} (Int) Int) ${F} (constraint (= (f x) (${oracle} x) 7))`;
  expect(await verdict(problem("twice"), "contradiction", { x: "1" })).toBe("infeasible");
  expect(await verdict(problem("broken"), "contradiction", { x: "1" })).toBe("fail");
});

it("compares values, not how they are spelt", async () => {
  const zeros = "((as const (Array Int Int)) 0)";
  const problem = (other: string) =>
    `(synth-fun f ((x Int)) (Array Int Int)) (constraint (= (f 0) (store (store ${zeros} 1 5) 2 6))) (constraint (= (f 0) ${other}))`;
  expect(await verdict(problem(`(store (store ${zeros} 2 6) 1 4)`), "contradiction")).toBe("infeasible");
  expect(await verdict(problem(`(store (store ${zeros} 2 6) 1 5)`), "contradiction")).toBe("fail");
});

it("refuses a trace with a step that the real loop does not take", async () => {
  const loop = (
    bad: number,
  ) => `(declare-oracle-fun twice (Int) Int) (synth-fun inv ((x Int)) Bool) ${X} (declare-var y Int)
    (constraint (inv 1)) (constraint (=> (inv x) (= y (twice x)) (inv y))) (constraint (not (inv ${bad})))`;
  const steps = (...states: string[]) => states.slice(1).map((y, i) => ({ x: states[i], y }));
  expect(await verdict(loop(8), "trace", ...steps("1", "2", "4", "8"))).toBe("infeasible");
  expect(await verdict(loop(5), "trace", ...steps("1", "2", "5"))).toBe("fail");
  expect(await verdict(loop(6), "trace", ...steps("3", "6"))).toBe("fail");
});

it("refuses a trace that is only claimed to exist", async () => {
  const loop = (bad: number) => `(synth-fun inv ((x Int)) Bool) ${X}
    (constraint (inv 0)) (constraint (=> (inv x) (< x 9) (inv (+ x 1)))) (constraint (not (inv ${bad})))`;
  expect(await verdict(loop(9), "trace", {})).toBe("infeasible");
  expect(await verdict(loop(10), "trace", {})).toBe("fail");
});

it.each([
  ["a finite grammar", "Int", "(S Int) (L Int)) ((S Int (L (+ L L))) (L Int (x 1))", "3", "6", "7"],
  ["a recursive grammar", "(_ BitVec 4)", "(S (_ BitVec 4))) ((S (_ BitVec 4) (x (bvadd S S)))", "#x2", "#xe", "#xf"],
  ["any constant", "Int", "(S Int) (C Int)) ((S Int ((* x C))) (C Int ((Constant Int)))", "0", "0", undefined],
])("refuses that %s has run out of values when it has not", async (_, sort, grammar, input, within, beyond) => {
  const problem = (output: string) =>
    `(synth-fun f ((x ${sort})) ${sort} (${grammar})) (constraint (= (f ${input}) ${output}))`;
  expect(await verdict(problem(within), "exhausted")).toBe("fail");
  if (beyond) expect(await verdict(problem(beyond), "exhausted")).toBe("infeasible");
});
