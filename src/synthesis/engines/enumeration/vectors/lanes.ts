// Code for a term's value at one point, in machine arithmetic. A Boolean is 0 or 1, a bit-vector an int32 or two,
// an integer a small number and a string itself. Where those would not do, the code hands the point to the evaluator.
import type { Sort } from "../../../../terms/sort.js";
import type { Apply, Literal, Term } from "../../../../terms/term.js";
import { fold } from "../../../../terms/traverse.js";
import type { Code } from "./code.js";
import { FIRST_HANDLE } from "./space.js";

/** The expressions for a value: two for a 64-bit vector, the low word first, and otherwise one. */
export type Lane = readonly string[];

export interface LaneWriter {
  readonly code: Code;
  /** Leaves the point to the evaluator if the condition holds. */
  escapeIf(condition: string): void;
  /** An expression for a string literal. */
  text(value: string): string;
}

const LONGEST_STRING = 4096;

type Template = (args: readonly string[], width: number, term: Apply) => string | undefined;
type Templates = Readonly<Record<string, Template | undefined>>;

function infix(symbol: string): Template {
  return (args) => args.join(` ${symbol} `);
}

function binary(step: (a: string, b: string, width: number) => string): Template {
  return (args, width) => (args.length === 2 ? step(args[0], args[1], width) : undefined);
}

function signed(a: string, width: number): string {
  return width === 32 ? a : `(${a} << ${32 - width} >> ${32 - width})`;
}

function unsigned(a: string): string {
  return `(${a} >>> 0)`;
}

const ORDERS = { lt: "<", le: "<=", gt: ">", ge: ">=" };

const CORE: Templates = {
  not: ([a]) => `${a} ^ 1`,
  and: infix("&"),
  or: infix("|"),
  xor: infix("^"),
  "=>": binary((a, b) => `(${a} ^ 1) | ${b}`),
  "=": binary((a, b) => `+(${a} === ${b})`),
  distinct: binary((a, b) => `+(${a} !== ${b})`),
  ite: ([c, a, b]) => `${c} ? ${a} : ${b}`,
};

const WORDS: Templates = {
  bvnot: ([a]) => `~${a}`,
  bvneg: ([a]) => `0 - ${a}`,
  bvand: infix("&"),
  bvor: infix("|"),
  bvxor: infix("^"),
  bvnand: ([a, b]) => `~(${a} & ${b})`,
  bvnor: ([a, b]) => `~(${a} | ${b})`,
  bvxnor: ([a, b]) => `~(${a} ^ ${b})`,
  bvadd: infix("+"),
  bvsub: infix("-"),
  bvmul: (args) => args.reduce((a, b) => `Math.imul(${a}, ${b})`),
  bvudiv: ([a, b]) => `${b} === 0 ? -1 : ${unsigned(a)} / ${unsigned(b)} | 0`,
  bvurem: ([a, b]) => `${b} === 0 ? ${a} : ${unsigned(a)} % ${unsigned(b)} | 0`,
  bvsdiv: ([a, b], w) => `${b} === 0 ? (${signed(a, w)} < 0 ? 1 : -1) : ${signed(a, w)} / ${signed(b, w)} | 0`,
  bvsrem: ([a, b], w) => `${b} === 0 ? ${a} : ${signed(a, w)} % ${signed(b, w)} | 0`,
  bvshl: ([a, b], w) => `(${a} << ${b}) & -(${unsigned(b)} < ${w})`,
  bvlshr: ([a, b], w) => `(${a} >>> ${b}) & -(${unsigned(b)} < ${w})`,
  bvashr: ([a, b], w) => `${signed(a, w)} >> (${b} | -(${unsigned(b)} >= ${w}))`,
  extract: ([a], _, { indices }) => `${a} >>> ${indices[1]}`,
  zero_extend: ([a]) => a,
  sign_extend: ([a], w) => signed(a, w),
  concat: ([a, b, more], _, { args }) => (more ? undefined : `${a} << ${widthOf(args[1].sort)} | ${b}`),
  ...Object.fromEntries(
    Object.entries(ORDERS).flatMap(([name, order]) => [
      [`bvu${name}`, binary((a, b) => `+(${unsigned(a)} ${order} ${unsigned(b)})`)],
      [`bvs${name}`, binary((a, b, w) => `+(${signed(a, w)} ${order} ${signed(b, w)})`)],
    ]),
  ),
};

