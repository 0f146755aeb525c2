import { describe, expect, it } from "vitest";
import type { CommandOf } from "../../src/language/commands/actions.js";
import { elaborateAll } from "../../src/language/elaborate.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { script } from "../support/parse.js";

const last = (text: string) => script(text).commands.at(-1);

function rules(text: string) {
  const { grammar } = script(text).fun("f");
  return grammar?.nonterminals.map(
    ({ symbol, rules }) =>
      `${symbol.name}: ${rules.map((rule) => (rule.kind === "term" ? printTerm(rule.term) : "constant")).join(" | ")}`,
  );
}

function described(text: string) {
  const { inputs, outputs, generator, sources, implementation } = last(text) as CommandOf<"oracle-interface">;
  const names = (variables: Iterable<{ name: string }>) => Array.from(variables, ({ name }) => name).join(" ");
  return `${implementation.name} ${implementation.convention} (${names(inputs)}) (${names(outputs)}) ${printTerm(generator)} [${names(sources.values())}]`;
}

describe("scopes", () => {
  it("forgets declarations at a pop, unless they are global", () => {
    const text = "(push) (declare-const x Int) (pop)";
    expect(script(text).scope.symbol("x")).toBeUndefined();
    expect(script(`(set-option :global-declarations true) ${text}`).scope.symbol("x")).toBeDefined();
  });

  it("leaves an earlier scope as it was", () => {
    const { scope } = script("(declare-const x Int)");
    const branches = ["Int", "Bool"].map(
      (sort) => elaborateAll({ name: "", text: `(declare-const y ${sort})` }, scope).scope,
    );
    expect(branches.map((branch) => branch.symbol("y"))).toMatchObject([
      { symbol: { sort: { kind: "Int" } } },
      { symbol: { sort: { kind: "Bool" } } },
    ]);
    expect(scope.symbol("y")).toBeUndefined();
  });

  it("means a solution in queries, and keeps the function in assertions and constraints", () => {
    const { scope, symbol, term } = script("(synth-fun f ((x Int)) Int)");
    const solved = scope.withSolutions(new Map([[symbol("f"), term("(lambda ((x Int)) (+ x 1))")]]));
    const { commands } = elaborateAll({ name: "", text: "(= (f 1) 2) (assert (= (f 1) 2)) (constraint (= (f 1) 2))" }, solved);
    expect(commands.map((command) => "term" in command && printTerm(command.term))).toEqual([
      "(= (+ 1 1) 2)",
      "(= (f 1) 2)",
      "(= (f 1) 2)",
    ]);
  });
});

describe("commands", () => {
  it.each([
    ["(assert (! true :named a))", { kind: "assert", name: "a" }],
    ["(assert-lemma true :named fact)", { kind: "assert-lemma", name: "fact" }],
    ["(assert-soft true :weight 2.5 :id g)", { group: "g", weight: { numerator: 5n, denominator: 2n } }],
    ["(declare-const p Bool) (check-sat p (not p))", { assuming: [{ text: "p" }, { text: "(not p)" }] }],
    ["(+ 1\n   2)", { kind: "eval", text: "(+ 1 2)" }],
    ["(get-proof)", { kind: "unsupported" }],
    ["(define-sort C (Enum (r g))) (assert (distinct C::r C::g))", { kind: "assert" }],
    ["(declare-primed-var x Int)", { kind: "declare-var", symbol: { name: "x!" } }],
    [
      "(synth-fun f () Int) (declare-weight w :default 2) (optimize-synth ((! (_ w f) :min) f) :lexico)",
      {
        lexicographic: true,
        objectives: [{ goal: "minimize" }, { goal: undefined }],
        weights: [{ keyword: "w", fallback: 2n }],
      },
    ],
  ])("reads %s", (text, command) => expect(last(text)).toMatchObject(command));

  it("turns an invariant problem into three constraints", () => {
    const { commands } = script(`(synth-inv inv ((x Int)))
      (define-fun pre ((x Int)) Bool (= x 0)) (define-fun step ((x Int) (y Int)) Bool (> y x))
      (define-fun post ((x Int)) Bool (>= x 0)) (inv-constraint inv pre step post)`);
    expect(commands.flatMap((command) => (command.kind === "constraint" ? [printTerm(command.term)] : []))).toEqual([
      "(=> (= x 0) (inv x))",
      "(=> (and (inv x) (> y x)) (inv y))",
      "(=> (inv x) (>= x 0))",
    ]);
  });
});

