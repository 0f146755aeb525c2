import { expect, it } from "vitest";
import { printSolution } from "../../src/terms/printing/wording.js";
import { lambda } from "../../src/terms/term.js";
import { script } from "../support/parse.js";

const PRELUDE = `(define-sort Word () (_ BitVec 8)) (define-fun twice ((n Int)) Int (+ n n))
  (declare-datatype Box ((empty) (box (width Int) (height Int))))`;

/** The solution with this body, once that has been read and has lost its words. */
function printed(signature: string, rules: string, body: string): string {
  const parsed = script(`${PRELUDE} (synth-fun f ${signature} ${rules}) (define-fun g ${signature} ${body})`);
  const entry = parsed.scope.symbol("g");
  const fun = parsed.fun("f");
  const definition = entry?.kind === "defined" ? entry.symbol.definition : lambda([], parsed.term("0"));
  return printSolution({ solution: new Map([[fun.symbol, definition]]), functions: [fun] })[0];
}

it.each([
  [
    "((s (Set Int))) Bool",
    "((B Bool ((set.member I S))) (I Int (7)) (S (Set Int) (s (set.insert I S))))",
    "(set.member 7 (set.insert 7 s))",
  ],
  [
    "((b Word)) Int",
    "((I Int ((ubv_to_int W))) (W Word (b (_ bv1 8) ((_ int_to_bv 8) I))))",
    "(ubv_to_int ((_ int_to_bv 8) (ubv_to_int (_ bv1 8))))",
  ],
  ["((s String)) Int", "((I Int (-1 (str.to.int S))) (S String (s (int.to.str I))))", "(str.to.int (int.to.str -1))"],
  [
    "((p Bool)) Bool",
    "((B Bool (A (implies B B))) (A Bool ((Variable Bool) (iff B B) (if B B B))))",
    "(implies p (iff p (if p p p)))",
  ],
  ["((x Real) (n Int)) Real", "((R Real (x 1 I (/ R 2))) (I Int (n (twice I))))", "(/ (twice n) 2)"],
  [
    "((x Float32)) Float32",
    "((F Float32 (x (_ +zero 8 24) (fp.add roundTowardZero F F))))",
    "(fp.add roundTowardZero x (_ +zero 8 24))",
  ],
  [
    "((b Box)) Int",
    "((I Int (0 (match X ((empty I) ((box w h) (+ w h)))))) (X Box (b)))",
    "(match b ((empty 0) ((box w h) (+ w h))))",
  ],
  [
    "((b Box)) Bool",
    "((B Bool ((is-box X))) (X Box (b ((_ update-field width) X 2))))",
    "(is-box ((_ update-field width) b 2))",
  ],
  ["((x Int)) Int", "((I Int (x (Constant Int) (let ((y I)) (* y y)))))", "(let ((y (let ((y 5)) (* y y)))) (* y y))"],
  ["((a (Array Int Int Int))) Int", "((I Int (0 (select a I I))))", "(select a 0 (select a 0 0))"],
])("a solution of %s is in the words of %s", (signature, rules, body) => {
  expect(printed(signature, rules, body)).toBe(`(define-fun f ${signature} ${body})`);
});

it("leaves out weights, and keeps to our words for what no rule derives", () => {
  expect(printed("((x Int)) Int", "((I Int (x (! (- I) :weight 2))))", "(- x)")).toBe(
    "(define-fun f ((x Int)) Int (- x))",
  );
  expect(printed("((b Word)) Int", "((I Int (0)))", "(ubv_to_int b)")).toBe("(define-fun f ((b Word)) Int (bv2nat b))");
});

it("lets no rule's variable capture a parameter", () => {
  const text = printed("((x Int)) Int", "((I Int (1 x (let ((x I)) (+ x I)))))", "(+ 1 x)");
  expect(text).toBe("(define-fun f ((x Int)) Int (+ 1 x))");
});

it("does not let sugar turn one nonterminal into two", () => {
  const [{ symbol, rules }] = script(
    `${PRELUDE} (synth-fun f () Box ((X Box (empty ((_ update-field width) X 2)))))`,
  ).fun("f").grammar!.nonterminals;
  expect(rules[1]).toMatchObject({ term: { kind: "call", args: [symbol] } });
});