/** Division by zero gives no number in range, and so escapes. */
const INTEGERS: Templates = {
  "+": infix("+"),
  "-": (args) => (args.length === 1 ? `0 - ${args[0]}` : args.join(" - ")),
  "*": infix("*"),
  div: binary((a, b) => `Math.floor(${a} / Math.abs(${b})) * Math.sign(${b})`),
  mod: binary((a, b) => `${a} - Math.floor(${a} / Math.abs(${b})) * Math.abs(${b})`),
  abs: ([a]) => `Math.abs(${a})`,
  ...Object.fromEntries(Object.values(ORDERS).map((order) => [order, binary((a, b) => `+(${a} ${order} ${b})`)])),
};

const STRINGS: Templates = {
  "str.++": infix("+"),
  "str.len": ([s]) => `${s}.length`,
  "str.at": ([s, i]) => `${i} < 0 || ${i} >= ${s}.length ? "" : ${s}[${i}]`,
  "str.substr": ([s, i, n]) => `${i} < 0 || ${n} <= 0 ? "" : ${s}.slice(${i}, ${i} + ${n})`,
  "str.prefixof": ([part, s]) => `+${s}.startsWith(${part})`,
  "str.suffixof": ([part, s]) => `+${s}.endsWith(${part})`,
  "str.contains": ([s, part]) => `+${s}.includes(${part})`,
  "str.indexof": ([s, part, i]) => `${i} < 0 || ${i} > ${s}.length ? -1 : ${s}.indexOf(${part}, ${i})`,
  "str.replace": ([s, part, by]) => `replace(${s}, ${part}, ${by})`,
  "str.to_int": ([s]) => `/^\\d+$/.test(${s}) ? Number(${s}) : -1`,
  "str.from_int": ([n]) => `${n} < 0 ? "" : String(${n})`,
};

const TEMPLATES: Templates = { ...CORE, ...WORDS, ...INTEGERS, ...STRINGS };

type PairTemplate = (args: readonly Lane[], code: Code) => Lane;

function halves(step: (a: string, b: string) => string): PairTemplate {
  return ([a, b = a]) => [step(a[0], b[0]), step(a[1], b[1])];
}

/** `near` is for distances below 32, `far` for those below 64, and `beyond` for the rest. */
function shift(
  parts: (low: string, high: string, by: string) => { near: Lane; far: Lane; beyond: string },
): PairTemplate {
  return ([[low, high], [by, byHigh]]) => {
    const { near, far, beyond } = parts(low, high, by);
    const tooFar = `${byHigh} !== 0 || ${unsigned(by)} > 63`;
    return near.map((_, i) => `${tooFar} ? ${beyond} : ${by} < 32 ? ${near[i]} : ${far[i]}`);
  };
}

function subtract([[al, ah], [bl, bh]]: readonly Lane[]): Lane {
  return [`${al} - ${bl} | 0`, `${ah} - ${bh} - (${unsigned(al)} < ${unsigned(bl)}) | 0`];
}

function comparePairs(order: string, read: (high: string) => string): PairTemplate {
  return ([[al, ah], [bl, bh]]) => [
    `+(${ah} === ${bh} ? ${unsigned(al)} ${order} ${unsigned(bl)} : ${read(ah)} ${order} ${read(bh)})`,
  ];
}

