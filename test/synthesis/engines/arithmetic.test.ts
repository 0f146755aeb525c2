import { afterAll, describe, expect, it } from "vitest";
import { openSolvers } from "../../../src/solver/pool.js";
import { bodyOf } from "../../../src/synthesis/candidate.js";
import { derives } from "../../../src/synthesis/grammar/membership.js";
import { reconstruct } from "../../../src/synthesis/grammar/reconstruct.js";
import { solveSynthesis } from "../../../src/synthesis/solve.js";
import { normalize } from "../../../src/terms/algebra/normal.js";
import { evaluate } from "../../../src/terms/evaluation/evaluate.js";
import { printTerm } from "../../../src/terms/printing/print.js";
import { valueTerm } from "../../../src/terms/term.js";
import { instantiate, size } from "../../../src/terms/traverse.js";
import { script, synthesisProblem } from "../../support/parse.js";

const solvers = openSolvers();
const { signal } = new AbortController();
afterAll(() => solvers.close());

const VARIABLES = "(declare-var x Int) (declare-var y Int) (declare-var z Int)";
const F1 = `(synth-fun f ((a Int)) Int) ${VARIABLES}`;
const F2 = `(synth-fun f ((a Int) (b Int)) Int) ${VARIABLES}`;

async function solve(engine: string, text: string) {
  const problem = synthesisProblem(text);
  const settings = { strategy: "auto", seed: 0, deadline: Infinity, testPoints: 1000 } as const;
  const answer = await solveSynthesis(problem, {
    ...settings,
    solvers,
    signal,
    engine,
    emit() {},
    async nextRound() {},
  });
  const bodies = answer.kind === "solved" ? problem.functions.map((fun) => bodyOf(answer.solution, fun)) : [];
  return { answer, bodies, size: bodies.reduce((total, body) => total + size(body), 0) };
}

function maximum(n: number, bounded = n): string {
  const xs = Array.from({ length: n }, (_, i) => `v${i}`);
  const use = `(f ${xs.join(" ")})`;
  return `(synth-fun f (${xs.map((v) => `(${v} Int)`).join(" ")}) Int) ${xs.map((v) => `(declare-var ${v} Int)`).join(" ")}
    (constraint (and ${xs
      .slice(0, bounded)
      .map((v) => `(>= ${use} ${v})`)
      .join(" ")}))
    (constraint (or ${xs.map((v) => `(= ${use} ${v})`).join(" ")}))`;
}

describe("single invocation", () => {
  it.each([
    ["a maximum", maximum(2), 6],
    ["a wide maximum", maximum(7), 81],
    ["a needless case", maximum(5, 4), 27],
    ["renamed arguments", `${F1} (constraint (>= (f x) x)) (constraint (>= (f y) (- y)))`, 7],
    ["a constant argument", `${F1} (constraint (= (f 3) 0)) (constraint (=> (distinct x 3) (= (f x) x)))`, 6],
    ["a shifted argument", `${F1} (constraint (= (f (+ x 1)) (* 2 x)))`, 5],
    ["a repeated argument", `${F2} (constraint (= (f x x) 1)) (constraint (=> (< x y) (= (f x y) 0)))`, 6],
    ["a variable that f cannot see", `${F1} (constraint (=> (<= y x) (< y (f x))))`, 3],
    ["division", `${F1} (constraint (<= (* 3 (f x)) x (+ (* 3 (f x)) 2)))`, 3],
    ["rounding up", `${F1} (constraint (and (= (mod (f x) 2) 0) (<= x (f x) (+ x 1))))`, 10],
    ["an output under div", `${F1} (constraint (= (div (f x) 4) x))`, 3],
    ["an output under abs", `${F2} (constraint (and (= (abs (f x y)) (abs x)) (>= (f x y) 0)))`, 7],
    ["a disequality", `${F2} (constraint (and (distinct (f x y) x) (distinct (f x y) y)))`, 12],
    ["a product", `${F2} (constraint (= (+ (f x y) y) (* x x)))`, 5],
    ["a predicate", `(synth-fun p ((a Int) (b Int)) Bool) ${VARIABLES} (constraint (= (p x y) (< 0 x y)))`, 7],
    ["constants", "(synth-fun c () Int) (synth-fun d () Int) (constraint (and (= (+ c d) 7) (= (- c d) 1)))", 2],
    [
      "a Boolean input",
      "(synth-fun f ((p Bool) (a Int)) Int) (declare-var q Bool) (declare-var x Int) (constraint (ite q (> (f q x) x) (< (f q x) x)))",
      8,
    ],
    [
      "a real between two others",
      "(synth-fun f ((a Real) (b Real)) Real) (declare-var r Real) (declare-var s Real) (constraint (=> (< r s) (< r (f r s) s)))",
      7,
    ],
    [
      "two functions with their arguments swapped",
      `${F2} (synth-fun g ((a Int) (b Int)) Int) (constraint (and (= (+ (f x y) (g y x)) (+ x y)) (<= (g y x) x) (<= (g y x) y) (or (= (f x y) x) (= (f x y) y))))`,
      12,
    ],
    [
      "a bit-vector equation",
      "(synth-fun f ((a (_ BitVec 32))) (_ BitVec 32)) (declare-var v (_ BitVec 32)) (constraint (= (bvxor (bvadd (f v) v) #x0000ffff) #x00000007))",
      3,
    ],
    [
      "a symmetric lower bound",
      `${F2} (constraint (= (f x y) (f y x))) (constraint (and (< (f x y) x) (< (f x y) y)))`,
      10,
    ],
  ])("solves %s", async (_, text, most) => {
    const { answer, size } = await solve("single invocation", text);
    expect(answer).toMatchObject({ kind: "solved" });
    expect(size).toBeLessThanOrEqual(most);
  });

  it("shows an input at which nothing will do", async () => {
    const { answer } = await solve("single invocation", `${F1} (constraint (and (<= 0 (f x)) (<= (f x) x)))`);
    const witness = answer.kind === "infeasible" ? [...answer.witness!] : [];
    expect(witness.map(([v, value]) => [v.name, (evaluate(value) as bigint) < 0n])).toEqual([["x", true]]);
  });

  it.each([
    `${F1} (constraint (= (* 2 (f x)) x))`,
    `${F1} (constraint (> (f x) y))`,
    `${F1} (constraint (> (f x) x)) (constraint (< (f 5) 2))`,
  ])("refutes %s", async (text) => expect((await solve("single invocation", text)).answer.kind).toBe("infeasible"));

  it.each([
    `${F1} (constraint (> (f (+ x 1)) (f x)))`,
    `${F1} (constraint (forall ((n Int)) (= (f n) (+ n 1))))`,
    `${F1} (synth-fun g ((a Int)) Int) (constraint (= (+ (f x) (g y)) (+ x y)))`,
  ])("does not refute %s", async (text) =>
    expect((await solve("single invocation", text)).answer.kind).not.toBe("infeasible"),
  );
});

