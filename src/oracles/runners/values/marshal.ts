// Values to and from users' code.
import { printTerm } from "../../../terms/printing/print.js";
import type { Sort } from "../../../terms/sort.js";
import { isTerm, termValue, valueTerm, type Term, type Value } from "../../../terms/term.js";
import { expand } from "../../../terms/traverse.js";
import { characterOf, codeOf, MAX_CODE } from "../../../terms/values/characters.js";
import { fitsDouble, roundNumber, roundRational } from "../../../terms/values/float.js";
import { Rational } from "../../../terms/values/rational.js";
import { valueOfText } from "../../text.js";
import type { Wire } from "../hosts/protocol.js";
import { wrongSort, type Reply } from "../provider.js";
import { Fault } from "../runner.js";
import { floatWire, integerWire } from "./numbers.js";
import { isStructure, structureOf, structureWire } from "./structures.js";
import { has, isList, show } from "./wire.js";

/** Says how a host gets to evaluate a function. */
export type Lending = (definition: Term) => { readonly handle?: number; readonly term?: string };

/** A structure goes as SMT-LIB text, unless `native`. So does whatever has no counterpart in the host's language. */
export function toWire(value: Value, lend: Lending, native = false): Wire {
  if (typeof value === "bigint") return integerWire(value);
  if (typeof value === "number") return floatWire(value);
  if (typeof value !== "object") return value;
  if (!isTerm(value)) return { fraction: [`${value.numerator}`, `${value.denominator}`], float: `${value.toNumber()}` };
  const structure = native ? structureWire(value, (part) => toWire(termValue(part), lend, true)) : undefined;
  if (structure !== undefined) return structure;
  const term = expand(value);
  return term.sort.kind === "Function" ? { smt: printTerm(term), ...lend(term), native } : printTerm(term);
}

/** Throws a Fault that starts with `verb` if the value is not of this sort. */
export function fromWire(wire: Wire, sort: Sort, verb = "returned"): Value {
  const value = convert(wire, sort, verb);
  if (value === undefined) throw wrongSort(`${verb} ${show(wire)}`, sort, hintFor(wire, sort));
  return value;
}

/**
 * An array holds several outputs, an array of arrays several responses, and null none. But where code with native
 * values has the `outputs` of these sorts, an array may be a value, and is read as one if it can be.
 */
export function replyOf(wire: Wire, outputs: readonly Sort[] = []): Reply {
  const describe = (): string => `returned ${show(wire)}`;
  const whole = outputs.length === 1 ? [wire] : wire;
  const isOnlyReading = outputs.length === 1 && outputs[0].kind === "Seq" && isList(wire) && !wire.every(isList);
  if (outputs.some(isStructure) && isList(whole) && (isOnlyReading || fit(whole, outputs))) {
    return { size: whole.length, value: (index, sort) => fromWire(whole[index], sort), describe };
  }
  if (!isList(wire)) return { size: wire === null ? 0 : 1, value: (_, sort) => fromWire(wire, sort), describe };
  const rows = wire.every(isList) ? wire : undefined;
  const items = rows ? rows.flatMap((row) => row) : wire;
  const groups = rows?.map((row) => row.length);
  return { size: items.length, groups, value: (index, sort) => fromWire(items[index], sort), describe };
}

function fit(wires: readonly Wire[], sorts: readonly Sort[]): boolean {
  try {
    return wires.length === sorts.length && wires.every((wire, i) => convert(wire, sorts[i], "") !== undefined);
  } catch (error) {
    if (error instanceof Fault) return false;
    throw error;
  }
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
  const structure = structureOf(wire, sort, (part, of) =>
    valueTerm(fromWire(part, of, `${verb} a structure that holds`), of),
  );
  if (structure) return structure;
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

function hintFor(wire: Wire, sort: Sort): string | undefined {
  const isNumber = realOf(wire) !== undefined;
  if (has(wire, "other") && wire.other === "undefined") return "Is a return statement missing?";
  if (isList(wire) && sort.kind === "Seq")
    return "A function returns a list as a sequence once its native is set to true.";
  if (sort.kind === "Bool" && isNumber) return "Return a Boolean, such as the result of a comparison.";
  if (sort.kind === "BitVec" && integerOf(wire) !== undefined) {
    return `A bit-vector is unsigned here. Reduce the result modulo 2^${sort.width}.`;
  }
  if (has(wire, "float") && Number.isInteger(Number(wire.float))) {
    return "Floating-point numbers this large are not exact. Compute with integers: bigints, in JavaScript.";
  }
  return undefined;
}
