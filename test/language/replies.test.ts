import { describe, expect, it } from "vitest";
import { readModel, readValue, scopeOf } from "../../src/language/replies.js";
import { Diagnostic } from "../../src/support/diagnostic.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { valueTerm } from "../../src/terms/term.js";
import { script, sexpr, sort } from "../support/parse.js";

const DECLARATIONS = "(declare-sort U 0) (declare-datatype Tree ((leaf) (node (left Tree) (label U))))";

function value(text: string, name: string) {
  const wanted = sort(name, DECLARATIONS);
  return printTerm(valueTerm(readValue(sexpr(text), wanted), wanted));
}

describe("values in replies", () => {
  it.each([
    ["True", "Bool", "true"],
    ["-3", "Int", "(- 3)"],
    ["(- 3)", "Real", "(- 3.0)"],
    ["2.5e-1", "Real", "0.25"],
    ["-1/4", "Real", "(- 0.25)"],
    ["(/ (- 1) 4)", "Real", "(- 0.25)"],
    ["255", "(_ BitVec 8)", "#xff"],
    ["(_ bv-1 4)", "(_ BitVec 4)", "#xf"],
    ["-0.0", "Float16", "(fp #b1 #b00000 #b0000000000)"],
    ["+inf", "Float16", "(fp #b0 #b11111 #b0000000000)"],
    ["((_ to_fp 5 11) RNE 1.5)", "Float16", "(fp #b0 #b01111 #b1000000000)"],
    ["(node leaf U!val!2)", "Tree", "(node leaf U!val!2)"],
    ['(str.++ (seq.unit (_ Char 97)) (str.power "b" 2))', "String", '"abb"'],
    ["(seq.power (seq.unit 1) 2)", "(Seq Int)", "(seq.++ (seq.unit 1) (seq.unit 1))"],
    ["(as @U_1 U)", "U", "U!val!1"],
    ["(define-fun g ((x Int)) Real 1)", "(-> Int Real)", "(lambda ((x Int)) 1.0)"],
  ])("reads %s as %s", (text, name, printed) => expect(value(text, name)).toBe(printed));

  it.each([
    ["1", "Bool"],
    ["1.5", "Int"],
    ['"3"', "Int"],
    ["256", "(_ BitVec 8)"],
    ["#x1", "(_ BitVec 8)"],
    ["1/0", "Real"],
    ["1e999999999", "Real"],
    ["(div 1 0)", "Int"],
    ["Traceback", "String"],
  ])("refuses %s as %s", (text, name) => expect(() => value(text, name)).toThrow(Diagnostic));
});

it("reads a model whose definitions use later ones", () => {
  const { symbol } = script("(declare-sort U 0) (declare-const a (Array Int Int)) (declare-fun f (U) Int)");
  const reply = `(model (declare-fun U!val!0 () U) (forall ((x U)) (= x U!val!0))
    (define-fun a () (Array Int Int) (_ as-array k!0))
    (define-fun f ((x U)) Int (ite (= x U!val!0) (k!0 1) 0))
    (define-fun k!0 ((i Int)) Int (+ i 1)))`;
  const model = readModel(sexpr(reply), scopeOf([symbol("a"), symbol("f")]));
  expect(Object.fromEntries(Array.from(model, ([name, term]) => [name, printTerm(term)]))).toMatchObject({
    a: "(lambda ((i Int)) (+ i 1))",
    f: "(lambda ((x U)) (ite (= x U!val!0) (+ 1 1) 0))",
  });
});
