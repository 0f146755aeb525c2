import { afterAll, describe, expect, it } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { and, app, eq, int, not } from "../../src/terms/build.js";
import { evaluate } from "../../src/terms/evaluation/evaluate.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { Int } from "../../src/terms/sort.js";
import { fresh, variable } from "../../src/terms/term.js";
import { substitute, subterms } from "../../src/terms/traverse.js";
import { script } from "../support/parse.js";
import { isInstalled, shown, signal } from "./support.js";

const { term } = script(`
  (declare-const x Int) (declare-const y Int) (declare-const r Real) (declare-const p Bool) (declare-const q Bool)
  (declare-const v (_ BitVec 8)) (declare-const s String) (declare-const d Float32) (declare-const a (Array Int Int))
  (declare-fun f (Int) Int) (declare-fun inv (Int) Bool) (declare-const |two words| Int) (declare-const sin Int)
  (declare-sort U 0) (declare-const u U) (declare-const w U)
  (declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree)))) (declare-const t Tree)
  (define-fun-rec triangle ((n Int)) Int (ite (<= n 0) 0 (+ n (triangle (- n 1)))))`);

for (const choice of ["wasm", "z3", "cvc5"]) {
  describe.skipIf(choice !== "wasm" && !isInstalled(choice))(choice, () => {
    const solvers = openSolvers(choice);
    const solver = solvers.acquire();
    const isZ3 = choice !== "cvc5";
    const check = (assertions, rest = {}) =>
      solver.check({ assertions: assertions.map((a) => term(a)), ...rest }, signal);
    afterAll(() => solvers.close());

    it.each([
      ["(= (+ x 7) 2)", { x: "(- 5)" }],
      ["(= (* 3.0 r) (- 1.0))", { r: "(- (/ 1.0 3.0))" }],
      ["(= (bvadd v #x01) #x00)", { v: "#xff" }],
      ['(= (str.++ s "!") "a""\\u{a}(error \\u{5c}\\u{3bb}!")', { s: '"a""\\u{a}(error \\u{5c}\\u{3bb}"' }],
      ["(= (+ |two words| sin) (* 2 sin) 4)", { "two words": "2", sin: "2" }],
      ["(= t (node leaf 3 leaf))", { t: "(node leaf 3 leaf)" }],
      ["(or p (not p) (= x x))", { p: expect.any(String), x: expect.any(String) }],
    ])("solves %s", async (formula, model) => {
      for (const oneShot of [false, true]) expect(shown(await check([formula], { oneShot }))).toEqual(model);
    });

    it.each([
      "(and (= (f 1) 2) (= (f x) 5) (> (f (f 1)) x))",
      "(and (= (select a 1) 2) (= (select a x) 5))",
      "(and (fp.isNegative d) (fp.isSubnormal d))",
      "(distinct u w)",
    ])("gives a model in which %s evaluates to true", async (formula) => {
      expect(evaluate(term(formula), (await check([formula])).model)).toBe(true);
    });

    it("tells apart symbols of one name", async () => {
      const [x, other] = [variable("x", Int), fresh("x", Int)];
      const { model } = await solver.check({ assertions: [eq(x, int(1)), eq(other, int(2))] }, signal);
      expect([model.get(x), model.get(other)]).toEqual([int(1), int(2)]);
    });

    it("drops the assertions that a query no longer has", async () => {
      expect((await check(["(> x 0)", "(> y x)", "(< y 0)"])).kind).toBe("unsat");
      expect((await check(["(> x 0)", "(< y 0)"])).kind).toBe("sat");
      expect(shown(await check(["(= x 0)"]))).toEqual({ x: "0" });
    });

    it("forgets a sort that is declared anew", async () => {
      for (const name of ["red", "green"]) {
        const scope = script(`(declare-datatype Colour ((${name}))) (declare-const c Colour)`);
        const answer = await solver.check({ assertions: [scope.term(`(= c ${name})`)] }, signal);
        expect(shown(answer)).toEqual({ c: name });
      }
    });

    it("gives a core among the assumptions, and keeps none of them", async () => {
      const assuming = ["(not p)", "q", "(< x 0)"].map((text) => term(text));
      expect(await check(["(or p (> x 0))"], { assuming })).toEqual({
        kind: "unsat",
        core: [assuming[0], assuming[2]],
      });
      const answer = await check(["(or p (> x 0))"], { assuming: assuming.slice(1) });
      expect(shown(answer)).toEqual({ p: "true", q: "true", x: expect.stringContaining("-") });
    });

    it("evaluates terms in the last model", async () => {
      await check(["(= x 4)", "(= (f 4) 9)"]);
      const terms = ["(* x x)", "(f x)", "(* 0 y)"].map((text) => term(text));
      expect(await solver.valuesOf(terms, signal)).toEqual([int(16), int(9), int(0)]);
    });

    it("serves calls in order", async () => {
      const answers = await Promise.all([1, 2, 3].map((n) => check([`(= x ${n})`])));
      expect(answers.map(shown)).toEqual([{ x: "1" }, { x: "2" }, { x: "3" }]);
    });

    it.runIf(choice === "wasm")("gets 1,000 values right in 1,000 rounds of push, assert, check and pop", async () => {
      const [x, y, base] = [term("x"), term("y"), term("(= y (+ (* 3 x) 1))")];
      for (let i = 0; i < 1000; i++) {
        const answer = await solver.check({ assertions: [base, eq(x, int(i * 7919 - 500))] }, signal);
        const wanted = 3 * (i * 7919 - 500) + 1;
        expect(answer.model.get(y)).toBe(int(wanted));
        expect(await solver.valuesOf([app("+", y, int(i))], signal)).toEqual([int(wanted + i)]);
      }
    });

    it.runIf(isZ3)("unfolds recursive functions", async () => {
      expect(shown(await check(["(= x (triangle 4))"]))).toEqual({ x: "10" });
    });

    it.runIf(isZ3)("finds irrational models", async () => {
      expect(await check(["(= (* r r) 2.0)"], { oneShot: true })).toMatchObject({ kind: "sat" });
    });

    it("optimizes in order of priority, or says that it cannot", async () => {
      const objectives = [
        { goal: "maximize", term: term("x") },
        { goal: "minimize", term: term("y") },
        { goal: "maximize", term: term("r") },
      ];
      const answer = await check(["(<= x 5)", "(>= y (- x 9))"], { objectives });
      if (!isZ3) return expect(answer).toEqual({ kind: "unknown", reason: "only Z3 can optimize" });
      expect(answer.optima).toEqual(["5", "(- 4)", "oo"]);
      expect(shown(answer)).toMatchObject({ x: "5", y: "(- 4)" });
    });

    it.runIf(isZ3)("solves Horn clauses", async () => {
      const loop = ["(inv 0)", "(forall ((n Int)) (=> (and (inv n) (< n 9)) (inv (+ n 1))))"];
      const below = (bound) => `(forall ((n Int)) (=> (and (inv n) (>= n ${bound})) false))`;
      const { model } = await check([...loop, below(10)], { logic: "HORN" });
      const clauses = and([...loop, below(10)].map((text) => substitute(term(text), model)));
      expect((await solver.check({ assertions: [not(clauses)] }, signal)).kind).toBe("unsat");
      expect((await check([...loop, below(9)], { logic: "HORN" })).kind).toBe("unsat");
    });

    it.runIf(isZ3)("simplifies, and eliminates quantifiers", async () => {
      expect(printTerm(await solver.simplify(term("(+ x 0 (- x) y)"), signal))).toBe("y");
      const formula = term("(exists ((n Int)) (and (< x n) (< n y)))");
      const simpler = await solver.simplify(formula, signal, { eliminateQuantifiers: true });
      expect(subterms(simpler).some((part) => part.kind === "binder")).toBe(false);
      const differs = not(eq(simpler, term("(< (+ x 1) y)")));
      expect((await solver.check({ assertions: [differs] }, signal)).kind).toBe("unsat");
    });

    it.runIf(isZ3)("keeps parameters to their query, and reports a bad one", async () => {
      const factors = ["(= (bvmul v v) #x31)", "(bvugt v #x07)"];
      expect((await check(factors, { parameters: { rlimit: 1 } })).kind).toBe("unknown");
      expect((await check(factors)).kind).toBe("sat");
      expect((await check(factors, { parameters: { "smt.no_such": 1 } })).reason).toMatch(/refused.*no_such/);
      expect((await check(factors)).kind).toBe("sat");
    });
  });
}
