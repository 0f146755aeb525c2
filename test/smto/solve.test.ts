import { describe, expect, it } from "vitest";
import { Random } from "../../src/support/random.js";
import { printTerm } from "../../src/terms/printing/print.js";
import { ints, isPrime, pose, STRATEGIES } from "./support.js";

const PRIME = "(declare-oracle-fun isPrime (Int) Bool)";
const F = "(declare-oracle-fun f (Int) Int)";
const square = (n: bigint) => n * n;

function failingBelow(least: bigint) {
  return (n: bigint) => {
    if (n < least) throw new Error("out of range");
    return n * n;
  };
}

// Stepwise `auto` is the steered solver loop with no search beside it.
const WAYS = [{ strategy: "textbook" }, { strategy: "auto" }, { strategy: "auto", stepwise: true }] as const;

describe.each(WAYS)("under %o", (way) => {
  const solve = (text: string, oracles = {}) => pose(text, { isPrime, f: square, ...oracles }).solve(way);
  const verdict = async (text: string, oracles = {}) => (await solve(text, oracles)).answer.kind;

  it("factorises, and asks no input twice", async () => {
    const { values, asked } = await solve(
      `${PRIME} ${ints("a b")} (assert (and (isPrime a) (isPrime b) (= (* a b) 91)))`,
    );
    expect([values.a, values.b].sort()).toEqual([13n, 7n]);
    expect(new Set(asked).size).toBe(asked.length);
  });

  it("proves unsat over a finite range", async () => {
    expect(await verdict(`${PRIME} ${ints("n")} (assert (and (< 23 n 29) (isPrime n)))`)).toBe("unsat");
  });

  it("asks innermost first, and nothing for a branch that is not taken", async () => {
    const { asked } = await solve(`${F} (assert (= (ite (> (f (f 2)) 0) (f 3) (f 5)) 9))`);
    expect(asked).toEqual(["f(2)", "f(4)", "f(3)"]);
  });

  it("takes the solver's choice where the theory leaves one", async () => {
    const { answer } = await solve(`${F} (assert (and (= (f (div 1 0)) 9) (< 0 (div 1 0) 5)))`);
    expect(answer.kind === "sat" && [...(answer.choices?.values() ?? [])].map((term) => printTerm(term))).toContain(
      "3",
    );
  });

  it("mixes oracles with uninterpreted functions", async () => {
    const text = `${F} (declare-fun g (Int) Int) ${ints("x")} (assert (and (<= 0 (g x) 9) (= (f (g x)) 49) (= x (g x))))`;
    expect((await solve(text)).values.x).toBe(7n);
  });

  it.each([
    ["(forall ((d Int)) (=> (< 89 d 97) (not (isPrime d))))", "sat"],
    ["(forall ((d Int)) (=> (< 89 d 98) (not (isPrime d))))", "unsat"],
    ["(exists ((d Int)) (and (> d 24) (< d 40) (isPrime d)))", "sat"],
    ["(and (<= 20 n 30) (forall ((d Int)) (=> (<= n d (+ n 4)) (not (isPrime d)))))", "sat"],
    ["(and (forall ((d Int)) (isPrime d)) (not (isPrime n)))", "unsat"],
  ])("decides %s", async (formula, expected) => {
    expect(await verdict(`${PRIME} ${ints("n")} (assert ${formula})`)).toBe(expected);
  });

  it("gives the assumptions and the tracked terms that mattered", async () => {
    const { problem, solve } = pose(`${F} ${ints("x y")} (assert (= (f 1) y))`, { f: square });
    const tracked = ["(> y 0)", "(<= 2 x 3)", "(= (f x) 5)"].map(problem.term);
    const { answer } = await solve(way, { tracked });
    if (answer.kind !== "unsat") return expect.unreachable();
    expect(answer.core?.tracked).toEqual(tracked.slice(1));
    expect(answer.core?.assumptions.map((term) => printTerm(term)).sort()).toEqual(["(= (f 2) 4)", "(= (f 3) 9)"]);
  });

  it("gives only optima that the oracles agree with", async () => {
    const largest = await solve(`${PRIME} ${ints("n")} (assert (and (isPrime n) (< n 120))) (maximize n)`);
    expect(largest.answer).toMatchObject({ optima: ["113"] });
    const least = await solve(`${F} ${ints("x")} (assert (<= 0 x 6)) (minimize (f (- x 3)))`);
    expect(least.values).toEqual({ x: 3n });
  });

  it("gives an optimum of a nonlinear problem only once nothing beats it", async () => {
    expect((await solve(`${ints("x")} (assert (<= (* x x) 120)) (maximize x)`)).answer).toMatchObject({
      optima: ["10"],
    });
    const { answer } = await solve("(declare-const r Real) (assert (< (* r r) 2)) (maximize r)");
    expect(answer).toMatchObject({ kind: "sat", optimal: false });
  });

  it("gives no optimum below an objective that has no bound", async () => {
    const { answer } = await solve(`${ints("x y")} (assert (<= 0 y 3)) (maximize x) (maximize y)`);
    expect(answer).toMatchObject({ optima: ["oo"] });
  });

  it.each([
    ["(forall ((u U) (v U)) (= u v))", "(exists ((u U) (v U)) (distinct u v))"],
    ["(= (div 0 0) (- 2))", "(exists ((y Int)) (and (> y 0) (forall ((z Int)) (= (div z 0) y))))"],
  ])("takes no witness from a model that breaks %s", async (fact, claim) => {
    const text = `${PRIME} (declare-sort U 0) ${ints("x")} (assert (and ${fact} (= (* 2 x) 8) (or ${claim} (isPrime x))))`;
    expect(await verdict(text)).not.toBe("sat");
  });

  it("names the lemmas that unsat rests on, and no others", async () => {
    const lemmas = `(assert-lemma (forall ((x Int)) (=> (isPrime x) (>= x 2))) :named atLeastTwo)
      (assert-lemma (forall ((x Int)) (>= (f x) 0)) :named squares)`;
    const { answer } = await solve(
      `${PRIME} ${F} ${lemmas} ${ints("p q")} (assert (and (isPrime p) (isPrime q) (= (+ p q) 11)))`,
    );
    expect(answer).toMatchObject({ kind: "unsat", lemmas: ["atLeastTwo"] });
  });

  it("refuses a lemma that an answer contradicts", async () => {
    const lemma = "(assert-lemma (forall ((x Int)) (< (f x) 50)) :named small)";
    const result = solve(`${F} ${lemma} ${ints("x")} (assert (and (= x 8) (> (f x) 0)))`);
    await expect(result).rejects.toThrow("The lemma small is false: the oracle says (= (f 8) 64)");
  });

  it("passes over a guessed input on which the oracle fails", async () => {
    const { values } = await solve(`${F} ${ints("x")} (assert (and (<= -2 x 5) (= (f x) 16)))`, {
      f: failingBelow(0n),
    });
    expect(values.x).toBe(4n);
  });

  it.each(["(and (<= -1 x 3) (= (f x) 5))", "(= (f -1) 1)", "(not (= (f -1) 1))"])(
    "rests no verdict on a failed call in %s",
    async (formula) => {
      await expect(solve(`${F} ${ints("x")} (assert ${formula})`, { f: failingBelow(0n) })).rejects.toThrow(
        "out of range",
      );
    },
  );

  it("hands a function to an oracle", async () => {
    const declaration = "(declare-oracle-fun likes ((-> Int Int)) Bool)";
    const likes = (fun: never) => printTerm(fun).includes("2");
    const text = `${declaration} ${ints("k")} (assert (and (<= 0 k 3) (likes (lambda ((y Int)) (+ y k)))))`;
    expect((await solve(text, { likes })).values.k).toBe(2n);
  });

  it("agrees with brute force on small domains", async () => {
    const random = new Random(7);
    const verdicts = new Set<string>();
    for (let trial = 0; trial < 25; trial++) {
      const table = Array.from({ length: 7 }, () => BigInt(random.below(5) - 2));
      const f = (n: bigint) => table[Number(((n % 7n) + 7n) % 7n)];
      const parts = [1, 2, 3].map(() => randomFormula(random, f, 2));
      const holds = (x: bigint, y: bigint) => parts.every((part) => part.at(x, y));
      const range = [-2n, -1n, 0n, 1n, 2n];
      const text = `${F} ${ints("x y")} (assert (and (<= -2 x 2) (<= -2 y 2) ${parts.map(({ text }) => text).join(" ")}))`;
      const { answer, values } = await solve(text, { f });
      expect(answer.kind, text).toBe(range.some((x) => range.some((y) => holds(x, y))) ? "sat" : "unsat");
      if (answer.kind === "sat") expect(holds(values.x, values.y), text).toBe(true);
      verdicts.add(answer.kind);
    }
    expect(verdicts.size).toBe(2);
  });
});

