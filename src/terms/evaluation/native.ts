// The operators that have a direct form in JavaScript. Compiled code calls the theories' evaluators for the rest.
import { Float32, Float64, type Sort } from "../sort.js";
import type { Apply } from "../term.js";
import { divide, modulo, multiply } from "../theories/arithmetic.js";
import { fitsDouble, roundNumber } from "../values/float.js";
import { roundsLikeDouble } from "../values/ieee-arithmetic.js";

/** What the templates may call. */
export const RUNTIME = { multiply, divide, modulo };

export interface Native {
  /** An expression over the arguments, which are atoms and are not undefined. */
  readonly write: (args: string[]) => string;
  /** The expression may be undefined. */
  readonly partial?: boolean;
}

type Table = Readonly<Record<string, Native["write"] | Native | undefined>>;

/** Templates are for at most two arguments, unless they are listed here. */
const VARIADIC = new Set([
  "+",
  "-",
  "xor",
  "bvadd",
  "bvsub",
  "bvand",
  "bvor",
  "bvxor",
  "fp.add",
  "fp.sub",
  "fp.mul",
  "fp.div",
]);
const MAX_ARGUMENTS = 200;

function infix(symbol: string): Native["write"] {
  return (args) => args.join(` ${symbol} `);
}

const EQUALITY: Table = { "=": infix("==="), distinct: infix("!==") };

const BOOLEANS: Table = { ...EQUALITY, not: ([p]) => `!${p}`, xor: infix("!==") };

const INTEGERS: Table = {
  ...EQUALITY,
  "+": infix("+"),
  "-": (args) => (args.length === 1 ? `-${args[0]}` : args.join(" - ")),
  "*": { write: ([a, b]) => `multiply(${a}, ${b})`, partial: true },
  div: { write: ([a, b]) => `divide(${a}, ${b})`, partial: true },
  mod: { write: ([a, b]) => `modulo(${a}, ${b})`, partial: true },
  abs: ([a]) => `${a} < 0n ? -${a} : ${a}`,
  "<": infix("<"),
  "<=": infix("<="),
  ">": infix(">"),
  ">=": infix(">="),
};

function bitVectors(width: number, { indices }: Apply): Table {
  const wrap = (text: string): string => `BigInt.asUintN(${width}, ${text})`;
  const signed = (text: string): string => `BigInt.asIntN(${width}, ${text})`;
  const wrapping = (symbol: string) => (args: string[]) => wrap(infix(symbol)(args));
  const onSigned = (symbol: string) => (args: string[]) => infix(symbol)(args.map(signed));
  return {
    ...EQUALITY,
    bvadd: wrapping("+"),
    bvsub: wrapping("-"),
    bvmul: wrapping("*"),
    bvand: infix("&"),
    bvor: infix("|"),
    bvxor: infix("^"),
    bvneg: ([a]) => wrap(`-${a}`),
    bvnot: ([a]) => wrap(`~${a}`),
    bvudiv: ([a, b]) => `${b} === 0n ? ${wrap("-1n")} : ${a} / ${b}`,
    bvurem: ([a, b]) => `${b} === 0n ? ${a} : ${a} % ${b}`,
    bvshl: ([a, b]) => `${b} < ${width}n ? ${wrap(`${a} << ${b}`)} : 0n`,
    bvlshr: infix(">>"),
    bvashr: ([a, b]) => wrap(`${signed(a)} >> ${b}`),
    bvult: infix("<"),
    bvule: infix("<="),
    bvugt: infix(">"),
    bvuge: infix(">="),
    bvslt: onSigned("<"),
    bvsle: onSigned("<="),
    bvsgt: onSigned(">"),
    bvsge: onSigned(">="),
    extract: ([a]) => `BigInt.asUintN(${indices[0] - indices[1] + 1}, ${a} >> ${indices[1]}n)`,
    zero_extend: ([a]) => a,
    bv2nat: ([a]) => a,
  };
}

const FLOATS: Table = {
  "=": ([x, y]) => `Object.is(${x}, ${y})`,
  distinct: ([x, y]) => `!Object.is(${x}, ${y})`,
  "fp.abs": ([x]) => `Math.abs(${x})`,
  "fp.neg": ([x]) => `-${x}`,
  "fp.eq": infix("==="),
  "fp.lt": infix("<"),
  "fp.leq": infix("<="),
  "fp.gt": infix(">"),
  "fp.geq": infix(">="),
  "fp.isZero": ([x]) => `${x} === 0`,
  "fp.isNaN": ([x]) => `${x} !== ${x}`,
  "fp.isInfinite": ([x]) => `Math.abs(${x}) === Infinity`,
};

/** The operations that take a rounding mode, when it is RNE. */
function nearestEven({ sort, args }: Apply, constant: (value: unknown) => string): Table {
  const source = args[args.length - 1].sort;
  if (sort.kind !== "FloatingPoint" || !roundsLikeDouble(sort)) return {};
  if (source.kind !== "FloatingPoint" || !fitsDouble(source)) return {};
  const rounder = (): string => (sort === Float32 ? "Math.fround" : constant((x: number) => roundNumber(x, sort)));
  const round = (text: string): string => (sort === Float64 ? text : `${rounder()}(${text})`);
  const rounded = (symbol: string) => (operands: string[]) => round(infix(symbol)(operands.slice(1)));
  return {
    "fp.add": rounded("+"),
    "fp.sub": rounded("-"),
    "fp.mul": rounded("*"),
    "fp.div": rounded("/"),
    "fp.sqrt": ([, x]) => round(`Math.sqrt(${x})`),
    to_fp: ([, x]) => round(x),
  };
}

function tableFor(sort: Sort, term: Apply, constant: (value: unknown) => string): Table {
  const [first] = term.args;
  switch (sort.kind) {
    case "Bool":
      return BOOLEANS;
    case "Int":
      return INTEGERS;
    case "BitVec":
      return bitVectors(sort.width, term);
    case "String":
      return EQUALITY;
    case "FloatingPoint":
      return fitsDouble(sort) ? FLOATS : {};
    case "RoundingMode":
      return first.kind === "literal" && first.value === "RNE" ? nearestEven(term, constant) : {};
    default:
      return {};
  }
}

/** These may be written with one argument, which their templates do not expect. */
const BINARY = new Set(["*", "distinct"]);

/** `constant` gives a name to a value that the code needs. */
export function nativeCode(term: Apply, constant: (value: unknown) => string): Native | undefined {
  const { operator, args } = term;
  if (operator.member || args.length < (BINARY.has(operator.name) ? 2 : 1)) return undefined;
  if (args.length > (VARIADIC.has(operator.name) ? MAX_ARGUMENTS : 2)) return undefined;
  const entry = tableFor(args[0].sort, term, constant)[operator.name];
  return typeof entry === "function" ? { write: entry } : entry;
}
