// Values to and from users' code.
import { printTerm } from "../../../terms/printing/print.js";
import type { Sort } from "../../../terms/sort.js";
import { isTerm, type Term, type Value } from "../../../terms/term.js";
import { expand } from "../../../terms/traverse.js";
import { characterOf, codeOf, MAX_CODE } from "../../../terms/values/characters.js";
import { fitsDouble, roundNumber, roundRational } from "../../../terms/values/float.js";
import { Rational } from "../../../terms/values/rational.js";
import { abridge } from "../../describe.js";
import { valueOfText } from "../../text.js";
import { wrongSort, type Reply } from "../provider.js";
import { floatWire, integerWire } from "./numbers.js";
import type { Wire } from "./protocol.js";

/** Says how a host gets to evaluate a function. */
export type Lending = (definition: Term) => { readonly handle?: number; readonly term?: string };

/** What has no counterpart in the host's language, such as a datatype's value, goes as SMT-LIB text. */
export function toWire(value: Value, lend: Lending): Wire {
  if (typeof value === "bigint") return integerWire(value);
  if (typeof value === "number") return floatWire(value);
  if (typeof value !== "object") return value;
  if (!isTerm(value)) return { fraction: [`${value.numerator}`, `${value.denominator}`], float: `${value.toNumber()}` };
  const term = expand(value);
  return term.sort.kind === "Function" ? { smt: printTerm(term), ...lend(term) } : printTerm(term);
}

/** Throws a Fault that starts with `verb` if the value is not of this sort. */
export function fromWire(wire: Wire, sort: Sort, verb = "returned"): Value {
  const value = convert(wire, sort, verb);
  if (value === undefined) throw wrongSort(`${verb} ${show(wire)}`, sort, hintFor(wire, sort));
  return value;
}

/** An array holds several outputs, an array of arrays several responses, and null none. */
export function replyOf(wire: Wire): Reply {
  const describe = (): string => `returned ${show(wire)}`;
  if (!isList(wire)) return { size: wire === null ? 0 : 1, value: (_, sort) => fromWire(wire, sort), describe };
  const rows = wire.every(isList) ? wire : undefined;
  const items = rows ? rows.flatMap((row) => row) : wire;
  const groups = rows?.map((row) => row.length);
  return { size: items.length, groups, value: (index, sort) => fromWire(items[index], sort), describe };
}

function isList(wire: Wire): wire is readonly Wire[] {
  return Array.isArray(wire);
}

function has<K extends string>(wire: Wire, key: K): wire is Extract<Wire, Record<K, unknown>> {
  return typeof wire === "object" && wire !== null && key in wire;
}

function convert(wire: Wire, sort: Sort, verb: string): Value | undefined {
  switch (sort.kind) {
    case "Bool":
      return typeof wire === "boolean" ? wire : undefined;
    case "String":
      return typeof wire === "string" ? stringOf(wire) : undefined;
    case "Int":
      return integerOf(wire);
    case "BitVec": {
      const n = integerOf(wire);
      return n !== undefined && n === BigInt.asUintN(sort.width, n) ? n : undefined;
    }
    case "Real":
      return realOf(wire);
    case "FloatingPoint": {
      if (!fitsDouble(sort)) break;
      if (has(wire, "float") && !has(wire, "fraction")) return roundNumber(Number(wire.float), sort);
      const real = realOf(wire);
      return real && roundRational(real, sort);
    }
  }
  const text = has(wire, "smt") ? wire.smt : wire;
  return typeof text === "string" ? valueOfText(text, sort, verb) : undefined;
}

function stringOf(text: string): string | undefined {
  if (!/[\ud800-\udfff]/.test(text)) return text;
  const codes = Array.from(text, codeOf);
  return codes.every((code) => code <= MAX_CODE) ? codes.map(characterOf).join("") : undefined;
}

function integerOf(wire: Wire): bigint | undefined {
  if (typeof wire === "number") return BigInt(wire);
  if (has(wire, "integer")) return BigInt(wire.integer);
  if (has(wire, "fraction")) return wire.fraction[1] === "1" ? BigInt(wire.fraction[0]) : undefined;
  return has(wire, "float") && Number.isSafeInteger(Number(wire.float)) ? BigInt(Number(wire.float)) : undefined;
}

/** A double means the decimal that it prints as, so that 0.1 is a tenth. */
function realOf(wire: Wire): Rational | undefined {
  if (has(wire, "fraction")) {
    const [numerator, denominator] = wire.fraction.map(BigInt);
    return denominator === 0n ? undefined : Rational.of(numerator, denominator);
  }
  if (has(wire, "float")) return Number.isFinite(Number(wire.float)) ? Rational.parse(wire.float) : undefined;
  const n = integerOf(wire);
  return n === undefined ? undefined : Rational.of(n);
}

function show(wire: Wire): string {
  if (isList(wire)) return abridge(`[${wire.slice(0, 20).map(show).join(", ")}]`);
  if (wire === null) return "nothing";
  if (typeof wire !== "object") return abridge(JSON.stringify(wire));
  return abridge(has(wire, "fraction") ? wire.fraction.join("/") : `${Object.values(wire)[0]}`);
}

function hintFor(wire: Wire, sort: Sort): string | undefined {
  const isNumber = realOf(wire) !== undefined;
  if (has(wire, "other") && wire.other === "undefined") return "Is a return statement missing?";
  if (sort.kind === "Bool" && isNumber) return "Return a Boolean, such as the result of a comparison.";
  if (sort.kind === "BitVec" && integerOf(wire) !== undefined) {
    return `A bit-vector is unsigned here. Reduce the result modulo 2^${sort.width}.`;
  }
  if (has(wire, "float") && Number.isInteger(Number(wire.float))) {
    return "Floating-point numbers this large are not exact. Compute with integers: bigints, in JavaScript.";
  }
  return undefined;
}
