import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { formatFault } from "../../src/display/diagnostic.js";
import { commandTable, elaborateAll } from "../../src/language/elaborate.js";
import type { Scope } from "../../src/language/scope.js";
import { Diagnostic } from "../../src/support/diagnostic.js";
import { tokenize } from "../../src/syntax/scanner.js";
import { allOperators } from "../../src/terms/operators.js";

const PRELUDE = `(declare-const count Int) (declare-const b (_ BitVec 8)) (declare-fun f (Int) Int)
  (declare-datatype Shape ((dot) (box (side Int)))) (declare-const s Shape) (synth-fun g ((x Int)) Int)\n`;

function faultOf(text: string, scope?: Scope) {
  try {
    elaborateAll({ name: "input", text }, scope);
    return undefined;
  } catch (error) {
    if (!(error instanceof Diagnostic) || !error.span || !error.hint) throw error;
    return error;
  }
}

describe("diagnostics", () => {
  // Each NAME.smt2 follows the prelude, and NAME.txt is its error. `npx vitest run -u` writes that for a new input.
  const folder = join(import.meta.dirname, "diagnostics");
  it.each(readdirSync(folder).filter((name) => name.endsWith(".smt2")))("%s", async (name) => {
    const { scope } = elaborateAll({ name: "prelude", text: PRELUDE });
    const fault = faultOf(readFileSync(join(folder, name), "utf8"), scope) as Diagnostic;
    await expect(`${fault.code}\n${formatFault(fault)}\n`).toMatchFileSnapshot(
      join(folder, name.replace(/smt2$/, "txt")),
    );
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
    "(declare-sort-parameter A) (define-fun k ((x A)) A x) (declare-fun f (Bool) Int) (assert (< (@ f (k 1)) (sqrt (f true))))",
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