describe("grammars", () => {
  it("keeps macros, and spells out (Variable S)", () => {
    const text = `(define-fun inc ((x Real)) Real (+ x 1))
      (synth-fun f ((x Real) (y Real) (b Bool)) Real ((S Real)) ((S Real (1 (Variable Real) (Constant Real) (inc S)))))`;
    expect(rules(text)).toEqual(["S: 1.0 | x | y | constant | (inc S)"]);
  });

  it("starts a SyGuS 1.0 grammar at Start", () => {
    const text = "(synth-fun f ((x (BitVec 4))) Int ((B Bool ((= x #x0))) (Start Int (-1 (ite B Start Start)))))";
    expect(rules(text)).toEqual(["Start: (- 1) | (ite B Start Start)", "B: (= x #x0)"]);
  });

  it("keeps one hole for a let's nonterminal", () => {
    const text = "(synth-fun f ((x Int)) Int ((Start Int (x (let ((z Int Start)) (* z z))))))";
    expect(rules(text)).toEqual(["Start: x | ((lambda ((z Int)) (* z z)) Start)"]);
  });
});

describe("oracle declarations", () => {
  it.each([
    ["(declare-oracle-fun g (Int) Bool prog)", { name: "prog", convention: "standard", transport: "command-line" }],
    ["(declare-oracle-fun g ./prog ((a Int) (b (Set Int))) Bool)", { name: "./prog", convention: "delphi" }],
    ["(declare-oracle-fun g ((Set Int)) Bool)", { name: "g", convention: "standard" }],
    [
      '(declare-oracle-fun g () Bool "my prog" :file :convention delphi)',
      { name: "my prog", convention: "delphi", transport: "file" },
    ],
  ])("reads %s", (text, implementation) => expect(last(text)).toMatchObject({ implementation }));

  it("takes a repeated declaration as one", () => {
    expect(script("(declare-oracle-fun g p (Int) Bool)".repeat(2)).commands).toHaveLength(1);
  });

  it.each([
    ["(oracle-constraint ((x Int)) ((y Int)) (= (f x) y) o)", "o standard (x) (y) (= (f x) y) []"],
    ["(oracle-assume ((v Int)) ((y Int)) o (< v y))", "o standard (v) (y) (< v y) [v]"],
    ["(oracle-assumption o ((c (-> Int Int))) ((y Int)) (= (c y) y))", "o delphi (c) (y) (= (c y) y) [f]"],
    ["(oracle-constraint-io f o)", "o standard (a) (result) (= (f a) result) []"],
    ["(oracle-constraint-poswitness f o)", "o standard () (a result) (= (f a) result) []"],
    ["(oracle-constraint-negwitness f o)", "o standard () (a result) (not (= (f a) result)) []"],
    ["(oracle-constraint-membership f o)", "o standard (a result) (flag) (= (= (f a) result) flag) []"],
    ["(oracle-constraint-cex f o)", "o standard (candidate) (flag a) (=> flag (not (= (f a) (candidate a)))) [f]"],
  ])("reads %s", (text, expected) =>
    expect(described(`(synth-fun f ((a Int)) Int) (declare-var v Int) ${text}`)).toBe(expected),
  );

  it("keeps the unknown in the formula of an input that is named like it", () => {
    const { commands, symbol } = script(
      "(synth-fun f ((a Int)) Int) (oracle-constraint o ((f (-> Int Int))) () (= (f 0) 1))",
    );
    expect(commands.at(-1)).toMatchObject({ generator: { args: [{ callee: { id: symbol("f").id } }, {}] } });
  });

  it("gives both halves of a correctness oracle with counterexamples one implementation", () => {
    const [, cex, ok, constraint] = script("(synth-fun f ((a Int)) Int) (declare-correctness-cex-oracle f o)").commands;
    expect([cex.kind, ok.kind, constraint.kind]).toEqual(["oracle-interface", "declare-oracle-fun", "constraint"]);
    expect((cex as CommandOf<"oracle-interface">).implementation).toBe(
      (ok as CommandOf<"declare-oracle-fun">).implementation,
    );
  });
});
