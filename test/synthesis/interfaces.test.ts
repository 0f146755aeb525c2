// Each row of the paper's table of oracle interfaces, and the algorithms that its appendix builds from them.
import { describe, expect, it } from "vitest";
import { synthesize } from "./support.js";

const ORACLES = `%%js
const target = (x) => 2n * x + 1n;
const range = Array.from({ length: 21 }, (_, i) => BigInt(i - 10));
const flaw = (f) => range.find((x) => f(x) !== target(x));
let turn = 0;
const next = () => range[(turn++ * 8) % range.length];

export const io = target;
export const member = (x, y) => target(x) === y;
export const correct = (f) => flaw(f) === undefined;
export function positive() { const x = next(); return [x, target(x)]; }
export function counterexample(f) { const x = flaw(f); return [x !== undefined, x ?? 0n]; }
export function distinguishing(f) { const x = flaw(f) ?? 0n; return [x, target(x)]; }
`;
const F = "(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x 0 1 (+ S S)))))";
const TARGET = "(= (f a) (+ a a 1))";

describe.each(["auto", "textbook"])("under %s", { timeout: 120_000 }, (strategy) => {
  const solve = (problem: string, oracles = ORACLES) =>
    synthesize(oracles, `(set-option :strategy ${strategy}) ${problem} (check-synth)`);

  it.each([
    ["input-output", "(oracle-constraint-io f io)"],
    ["membership", "(oracle-constraint-membership f member)"],
    ["positive witness", "(oracle-constraint-poswitness f positive)"],
    ["counterexample", "(oracle-constraint-cex f counterexample)"],
    ["distinguishing input", "(oracle-constraint ((c (-> Int Int))) ((u Int) (v Int)) (= (f u) v) distinguishing)"],
  ])("learns from a %s oracle", async (_, declaration) => {
    const alone = await solve(`${F} ${declaration}`);
    expect(alone.answer.kind).toBe("tested");
    expect(await alone.proves(TARGET)).toBe(true);

    const judged = await solve(`${F} ${declaration} (declare-correctness-oracle f correct)`);
    expect(judged.answer.kind).toBe("solved");
    expect(await judged.proves(TARGET)).toBe(true);
    expect(judged.rounds.some((round) => round.added.length > 0)).toBe(true);
  });

  it("learns from a negative witness oracle", async () => {
    const result = await solve(
      "(synth-fun g () Int ((S Int)) ((S Int (0 1 2 3)))) (oracle-constraint-negwitness g wrong)",
      "%%js\nlet n = 0; export const wrong = () => [0n, 1n, 3n][n++ % 3];",
    );
    expect(result.answer).toMatchObject({ kind: "tested", inputs: 3 });
    expect(await result.value("g")).toBe("2");
  });

  it("goes by a correctness oracle alone", async () => {
    const result = await solve(`${F} (declare-correctness-oracle f correct)`);
    expect(result.answer.kind).toBe("solved");
    expect(await result.proves(TARGET)).toBe(true);
  });

  it("does CEGIS with an external correctness-with-counterexample oracle", async () => {
    const result = await solve(`${F} (declare-correctness-cex-oracle f counterexample)`);
    expect(result.answer.kind).toBe("solved");
    expect(await result.proves(TARGET)).toBe(true);
  });

  it("infers an oracle's inputs from the applications in the specification", async () => {
    const result = await solve(`${F} (constraint (> (f 7) 8)) (oracle-constraint ((z Int)) ((y Int)) (= (f z) y) io)`);
    expect(result.answer.kind).toBe("solved");
    expect(await result.value("(f 7)")).toBe("15");
  });

  it("does ICE learning", async () => {
    const result = await solve(
      `(synth-fun inv ((x Int) (y Int)) Bool ((B Bool) (I Int))
         ((B Bool ((<= I I) (= I I) (and B B))) (I Int (x y 0 1 (+ I I)))))
       (declare-correctness-oracle inv inductive)
       (oracle-constraint ((c (-> Int Int Bool))) ((x Int) (y Int)) (inv x y) positive)
       (oracle-constraint ((c (-> Int Int Bool))) ((x Int) (y Int)) (not (inv x y)) negative)
       (oracle-constraint ((c (-> Int Int Bool))) ((x Int) (y Int) (u Int) (v Int)) (=> (inv x y) (inv u v)) implication)`,
      `%%js
       const range = Array.from({ length: 25 }, (_, i) => BigInt(i - 12));
       const states = range.flatMap((x) => range.map((y) => [x, y]));
       const step = ([x, y]) => [x + 1n, y + 2n];
       export const positive = (inv) => (inv(0n, 0n) ? [] : [[0n, 0n]]);
       export const negative = (inv) => states.filter(([x, y]) => inv(x, y) && x === 3n && y !== 6n).slice(0, 1);
       export const implication = (inv) =>
         states.filter((s) => inv(...s) && !inv(...step(s))).slice(0, 1).map((s) => [...s, ...step(s)]);
       export const inductive = (inv) => [positive, negative, implication].every((ask) => ask(inv).length === 0);`,
    );
    expect(result.answer.kind).toBe("solved");
    const invariant = "(and (inv 0 0) (=> (inv a b) (inv (+ a 1) (+ b 2))) (=> (inv 3 b) (= b 6)))";
    expect(await result.proves(invariant)).toBe(true);
  });

  it("does CEGIS(T), whose oracle returns a function", async () => {
    const result = await solve(
      `(synth-fun f ((x Int)) Int ((S Int)) ((S Int (x (Constant Int) (+ S S)))))
       (declare-correctness-oracle f correct)
       (oracle-constraint ((c (-> Int Int))) ((z Int) (found Bool) (g (-> Int Int)))
         (ite found (= f g) (> (f z) (+ z 1000))) generalize)`,
      `%%js
       export const correct = (f) => [-9n, 0n, 5n].every((x) => f(x) === x + 4321n);
       export function generalize(f) {
         const hasShape = f(1n) - f(0n) === 1n;
         return hasShape ? [0n, true, "(lambda ((x Int)) (+ x 4321))"] : [f(0n) + 1n, false, f.smt];
       }`,
    );
    expect(result.answer.kind).toBe("solved");
    expect(await result.proves("(= (f a) (+ a 4321))")).toBe(true);
  });

  it("treats a spelt-out definition as an oracle function", async () => {
    const result = await solve(
      `${F} (declare-var g (-> Int Int)) (declare-var n Int)
       (oracle-assume ((u Int)) ((v Int)) (= (g u) v) io)
       (constraint (=> (<= 0 n 5) (= (f n) (g n))))`,
    );
    expect(result.answer.kind).toBe("solved");
    expect(await result.proves(TARGET)).toBe(true);
  });

  it("verifies under the assumptions that an oracle generates", async () => {
    const result = await solve(
      `${F} (declare-var n Int) (oracle-assume () ((most Int)) (<= n most) bound) (constraint (and (> (f 0) n) (< (f 0) 5)))`,
      "%%js\nexport const bound = () => 3n;",
    );
    expect(result.answer.kind).toBe("solved");
    expect(await result.value("(f 0)")).toBe("4");
  });

  it("reports contradictory assumptions", async () => {
    const result = await solve(
      `${F} (declare-var n Int) (oracle-assume () ((v Int)) (= n v) fickle) (constraint (< (f n) (f n)))`,
      "%%js\nlet n = 10n; export const fickle = () => n++;",
    );
    expect(result.answer).toMatchObject({ kind: "fail", reason: expect.stringContaining("contradictory") });
  });
});