interface Sample<T> {
  text: string;
  at(x: bigint, y: bigint): T;
}

function randomTerm(random: Random, f: (n: bigint) => bigint, depth: number): Sample<bigint> {
  const k = BigInt(random.below(4));
  const leaves: Sample<bigint>[] = [
    { text: "x", at: (x) => x },
    { text: "y", at: (_, y) => y },
    { text: `${k}`, at: () => k },
  ];
  if (depth === 0) return random.pick(leaves);
  const [a, b] = [randomTerm(random, f, depth - 1), randomTerm(random, f, depth - 1)];
  const applied: Sample<bigint> = { text: `(f ${a.text})`, at: (x, y) => f(a.at(x, y)) };
  return random.pick([
    random.pick(leaves),
    applied,
    applied,
    { text: `(- ${a.text} ${b.text})`, at: (x, y) => a.at(x, y) - b.at(x, y) },
    { text: `(* ${a.text} ${b.text})`, at: (x, y) => a.at(x, y) * b.at(x, y) },
  ]);
}

function randomFormula(random: Random, f: (n: bigint) => bigint, depth: number): Sample<boolean> {
  if (depth === 0 || random.chance(0.5)) {
    const [a, b] = [randomTerm(random, f, 2), randomTerm(random, f, 1)];
    return random.chance(0.6)
      ? { text: `(= ${a.text} ${b.text})`, at: (x, y) => a.at(x, y) === b.at(x, y) }
      : { text: `(< ${a.text} ${b.text})`, at: (x, y) => a.at(x, y) < b.at(x, y) };
  }
  const [p, q] = [randomFormula(random, f, depth - 1), randomFormula(random, f, depth - 1)];
  return random.pick<Sample<boolean>>([
    { text: `(not ${p.text})`, at: (x, y) => !p.at(x, y) },
    { text: `(or ${p.text} ${q.text})`, at: (x, y) => p.at(x, y) || q.at(x, y) },
    { text: `(and ${p.text} ${q.text})`, at: (x, y) => p.at(x, y) && q.at(x, y) },
    { text: `(=> ${p.text} ${q.text})`, at: (x, y) => !p.at(x, y) || q.at(x, y) },
  ]);
}

