import { describe, expect, it } from "vitest";
import { evaluate } from "../../src/terms/evaluation/evaluate.js";
import { printSort, printTerm } from "../../src/terms/printing/print.js";
import { subterms } from "../../src/terms/traverse.js";
import { script } from "../support/parse.js";

const { term } = script(`
  (declare-const n Int) (declare-const r Real) (declare-const p Bool) (declare-const s String)
  (declare-const a (Array Int Real)) (declare-const grid (Array Int Int Bool)) (declare-const l (List Real))
  (declare-const set (Set Int)) (declare-fun f (Real) Real) (declare-const abs Int)
  (declare-datatype Option (par (T) ((none) (some (value T)))))
  (declare-datatypes () ((Point (point (px Int) (py Int))) (Color red green) (Light (lit (px Real)) red)))
  (define-fun double ((n Int)) Int (+ n n))
  (define-fun above ((n Int)) Bool (exists ((m Int)) (> m n)))`);

describe("terms", () => {
  it.each([
    ["(+ r 1 n)", "(+ r 1.0 (to_real n))"],
    ["(/ 1 3)", "(/ 1.0 3.0)"],
    ["(f (ite p 1 (- 2)))", "(f (ite p 1.0 (- 2.0)))"],
    ["(store a 1 2)", "(store a 1 2.0)"],
    ["(+ -1 n)", "(+ (- 1) n)"],
    ["(implies p (iff p p))", "(=> p (= p p))"],
    ["(and)", "true"],
    ["(abs abs)", "(abs abs_1)"],
    ["(n)", "n"],
    ["(^ 2 (- 1))", "(^ 2.0 (- 1.0))"],
    ["((_ bv2int 4) #xf)", "(bv2nat #xf)"],
    ["((_ to_fp 8 24) RNE 1.5 3)", "((_ to_fp 8 24) RNE (* 1.5 (^ 2.0 3.0)))"],
    ["(_ bv-1 4)", "#xf"],
    ["(_ bv257 8)", "#x01"],
    ['"\\u{48}\\u0069\\n"', '"Hi\\u{5c}n"'],
    ["(_ char #x41)", '"A"'],
    ["(double (double n))", "(+ (+ n n) (+ n n))"],
    ["(let ((n r) (r n)) (- n r))", "(- r (to_real n))"],
    ["(let ((x Real 1)) x)", "1.0"],
    ["(select grid 1 2)", "(select (select grid 1) 2)"],
    ["(select (lambda ((i Int)) (* i 2)) n)", "(* n 2)"],
    ["(= l (insert 1 nil))", "(= l (insert 1.0 (as nil (List Real))))"],
    ["(= none (some n))", "(= (as none (Option Int)) (some n))"],
    ["(is-nil l)", "((_ is nil) l)"],
    ["(match l ((nil 0) ((insert h t) h)))", "(ite ((_ is nil) l) 0.0 (head l))"],
    ["(match l (case (insert h _) h) (case other r))", "(ite ((_ is insert) l) (head l) r)"],
    ["(set.member 1 (set.insert 2 set))", "(select (store set 2 true) 1)"],
    ["((_ map not) set)", "(complement set)"],
    ['(str.indexof s "a")', '(str.indexof s "a" 0)'],
    ["(re.loop re.allchar 1 3)", "((_ re.loop 1 3) re.allchar)"],
    ["(! (forall ((x Int)) (! (> x n) :pattern ((f x)))) :named q)", "(forall ((x Int)) (> x n))"],
  ])("reads %s", (text, printed) => expect(printTerm(term(text))).toBe(printed));

  it.each([
    ["(px (point 1 2))", "Int"],
    ["(px (lit 1))", "Real"],
    ["(as red Light)", "Light"],
    ["(store (lambda ((i Int)) 0.5) 1 2)", "(Array Int Real)"],
    ["((_ map f) a)", "(Array Int Real)"],
    ["(seq.map double (seq.unit 1))", "(Seq Int)"],
    ["(sin (root-obj (- (^ x 2) 2) 1))", "Real"],
  ])("sorts %s", (text, sort) => expect(printSort(term(text).sort)).toBe(sort));

  it("updates a field", () => expect(evaluate(term("(= ((_ update-field py) (point 1 2) 5) (point 1 5))"))).toBe(true));

  it("does not capture a variable in a macro's argument", () => {
    const [, outer, inner] =
      /^\(forall \(\((\S+) Int\)\) \(exists \(\((\S+) Int/.exec(printTerm(term("(forall ((m Int)) (above m))"))) ?? [];
    expect(outer).toBe("m");
    expect(inner).not.toBe("m");
  });

  it("reads deep terms, long chains of lets and of macros, and keeps what they share", () => {
    const depth = 20_000;
    expect(subterms(term(`${"(not ".repeat(depth)}p${")".repeat(depth)}`))).toHaveLength(depth + 1);
    expect(subterms(term(`${"(let ((n (+ n n))) ".repeat(depth)}n${")".repeat(depth)}`))).toHaveLength(depth + 1);
    const macros = Array.from(
      { length: 5000 },
      (_, i) => `(define-fun m${i + 1} ((x Int)) Int (+ (m${i} x) (m${i} x)))`,
    );
    const chain = script(`(declare-const n Int) (define-fun m0 ((x Int)) Int x) ${macros.join("")}`);
    expect(subterms(chain.term("(m5000 n)"))).toHaveLength(5001);
  });
});
