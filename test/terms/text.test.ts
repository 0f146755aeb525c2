import { describe, expect, it } from "vitest";
import { Random } from "../../src/support/random.js";
import { decode, encode } from "../../src/terms/codec.js";
import { evaluate, reduce } from "../../src/terms/evaluation/evaluate.js";
import { printDeclarations, printTerm } from "../../src/terms/printing/print.js";
import { printIndented, printInfix, showValue } from "../../src/terms/printing/readable.js";
import { valueTerm, variable } from "../../src/terms/term.js";
import { Rational } from "../../src/terms/values/rational.js";
import { allValues, defaultValue, domainSize, isValue, valueKey } from "../../src/terms/values/values.js";
import { script, sort, term } from "../support/parse.js";
import { fragments, generator } from "./generate.js";

describe.each(Object.entries(fragments))("terms of %s", (_, fragment) => {
  const variables = fragment.sorts.map((of, i) => variable(`odd name ${i}`, of));
  const make = generator(fragment, new Random(2), variables);
  const terms = Array.from({ length: 100 }, () => make(4));

  it("are read back as they were printed", () => {
    const scope = script(printDeclarations(variables).join(""));
    for (const original of terms) {
      const read = scope.term(printTerm(original, { share: true }));
      expect(printTerm(reduce(read))).toBe(printTerm(reduce(original)));
    }
  });

  it("survive cloning", () => {
    const copies = decode(structuredClone(encode(terms)));
    expect(copies.every((copy, i) => copy === terms[i])).toBe(true);
  });
});

it("encodes sorts, maps, fractions and recursive functions", () => {
  const { term: read } = script("(define-fun-rec f ((n Int)) Int (ite (= n 0) 1 (* n (f (- n 1)))))");
  const data = { sort: sort("(Array Int Real)"), table: new Map([[read("(f 5)"), [Rational.of(1n, 3n)]]]) };
  // Other keys stand for another process, which has not seen the function.
  const { entries, ...rest } = encode(data);
  const foreign = entries.map((entry) =>
    entry[0] === "recursive" ? ([entry[0], entry[1], "g", "far"] as const) : entry,
  );
  const copy = decode<typeof data>(structuredClone({ ...rest, entries: foreign }));
  const [[key, [third]]] = copy.table;
  expect([copy.sort === data.sort, printTerm(key), evaluate(key), `${third}`]).toEqual([true, "(g 5)", 120n, "1/3"]);
});

it.each(["Bool", "(_ BitVec 3)", "(_ FloatingPoint 2 3)", "(Array Bool (_ BitVec 2))", "Pair"])("lists %s", (text) => {
  const of = sort(text, "(declare-datatype Pair ((nothing) (pair (left Bool) (right RoundingMode))))");
  const values = [...allValues(of)];
  const keys = new Set(values.map(valueKey));
  expect([values.length, keys.size]).toEqual([domainSize(of), domainSize(of)]);
  expect(keys).toContain(valueKey(defaultValue(of)));
  expect(values.every((value) => isValue(valueTerm(value, of)))).toBe(true);
});

describe("for people", () => {
  it.each([
    ["#x2a", "#x2a (42)"],
    ["((_ to_fp 8 24) RNE 0.1)", "0.1"],
    ["(_ -zero 11 53)", "-0.0"],
    ["(/ (- 1) 3)", "-1/3"],
    ['"\\u{e9}\\u{a}"', '"é\\u{a}"'],
    ["(store ((as const (Array Int Int)) 0) 1 2)", "[1 ↦ 2, else 0]"],
  ])("%s is %s", (text, wanted) => expect(showValue(reduce(term(text)))).toBe(wanted));

  it.each([
    ["(ite (>= x y) x y)", "if x ≥ y then x else y"],
    ["(- (- x y) (+ x (* 2 (+ x y))))", "x - y - (x + 2 * (x + y))"],
    ["(or (and (< x y) (not (= x 0))) (distinct x y 1))", "(x < y ∧ ¬(x = 0)) ∨ distinct(x, y, 1)"],
    ["(* x (div y 2))", "x * (y div 2)"],
  ])("%s is %s", (text, wanted) => {
    expect(printInfix(term(text, "(declare-const x Int) (declare-const y Int)"))).toBe(wanted);
  });

  it("a chain of cases is laid out in one column", () => {
    const text =
      '(define-fun f ((x Int)) String (ite (< x 0) "a )" (ite (< x 1000000) "b" (ite (< x 2000000) "c" "d"))))';
    expect(printIndented(text, 40).split("\n")).toEqual([
      "(define-fun f ((x Int)) String",
      "  (ite (< x 0)",
      '    "a )"',
      "    (ite (< x 1000000)",
      '    "b"',
      '    (ite (< x 2000000) "c" "d"))))',
    ]);
  });
});
