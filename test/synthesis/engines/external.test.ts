import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { synthesize } from "../support.js";

const SUMS = "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 1 (+ S S))))) (declare-var n Int)";

describe.skipIf(spawnSync("cvc5", ["--version"]).error)("with cvc5 as the synthesis phase", () => {
  const solve = (problem: string) =>
    synthesize(
      "%%js\nexport const ref = (x) => 2n * x + 1n;",
      `(set-option :synthesizer "cvc5") ${problem} (check-synth)`,
    );

  it("solves a plain problem", async () => {
    const { answer, proves } = await solve(`${SUMS} (constraint (= (f n) (+ n n n)))`);
    expect(answer).toMatchObject({ kind: "solved", engine: "external" });
    expect(await proves("(= (f a) (* 3 a))")).toBe(true);
  });

  it("solves one with an oracle, of which cvc5 sees only the answers", async () => {
    const { answer, proves } = await solve(
      `${SUMS} (declare-oracle-fun ref (Int) Int) (assume (<= 0 n 9)) (constraint (= (f n) (ref n)))`,
    );
    expect(answer).toMatchObject({ kind: "solved", engine: "external" });
    expect(await proves("(= (f a) (+ (* 2 a) 1))")).toBe(true);
  });
});
