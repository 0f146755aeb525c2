import { describe, expect, it } from "vitest";
import { allModels } from "../../../src/smto/models/all-models.js";
import { printTerm } from "../../../src/terms/printing/print.js";
import type { Apply } from "../../../src/terms/term.js";
import { contextOf, ints, isPrime, pose, STRATEGIES } from "../support.js";

const PRIME = `(declare-oracle-fun isPrime (Int) Bool) ${ints("p q")}`;

describe.each(STRATEGIES)("all the models, under %s", (strategy) => {
  async function list(text: string, terms: string[], limit = 100) {
    const { problem } = pose(`${text} ${terms.map((term) => `(assert (distinct ${term} ${term}))`).join(" ")}`, {
      isPrime,
    });
    const assertions = problem.assertions.slice(0, -terms.length);
    const columns = problem.assertions
      .slice(-terms.length)
      .map((it, i) => ({ term: (it as Apply).args[0], text: terms[i] }));
    const answer = await allModels(
      { ...problem, assertions },
      { columns, limit, follow() {} },
      contextOf([], { strategy }),
    );
    return { ...answer, rows: answer.rows.map((row) => row.map((value) => printTerm(value)).join(" ")).sort() };
  }

  it("lists each pair once, and proves that there is no other", async () => {
    const answer = await list(`${PRIME} (assert (and (< 0 p q) (= (+ p q) 24) (isPrime p) (isPrime q)))`, ["p", "q"]);
    expect(answer).toMatchObject({ kind: "sat", complete: true, rows: ["11 13", "5 19", "7 17"] });
  });

  it("lists the values of terms, not the models", async () => {
    const answer = await list(`${PRIME} (assert (< 2 p 20))`, ["(mod p 2)", "(isPrime p)"]);
    expect(answer).toMatchObject({ complete: true, rows: ["0 false", "1 false", "1 true"] });
  });

  it("finishes where the models are endless but the values are not", async () => {
    expect(await list(`${PRIME} (assert (> p q))`, ["(mod p 3)"])).toMatchObject({
      complete: true,
      rows: ["0", "1", "2"],
    });
  });

  it("varies a constant that no assertion mentions, or that one alternative leaves free", async () => {
    const text = `${PRIME} (declare-const b Bool) (assert (or (and (= p 2) (isPrime p)) (and (= p 3) (= q 1) b)))`;
    expect(await list(text, ["p", "b"])).toMatchObject({ complete: true, rows: ["2 false", "2 true", "3 true"] });
  });

  it("lists an array once, however it is written", async () => {
    const text = "(declare-const a (Array Bool Bool)) (declare-const i Bool) (assert (or i (not i) (select a i)))";
    const { rows, complete } = await list(text, ["(store (store a i true) (not i) (select a i))"]);
    expect([rows.length, complete]).toEqual([3, true]);
  });

  it("lists irrational values", async () => {
    const { rows, complete } = await list("(declare-const x Real) (assert (= (* x x) 2.0))", ["x"]);
    expect([rows.length, complete]).toEqual([2, true]);
  });

  it("claims nothing at the limit", async () => {
    const { rows, complete, reason } = await list(`${PRIME} (assert (and (< 0 p 30) (isPrime p)))`, ["p"], 4);
    expect([new Set(rows).size, complete, reason]).toEqual([4, false, "the limit of 4 was reached"]);
  });

  it("is unsat if there is none", async () => {
    const answer = await list(`${PRIME} (assert (and (< 23 p 29) (isPrime p)))`, ["p"]);
    expect(answer).toMatchObject({ kind: "unsat", complete: true, rows: [] });
  });
});
