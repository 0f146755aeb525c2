import { describe, expect, it } from "vitest";
import type { SynthesisContext, SynthesisEvent } from "../../../src/synthesis/problem.js";
import { solveSynthesis } from "../../../src/synthesis/solve.js";
import { termValue } from "../../../src/terms/term.js";
import { bindings, contextOf, isPrime, noSolvers, STRATEGIES } from "../../smto/support.js";
import { synthesisProblem } from "../../support/parse.js";

async function synthesize(text: string, options: Partial<SynthesisContext> = {}, oracles = {}) {
  const problem = synthesisProblem(text, bindings({ isPrime, ...oracles }));
  const context = { ...contextOf<SynthesisEvent>([]), testPoints: 1000, engine: "constants", ...options };
  const answer = await solveSynthesis(problem, context);
  const values = answer.kind === "solved" ? [...answer.solution.values()].map(termValue) : [];
  return {
    answer,
    values,
    again: () => answer.kind === "solved" && solveSynthesis({ ...problem, excluded: [answer.solution] }, context),
  };
}

describe.each(STRATEGIES)("constants under %s", (strategy) => {
  it("are found modulo oracles", async () => {
    const text = `(declare-oracle-fun isPrime (Int) Bool) (synth-fun c () Int) (declare-var x Int)
      (constraint (and (isPrime c) (< c 30))) (constraint (=> (<= 0 x 24) (< x c)))`;
    expect((await synthesize(text, { strategy })).values).toEqual([29n]);
  });

  it("are proved not to exist", async () => {
    const text = "(synth-fun c () Int) (declare-var x Int) (constraint (= (+ x c) (* 2 x)))";
    expect((await synthesize(text, { strategy })).answer.kind).toBe("infeasible");
  });

  it("come from the grammar's list, and differ when asked for again", async () => {
    const { values, again } = await synthesize(
      "(synth-fun c () Int ((S Int)) ((S Int (1 5 9)))) (constraint (> c 2))",
      { strategy },
    );
    const next = await again();
    const others = next && next.kind === "solved" ? [...next.solution.values()].map(termValue) : [];
    expect([...values, ...others].sort()).toEqual([5n, 9n]);
  });
});

describe("constants under auto", () => {
  it("do not chase counterexamples for ever", async () => {
    const text = "(synth-fun c () Int) (declare-var x Int) (constraint (< x c))";
    expect((await synthesize(text)).answer.kind).toBe("infeasible");
  });

  const plant = (claim: string) => `(declare-oracle-fun settles (Float32) Bool) (synth-fun k () Float32)
    (define-fun real ((r Real)) Float32 ((_ to_fp 8 24) RNE r))
    (define-fun pole () Float32 (fp.sub RNE (real 3.0) (fp.mul RNE k (real 0.002))))
    (declare-var x Float32) (declare-var y Float32) (declare-var z Float32)
    (constraint (settles pole))
    (constraint (=> (and (or (= x (real 2.0)) (= x (real (- 4.0)))) (= y (fp.mul RNE pole x))) ${claim}))`;
  const settles = (pole: number) => pole > 0.1 && pole < 1;

  it("need no solver when the premises pin the universal variables", async () => {
    const { values } = await synthesize(plant("(fp.lt (fp.abs y) (real 1.0))"), { solvers: noSolvers }, { settles });
    expect(values[0]).toBeGreaterThan(1375);
    expect(values[0]).toBeLessThan(1450);
  });

  it("are infeasible when a variable that is not pinned must be bounded", async () => {
    const { answer } = await synthesize(plant("(fp.lt z (real 1.0))"), { solvers: noSolvers }, { settles });
    expect(answer.kind === "infeasible" && answer.reason).toMatch(/fails when z = /);
  });
});
