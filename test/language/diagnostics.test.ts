import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { commandTable } from "../../src/language/elaborate.js";
import { Diagnostic } from "../../src/support/diagnostic.js";
import { tokenize } from "../../src/syntax/scanner.js";
import { textOf } from "../../src/syntax/sexpr.js";
import { allOperators } from "../../src/terms/operators.js";
import { script } from "../support/parse.js";

const PRELUDE = `(declare-const count Int) (declare-const b (_ BitVec 8)) (declare-fun f (Int) Int)
  (declare-datatype Shape ((dot) (box (side Int)))) (declare-const s Shape) (synth-fun g ((x Int)) Int)\n`;

function faultOf(text: string) {
  try {
    script(text);
    return undefined;
  } catch (error) {
    if (!(error instanceof Diagnostic) || !error.span || !error.hint) throw error;
    return { code: error.code, at: textOf(error.span), message: error.message, hint: error.hint };
  }
}

describe("diagnostics", () => {
  it.each([
    ["(assert (> cuont 0))", "unknown-symbol", "cuont", "Did you mean count?"],
    ["(assert (= (bvad b b) b))", "unknown-symbol", "bvad", "Did you mean bvadd?"],
    ["(assert (!= count 0))", "unknown-symbol", "!=", "distinct"],
    ["(assert (> count-1 0))", "unknown-symbol", "count-1", "(- count 1)"],
    ["(assert (= b 0xff))", "unknown-symbol", "0xff", "#x1f"],
    ["(assert True)", "unknown-symbol", "True", "Did you mean true?"],
    ["(assert (count > 0))", "arity", "count", "(> count"],
    ["(assert (1 + 2))", "malformed", "1", "operator comes first"],
    ["(assert ((> count 0)))", "malformed", "(> count 0)", "extra parentheses"],
    ["(assert (= f(1) 0))", "malformed", "1", "(f x)"],
    ["(declare-cosnt y Int)", "unknown-command", "declare-cosnt", "Did you mean declare-const?"],
    ["check-sat", "malformed", "check-sat", "(check-sat)"],
    ["(declare-const y Integer)", "unknown-sort", "Integer", "Did you mean Int?"],
    ["(declare-const y BitVec)", "malformed", "BitVec", "(_ BitVec WIDTH)"],
    ["(declare-const count Bool)", "redeclared", "count", "another name"],
    ["(declare-fun y Int)", "arity", "(declare-fun y Int)", "(declare-fun NAME (SORT*) SORT)"],
    ["(assert count)", "sort-mismatch", "count", "Bool"],
    ["(assert (< b b))", "sort-mismatch", "b", "bvult"],
    ["(assert (= b 1))", "sort-mismatch", "1", "(_ bv5 8)"],
    ["(assert (= b #x001))", "sort-mismatch", "#x001", "zero_extend"],
    ["(assert (= (f 1.5) 0))", "sort-mismatch", "1.5", "to_int"],
    ["(assert (= (+ 1 true) 0))", "sort-mismatch", "true", "(ite b 1 0)"],
    ["(assert (= (f 1 2) 0))", "arity", "2", "(f Int) Int"],
    ["(assert (= nil nil))", "ambiguous", "nil", "(as nil SORT)"],
    ["(assert (match s ((dot true))))", "incomplete-match", "(match s ((dot true)))", "Add one"],
    ["(assert (let (y 1) true))", "malformed", "y", "(let ((NAME TERM)+) TERM)"],
    ["(assert (forall (y Int) true))", "malformed", "y", "((x Int) (y Int))"],
    ["(assert (forall ((y Int)) (! (> y 0) :named n)))", "malformed", "n", "whole formula"],
    ["(define-fun h ((y Int)) Int (h y))", "unknown-symbol", "h", "define-fun-rec"],
    ["(declare-datatype T ((wrap (inner T))))", "empty-datatype", "T", "constructor"],
    ["(get-value (+ count 1))", "malformed", "(+ count 1)", "one more pair"],
    ["%%js", "unknown-symbol", "%%js", "--oracles"],
    ["(pop)", "empty-stack", "(pop)", "push"],
    ["(assert (> count 0) (check-sat))", "arity", "(check-sat)", "closing parenthesis"],
    ["(assert (> count 0)\n(check-sat)", "unclosed", "(", "before line 4"],
    ["(assert true))", "unbalanced", ")", "Remove it"],
    ["(assert (≤ count 0))", "bad-character", "≤", "<="],
    ["(synth-fun h () Int ((S Int)) ((S Int (count))))", "unknown-symbol", "count", "parameter"],
    ["(synth-fun h () Int ((S Bool)) ((S Bool (true))))", "sort-mismatch", "((S Bool))", "first"],
    ["(declare-sort U 0) (declare-oracle-fun o ((List U)) Int)", "sort-mismatch", "o", "datatype"],
    ["(oracle-constraint-io f prog)", "unknown-symbol", "f", "synth-fun"],
    ["(declare-oracle-fun o (Int) Int prog :flie)", "malformed", ":flie", "Did you mean :file?"],
  ])("%s", (text, code, at, hint) => {
    expect(faultOf(PRELUDE + text)).toMatchObject({ code, at, hint: expect.stringContaining(hint) as string });
  });

  const repeat = (n: number, line: (i: number) => string) => Array.from({ length: n }, (_, i) => line(i)).join("");

  it.each([
    ["nesting", "(".repeat(100_001)],
    ["quantifiers", `${"(exists ((x Int)) ".repeat(300)}true${")".repeat(300)}`],
    ["a numeral", "9".repeat(100_001)],
    ["a width", "(declare-const x (_ BitVec 65537))"],
    ["a computed width", "((_ repeat 9000) #xff)"],
    ["a sort", `(define-sort S0 () Int) ${repeat(40, (i) => `(define-sort S${i + 1} () (Array S${i} S${i}))`)}`],
    ["an exponent", "(declare-const x (_ FloatingPoint 31 5))"],
    ["an index", "((_ re.^ 3000000000) re.all)"],
    ["pushes", "(push 1000000)"],
    [
      "macros",
      `(define-fun m0 ((x Int)) Int (+ x 1)) ${repeat(60, (i) => `(define-fun m${i + 1} ((x Int)) Int (m${i} (m${i} x)))`)} (m60 0)`,
    ],
  ])("limits %s", (_, text) => expect(faultOf(text)?.code).toBe("limit"));
});

