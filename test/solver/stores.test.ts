import { afterAll, expect, it } from "vitest";
import { openSolvers } from "../../src/solver/pool.js";
import { script } from "../support/parse.js";
import { shown, signal } from "./support.js";

const modes = ["m1", "m2", "m3", "m4", "m5"];
const { term } = script(`
  ${modes.map((name) => `(declare-const ${name} RoundingMode)`).join(" ")}
  (declare-sort U 0) (declare-const u U) (declare-const w U) (declare-const s (Set U)) (declare-const n Int)
  (declare-fun f (Int) Int) (declare-datatype Box ((box (item U))))
  (define-fun all ((n Int)) (Array U Int) ((as const (Array U Int)) n))
  (define-fun-rec marked ((n Int)) (Array U Int) (ite (<= n 0) (all 0) (store (marked (- n 1)) u 1)))`);
const solvers = openSolvers("wasm");
const solver = solvers.acquire();
const check = (assertions, rest = {}) => solver.check({ assertions: assertions.map((a) => term(a)), ...rest }, signal);
afterAll(() => solvers.close());

/** That an array of zeros is all ones, once ones are stored at these indices. */
function covered(sort, indices) {
  const filled = (element) => `((as const (Array ${sort} Int)) ${element})`;
  return `(= ${indices.reduce((array, index) => `(store ${array} ${index} 1)`, filled(0))} ${filled(1)})`;
}

const octal = Array.from({ length: 8 }, (_, i) => `(_ bv${i} 3)`);

it.each([
  ["a declared sort", covered("U", ["u"])],
  ["a declared sort of two elements", `(and (distinct u w) ${covered("U", ["u", "w"])})`],
  ["rounding modes", covered("RoundingMode", ["RNE", "RNA", "RTP", "RTN", "RTZ"])],
  ["unknown rounding modes", covered("RoundingMode", modes)],
  ["Booleans", covered("Bool", ["true", "false"])],
  ["bit-vectors", covered("(_ BitVec 3)", octal)],
  ["a set's complement", "(= (complement s) (store s u (not (select s u))))"],
  ["a subset", "(subset (complement (as set.empty (Set U))) (set.singleton u))"],
  ["a bound index", "(forall ((x U)) (= (store (all 0) x 1) (all 1)))"],
])("finds stores that cover %s", async (_, formula) => {
  expect((await check([formula])).kind).toBe("sat");
});

it.each([covered("Box", ["(box u)"]), "(= (marked 1) (all 1))"])("does not refute %s", async (formula) => {
  expect((await check([formula], { timeoutMs: 1000 })).kind).not.toBe("unsat");
});

it.each([
  `(and (distinct u w) ${covered("U", ["u"])})`,
  covered("RoundingMode", ["RNE", "RNA", "RTP", "RTN"]),
  "(distinct (set.union s (set.singleton u)) (set.insert u s))",
  "(not (set.subset s (set.insert u w s)))",
])("still refutes %s", async (formula) => {
  expect((await check([formula])).kind).toBe("unsat");
});

it("gives models and cores in the query's own terms", async () => {
  expect(Object.keys(shown(await check([covered("U", ["u"])])))).toEqual(["u"]);
  const assuming = [covered("U", ["u"]), "(> n 0)", "(distinct u w)"].map((text) => term(text));
  expect((await check([], { assuming })).core).toEqual([assuming[0], assuming[2]]);
});

it("reads the verdict past Z3's warning about objectives under quantifiers", async () => {
  const objectives = [{ goal: "maximize", term: term("n") }];
  expect((await check(["(<= n 5)", "(forall ((x Int)) (> (f x) 0))"], { objectives })).optima).toEqual(["5"]);
});

it("counts five rounding modes under a quantifier", async () => {
  const among = (names) => `(forall ((r RoundingMode)) (or ${names.map((name) => `(= r ${name})`).join(" ")}))`;
  expect((await check([among(modes)])).kind).toBe("sat");
  expect((await check([among(modes.slice(1))])).kind).toBe("unsat");
});
