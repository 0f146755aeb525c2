// Models of structures and strings, found and shrunk with a solver that never answers.
import { describe, expect, it } from "vitest";
import { partsOf } from "../../../../src/smto/methods/structures/parts.js";
import { termValue, type Term } from "../../../../src/terms/term.js";
import { noSolvers, pose } from "../../support.js";

const solve = (text: string, oracles = {}) => pose(text, oracles).solve({ solvers: noSolvers });
const numbers = (list: unknown) => partsOf(list as Term).map((part) => Number(termValue(part)));
const LIST = "(declare-const xs (Seq Int)) (declare-oracle-fun bad ((Seq Int)) Bool) (assert (bad xs))";

describe("mutation and shrinking", () => {
  it("finds the least list with a repeated element", async () => {
    const bad = (xs: Term) => numbers(xs).length >= 4 && new Set(numbers(xs)).size < numbers(xs).length;
    expect(numbers((await solve(LIST, { bad })).values.xs)).toEqual([0, 0, 0, 0]);
  });

  it("shrinks a sum to its threshold", async () => {
    const bad = (xs: Term) => numbers(xs).reduce((a, b) => a + b, 0) >= 1000;
    expect(numbers((await solve(LIST, { bad })).values.xs)).toEqual([1000]);
  });

  it("keeps a quantified precondition while it searches and shrinks", async () => {
    const ascending = `(assert (<= 3 (seq.len xs) 6)) (assert (forall ((i Int))
      (=> (and (<= 0 i) (< (+ i 1) (seq.len xs))) (< 10 (seq.nth xs i) (seq.nth xs (+ i 1))))))`;
    const bad = (xs: Term) => numbers(xs).at(-1)! - numbers(xs)[0] > 50;
    expect(numbers((await solve(`${LIST} ${ascending}`, { bad })).values.xs)).toEqual([11, 12, 62]);
  });

  it("builds a search tree of a given size", async () => {
    const keys = (tree: Term): number[] => {
      const [left, key, right] = partsOf(tree);
      return left ? [...keys(left), Number(termValue(key)), ...keys(right)] : [];
    };
    const { values } = await solve(
      `(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree)))) (declare-const t Tree)
      (declare-oracle-fun ordered (Tree) Bool) (declare-oracle-fun size (Tree) Int) (assert (and (ordered t) (= (size t) 7)))`,
      {
        ordered: (t: Term) => keys(t).every((k, i, all) => i === 0 || all[i - 1] < k),
        size: (t: Term) => BigInt(keys(t).length),
      },
    );
    const found = keys(values.t as unknown as Term);
    expect(found.map((key) => key - found[0])).toEqual([0, 1, 2, 3, 4, 5, 6]);
  });

  it("keeps the heights that a tree's nodes store", async () => {
    const heightOf = (tree: Term): number => {
      const [stored, left, right] = partsOf(tree);
      const height = stored ? 1 + Math.max(heightOf(left), heightOf(right)) : 0;
      return !stored || Number(termValue(stored)) === height ? height : NaN;
    };
    const { values } = await solve(
      `(declare-datatype Tree ((leaf) (node (height Int) (left Tree) (right Tree)))) (declare-const t Tree)
      (declare-oracle-fun checked (Tree) Int) (assert (= (checked t) 9))`,
      { checked: (t: Term) => BigInt(heightOf(t) || 0) },
    );
    expect(heightOf(values.t as unknown as Term)).toBe(9);
  });

  it("finds a set with a given sum, within a given universe", async () => {
    const { values } = await solve(
      `(declare-const s (Array Int Bool)) (declare-oracle-fun total ((Array Int Bool)) Int)
      (assert (and (select s 3) (not (select s 37)) (= (total s) 40)))`,
      { total: (s: Term) => BigInt(numbers(s).reduce((a, b) => a + b, 0)) },
    );
    const members = numbers(values.s);
    expect([members.length, members.includes(3), members.includes(37)]).toEqual([3, true, false]);
    expect(members.reduce((a, b) => a + b)).toBe(40);
  });

  it("asks only about strings that match, and steers the numbers in them", async () => {
    const { values, asked } = await solve(
      `(declare-const s String) (declare-oracle-fun minutes (String) Int) (define-const d RegLan (re.range "0" "9"))
      (assert (str.in_re s (re.++ (re.+ d) (str.to_re "h") (re.range "0" "5") d))) (assert (= (minutes s) 1234))`,
      { minutes: (s: string) => s.split("h").reduce((sum, part) => 60n * sum + BigInt(part), 0n) },
    );
    expect(values.s).toBe("20h34");
    expect(asked.filter((call) => !/^minutes\(\d+h[0-5]\d\)$/.test(call))).toEqual([]);
  });
});

describe("enumeration of structures", () => {
  it("refutes a claim by asking about each word of a small language once", async () => {
    const { answer, asked } = await solve(
      `(declare-const s String) (declare-oracle-fun opens (String) Bool) (assert (opens s))
      (assert (str.in_re s ((_ re.loop 1 3) (re.range "a" "e")))) (assert (not (str.prefixof "a" s)))`,
      { opens: (s: string) => s === "abe" },
    );
    expect([answer.kind, asked.length]).toEqual(["unsat", 4 + 20 + 100]);
  });

  it.each([
    ["3,0,2,1", "sat"],
    ["3,0,2,2", "unsat"],
  ])("covers the orders of some items, when only %s will do", async (wanted, verdict) => {
    const members = [0, 1, 2, 3].map((n) => `(seq.contains xs (seq.unit ${n}))`).join(" ");
    const bad = (xs: Term) => numbers(xs).join() === wanted;
    expect((await solve(`${LIST} (assert (and (= (seq.len xs) 4) ${members}))`, { bad })).answer.kind).toBe(verdict);
  });

  it.each([
    ['(= (str.indexof s "b" 0) (- 1))', "aa"],
    ['(> (str.indexof s "b" 0) 0)', "ab"],
    ['(<= (str.indexof s "b" 0) 0)', "ba"],
    ['(distinct (str.indexof s "b" 0) 0)', "ab"],
    ['(< (str.indexof s "b" 1) 0)', "ba"],
  ])("loses no word to %s", async (assertion, word) => {
    const { values } = await solve(
      `(declare-const s String) (declare-oracle-fun opens (String) Bool) (assert (opens s))
      (assert (str.in_re s ((_ re.^ 2) (re.range "a" "b")))) (assert ${assertion})`,
      { opens: (s: string) => s === word },
    );
    expect(values.s).toBe(word);
  });

  it("covers short lists of small numbers, of each length", async () => {
    const { answer, asked } = await solve(
      `${LIST} (assert (<= (seq.len xs) 3))
      (assert (forall ((i Int)) (=> (and (<= 0 i) (< i (seq.len xs))) (<= 1 (seq.nth xs i) 3))))`,
      { bad: () => false },
    );
    expect([answer.kind, asked.length]).toEqual(["unsat", 1 + 3 + 9 + 27]);
  });
});