describe("textbook", () => {
  it("shows one guess of the solver's a round, and makes no other call", async () => {
    let steps = 0;
    const { solve } = pose(`${PRIME} ${ints("n")} (assert (and (< 23 n 29) (isPrime n)))`, { isPrime });
    const { events, asked } = await solve({ strategy: "textbook", nextRound: async () => void steps++ });
    expect(events.map((event) => event.kind === "guess" && event.method)).toEqual(Array(5).fill("solver"));
    expect([asked.length, steps]).toEqual([5, 5]);
  });

  it("starts from the assumptions of earlier queries", async () => {
    const { solve } = pose(`${PRIME} ${ints("n")} (assert (and (< 23 n 29) (isPrime n)))`, { isPrime });
    await solve({ strategy: "textbook" });
    expect(await solve({ strategy: "textbook" })).toMatchObject({ answer: { kind: "unsat" }, events: [] });
  });

  it("calls an objective unbounded only if the oracles have no say in it", async () => {
    const maximize = (goal: string) =>
      pose(`(declare-oracle-fun p (Int) Bool) ${ints("n m")} (assert (and (p n) (< 1 n m))) (maximize ${goal})`, {
        p: () => true,
      }).solve({ strategy: "textbook" });
    expect((await maximize("n")).answer).toMatchObject({ kind: "sat", optimal: false });
    expect((await maximize("m")).answer).toMatchObject({ kind: "sat", optima: ["oo"] });
  });

  it("says why a quantifier over an oracle is undecided", async () => {
    const { solve } = pose(`${F} (assert (forall ((x Int)) (>= (f x) 0)))`, { f: square });
    const { answer } = await solve({ strategy: "textbook", deadline: performance.now() + 400 });
    expect(answer.kind === "unknown" && answer.reason).toMatch(/under a quantifier/);
  });
});