const PAIRS: Readonly<Record<string, PairTemplate | undefined>> = {
  "=": ([a, b]) => [`+(((${a[0]} ^ ${b[0]}) | (${a[1]} ^ ${b[1]})) === 0)`],
  distinct: ([a, b]) => [`+(((${a[0]} ^ ${b[0]}) | (${a[1]} ^ ${b[1]})) !== 0)`],
  ite: ([[c], a, b]) => a.map((_, i) => `${c} ? ${a[i]} : ${b[i]}`),
  bvnot: halves((a) => `~${a}`),
  bvand: halves((a, b) => `${a} & ${b}`),
  bvor: halves((a, b) => `${a} | ${b}`),
  bvxor: halves((a, b) => `${a} ^ ${b}`),
  bvneg: ([a]) => subtract([["0", "0"], a]),
  bvsub: subtract,
  bvadd: ([[al, ah], [bl, bh]], code) => {
    const low = code.name(`${al} + ${bl} | 0`);
    return [low, `${ah} + ${bh} + (((${al} & ${bl}) | ((${al} | ${bl}) & ~${low})) >>> 31) | 0`];
  },
  bvmul: ([[al, ah], [bl, bh]], code) => {
    // The double product is off by far less than 2^31, so rounding recovers its high word.
    const low = code.name(`Math.imul(${al}, ${bl})`);
    const carried = `Math.round((${unsigned(al)} * ${unsigned(bl)} - ${unsigned(low)}) / ${2 ** 32})`;
    return [low, `${carried} + Math.imul(${al}, ${bh}) + Math.imul(${ah}, ${bl}) | 0`];
  },
  bvshl: shift((low, high, by) => ({
    near: [`${low} << ${by}`, `${high} << ${by} | ${low} >>> 1 >>> ~${by}`],
    far: ["0", `${low} << ${by}`],
    beyond: "0",
  })),
  bvlshr: shift((low, high, by) => ({
    near: [`${low} >>> ${by} | ${high} << 1 << ~${by}`, `${high} >>> ${by} | 0`],
    far: [`${high} >>> ${by} | 0`, "0"],
    beyond: "0",
  })),
  bvashr: shift((low, high, by) => ({
    near: [`${low} >>> ${by} | ${high} << 1 << ~${by}`, `${high} >> ${by}`],
    far: [`${high} >> ${by}`, `${high} >> 31`],
    beyond: `${high} >> 31`,
  })),
  ...Object.fromEntries(
    Object.entries(ORDERS).flatMap(([name, order]) => [
      [`bvu${name}`, comparePairs(order, unsigned)],
      [`bvs${name}`, comparePairs(order, (high) => high)],
    ]),
  ),
};

function widthOf(sort: Sort): number {
  return sort.kind === "BitVec" ? sort.width : 0;
}

export function hasLanes(sort: Sort): boolean {
  return sort.kind === "BitVec" ? sort.width <= 32 || sort.width === 64 : ["Bool", "Int", "String"].includes(sort.kind);
}

export function isLarge(integer: string): string {
  return `!(${integer} < ${FIRST_HANDLE} && ${integer} >= ${-FIRST_HANDLE})`;
}

function literalLane({ value, sort }: Literal, writer: LaneWriter): Lane | undefined {
  if (typeof value === "string") return [writer.text(value)];
  if (sort.kind !== "BitVec") return Math.abs(Number(value)) < FIRST_HANDLE ? [`(${Number(value)})`] : undefined;
  const words = sort.width === 64 ? [0n, 32n] : [0n];
  return words.map((low) => `(${BigInt.asIntN(32, (value as bigint) >> low)})`);
}

function applyLane(term: Apply, args: readonly Lane[], writer: LaneWriter): Lane | undefined {
  const { code } = writer;
  const { sort, operator } = term;
  if (widthOf(sort) === 64 || args.some((arg) => arg.length === 2)) {
    if (args.length > 2 && operator.name !== "ite") return undefined;
    return PAIRS[operator.name]?.(args, code).map((word) => code.name(word));
  }
  const expression = TEMPLATES[operator.name]?.(args.flat(), widthOf(term.args[0]?.sort ?? sort), term);
  if (expression === undefined) return undefined;
  if (sort.kind === "BitVec") return [code.name(`(${expression}) & ${(2 ** sort.width - 1) | 0}`)];
  const result = code.name(expression);
  if (sort.kind === "String") writer.escapeIf(`${result}.length > ${LONGEST_STRING}`);
  if (sort.kind !== "Int") return [result];
  writer.escapeIf(isLarge(result));
  return [code.name(`${result} | 0`)];
}

/** Writes the code for `root` and yields its value; undefined if some operator or sort has none. */
export function laned(root: Term, inputs: ReadonlyMap<Term, Lane>, writer: LaneWriter): Lane | undefined {
  const translate = (term: Term, args: (Lane | undefined)[]): Lane | undefined => {
    if (!hasLanes(term.sort) || !args.every((arg) => arg !== undefined)) return undefined;
    if (term.kind === "literal") return literalLane(term, writer);
    return term.kind === "apply" && term.operator.key === undefined ? applyLane(term, args, writer) : undefined;
  };
  return fold(root, translate, new Map(inputs));
}
