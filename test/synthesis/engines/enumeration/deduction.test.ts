// Problems whose smallest solution is far beyond plain enumeration. "solved" has passed the final check.
import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/support/random.js";
import { enumeration } from "../../../../src/synthesis/engines/enumeration/engines.js";
import { and, app } from "../../../../src/terms/build.js";
import { evaluate } from "../../../../src/terms/evaluation/evaluate.js";
import { bitVec, functionSort } from "../../../../src/terms/sort.js";
import { call, fresh, literal, variable } from "../../../../src/terms/term.js";
import { synthesize } from "../../support.js";
import { proposed } from "./support.js";

describe("strings", () => {
  const GRAMMAR = `((S String) (N Int) (B Bool))
    ((S String (s "" " " "." "-" "@" ", " (str.++ S S) (str.at S N) (str.substr S N N) (str.replace S S S) (ite B S S)))
     (N Int (0 1 (+ N N) (- N N) (str.len S) (str.indexof S S N)))
     (B Bool ((str.contains S S))))`;
  const NAMES = ["ada lovelace", "kurt goedel", "emmy noether", "alonzo church", "al khwarizmi", "grace hopper"];

  it.each<[string, string[], (s: string) => string]>([
    ["turns a name round", NAMES, (s) => `${s.split(" ")[1]}, ${s[0]}.`],
    ["joins parts with new separators", NAMES, (s) => `${s.split(" ")[1]}.${s.split(" ")[0]}@${s[1]}`],
    [
      "tells cases apart",
      ["ab@cd", "x yz", "efg@h", "long name", "i@jklm", "no p", "qrs@tuv"],
      (s) => (s.includes("@") ? `${s.split("@")[1]}.` : `-${s.split(" ")[0]}`),
    ],
  ])("%s, also on an input that it was not shown", async (_, [unseen, ...inputs], program) => {
    const examples = inputs.map((s) => `(constraint (= (f "${s}") "${program(s)}"))`).join("");
    const { answer, value } = await synthesize(
      `(synth-fun f ((s String)) String ${GRAMMAR}) ${examples} (check-synth)`,
    );
    expect(answer.kind).toBe("solved");
    expect(await value(`(f "${unseen}")`)).toBe(`"${program(unseen)}"`);
  });
});

describe("circuits", () => {
  const INPUTS = "a b c d e g h k";
  const each = (text: (name: string) => string) => INPUTS.split(" ").map(text).join(" ");
  const circuit = (grammar: string, wanted: string) =>
    synthesize(`(synth-fun f (${each((v) => `(${v} Bool)`)}) Bool ${grammar}) ${each((v) => `(declare-var ${v} Bool)`)}
      (constraint (= (f ${INPUTS}) ${wanted})) (check-synth)`);

  it("balance a chain to fit a depth", async () => {
    const level = (n: number) => `(D${n} Bool (D${n + 1} (and D${n + 1} D${n + 1}) (xor D${n + 1} D${n + 1})))`;
    const grammar = `((D0 Bool) (D1 Bool) (D2 Bool) (D3 Bool)) (${[0, 1, 2].map(level).join("")} (D3 Bool (${INPUTS})))`;
    const { answer } = await circuit(grammar, "(xor (and a (and b (and c d))) (xor (and e g) (and h k)))");
    expect(answer.kind).toBe("solved");
  });

  it("spell a parity with nothing but nand", async () => {
    const { answer } = await circuit(`((S Bool)) ((S Bool (${INPUTS} (not (and S S)))))`, `(xor ${INPUTS})`);
    expect(answer.kind).toBe("solved");
  });
});

it("builds a decision tree where the conditional hides in a macro", async () => {
  const WORD = "(_ BitVec 64)";
  const word = (n: bigint) => `#x${BigInt.asUintN(64, n).toString(16).padStart(16, "0")}`;
  const program = (x: bigint) => (x & 1n ? x + (x >> 4n) : x & 16n ? ~x : x ^ (x >> 1n));
  const inputs = Array.from({ length: 60 }, (_, i) => BigInt.asUintN(64, BigInt(i + 1) * 0x9e3779b97f4a7c15n));
  const { answer, value } = await synthesize(
    `(define-fun pick ((c ${WORD}) (t ${WORD}) (e ${WORD})) ${WORD} (ite (= c ${word(0n)}) t e))
     (synth-fun f ((x ${WORD})) ${WORD} ((S ${WORD})) ((S ${WORD} (x ${word(1n)} (bvnot S) (bvadd S S) (bvand S S)
       (bvxor S S) (bvlshr S ${word(1n)}) (bvlshr S ${word(4n)}) (pick S S S)))))
     ${inputs.map((x) => `(constraint (= (f ${word(x)}) ${word(program(x))}))`).join("")} (check-synth)`,
  );
  expect(answer.kind).toBe("solved");
  for (const x of [0x12345n, 0xabc10n, 0xdef20n]) expect(await value(`(f ${word(x)})`)).toBe(word(program(x)));
});

it("closes in on a threshold by halves, even if each counterexample is at the edge", async () => {
  const { answer, rounds, value } = await synthesize(
    `%%js
     export function nearest(f) {
       const wrong = (n) => f(n) !== n > 7321n;
       for (let n = 1n; n < 20000n; n++) if (wrong(n) && f(n) !== f(n + (f(n) ? -1n : 1n))) return [n, n > 7321n];
       for (const n of [0n, 20000n]) if (wrong(n)) return [n, n > 7321n];
       return [0n, false];
     }`,
    `(synth-fun f ((x Int)) Bool ((B Bool) (C Int)) ((B Bool ((> x C))) (C Int ((Constant Int)))))
     (oracle-constraint nearest ((f (-> Int Bool))) ((n Int) (wanted Bool)) (= (f n) wanted)) (check-synth)`,
  );
  expect([answer.kind, await value("(f 7321)"), await value("(f 7322)")]).toEqual(["tested", "false", "true"]);
  expect(rounds.length).toBeLessThan(60);
  expect(rounds.every(({ calls }) => calls.length === 1)).toBe(true);
});

describe("constants, with no solver", () => {
  it.each<[number, (x: bigint, y: bigint) => bigint]>([
    [32, (x) => ((x + 0x1234abcdn) ^ 0x51ed270bn) * 0x85ebca6bn],
    [64, (x, y) => (x ^ 0x9e3779b97f4a7c15n) * 0x2545f4914f6cdd1dn + y],
    [8, (x) => (x >> 3n) * 29n + 77n],
  ])("of %i bits", async (width, program) => {
    const random = new Random(width);
    const sort = bitVec(width);
    const word = (n: bigint) => literal(BigInt.asUintN(width, n), sort);
    const parameters = ["x", "y"].map((name) => fresh(name, sort));
    const symbol = variable("f", functionSort([sort, sort], sort));
    const example = () => {
      const [x, y] = [random.bits(width), random.bits(width)];
      return app("=", call(symbol, [word(x), word(y)]), word(program(x, y)));
    };
    const constraints = Array.from({ length: 40 }, example);
    const problem = { variables: [], assumptions: [], oracles: new Map(), interfaces: [], lemmas: [], constraints };
    const proposal = await proposed(enumeration, { ...problem, functions: [{ symbol, parameters, result: sort }] });
    const unseen = and(Array.from({ length: 10 }, example));
    expect(proposal.kind === "candidate" && evaluate(unseen, proposal.candidate)).toBe(true);
  });
});
