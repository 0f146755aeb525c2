import { describe, expect, it } from "vitest";
import type { SynthesisRound } from "../../src/synthesis/problem.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { unlambda } from "../../src/terms/term.js";
import { synthesize } from "./support.js";

const PLAIN = "((S Int)) ((S Int (x 0 1 2 (* S S) (+ S S))))";
const CONSTANTS = "((S Int)) ((S Int (x (Constant Int) (* S S) (+ S S))))";

function bodies(rounds: readonly SynthesisRound[]): string[] {
  return rounds.map(({ candidate }) => printTerm(unlambda([...candidate.values()][0]).body));
}

describe.each(["auto", "textbook"])("under %s", { timeout: 120_000 }, (strategy) => {
  /** `reply` is JavaScript over the candidate f. */
  const advised = (reply: string, grammar: string, constraint: string) =>
    synthesize(
      `%%js\nexport const adviser = (f) => ${reply};`,
      `(set-option :strategy ${strategy}) (synth-fun f ((x Int)) Int ${grammar}) (declare-var x Int)
       (constraint ${constraint}) (oracle-syntax f adviser) (check-synth)`,
    );

  it("keeps a forbidden term out of every later candidate, and finds what it had thought equivalent", async () => {
    const grammar = "((S Int)) ((S Int (x 3 (* S S) (+ S S))))";
    const reply = 'f.smt.includes("*") ? [["forbid", "(* _ _)"]] : []';
    const { answer, rounds, proves } = await advised(reply, grammar, "(= (f x) (* 3 x))");
    const first = rounds.findIndex(({ advice }) => advice.length > 0);
    expect(rounds[first]).toMatchObject({ outcome: "forbidden", advice: [{ oracle: "adviser", verb: "forbid" }] });
    expect(bodies(rounds.slice(first + 1)).join()).toMatch(/^[^*]+$/);
    expect(answer.kind).toBe("solved");
    expect(await proves("(= (f a) (* 3 a))")).toBe(true);
  });

  it("refutes a wrong suggestion, and goes on", async () => {
    const { answer, rounds, proves } = await advised('[["suggest", "(* x x)"]]', PLAIN, "(= (f x) (+ x x 1))");
    expect(bodies(rounds)[1]).toBe("(* x x)");
    expect(rounds[1]).toMatchObject({ engine: "suggestion of adviser", outcome: "refuted" });
    expect(answer.kind).toBe("solved");
    expect(await proves("(= (f a) (+ a a 1))")).toBe(true);
  });

  it("ends in the round after a right suggestion", async () => {
    const body = "(+ (* x (* x (* x (+ x 2)))) (* (+ x 1) (+ 2 (* 2 2))))";
    const { answer, rounds } = await advised(`[["suggest", "${body}"]]`, PLAIN, `(= (f x) ${body})`);
    expect(bodies(rounds).slice(1)).toEqual([body]);
    expect(answer).toMatchObject({ kind: "solved", engine: "suggestion of adviser" });
  });

  it.each([
    ["constants", CONSTANTS, "(+ (* _ x) _)", "(+ (* 613 x) 7919)"],
    ["terms", PLAIN, "(* (* x (* x x)) (+ (* x x) _))", "(* (* x (* x x)) (+ (* x x) (+ x 2)))"],
    ["terms, with no grammar", "", "(ite (< x 4321) (* 77 x) _)", "(ite (< x 4321) (* 77 x) x)"],
  ])("fills holes with %s", async (_, grammar, sketch, body) => {
    const { answer, rounds } = await advised(`[["suggest", "${sketch}"]]`, grammar, `(= (f x) ${body})`);
    expect(answer).toMatchObject({ kind: "solved", engine: "suggestion of adviser" });
    if (strategy === "auto") expect(rounds).toHaveLength(2);
  });

  it("fills a hole only with what the grammar allows there", async () => {
    const grammar = "((S Int) (C Int)) ((S Int (0 (+ C x) (- S 1))) (C Int (3 4)))";
    const { answer, rounds } = await advised('[["suggest", "(- (+ _ x) _)"]]', grammar, "(= (f x) (+ x 2))");
    expect(bodies(rounds).at(-1)).toBe("(- (+ 3 x) 1)");
    expect(answer).toMatchObject({ kind: "solved", engine: "suggestion of adviser" });
  });

  it("passes over a suggestion that is not in the grammar, and says so", async () => {
    const { rounds } = await advised('[["suggest", "(- x (- 1))"]]', PLAIN, "(= (f x) (+ x 1))");
    expect(rounds[0].advice).toMatchObject([{ ignored: "not in the grammar" }]);
    expect(bodies(rounds).join()).not.toContain("-");
  });

  it("says when infeasible rests on a forbidden term", async () => {
    const grammar = "((S Int) (L Int)) ((S Int (L (+ L L) (* L L))) (L Int (x 1)))";
    const { answer } = await advised('[["forbid", "(* _ x)"]]', grammar, "(= (f x) (* x x))");
    expect(answer).toMatchObject({ kind: "infeasible", reason: expect.stringContaining("forbidden by adviser") });
  });
});
