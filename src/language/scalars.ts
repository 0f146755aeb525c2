// Scalars as programming languages print them: True, -3, 1e-05, 1/3, inf.
import { checkLimit } from "../syntax/limits.js";
import type { Atom } from "../syntax/sexpr.js";
import type { Sort } from "../terms/sort.js";
import type { Scalar } from "../terms/term.js";
import { fitsDouble, roundRational, type Format } from "../terms/values/float.js";
import { Rational } from "../terms/values/rational.js";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d+))?$/i;
const FRACTION = /^([+-]?\d+)\/(0*[1-9]\d*)$/;

/** Undefined if the atom is no such spelling of a value of the sort. */
export function looseScalar(atom: Atom, sort: Sort): Scalar | undefined {
  if (atom.kind === "string") return undefined;
  const { text } = atom;
  checkLimit("numeral", text.length, atom);
  switch (sort.kind) {
    case "Bool":
      return /^(true|false)$/i.test(text) ? text.toLowerCase() === "true" : undefined;
    case "Int":
      return INTEGER.test(text) ? BigInt(text) : undefined;
    case "Real":
      return rational(atom);
    case "BitVec": {
      const n = /^(\d+|0x[\da-f]+|0b[01]+)$/i.test(text) ? BigInt(text) : undefined;
      return n !== undefined && n === BigInt.asUintN(sort.width, n) ? n : undefined;
    }
    case "FloatingPoint":
      return fitsDouble(sort) ? float(atom, sort) : undefined;
    default:
      return undefined;
  }
}

function rational(atom: Atom): Rational | undefined {
  const fraction = FRACTION.exec(atom.text);
  if (fraction) return Rational.of(BigInt(fraction[1]), BigInt(fraction[2]));
  const decimal = DECIMAL.exec(atom.text);
  if (!decimal) return undefined;
  checkLimit("numeral", Math.abs(Number(decimal.at(1) ?? 0)), atom);
  return Rational.parse(atom.text);
}

function float(atom: Atom, format: Format): number | undefined {
  const sign = atom.text.startsWith("-") ? -1 : 1;
  if (/^[+-]?nan$/i.test(atom.text)) return NaN;
  if (/^[+-]?(inf|infinity|oo)$/i.test(atom.text)) return sign * Infinity;
  const exact = rational(atom);
  return exact && (exact.numerator === 0n ? sign * 0 : roundRational(exact, format));
}
