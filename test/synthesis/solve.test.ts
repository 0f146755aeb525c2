import { describe, expect, it } from "vitest";
import { printTerm } from "../../src/terms/printing/print.js";
import { synthesize } from "./support.js";

const SUMS = "((S Int)) ((S Int (x 0 1 (+ S S))))";

describe.each(["auto", "textbook"])("under %s", { timeout: 120_000 }, (strategy) => {
  const solve = (problem: string, oracles = "") => synthesize(oracles, `(set-option :strategy ${strategy}) ${problem}`);
  const against = (reference: string, more = "") =>
    solve(
      `(synth-fun f ((x Int)) Int ${SUMS}) (declare-oracle-fun ref (Int) Int) (declare-var n Int) ${more}
       (constraint (= (f n) (ref n))) (check-synth)`,
      `%%js\nexport const ref = ${reference};`,
    );

  it("only tests a candidate against a black box over all integers", async () => {
    const { answer, proves } = await against("(x) => 3n * x + 1n", "(set-option :test-points 60)");
    expect(answer.kind === "tested" && answer.inputs).toBeGreaterThanOrEqual(60);
    expect(await proves("(= (f a) (+ (* 3 a) 1))")).toBe(true);
    // `auto` may be right at once, and so have no mismatch to show.
    const { rounds } = await against("(x) => 3n * x + 1n", "(set-option :strategy textbook) (assume (<= 0 n 3))");
    const { application, got, wanted } = rounds[0].mismatches[0];
    const input = Number(printTerm(application).replace(/[f() ]/g, ""));
    expect(Number(printTerm(wanted!).replace(/[() ]/g, ""))).toBe(3 * input + 1);
    expect(got).not.toBe(wanted);
  });

  it("proves it over a small range", async () => {
    expect((await against("(x) => x + 2n", "(assume (<= 0 n 9))")).answer.kind).toBe("solved");
  });

  it("accepts no candidate that is wrong at one point of the range", async () => {
    const { answer } = await against("(x) => (x === 7n ? 0n : x)", "(assume (<= 0 n 9)) (set-option :timeout 1500)");
    expect(["fail", "infeasible"]).toContain(answer.kind);
  });

  it("gives each solution once, then fails", async () => {
    const { answers } = await solve(
      `(synth-fun c () Int ((S Int)) ((S Int (1 2 3 4)))) (constraint (> c 2))
       (check-synth) (check-synth-next) (check-synth-next)`,
    );
    const found = answers.map((answer) =>
      "solution" in answer ? printTerm([...answer.solution.values()][0]) : answer.kind,
    );
    expect(found.sort()).toEqual(["3", "4", "fail"]);
  });

  it("optimizes lexicographically", async () => {
    const { answer } = await solve(
      `(synth-fun p () Int) (synth-fun q () Int) (constraint (and (<= 0 p 3) (<= 0 q 9) (<= (+ p q) 7)))
       (optimize-synth ((! p :max) (! q :max)) :lexico)`,
    );
    expect(answer.kind === "solved" && answer.objectives?.map((value) => printTerm(value))).toEqual(["3", "4"]);
  });

  it("respects a constraint on weights", async () => {
    const { answer, value } = await solve(
      `(declare-weight xs) (synth-fun f ((x Int)) Int ((S Int)) ((S Int (1 (! x :xs 1) (+ S S)))))
       (constraint (= (_ xs f) 3)) (constraint (= (f 0) 1)) (check-synth)`,
    );
    expect(answer.kind).toBe("solved");
    expect(await value("(f 10)")).toBe("31");
  });

  it("never proves anything from a recursion that does not end", async () => {
    const { answer } = await solve(
      `(synth-fun f ((x Int)) Int ((S Int)) ((S Int ((+ (f x) 1))))) (declare-var n Int)
       (constraint (= (f n) 5)) (set-option :timeout 1500) (check-synth)`,
    );
    expect(["fail", "infeasible"]).toContain(answer.kind);
  });
});

it("keeps to small inputs with a black box whose time grows with its input", async () => {
  const { answer, proves } = await synthesize(
    "%%js\nexport function ref(n) { let sum = 0n; for (let i = 0n; i < n; i++) sum += 2n; return sum; }",
    `(synth-fun f ((x Int)) Int ${SUMS}) (declare-oracle-fun ref (Int) Int) (declare-var n Int)
     (constraint (=> (<= 0 n) (= (f n) (ref n)))) (check-synth)`,
  );
  expect(answer).toMatchObject({ kind: "tested" });
  expect(answer).not.toHaveProperty("stopped");
  expect(await proves("(= (f a) (* 2 a))")).toBe(true);
});

it("still tests a quick black box on large inputs", async () => {
  const { answer } = await synthesize(
    "%%js\nexport const ref = (n) => (n > 2n ** 17n ? 0n : n);",
    `(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0)))) (declare-oracle-fun ref (Int) Int) (declare-var n Int)
     (constraint (= (f n) (ref n))) (check-synth)`,
  );
  expect(answer.kind).toBe("infeasible");
});

it("solves independent functions apart, and an unused one too", { timeout: 120_000 }, async () => {
  const names = ["f", "g", "h", "k"];
  const { answer, rounds, proves } = await synthesize(
    `${[...names, "unused"].map((name) => `(synth-fun ${name} ((x Int)) Int ${SUMS})`).join("")} (declare-var n Int)
     ${names.map((name, i) => `(constraint (= (${name} n) (+ n n ${i + 2})))`).join("")} (check-synth)`,
  );
  expect(answer.kind === "solved" && [...answer.solution.keys()].map((f) => f.name)).toEqual([...names, "unused"]);
  expect(rounds.every((round) => round.candidate.size === 1)).toBe(true);
  expect(await proves("(= (k a) (+ (f a) 3))")).toBe(true);
});
