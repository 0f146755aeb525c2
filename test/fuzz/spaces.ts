// Small spaces of every kind that a search method serves, each with its points listed and with oracles over it.
import { runInThisContext } from "node:vm";
import type { Random } from "../../src/support/random.js";
import { Rational } from "../../src/terms/values/rational.js";
import { pointsOf, range, type Point, type Value } from "./semantics.js";
import { ARITHMETIC, BITS, type Production } from "./terms.js";
import { NIBBLE } from "./twins.js";

export interface Space {
  readonly name: string;
  readonly sorts?: string;
  readonly variables: Readonly<Record<string, string>>;
  readonly premises: readonly string[];
  /** Among them are all that meet the premises, unless the space `isSampled`. */
  readonly points: readonly Point[];
  readonly isSampled?: boolean;
  readonly productions: readonly Production[];
  /** The oracles take these variables, and give this sort. */
  readonly inputs: readonly string[];
  readonly result: "Int" | "Real";
  /** The bodies of oracles, in which each K becomes a small number. */
  readonly bodies: readonly string[];
}

const ints = (...texts: string[]): Production[] => texts.map((text) => ["Int", text]);
const bools = (...texts: string[]): Production[] => texts.map((text) => ["Bool", text]);
const sortOf = (sort: string, ...names: string[]) => Object.fromEntries(names.map((name) => [name, sort]));

function listsOf(items: readonly Value[], longest: number): Value[][] {
  return longest === 0 ? [[]] : [[], ...items.flatMap((item) => listsOf(items, longest - 1).map((l) => [item, ...l]))];
}

function trees(depth: number): Value[] {
  if (depth === 0) return ["leaf"];
  return ["leaf", ...pointsOf({ left: trees(depth - 1), key: range(0, 2), right: trees(depth - 1) })];
}

/** Lines r = c, s = c and r ± s = c, for whole c, cut the plane into cells. Each cell holds a point of this grid. */
const QUARTERS = range(-4, 8).map((n) => Rational.of(n, 4n));
const LINES = ["r", "s", "(+ r s)", "(- r s)"];
const REAL_ATOMS = bools(
  ...LINES.flatMap((line) => ["<=", ">=", "<", "="].map((op) => `(${op} ${line} (to_real $I))`)),
);
const REAL_TERMS = ["r", "s", "(to_real $I)", "(+ $R $R)", "(- $R $R)", "(* 0.5 $R)", "(* 3.0 $R)", "(ite $B $R $R)"];
const REALS = [...REAL_ATOMS, ...REAL_TERMS.map((text): Production => ["Real", text])];
const SEATS = ["a", "b", "c", "d", "e"];
const nth = (i: number): string => `(ite (< ${i} (seq.len q)) (seq.nth q ${i}) 0)`;

