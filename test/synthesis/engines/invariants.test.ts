import { describe, expect, it } from "vitest";
import { synthesize } from "../support.js";

const loop = (pre: string, step: string, post: string, grammar = "") => `
  (synth-inv inv ((x Int) (y Int)) ${grammar})
  (define-fun pre ((x Int) (y Int)) Bool ${pre})
  (define-fun step ((x Int) (y Int) (x! Int) (y! Int)) Bool ${step})
  (define-fun post ((x Int) (y Int)) Bool ${post})
  (inv-constraint inv pre step post) (check-synth)`;

const ORIGIN = "(and (= x 0) (= y 0))";
const TWICE = "(and (< x 500) (= x! (+ x 1)) (= y! (+ y 2)))";

describe.each(["invariants", "houdini", "ice"])("%s", (engine) => {
  const solve = (problem: string) => synthesize(`(set-option :engine "${engine}") ${problem}`);

  it("relates two counters", async () => {
    const { answer, proves } = await solve(loop(ORIGIN, "(and (= x! (+ x 1)) (= y! (+ y x)))", "(>= y 0)"));
    expect(answer).toMatchObject({ kind: "solved", engine });
    expect(await proves("(=> (inv a b) (and (>= b 0) (inv (+ a 1) (+ b a))))")).toBe(true);
  });

  it("never finds an invariant for a loop that goes wrong", async () => {
    const { answer } = await solve(`(set-option :timeout 10000) ${loop(ORIGIN, TWICE, "(< y 5)")}`);
    expect(["infeasible", "fail"]).toContain(answer.kind);
  });
});

it.each([
  ["an equation", loop(ORIGIN, TWICE, "(=> (>= x 500) (= y 1000))")],
  ["a parity", loop(ORIGIN, "(and (= x! (+ x 2)) (= y! y))", "(distinct x 777)")],
  [
    "two phases",
    loop(
      "(and (= x 0) (= y 30))",
      "(and (< x 60) (= x! (+ x 1)) (= y! (ite (< x 30) y (+ y 1))))",
      "(=> (= x 60) (= y 60))",
    ),
  ],
  [
    "a grammar",
    loop(
      ORIGIN,
      TWICE,
      "(<= y 1000)",
      "((B Bool) (N Int)) ((B Bool ((and B B) (<= N N))) (N Int (x y (Constant Int) (+ N N))))",
    ),
  ],
])("finds an invariant with %s", async (_, problem) => {
  expect((await synthesize(problem)).answer.kind).toBe("solved");
});

it("shows how a bad state is reached", async () => {
  const { answer } = await synthesize(loop(ORIGIN, TWICE, "(< y 5)"));
  expect(answer).toMatchObject({
    kind: "infeasible",
    reason: expect.stringContaining("(inv 0 0), then (inv 1 2), then (inv 2 4), then (inv 3 6)"),
  });
});

it("learns an invariant of a transition that is an oracle", async () => {
  const { answer, value } = await synthesize(
    "%%js\nexport const next = (n) => (n < 20n ? n + 1n : 0n);",
    `(declare-oracle-fun next ((_ BitVec 8)) (_ BitVec 8)) (synth-fun inv ((n (_ BitVec 8))) Bool) (declare-var n (_ BitVec 8))
     (constraint (inv #x00)) (constraint (=> (inv n) (inv (next n)))) (constraint (=> (inv n) (bvult n #x15))) (check-synth)`,
  );
  expect([answer.kind, await value("(inv #x14)"), await value("(inv #x15)")]).toEqual(["solved", "true", "false"]);
});