describe("tabulation", () => {
  it("proves unsat where there are too many points to enumerate", async () => {
    const text = `(declare-oracle-fun h ((_ BitVec 8)) (_ BitVec 8)) (declare-const w (_ BitVec 64))
      (assert (= (bvadd (h ((_ extract 7 0) w)) (h ((_ extract 63 56) w))) #x11))`;
    const { answer, events } = await pose(text, { h: (n: bigint) => (6n * n) & 255n }).solve();
    expect(answer.kind).toBe("unsat");
    expect(events.some(({ method }) => method === "tabulation")).toBe(true);
  });

  it("covers the range of an integer argument", async () => {
    const names = "a b c d e g";
    const each = (format: string) => names.replace(/\w/g, format);
    const text = `${F} ${ints(names)} (assert (and ${each("(<= -20 $& 20)")} (= (+ ${each("(f $&)")}) 7)))`;
    const { answer } = await pose(text, { f: (n: bigint) => (n > 3n ? 2n : 10n) }).solve();
    expect(answer.kind).toBe("unsat");
  });

  it("keeps the value of a variable that only an objective mentions", async () => {
    const text = `${F} ${ints("x")} (declare-const p Bool) (declare-fun g (Int) Int)
      (assert (and (<= 0 x 200) (= (f x) 4) (> (g x) 0)))
      (maximize (ite p (+ x 5) x))`;
    const { answer, values, events } = await pose(text, { f: square }).solve();
    expect(events.some(({ method }) => method === "tabulation")).toBe(true);
    expect(answer).toMatchObject({ optima: ["7"] });
    expect(values).toMatchObject({ x: 2n, p: true });
  });
});

describe.each(STRATEGIES)("free interfaces under %s", (strategy) => {
  it("calls a model provisional when constraints may yet be generated", async () => {
    const text = `${ints("x")} (assert (<= 0 x 9)) (oracle-constraint () ((z Int)) (> x z) bound)`;
    const { answer, values } = await pose(text, { bound: () => [[8n]] }).solve({ strategy });
    expect([answer, values]).toMatchObject([{ kind: "sat", provisional: true }, { x: 9n }]);
    expect((await pose(text, { bound: () => [[9n]] }).solve({ strategy })).answer.kind).toBe("unsat");
  });

  const assumed = `(declare-fun t (Int) Int) ${ints("x")} (oracle-assume ((y Int)) ((z Int)) (= (t y) z) say)`;

  it("finds a model that holds for every function that the assumptions allow", async () => {
    const { problem, solve } = pose(`${assumed} (assert (and (<= 0 x 5) (= (t x) 9)))`, {
      say: (y: bigint) => [[y * y]],
    });
    expect((await solve({ strategy }, { universals: [problem.symbol("t")] })).values).toEqual({ x: 3n });
  });

  it("reports contradictory assumptions as such", async () => {
    const { solve } = pose(`${assumed} (assert (> (t x) 0))`, { say: () => [[1n], [2n]] });
    const { answer } = await solve({ strategy });
    expect(answer.kind === "unknown" && answer.reason).toMatch(/assumptions contradict each other/);
  });

  it("claims nothing that rests on a symbol of which nothing is assumed", async () => {
    const { problem, solve } = pose(`${assumed} (declare-const u Bool) (assert u)`, { say: () => [[0n]] });
    const { answer } = await solve({ strategy }, { universals: ["t", "u"].map(problem.symbol) });
    expect(answer.kind).toBe("unknown");
  });
});
