// Numbers, bit-vectors and strings as they are written.
import { checkLimit } from "../../syntax/limits.js";
import type { Atom, SExpr } from "../../syntax/sexpr.js";
import { bitVec, Int, Real, Str } from "../../terms/sort.js";
import { literal, type Literal } from "../../terms/term.js";
import { characterOf, MAX_CODE } from "../../terms/values/characters.js";
import { Rational } from "../../terms/values/rational.js";
import { fail, unexpected } from "../shapes.js";
import { widthOf } from "../sorts.js";

/** The value of any atom but a symbol. */
export function readLiteral(atom: Atom): Literal {
  const { kind, text } = atom;
  if (kind === "numeral") return literal(BigInt(text), Int);
  if (kind === "decimal") return literal(Rational.parse(text), Real);
  if (kind === "string") return literal(unescape(atom), Str);
  if (kind === "keyword") unexpected(atom, "a term", "A term with attributes is written (! TERM :named NAME).");
  const width = (text.length - 2) * (kind === "binary" ? 1 : 4);
  checkLimit("bitVecWidth", width, atom);
  return literal(BigInt(`0${text.slice(1)}`), bitVec(width));
}

/** `-3` and `-0.5` are symbols in SMT-LIB, but numbers in SyGuS 1.0 and to Z3. */
export function negativeLiteral(atom: Atom): Literal | undefined {
  const { text } = atom;
  if (!/^-\d+(\.\d*)?$/.test(text)) return undefined;
  checkLimit("numeral", text.length, atom);
  return text.includes(".") ? literal(Rational.parse(text), Real) : literal(BigInt(text), Int);
}

/** `(_ bv5 8)`, whose number wraps around, and `(_ char #x41)`. */
export function indexedLiteral(name: Atom, indices: readonly SExpr[]): Literal | undefined {
  if (indices.length !== 1) return undefined;
  const [index] = indices;
  if (/^bv-?\d+$/.test(name.text)) return bitVecLiteral(name, widthOf(index));
  if (name.text !== "char" && name.text !== "Char") return undefined;
  if (index.kind !== "hexadecimal" && index.kind !== "numeral") unexpected(index, "a code point, such as #x41");
  return literal(checkedCharacter(Number(readLiteral(index).value), index), Str);
}

/** A table of examples repeats a few constants many thousands of times. */
const recent = new Map<string, Literal>();
const MOST_RECENT = 4096;

function bitVecLiteral(name: Atom, width: number): Literal {
  const known = recent.get(name.text);
  if (known?.sort === bitVec(width)) return known;
  checkLimit("numeral", name.text.length, name);
  const digits = name.text.slice(2);
  const term = literal(BigInt.asUintN(width, BigInt(digits)), bitVec(width));
  if (recent.size === MOST_RECENT) recent.clear();
  // A long key would be a slice that keeps its whole source alive.
  if (digits.length < 10) recent.set(name.text, term);
  return term;
}

const ESCAPE_OR_RARE = /\\u(?:\{([0-2]?[\da-fA-F]{1,4})\}|([\da-fA-F]{4}))|[\ud800-\udfff\u{30000}-\u{10ffff}]/gu;

/** A backslash that starts no Unicode escape is a character like any other. */
function unescape(atom: Atom): string {
  return atom.text.replace(ESCAPE_OR_RARE, (found: string, braced?: string, plain?: string) => {
    const digits = braced ?? plain;
    return checkedCharacter(digits ? parseInt(digits, 16) : (found.codePointAt(0) as number), atom);
  });
}

function checkedCharacter(code: number, span: SExpr): string {
  if (code <= MAX_CODE) return characterOf(code);
  const message = `U+${code.toString(16).toUpperCase()} is not a character of SMT-LIB's strings.`;
  fail(span, "bad-literal", message, "They hold code points up to U+2FFFF.");
}