export const SPACES: readonly Space[] = [
  {
    name: "mixed",
    variables: { x: "Int", y: "Int", r: "Real", s: "Real" },
    premises: ["(<= (- 1) x 2)", "(<= 0 y 1)", "(<= (- 1.0) r 2.0)", "(<= (- 1.0) s 2.0)"],
    points: pointsOf({ x: range(-1, 2), y: range(0, 1), r: QUARTERS, s: QUARTERS }),
    isSampled: true,
    productions: [...ints("x", "y", "(to_int r)"), ...ARITHMETIC, ...REALS],
    inputs: ["x", "y"],
    result: "Int",
    bodies: ["(x * x + Kn * y) % Kn", "x > y ? Kn : x - Kn * y"],
  },
  {
    name: "reals",
    variables: { r: "Real", s: "Real" },
    premises: ["(<= (- 1.0) r 2.0)", "(<= (- 1.0) s 2.0)"],
    points: pointsOf({ r: QUARTERS, s: QUARTERS }),
    isSampled: true,
    productions: [...ints("0", "1"), ...REALS],
    inputs: ["r", "s"],
    result: "Real",
    bodies: ["(r - K / 8) ** 2 + K * s * s", "K * r - s + K", "Math.floor(K * r) * s", "Math.abs(r - s) + r * s"],
  },
  {
    name: "integers",
    variables: { x: "Int", y: "Int" },
    premises: ["(<= (- 9) x 20)", "(< (- 4) y 12)"],
    points: pointsOf({ x: range(-9, 20), y: range(-3, 11) }),
    productions: [...ints("x", "y"), ...ARITHMETIC],
    inputs: ["x", "y"],
    result: "Int",
    bodies: ["(x - Kn) ** 2n + Kn * y * y", "Kn * x - Kn * y", "(x * y + Kn) % 17n", "x === Kn ? 99n : x + y"],
  },
  {
    name: "wide",
    variables: { x: "Int" },
    premises: ["(<= 0 x 1500)"],
    points: pointsOf({ x: range(0, 1500) }),
    productions: [...ints("x"), ...ARITHMETIC],
    inputs: ["x"],
    result: "Int",
    bodies: ["x * x * x - Kn * x", "x / Kn", "(x * x + Kn) % 1009n", "x === 111n * Kn ? -1n : 2n * x"],
  },
  {
    name: "nibbles",
    variables: sortOf(NIBBLE, "u", "v"),
    premises: [],
    points: pointsOf({ u: range(0, 15), v: range(0, 15) }),
    productions: [[NIBBLE, "u"], [NIBBLE, "v"], ...ints("(ite $B 1 0)", "(+ $I $I)"), ...BITS],
    inputs: ["u", "v"],
    result: "Int",
    bodies: ["(u ^ v << 1n) + Kn", "u * v % (Kn + 5n)"],
  },
  {
    name: "permutations",
    variables: sortOf("Int", ...SEATS),
    premises: [...SEATS.map((seat) => `(<= 0 ${seat} 4)`), `(distinct ${SEATS.join(" ")})`],
    points: listsOf(range(0, 4), 5)
      .filter((list) => new Set(list).size === 5)
      .map((list) => Object.fromEntries(SEATS.map((seat, i) => [seat, list[i]]))),
    productions: [...ints(...SEATS), ...ARITHMETIC],
    inputs: SEATS,
    result: "Int",
    bodies: ["a * b + Kn * c * d - e * e * Kn", "(a - b) ** 2n + (b - c) ** 2n + Kn * (d - e) ** 2n"],
  },
  {
    name: "strings",
    variables: { w: "String" },
    premises: ['(str.in_re w (re.++ (re.opt (str.to_re "0")) (re.* (re.range "a" "c"))))', "(<= (str.len w) 4)"],
    points: pointsOf({ w: listsOf([..."0abc"], 4).map((list) => list.join("")) }),
    productions: [
      ...ints("(str.len w)", '(str.indexof w "b" 0)'),
      ...bools('(str.contains w "ab")', '(str.prefixof "c" w)', '(= (str.++ w "a") (str.++ "a" w))'),
      ...ARITHMETIC,
    ],
    inputs: ["w"],
    result: "Int",
    bodies: ["BigInt([...w].reduce((h, c) => (h * K + c.charCodeAt(0)) % 101, K))", "BigInt(new Set(w).size) * Kn"],
  },
  {
    name: "sequences",
    variables: { q: "(Seq Int)" },
    premises: ["(<= (seq.len q) 3)", ...[0, 1, 2].map((i) => `(<= 0 ${nth(i)} 3)`)],
    points: pointsOf({ q: listsOf(range(0, 3), 3) }),
    productions: [...ints("(seq.len q)", nth(0), nth(1)), ...bools("(seq.contains q (seq.unit 2))"), ...ARITHMETIC],
    inputs: ["q"],
    result: "Int",
    bodies: ["q.reduce((h, x) => h * Kn + x, 1n)", "BigInt(q.filter((x, i) => x < q[i - 1]).length)"],
  },
  {
    name: "arrays",
    variables: { m: "(Array Int Int)" },
    premises: [0, 1, 2].map((i) => `(<= 0 (select m ${i}) 4)`),
    points: pointsOf({ 0: range(0, 4), 1: range(0, 4), 2: range(0, 4) }).map((cells) => ({
      m: { get: (i: bigint) => cells[`${i}`] ?? 0n },
    })),
    isSampled: true,
    productions: [...ints("(select m 0)", "(select m 1)", "(select m 2)"), ...ARITHMETIC],
    inputs: ["m"],
    result: "Int",
    bodies: ["m.get(0n) * m.get(1n) - Kn * m.get(2n)"],
  },
  {
    name: "trees",
    sorts: "(declare-datatype Tree ((leaf) (node (left Tree) (key Int) (right Tree))))",
    variables: { t: "Tree" },
    premises: ["(<= 0 (ite ((_ is node) t) (key t) 0) 2)"],
    points: pointsOf({ t: trees(2) }),
    isSampled: true,
    productions: [...ints("(ite ((_ is node) t) (key t) 0)"), ...bools("((_ is node) t)"), ...ARITHMETIC],
    inputs: ["t"],
    result: "Int",
    bodies: ['(function sum(t) { return t === "leaf" ? 1n : sum(t.left) + Kn * sum(t.right) + t.key; })(t)'],
  },
];

export interface SpaceOracle {
  readonly name: string;
  readonly space: Space;
  readonly js: string;
  /** As the product calls it: a Real arrives as a double, and a result is the decimal that it prints as. */
  readonly call: (...args: Value[]) => Value;
}

export function randomOracles(random: Random): SpaceOracle[] {
  return SPACES.flatMap((space) =>
    space.bodies.map((body, i) => {
      const name = `${space.name}${i}`;
      const code = `(${space.inputs.join(", ")}) => ${body.replaceAll("K", () => `${2 + random.below(7)}`)}`;
      const run = runInThisContext(code);
      const onDoubles = (...args: Rational[]): Rational => Rational.parse(`${run(...args.map((x) => x.toNumber()))}`);
      const js = `export const ${name} = Object.assign(${code}, { native: true });`;
      return { name, space, js, call: space.result === "Real" ? onDoubles : run };
    }),
  );
}
