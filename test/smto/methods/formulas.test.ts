// Equations that no search would solve by chance, and the lemmas that are guessed on the way.
import { crc32 } from "node:zlib";
import { describe, expect, it } from "vitest";
import { printTerm } from "../../../src/terms/printing/print.js";
import { pose } from "../support.js";

const WORD = "(_ BitVec 32)";
const bytes = (n: bigint, count: number) =>
  Array.from({ length: count }, (_, i) => Number((n >> BigInt(8 * i)) & 255n));

function fletcher(n: bigint): bigint {
  let [a, b] = [0, 0];
  for (const byte of bytes(n, 6)) b = (b + (a = (a + byte) % 255)) % 255;
  return BigInt((b << 8) | a);
}

describe("formula guessing", () => {
  it.each([
    ["a CRC", "(_ BitVec 64)", WORD, "#xdeadbeef", 0xdeadbeefn, (n: bigint) => BigInt(crc32(Buffer.from(bytes(n, 8))))],
    [
      "a congruential generator",
      WORD,
      WORD,
      "#x12345678",
      0x12345678n,
      (n: bigint) => (n * 1664525n + 1013904223n) & 0xffffffffn,
    ],
    ["Fletcher's checksum", "(_ BitVec 48)", "(_ BitVec 16)", "#xbe42", 0xbe42n, fletcher],
    [
      "a remainder",
      "Int",
      "Int",
      "123456",
      123456n,
      (n: bigint) => (((n * 48271n + 11n) % 1000003n) + 1000003n) % 1000003n,
    ],
    [
      "the Internet checksum",
      "(_ BitVec 64)",
      "(_ BitVec 16)",
      "#xb861",
      0xb861n,
      (n: bigint) => 0xffffn - (n % 0xffffn || 0xffffn),
    ],
  ])("inverts %s", async (_, input, output, text, target, f) => {
    const problem = `(declare-oracle-fun f (${input}) ${output}) (declare-const x ${input}) (assert (= (f x) ${text}))`;
    const { values, answer } = await pose(problem, { f }).solve();
    expect(f(values.x)).toBe(target);
    expect(answer.suggestions).toHaveLength(1);
  });

  it("forges the CRC of a string in a regular language", async () => {
    const problem = `(declare-oracle-fun crc (String) Int) (declare-const s String) (assert (= (crc s) 123456789))
      (assert (str.in_re s (re.++ (str.to_re "id-") ((_ re.^ 9) (re.range "a" "z")))))`;
    const s = String((await pose(problem, { crc: (text: string) => BigInt(crc32(text)) }).solve()).values.s);
    expect([s, crc32(s)]).toEqual([expect.stringMatching(/^id-[a-z]{9}$/), 123456789]);
  });

  it("offers a lemma that holds of the oracle", async () => {
    const problem = `(declare-oracle-fun f (${WORD}) ${WORD}) (declare-const x ${WORD}) (assert (= (f x) #xcafe0000))`;
    const { answer } = await pose(problem, { f: (n: bigint) => n ^ (n >> 1n) }).solve();
    const lemma = printTerm(answer.suggestions![0].formula);
    const truth = `(define-fun f ((x ${WORD})) ${WORD} (bvxor x (bvlshr x #x00000001)))`;
    expect((await pose(`${truth} (assert (not ${lemma}))`).solve()).answer.kind).toBe("unsat");
  });

  it("rests no unsat on a guess, and withdraws one that an answer refutes", async () => {
    const f = (n: bigint) => (n === 0x9c47n ? 1n : (2n * n) & 0xffffn);
    const problem =
      "(declare-oracle-fun f ((_ BitVec 16)) (_ BitVec 16)) (declare-const x (_ BitVec 16)) (assert (= (f x) #x0001))";
    const { values, answer, events } = await pose(problem, { f }).solve();
    expect(events.map(({ method }) => method)).toContain("formula guessing");
    expect([values.x, answer.suggestions]).toEqual([0x9c47n, undefined]);
  });
});
