import { describe, expect, it } from "vitest";
import { app, int } from "../../src/terms/build.js";
import { evaluate, reduce } from "../../src/terms/evaluation/evaluate.js";
import { printDeclarations, printTerm } from "../../src/terms/printing/print.js";
import { Int } from "../../src/terms/sort.js";
import { bind, fresh, variable, type Term, type Value } from "../../src/terms/term.js";
import { freeVariables } from "../../src/terms/traverse.js";
import { script, term } from "../support/parse.js";

const DECLARATIONS = `
  (declare-const x Int) (declare-const p Bool) (declare-fun f (Int) Int)
  (declare-datatype Option ((none) (some (content Int))))
  (define-fun-rec fib ((n Int)) Int (ite (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
  (define-fun-rec count ((n Int)) Int (ite (= n 0) 0 (+ 1 (count (- n 1)))))
  (define-fun-rec spin ((n Int)) Int (+ 1 (spin n)))
  (define-fun-rec total ((n Int)) Int (ite (<= n 0) 0 (+ (f n) (total (- n 1)))))`;
const scope = script(DECLARATIONS);

describe("reduce", () => {
  it.each([
    ["(+ x (* 2 3))", "(+ x 6)"],
    ["(and p (< 1 2))", "p"],
    ["(and (= (div 1 0) 2) false)", "false"],
    ["(=> p (> x 0) true)", "true"],
    ["(ite (< 1 2) x (spin 0))", "x"],
    ["(fib 90)", "2880067194370816120"],
    ["(count 5000)", "5000"],
    ["(fib (+ x (- 2 1)))", "(fib (+ x 1))"],
    ["(forall ((n Int)) (or (> n x) (< 1 2)))", "true"],
    ["(select (store (lambda ((i Int)) (* i i)) 1 0) 4)", "16"],
    ['(str.replace_re "abcbc" (re.+ (str.to_re "bc")) "-")', '"a-bc"'],
    ['(str.replace_re_all "abcbc" (re.* (str.to_re "bc")) "-")', '"a--"'],
  ])("takes %s to %s", (text, wanted) => expect(printTerm(reduce(scope.term(text)))).toBe(wanted));

  it("substitutes simultaneously, and without capture", () => {
    const [x, y, n] = [variable("x", Int), variable("y", Int), fresh("n", Int)];
    const swap = new Map([[x, y] as const, [y, x] as const]);
    expect(reduce(app("-", x, y), swap)).toBe(app("-", y, x));
    const quantified = reduce(bind("forall", [n], app("<", n, x)), new Map([[x, n]]));
    expect([...freeVariables(quantified)]).toEqual([n]);
  });

  it("substitutes inside recursive definitions", () => {
    const model = new Map([[scope.symbol("f"), script("(define-fun g ((n Int)) Int (* 2 n))").term("g")]]);
    expect(evaluate(scope.term("(total 4)"), model)).toBe(20n);
    const residue = reduce(scope.term("(total x)"), model);
    expect([...freeVariables(residue)]).toEqual([scope.symbol("x")]);
    expect(printDeclarations([residue]).join()).toContain("(* 2 n)");
  });
});

describe("evaluate", () => {
  it.each([
    "(div 1 0)",
    "(mod 1 0)",
    "(/ 1.0 0.0)",
    "(f 1)",
    "(content none)",
    "(spin 0)",
    "(count (- 1))",
    "(exists ((n Int)) (> n 0))",
    "(fp.min (_ +zero 8 24) (_ -zero 8 24))",
    "((_ fp.to_ubv 8) RNE (_ NaN 8 24))",
    "(fp.to_real (_ +oo 8 24))",
  ])("leaves %s open", (text) => expect(evaluate(scope.term(text))).toBeUndefined());

  it("asks for nothing in a branch that is not taken", () => {
    const asked: Value[] = [];
    const formula = scope.term("(or (ite (= (f 1) 1) (> (f 2) (f 1)) (= (f 3) 0)) (= (f 4) 0))");
    expect(evaluate(formula, undefined, (_, [n]) => (asked.push(n), n))).toBe(true);
    expect(asked).toEqual([1n, 2n]);
  });

  it("copes with deep and heavily shared terms", () => {
    let shared: Term = term("1");
    for (let i = 0; i < 15_000; i++) shared = app("mod", app("+", shared, shared), int(3));
    expect(evaluate(shared)).toBe(1n);
  });
});