describe("mutated scripts", () => {
  const samples = [
    "(assert (! (forall ((y Int) (z Real)) (let ((w (+ y z))) (=> (> w 0.5) (= (f y) (- 1))))) :named a))",
    "(assert (= ((_ extract 3 0) b) (_ bv1 4) ((_ zero_extend 2) #b01)))",
    "(assert (match s ((dot ((_ is box) s)) ((box n) (= (insert n nil) (as nil (List Int)))))))",
    "(assert (= ((_ map f) (store ((as const (Array Int Int)) 0) 1 2)) (lambda ((i Int)) i) (_ as-array f)))",
    "(declare-datatypes ((T 1)) ((par (X) ((e) (c (h X) (t (T X))))))) (declare-datatypes (X) ((P (p (l X) (r P)) q)))",
    "(define-funs-rec ((u ((n Int)) Bool)) ((u n))) (define-sort A (X) (Array X X)) (get-value (count (f 1)))",
    "(synth-fun h ((y Int)) Int ((S Int)) ((S Int (y (Constant Int) (! (+ S S) :weight 2))))) (optimize-synth ((! (_ weight h) :min)))",
    "(declare-oracle-fun o p ((a Int)) Int :file) (oracle-constraint ((y Int)) ((z Int)) (= (g y) z) p) (declare-correctness-cex-oracle g p)",
    "(synth-inv i ((y Int))) (chc-constraint ((y Int)) (i y) false) (inv-constraint i i f i) (assert-soft true :weight 2)",
    '(assert (str.in_re (seq.at "a" 0) (re.loop re.all 1 2))) (seq.map f (seq.unit (side ((_ update-field side) s 1))))',
  ].map((text) => Array.from(tokenize(text), ({ start, end }) => text.slice(start, end)));
  const own = samples.flat().filter((token) => token !== "(" && token !== ")");
  const names = [
    ...commandTable.keys(),
    ...allOperators.map(({ name }) => name),
    "set.insert",
    "set.empty",
    "select",
    "__proto__",
    "constructor",
  ];
  const replacement = fc.oneof(
    fc.constantFrom(...own),
    fc.constantFrom(...names),
    fc.constantFrom("", "()", "(())", ") (", "(_)", "0"),
  );
  const edits = fc.array(fc.tuple(fc.nat(), replacement), { minLength: 1, maxLength: 3 });

  it("are accepted, or refused with a span and a hint", () => {
    const property = fc.property(fc.constantFrom(...samples), edits, (sample, changes) => {
      const tokens = [...sample];
      const atoms = [...tokens.keys()].filter((i) => tokens[i] !== "(" && tokens[i] !== ")");
      for (const [position, token] of changes) tokens[atoms[position % atoms.length]] = token;
      expect(() => faultOf(PRELUDE + tokens.join(" "))).not.toThrow();
    });
    fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) });
  });
});
