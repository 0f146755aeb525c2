// What `auto` settles by evaluation: the solver in these tests never answers.
import { describe, expect, it } from "vitest";
import { Stopped } from "../../../src/support/stop.js";
import type { Rational } from "../../../src/terms/values/rational.js";
import { ints, isPrime, noSolvers, pose } from "../support.js";

const PRIME = "(declare-oracle-fun isPrime (Int) Bool)";
const HASH = "(declare-oracle-fun hash ((_ BitVec 16)) (_ BitVec 16)) (declare-const x (_ BitVec 16))";

function hash(n: bigint) {
  const mixed = ((n ^ (n >> 7n)) * 0x2f5bn) & 0xffffn;
  return mixed ^ (mixed >> 9n);
}

const solve = (text: string, oracles = {}, options = {}) =>
  pose(text, { isPrime, hash, ...oracles }).solve({ solvers: noSolvers, ...options });

describe("enumeration", () => {
  it("writes numbers as sums of primes", async () => {
    const { p, q, r } = (
      await solve(`${PRIME} ${ints("p q r")}
        (assert (and (isPrime p) (isPrime q) (isPrime r) (< 1000 p q r) (= (+ p q r) 1000001)))`)
    ).values;
    expect([p, q, r].every((n) => isPrime(n) && n > 1000n) && p + q + r).toBe(1000001n);
  });

  it("finds twin primes above a bound", async () => {
    const { p } = (await solve(`${PRIME} ${ints("p")} (assert (and (> p 1000000000) (isPrime p) (isPrime (+ p 2))))`))
      .values;
    expect(p > 1000000000n && isPrime(p) && isPrime(p + 2n)).toBe(true);
  });

  it("inverts a 16-bit hash", async () => {
    const { values } = await solve(`${HASH} (assert (= (hash x) (_ bv${hash(54321n)} 16)))`);
    expect(values.x).toBe(54321n);
  });

  it("proves a claim about every 16-bit input, and counts its calls truly", async () => {
    const { answer, events, asked } = await solve(`${HASH} (assert (and (= (hash x) #x0000) (distinct x #x0000)))`);
    const counts = events.map((e) => (e.kind === "probes" ? e.calls : e.calls.filter(({ reused }) => !reused).length));
    expect([answer.kind, asked.length, counts.reduce((a, b) => a + b)]).toEqual(["unsat", 65535, 65535]);
  });

  it("exhausts the factorisations of a constant", async () => {
    const text = `${PRIME} ${ints("a b c")} (assert (and (isPrime a) (isPrime b) (isPrime c) (= (* a b c) 330)))`;
    expect((await solve(text)).answer.kind).toBe("unsat");
  });

  it("does not take a zero product to bound its factors", async () => {
    const { values } = await solve(`${PRIME} ${ints("a b")} (assert (and (= (* a b) 0) (> a 100) (isPrime a)))`);
    expect(values.b).toBe(0n);
  });

  it("gives a value to a variable that an oracle defines", async () => {
    const { values } = await solve(
      `${HASH} (declare-const y (_ BitVec 16)) (assert (and (= y (hash x)) (bvugt y #xff00)))`,
    );
    expect(values.y).toBe(hash(values.x));
  });

  it("settles a small oracle-free problem", async () => {
    const text = `${ints("x y")} (assert (and (or (= x 3) (= x 5)) (= y (* x x)) (= (mod y 2) 0)))`;
    expect((await solve(text)).answer.kind).toBe("unsat");
  });

  it("covers a small space by itself", async () => {
    const text = `(declare-oracle-fun f (Int) Int) ${ints("n")} (assert (and (< 0 n 200) (= (f n) 50)))`;
    const { answer, events } = await solve(text, { f: (n: bigint) => n * n });
    expect([answer.kind, ...new Set(events.map(({ method }) => method))]).toEqual(["unsat", "enumeration"]);
  });

  it("never exhausts an infinite range", async () => {
    const controller = new AbortController();
    const stopping = (n: bigint) => (n > 5000n && controller.abort(new Stopped("timeout")), isPrime(n));
    const text = `${PRIME} ${ints("n")} (assert (and (> n 2) (= (mod n 2) 0) (isPrime n)))`;
    await expect(solve(text, { isPrime: stopping }, { signal: controller.signal })).rejects.toThrow("timeout");
  });

  it("asks a rationed oracle only about whole guesses", async () => {
    const text = `${PRIME} ${ints("a b c")} (assert (and (isPrime a) (isPrime b) (isPrime c) (= (* a b c) 1001)))`;
    const { asked, events } = await solve(text, {}, { frugal: true });
    expect(asked).toEqual(["isPrime(1)", "isPrime(7)", "isPrime(11)", "isPrime(13)"]);
    expect(events.filter(({ kind }) => kind === "guess")).toHaveLength(2);
  });
});

it("tries special values, alone and in pairs", async () => {
  const text = `(declare-oracle-fun odd (Int Int) Bool) ${ints("a b")} (assert (odd a b))`;
  const { values } = await solve(text, { odd: (a: bigint, b: bigint) => a === 65535n && b === -1n });
  expect(values).toEqual({ a: 65535n, b: -1n });
});

describe("local search", () => {
  it("follows the slope of a numeric oracle", async () => {
    const miss = (x: number, y: number) => Math.hypot(x - 123.456, y + 0.0789);
    const text = `(declare-oracle-fun miss (Float64 Float64) Float64) (declare-const x Float64) (declare-const y Float64)
      (assert (fp.lt (miss x y) ((_ to_fp 11 53) RNE 0.0001)))`;
    const { x, y } = (await solve(text, { miss })).values;
    expect(miss(Number(x), Number(y))).toBeLessThan(0.0001);
  });

  it("asks only where the cheap constraints hold", async () => {
    const seen: number[] = [];
    const accepts = (r: Rational) => seen.push(r.toNumber()) > 50;
    const text =
      "(declare-oracle-fun accepts (Real) Bool) (declare-const r Real) (assert (and (accepts r) (< 700.0 r 701.0)))";
    expect((await solve(text, { accepts })).answer.kind).toBe("sat");
    expect(seen.filter((r) => r <= 700 || r >= 701)).toEqual([]);
  });

  it("aims at small arguments where the variables must be large", async () => {
    const near = (a: Rational, b: Rational) => Math.hypot(a.toNumber() - 0.3, b.toNumber()) < 0.5;
    const text = `(declare-oracle-fun near (Real Real) Bool) (declare-const u Real) (declare-const v Real)
      (assert (near (- u 98765.0) (+ (* 1000.0 v) 4321.0)))`;
    const { answer, asked } = await solve(text, { near });
    expect(answer.kind).toBe("sat");
    expect(asked.length).toBeLessThan(50_000);
  });
});