describe("linear templates", () => {
  it.each([
    ["a recurrence", `${F1} (constraint (= (f 0) 7)) (constraint (= (f (+ x 1)) (+ (f x) 12)))`, 5],
    ["an involution", `${F1} (constraint (= (f (f x)) x)) (constraint (= (f 1) 4))`, 3],
    ["a distance", `${F2} (constraint (= (f x y) (f y x))) (constraint (=> (< x y) (= (+ x (f x y)) y)))`, 10],
  ])("solve %s", async (_, text, most) => {
    const { answer, size } = await solve("linear templates", text);
    expect(answer).toMatchObject({ kind: "solved" });
    expect(size).toBeLessThanOrEqual(most);
  });

  it("see that a grammar with no constants is stuck at zero", async () => {
    const fun = (name: string) => `(synth-fun ${name} ((a Int)) Int ((S Int)) ((S Int (a (+ S S) (- S S)))))`;
    const text = `${fun("f")} ${fun("g")} ${VARIABLES} (constraint (= (f x) (+ (g x) 1)))`;
    expect((await solve("linear templates", text)).answer.kind).toBe("infeasible");
  });
});

describe("reconstruction", () => {
  const GRAMMARS = {
    plain: "((S Int) (B Bool)) ((S Int (a b 0 1 (+ S S) (- S S) (ite B S S))) (B Bool ((and B B) (not B) (<= S S))))",
    "no connectives": "((S Int) (B Bool)) ((S Int (a b 1 (+ S S) (- S) (ite B S S))) (B Bool ((> S S))))",
    macros: "((S Int) (C Int)) ((S Int (C (* C a) (* C b) (+ S S) (choose S S S))) (C Int ((Constant Int))))",
  };
  const BODIES = ["(- (* 5 a) b 9)", "(ite (< a b) b a)", "(ite (or (= a 3) (and (> a b) (>= b 0))) 0 (- a))"];

  it.each(Object.entries(GRAMMARS).flatMap(([name, grammar]) => BODIES.map((body) => [body, name, grammar])))(
    "puts %s in the %s grammar",
    async (body, _, grammar) => {
      const scope = script(`(define-fun choose ((c Int) (t Int) (e Int)) Int (ite (<= c 0) t e))
        (define-fun g ((a Int) (b Int)) Int ${body}) (synth-fun f ((a Int) (b Int)) Int ${grammar})`);
      const fun = scope.fun("f");
      const original = instantiate(scope.term("g"), fun.parameters);
      const found = (await reconstruct(original, fun, { signal }))!;
      expect(derives(fun.grammar!, found)).toBe(true);
      for (let i = 0; i < 121; i++) {
        const point = new Map(
          fun.parameters.map((v, k) => [v, valueTerm(BigInt((k ? i % 11 : Math.floor(i / 11)) - 5), v.sort)]),
        );
        expect(evaluate(found, point)).toBe(evaluate(original, point));
      }
    },
  );

  it("fills a fixed template", async () => {
    const scope = script(`(define-fun g ((a Int) (b Int)) Bool (> a 1))
      (synth-fun f ((a Int) (b Int)) Bool ((F Bool) (A Bool) (T Int) (K Int) (V Int))
        ((F Bool ((or A A))) (A Bool ((<= (+ T T) K))) (T Int ((* K V))) (K Int (0 1 (- 1) (- 2))) (V Int (a b))))`);
    const fun = scope.fun("f");
    const original = instantiate(scope.term("g"), fun.parameters);
    const found = (await reconstruct(original, fun, { signal }))!;
    expect([derives(fun.grammar!, found), printTerm(normalize(found))]).toEqual([true, "(> a 1)"]);
  });

  it("finds nothing where the grammar cannot say it", async () => {
    const fun = script("(synth-fun f ((a Int)) Int ((S Int)) ((S Int (a (+ S S)))))").fun("f");
    expect(await reconstruct(script("").term("1"), fun, { signal })).toBeUndefined();
  });
});
