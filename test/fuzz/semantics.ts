// What the fuzzer's terms mean. It shares the reader and fractions with the product, and nothing else.
import { printSExpr, type SExpr } from "../../src/syntax/sexpr.js";
import { Rational } from "../../src/terms/values/rational.js";
import { sexpr } from "../support/parse.js";

/** Int and nibble: bigint. Real: Rational. Seq: array. Array: `get`. Datatype: as native oracles get it. */
export type Value = any; // eslint-disable-line @typescript-eslint/no-explicit-any
/** The values of variables, and JavaScript functions for oracles and for what is synthesized. */
export type Point = Readonly<Record<string, Value>>;
export type Meaning = (point: Point) => Value;

type Operation = (...args: Value[]) => Value;

const real = (x: Value): Rational => (typeof x === "bigint" ? Rational.of(x) : x);
const areWhole = (a: Value, b: Value): boolean => typeof a === "bigint" && typeof b === "bigint";
const signed = (n: bigint): bigint => BigInt.asIntN(4, n);
const mod = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const nibble = (operation: Operation): Operation => fold((a, b) => BigInt.asUintN(4, operation(a, b)));
const minus = fold((a, b) => (areWhole(a, b) ? a - b : real(a).sub(real(b))));

export function compare(a: Value, b: Value): number {
  if (a instanceof Rational || b instanceof Rational) return real(a).compare(real(b));
  return a < b ? -1 : a > b ? 1 : 0;
}

function fold(operation: Operation): Operation {
  return (...args) => args.reduce((a, b) => operation(a, b));
}

function chain(holds: (order: number) => boolean): Operation {
  return (...args) => args.every((arg, i) => i === 0 || holds(compare(args[i - 1], arg)));
}

const OPERATIONS: Record<string, Operation> = {
  not: (p) => !p,
  xor: fold((p, q) => p !== q),
  "=>": (...args) => args.reduceRight((q, p) => !p || q),
  "=": chain((order) => order === 0),
  "<": chain((order) => order < 0),
  "<=": chain((order) => order <= 0),
  ">": chain((order) => order > 0),
  ">=": chain((order) => order >= 0),
  distinct: (...args) => args.every((a, i) => args.slice(0, i).every((b) => compare(a, b) !== 0)),
  "+": fold((a, b) => (areWhole(a, b) ? a + b : real(a).add(real(b)))),
  "*": fold((a, b) => (areWhole(a, b) ? a * b : real(a).mul(real(b)))),
  "-": (...args) => (args.length === 1 ? minus(0n, args[0]) : minus(...args)),
  "/": (a, b) => real(a).div(real(b)),
  mod,
  div: (a, b) => (a - mod(a, b)) / b,
  abs: (a) => (a < 0n ? -a : a),
  to_real: real,
  to_int: (x) => x.floor(),
  bvnot: (a) => 15n - a,
  bvneg: (a) => -a & 15n,
  bvadd: nibble((a, b) => a + b),
  bvsub: nibble((a, b) => a - b),
  bvmul: nibble((a, b) => a * b),
  bvand: nibble((a, b) => a & b),
  bvor: nibble((a, b) => a | b),
  bvxor: nibble((a, b) => a ^ b),
  bvshl: nibble((a, b) => a << b),
  bvlshr: nibble((a, b) => a >> b),
  bvashr: nibble((a, b) => signed(a) >> b),
  bvudiv: nibble((a, b) => (b === 0n ? 15n : a / b)),
  bvsrem: nibble((a, b) => (b === 0n ? a : signed(a) % signed(b))),
  bvult: (a, b) => a < b,
  bvuge: (a, b) => a >= b,
  bvsle: (a, b) => signed(a) <= signed(b),
  "str.len": (s) => BigInt(s.length),
  "str.++": fold((s, t) => s + t),
  "str.contains": (s, t) => s.includes(t),
  "str.prefixof": (t, s) => s.startsWith(t),
  "str.indexof": (s, t) => BigInt(s.indexOf(t)),
  "str.to_re": (s) => s,
  "re.range": (a, b) => `[${a}-${b}]`,
  "re.++": fold((a, b) => a + b),
  "re.*": (r) => `(?:${r})*`,
  "re.opt": (r) => `(?:${r})?`,
  "str.in_re": (s, r) => new RegExp(`^${r}$`).test(s),
  "seq.len": (q) => BigInt(q.length),
  "seq.unit": (x) => [x],
  "seq.++": (...parts) => parts.flat(),
  "seq.nth": (q, i) => q[Number(i)],
  "seq.contains": (q, [x]) => q.includes(x),
  select: (array, i) => array.get(i),
  store: (array, i, x) => ({ get: (j: bigint) => (j === i ? x : array.get(j)) }),
  "(as const (Array Int Int))": (x) => ({ get: () => x }),
  node: (left, key, right) => ({ left, key, right }),
  "(_ is node)": (tree) => tree !== "leaf",
  key: (tree) => tree.key,
};

const CONSTANTS: Point = { true: true, false: false, leaf: "leaf" };

export function meaning(text: string): Meaning {
  return meaningOf(sexpr(text));
}

/** The function that a body over these parameters denotes. */
export function functionOf(parameters: readonly string[], body: string): Value {
  const evaluate = meaning(body);
  if (parameters.length === 0) return evaluate({});
  return (...args: Value[]) => evaluate(Object.fromEntries(parameters.map((name, i) => [name, args[i]])));
}

/** Every way to give each name one of its values. */
export function pointsOf(values: Record<string, readonly Value[]>): Point[] {
  return Object.entries(values).reduce<Point[]>(
    (points, [name, own]) => points.flatMap((point) => own.map((value) => ({ ...point, [name]: value }))),
    [{}],
  );
}

export function range(low: number, high: number): bigint[] {
  return Array.from({ length: high - low + 1 }, (_, i) => BigInt(low + i));
}

function meaningOf(term: SExpr): Meaning {
  if (term.kind !== "list") {
    const { kind, text } = term;
    if (kind === "symbol") return text in CONSTANTS ? () => CONSTANTS[text] : (point) => point[text];
    const value = kind === "string" ? text : kind === "decimal" ? Rational.parse(text) : BigInt(text.replace("#", "0"));
    return () => value;
  }
  const name = printSExpr(term.items[0]);
  if (name === "as") return () => [];
  const args = term.items.slice(1).map(meaningOf);
  const [a, b, c] = args;
  if (name === "ite") return (point) => (a(point) ? b(point) : c(point));
  if (name === "and") return (point) => args.every((arg) => arg(point));
  if (name === "or") return (point) => args.some((arg) => arg(point));
  const operation = OPERATIONS[name];
  return (point) => (operation ?? point[name])(...args.map((arg) => arg(point)));
}
