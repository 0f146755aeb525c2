import { describe, expect, it } from "vitest";
import { Random } from "../../../../src/support/random.js";
import { vectorOf } from "../../../../src/synthesis/engines/enumeration/vectors/kernel.js";
import { Space } from "../../../../src/synthesis/engines/enumeration/vectors/space.js";
import { evaluate } from "../../../../src/terms/evaluation/evaluate.js";
import type { Sort } from "../../../../src/terms/sort.js";
import { valueTerm, type Value } from "../../../../src/terms/term.js";
import { randomValue } from "../../../../src/terms/values/values.js";
import { script } from "../../../support/parse.js";

const EDGES = [0n, 1n, -1n, 31n, 32n, 33n, 63n, 64n, 2n ** 30n, 2n ** 30n - 1n, -(2n ** 30n), 2n ** 31n, 2n ** 70n];

function draw(sort: Sort, random: Random, astral: boolean): Value {
  if (sort.kind === "Int" && random.chance(0.5))
    return random.chance(0.3) ? random.pick(EDGES) : BigInt(random.below(7) - 2);
  if (sort.kind === "BitVec" && random.chance(0.3)) return BigInt.asUintN(sort.width, random.pick(EDGES));
  if (sort.kind === "String" && random.chance(0.3))
    return random.pick(["", "a", "$&", "99999999999", astral ? "a😀b" : "b"]);
  return randomValue(sort, random);
}

/** Each term over a and b of the sort, i and j of Int and c of Bool has the evaluator's value at every point. */
function agrees(sort: string, texts: string[], astral = false) {
  const sorts = { a: sort, b: sort, i: "Int", j: "Int", c: "Bool" };
  const { term, symbol } = script(
    Object.entries(sorts)
      .map(([name, of]) => `(declare-const ${name} ${of})`)
      .join(""),
  );
  const parameters = Object.keys(sorts).map(symbol);
  const random = new Random(1);
  const points = Array.from({ length: 150 }, () => parameters.map((v) => draw(v.sort, random, astral)));
  const models = points.map((point) => new Map(parameters.map((v, k) => [v, valueTerm(point[k], v.sort)])));
  for (const text of texts) {
    const [root, space] = [term(text), new Space(parameters, points)];
    const vector = vectorOf(root, space, (v) => space.column(v));
    const wanted = models.map((model) => evaluate(root, model));
    expect(
      points.map((_, p) => space.read(root.sort, vector, 0, p)),
      text,
    ).toEqual(wanted);
    expect(vector, text).toEqual(space.encode(root.sort, (p) => wanted[p]));
  }
}

function binary(names: string) {
  return names.split(" ").map((name) => `(${name} a b)`);
}

describe("generated kernels agree with the evaluator", () => {
  it.each([1, 3, 4, 8, 9, 16, 31, 32, 40, 64, 65])("on bit-vectors of width %i", (width) =>
    agrees(`(_ BitVec ${width})`, [
      ...binary("bvadd bvsub bvmul bvand bvor bvxor bvnand bvnor bvxnor bvudiv bvurem bvsdiv bvsrem bvsmod"),
      ...binary("bvshl bvlshr bvashr bvult bvule bvugt bvuge bvslt bvsle bvsgt bvsge = distinct concat"),
      "(bvnot a)",
      "(bvneg a)",
      "(ite c a b)",
      "(bvadd a b a)",
      `(bvlshr (bvsub a (_ bv1 ${width})) (_ bv1 ${width}))`,
      `((_ extract ${width - 1} ${width >> 1}) a)`,
      "((_ sign_extend 3) a)",
      `((_ extract ${width} 1) (bvadd ((_ zero_extend 1) a) ((_ zero_extend 1) b)))`,
      "(ite (< i j) a b)",
    ]),
  );

  it("on Booleans", () =>
    agrees("Bool", [...binary("and or xor => = distinct"), "(not a)", "(ite c a b)", "(=> a b c)"]));

  it("on integers, small and large", () =>
    agrees("Int", [
      ...binary("+ - * div mod < <= > >= = distinct"),
      "(- a)",
      "(abs a)",
      "(* a b i)",
      "(< a b i)",
      "(ite (= b 0) (- 7) (div a b))",
    ]));

  it("on reals", () => agrees("Real", binary("+ * / <")));

  it.each([false, true])("on strings (astral: %s)", (astral) =>
    agrees(
      "String",
      [
        ...binary("str.++ str.prefixof str.suffixof str.contains = str.<"),
        ...["(str.len a)", "(str.at a i)", "(str.substr a i j)", "(str.indexof a b i)", "(str.replace a b a)"],
        ...[
          "(str.to_int a)",
          "(str.from_int i)",
          '(str.++ a "`${x}\\\\")',
          '(str.len (str.++ a "\\u{1F600}"))',
          "(ite c a b)",
        ],
      ],
      astral,
    ),
  );
});
