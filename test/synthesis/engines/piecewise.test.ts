import { describe, expect, it } from "vitest";
import { printTerm } from "../../../src/terms/printing/print.js";
import { unlambda } from "../../../src/terms/term.js";
import { synthesize } from "../support.js";

/** The body that an engine recovers from an oracle, whose source it cannot read. */
async function recovered(engine: string, parameters: string, result: string, code: string, more = "", calls = 1500) {
  const pairs = [...parameters.matchAll(/\((\w+) (\w+)\)/g)];
  const [names, sorts] = [1, 2].map((i) => pairs.map((pair) => pair[i]).join(" "));
  const [own, wanted] = [`(f ${names})`, `(g ${names})`];
  const { answer } = await synthesize(
    `%%js\nconst hidden = eval(atob("${btoa(code)}"));\nexport const g = (...args) => hidden(...args);`,
    `(set-option :engine "${engine}") (set-option :max-oracle-calls ${calls}) (define-sort W () (_ BitVec 32))
     (declare-oracle-fun g (${sorts}) ${result}) (synth-fun f (${parameters}) ${result})
     ${pairs.map(([, name, sort]) => `(declare-var ${name} ${sort})`).join(" ")} ${more}
     (constraint ${result === "Real" ? `(< (abs (- ${own} ${wanted})) 0.00001)` : `(= ${own} ${wanted})`}) (check-synth)`,
  );
  return "solution" in answer ? printTerm(unlambda([...answer.solution.values()][0]).body) : answer.kind;
}

describe("piecewise fitting", () => {
  const fitted = recovered.bind(null, "piecewise fitting");
  const positive = "(assume (<= 0 n 100000))";

  it.each([
    [
      "a conversion in doubles",
      "(n Real)",
      "Real",
      "(n) => n * 0.3048 + 2",
      "(assume (<= 0.0 n 900.0))",
      "(+ (* 0.3048 n) 2.0)",
    ],
    [
      "a threshold",
      "(n Int)",
      "Int",
      "(n) => (n <= 1873n ? 3n * n : n * n)",
      positive,
      "(ite (<= n 1873) (* 3 n) (* n n))",
    ],
    ["a staircase", "(n Int)", "Int", "(n) => 7n * ((n + 39n) / 40n)", positive, "(* 7 (div (+ n 39) 40))"],
    ["a remainder", "(n Int)", "Int", "(n) => (n + 5n) % 9n", positive, "(mod (+ n 5) 9)"],
    [
      "a slanted boundary",
      "(x Int) (y Int)",
      "Bool",
      "(x, y) => 2n * x + 5n * y <= 301n",
      "",
      "(<= (+ (* 2 x) (* 5 y)) 301)",
    ],
  ])("recovers %s", async (_, parameters, result, code, premise, body) => {
    expect(await fitted(parameters, result, code, premise)).toBe(body);
  });

  it("leaves calls for testing when they are rationed", async () => {
    expect(await fitted("(n Int)", "Int", "(n) => 4n * n - 1n", "", 30)).toBe("(- (* 4 n) 1)");
  });

  it("gives up on a function that has no few pieces", async () => {
    expect(await fitted("(n Int)", "Int", "(n) => (n * n * 2654435761n) % 1000003n", positive, 1e6)).toBe("fail");
  });
});

it("fences off the rare exceptions to an enumerated term by a mask", async () => {
  const code = "(x, y) => ((y & 0xf30n) === 0x520n ? x & y : x ^ y)";
  expect(await recovered("enumeration", "(x W) (y W)", "W", code, "", 4000)).toBe(
    "(ite (= (bvand y #x00000f30) #x00000520) (bvand x y) (bvxor x y))",
  );
});
