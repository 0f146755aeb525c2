import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { Implementation } from "../../../src/language/commands/actions.js";
import { printValue } from "../../../src/oracles/describe.js";
import { delphiArgument, standardArgument } from "../../../src/oracles/runners/executables/arguments.js";
import { readOutput } from "../../../src/oracles/runners/executables/replies.js";
import { readAnswer, readResponses } from "../../../src/oracles/runners/provider.js";
import { Fault } from "../../../src/oracles/runners/runner.js";
import { Random } from "../../../src/support/random.js";
import type { Sort } from "../../../src/terms/sort.js";
import { valueTerm } from "../../../src/terms/term.js";
import { isValue, randomValue, valueKey } from "../../../src/terms/values/values.js";
import { sort } from "../../support/parse.js";

type Convention = Implementation["convention"];
const CONVENTIONS = ["standard", "delphi"] as const;
const SORTS = ["Bool", "Int", "Real", "String", "(_ BitVec 7)", "Float32", "Float64", "(Array Int Bool)"].map((text) =>
  sort(text),
);

const answer = (text: string, result: Sort, convention: Convention) =>
  readOutput(text, convention, (reply) => readAnswer(reply, [], result, {} as Implementation));

function responses(text: string, convention: Convention) {
  const outputs = [sort("Bool"), sort("Int")];
  const rows = readOutput(text, convention, (reply) => readResponses(reply, outputs));
  return rows.map((row) => row.join(" "));
}

describe.each(CONVENTIONS)("under the %s convention", (convention) => {
  it.each([
    ["true\r\n", "Bool", "true"],
    ["\ufeff(True)\r\n", "Bool", "true"],
    ["-3", "Int", "(- 3)"],
    ["(-3)", "Int", "(- 3)"],
    ["(- 3)", "Int", "(- 3)"],
    ["((- 3))", "Int", "(- 3)"],
    ["1e-02", "Real", "0.01"],
    ["-1 / 4", "Real", "(- 0.25)"],
    ['"1 / 4"', "String", '"1 / 4"'],
    ["(_ bv-1 4)", "(_ BitVec 4)", "#xf"],
    ["(model (define-fun z () Int 3))", "Int", "3"],
    ["((lambda ((x Int)) x))", "(-> Int Int)", "(lambda ((x Int)) x)"],
    ["(define-fun g ((x Int)) Int x)", "(-> Int Int)", "(lambda ((x Int)) x)"],
  ])("%j is read as %s", (text, result, value) => {
    expect(printValue(answer(text, sort(result), convention), sort(result))).toBe(value);
  });

  it.each(["", "()", "(1 2)", "1.5", "x", "(3", "(div 1 0)", "Error: no input"])("%j is no Int", (text) => {
    expect(() => answer(text, sort("Int"), convention)).toThrow(Fault);
  });

  it("groups values into responses", () => {
    expect(responses("true 1\r\nfalse\r\n-2", convention)).toEqual(["true 1", "false -2"]);
    expect(responses("(true 1) (false (- 2))", convention)).toEqual(["true 1", "false -2"]);
    expect([responses("", convention), responses("()", convention)]).toEqual([[], []]);
    for (const text of ["true 1 false", "(true) (1)", "true 1 )"])
      expect(() => responses(text, convention)).toThrow(Fault);
  });

  it("reads back each argument that it writes", () => {
    const random = new Random(1);
    const write = convention === "delphi" ? delphiArgument : standardArgument;
    for (let i = 0; i < 600; i++) {
      const result = random.pick(SORTS);
      const value = randomValue(result, random);
      expect(valueKey(answer(write(value, result), result, convention))).toBe(valueKey(value));
    }
  });

  it("makes of any output a value of the sort or a fault", () => {
    const words = `( ( ) ) - / _ true False 0 7 -3 1.5 1e9 bv3 #x0f #b1 # " "a" | ; fp let lambda as model define-fun x Int \u0000 \r`;
    const output = fc.array(fc.oneof({ arbitrary: fc.constantFrom(...words.split(" ")), weight: 12 }, fc.string()));
    const holds = (pieces: string[], result: Sort) => {
      try {
        const value = valueTerm(answer(pieces.join(" "), result, convention), result);
        return isValue(value) && value.sort === result;
      } catch (error) {
        return error instanceof Fault;
      }
    };
    const numRuns = Number(process.env.SMTO_FUZZ_RUNS ?? 1000);
    fc.assert(fc.property(output, fc.constantFrom(...SORTS), holds), { seed: 7, numRuns });
  });
});

it("lets only Delphi's functions print more than their answer", () => {
  expect(answer("false (_ bv3 8)\nthat's all", sort("Bool"), "delphi")).toBe(false);
  expect(() => answer("false 3", sort("Bool"), "standard")).toThrow(Fault);
});
