// How symbols, sorts and literals are written in SMT-LIB.
import { sortArguments, type Datatype, type Sort } from "../sort.js";
import type { Literal } from "../term.js";
import { codeOf } from "../values/characters.js";
import { floatToBits, type Format } from "../values/float.js";
import { abs, type Rational } from "../values/rational.js";

const SIMPLE_SYMBOL = /^(?!-?\d)[\w~!@$%^&*+=<>.?/-]+$/;

const RESERVED_WORDS = new Set(
  `! _ as BINARY DECIMAL exists forall HEXADECIMAL lambda let match NUMERAL par STRING assert check-sat
  check-sat-assuming declare-const declare-datatype declare-datatypes declare-fun declare-sort define-fun
  define-fun-rec define-funs-rec define-sort echo exit get-assertions get-assignment get-info get-model get-option
  get-proof get-unsat-assumptions get-unsat-core get-value pop push reset reset-assertions set-info set-logic
  set-option`.split(/\s+/),
);

/** Quotes a name if it needs it. No symbol can hold a bar or a backslash, so those become underscores. */
export function printSymbol(name: string): string {
  return SIMPLE_SYMBOL.test(name) && !RESERVED_WORDS.has(name) ? name : `|${name.replace(/[|\\]/g, "_")}|`;
}

export function printSort(sort: Sort): string {
  return spellSort(sort, false);
}

/** What a solver calls a declared sort. Solvers have sorts of their own, such as List, and none with such a name. */
export function sortName(name: string, portable: boolean = false): string {
  return portable ? `${name}~` : name;
}

/** What a solver calls a constructor or a selector: by a name that is no other datatype's, and not built in. */
export function memberName(name: string, datatype: Datatype, portable: boolean = false): string {
  return portable ? `${name}~${datatype.name}` : name;
}

export function spellSort(sort: Sort, portable: boolean = false): string {
  const applied = (head: string): string => {
    const args = sortArguments(sort);
    return args.length === 0 ? head : `(${head} ${args.map((arg) => spellSort(arg, portable)).join(" ")})`;
  };
  switch (sort.kind) {
    case "BitVec":
      return `(_ BitVec ${sort.width})`;
    case "FloatingPoint":
      return `(_ FloatingPoint ${sort.exponent} ${sort.significand})`;
    case "Function":
      return applied("->");
    case "Datatype":
      return applied(printSymbol(sortName(sort.datatype.name, portable)));
    case "Uninterpreted":
      return applied(printSymbol(sortName(sort.name, portable)));
    case "Parameter":
      return applied(printSymbol(sort.name));
    default:
      return applied(sort.kind);
  }
}

/** All but printable ASCII is escaped, and so is a backslash, which could otherwise start an escape. */
export function printString(text: string): string {
  const escaped = text.replace(/[^ -[\]-~]/gu, (character) => `\\u{${codeOf(character).toString(16)}}`);
  return `"${escaped.replaceAll('"', '""')}"`;
}

function printBits(value: bigint, width: number): string {
  return width % 4 === 0
    ? `#x${value.toString(16).padStart(width / 4, "0")}`
    : `#b${value.toString(2).padStart(width, "0")}`;
}

function printFloat(x: number, format: Format): string {
  const { exponent, significand } = format;
  if (Number.isNaN(x)) return `(_ NaN ${exponent} ${significand})`;
  const bits = floatToBits(x, format)
    .toString(2)
    .padStart(exponent + significand, "0");
  return `(fp #b${bits[0]} #b${bits.slice(1, exponent + 1)} #b${bits.slice(exponent + 1)})`;
}

const MAX_DECIMALS = 30;
const DECIMAL_SCALE = 10n ** BigInt(MAX_DECIMALS);

/** |x| as a decimal such as "2.0" or "0.125", if it has a short one. */
export function exactDecimal(x: Rational): string | undefined {
  if (DECIMAL_SCALE % x.denominator !== 0n) return undefined;
  const digits = ((abs(x.numerator) * DECIMAL_SCALE) / x.denominator).toString().padStart(MAX_DECIMALS + 1, "0");
  return `${digits.slice(0, -MAX_DECIMALS)}.${digits.slice(-MAX_DECIMALS).replace(/0+$/, "") || "0"}`;
}

function printReal(x: Rational): string {
  const magnitude = exactDecimal(x) ?? `(/ ${abs(x.numerator)}.0 ${x.denominator}.0)`;
  return x.numerator < 0n ? `(- ${magnitude})` : magnitude;
}

export function printLiteral({ value, sort }: Literal): string {
  switch (sort.kind) {
    case "Int":
      return (value as bigint) < 0n ? `(- ${abs(value as bigint)})` : `${value}`;
    case "Real":
      return printReal(value as Rational);
    case "BitVec":
      return printBits(value as bigint, sort.width);
    case "FloatingPoint":
      return printFloat(value as number, sort);
    case "String":
      return printString(value as string);
    default:
      return `${value}`;
  }
}
