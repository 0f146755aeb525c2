// Values and terms as people read them. Nothing here is meant to be read back.
import { nearRoot } from "../algebra/roots.js";
import { isApply, type Literal, type Term } from "../term.js";
import { fold } from "../traverse.js";
import { arrayEntries } from "../values/equality.js";
import { roundNumber, type Format } from "../values/float.js";
import type { Rational } from "../values/rational.js";
import { printTerm } from "./print.js";
import { exactDecimal, printLiteral } from "./spelling.js";

export { printIndented } from "./indentation.js";

/** The shortest decimal that rounds to `x` in its format. */
function showFloat(x: number, format: Format): string {
  if (!Number.isFinite(x)) return Number.isNaN(x) ? "NaN" : x > 0 ? "+∞" : "-∞";
  if (x === 0) return Object.is(x, -0) ? "-0.0" : "0.0";
  let digits = 1;
  while (roundNumber(Number(x.toPrecision(digits)), format) !== x) digits++;
  // Whole digits are never dropped: 65504 is not shown as 65500.
  const text = `${Number.isInteger(x) && Math.abs(x) < 1e9 ? x : Number(x.toPrecision(digits))}`;
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function showReal(x: Rational): string {
  const decimal = exactDecimal(x);
  return decimal === undefined ? x.toString() : `${x.numerator < 0n ? "-" : ""}${decimal}`;
}

function showLiteral(term: Literal): string {
  const { value, sort } = term;
  if (sort.kind === "Int") return `${value}`;
  if (sort.kind === "Real") return showReal(value as Rational);
  if (sort.kind === "String") return showString(printLiteral(term));
  return sort.kind === "FloatingPoint" ? showFloat(value as number, sort) : printLiteral(term);
}

/** Only what cannot be seen stays escaped. */
function showString(quoted: string): string {
  return quoted.replace(/\\u\{(\w+)\}/g, (escape, code: string) => {
    const character = String.fromCodePoint(parseInt(code, 16));
    return /[\p{L}\p{N}\p{P}\p{S}]/u.test(character) && character !== "\\" ? character : escape;
  });
}

/** A value: floats in decimal, bit-vectors as in "#x2a (42)", arrays as tables. */
export function showValue(value: Term): string {
  if (value.kind === "literal" && value.sort.kind === "BitVec") return `${showLiteral(value)} (${value.value})`;
  const root = nearRoot(value);
  if (root !== undefined) return `${+root.toPrecision(10)}…`;
  const { base, entries } = arrayEntries(value);
  if (!isApply(base, "const")) return printInfix(value);
  const rows = [...entries].reverse().map(([index, element]) => `${showValue(index)} ↦ ${showValue(element)}`);
  return `[${[...rows, `else ${showValue(base.args[0])}`].join(", ")}]`;
}

/** How tightly a form binds, loosest first. */
enum Level {
  Open,
  Implication,
  Connective,
  Comparison,
  Bitwise,
  Sum,
  Product,
  Prefix,
  Atom,
}

interface Phrase {
  readonly text: string;
  readonly level: Level;
  readonly symbol?: string;
}

function entries(level: Level, symbols: Record<string, string>): [string, readonly [string, Level]][] {
  return Object.entries(symbols).map(([name, symbol]) => [name, [symbol, level]]);
}

const INFIX = new Map([
  ...entries(Level.Implication, { "=>": "⇒" }),
  ...entries(Level.Connective, { and: "∧", or: "∨", xor: "⊕" }),
  ...entries(Level.Comparison, { "=": "=", distinct: "≠", "<": "<", "<=": "≤", ">": ">", ">=": "≥" }),
  ...entries(Level.Comparison, { bvult: "<ᵤ", bvule: "≤ᵤ", bvugt: ">ᵤ", bvuge: "≥ᵤ" }),
  ...entries(Level.Comparison, { bvslt: "<ₛ", bvsle: "≤ₛ", bvsgt: ">ₛ", bvsge: "≥ₛ" }),
  ...entries(Level.Comparison, { "fp.eq": "==", "fp.lt": "<", "fp.leq": "≤", "fp.gt": ">", "fp.geq": "≥" }),
  ...entries(Level.Bitwise, { bvand: "&", bvor: "|", bvxor: "^", bvshl: "<<", bvlshr: ">>", bvashr: ">>ₛ" }),
  ...entries(Level.Sum, { "+": "+", "-": "-", bvadd: "+", bvsub: "-", "fp.add": "+", "fp.sub": "-", "str.++": "++" }),
  ...entries(Level.Product, { "*": "*", "/": "/", div: "div", mod: "mod", bvmul: "*", bvudiv: "/ᵤ", bvurem: "%ᵤ" }),
  ...entries(Level.Product, { "fp.mul": "*", "fp.div": "/" }),
]);

const PREFIX = new Map(Object.entries({ not: "¬", "-": "-", bvneg: "-", "fp.neg": "-", bvnot: "~" }));
const BINDERS = { forall: "∀", exists: "∃", lambda: "λ" };

/** Shared subterms are written out, so the text can be vast. It is cut at this length. */
const MAX_LENGTH = 20_000;

function above(level: Level, { text, level: own }: Phrase): string {
  return own > level ? text : `(${text})`;
}

function list(phrases: readonly Phrase[]): string {
  return phrases.map((phrase) => phrase.text).join(", ");
}

function chain(symbol: string, level: Level, operands: readonly Phrase[]): Phrase {
  const runsOn = (operand: Phrase): boolean =>
    operand.level === level && (level === Level.Sum || (operand.symbol === symbol && level > Level.Comparison));
  const texts = operands.map((operand, i) => {
    if (i === 0 && runsOn(operand)) return operand.text;
    if (level === Level.Connective && operand.symbol === symbol) return operand.text;
    // Nobody remembers how bitwise operators rank against arithmetic.
    return above(level === Level.Bitwise ? Level.Product : level, operand);
  });
  return { text: texts.join(` ${symbol} `), level, symbol };
}

function application(term: Term & { kind: "apply" }, parts: Phrase[]): Phrase {
  const { operator, indices, args } = term;
  const name = operator.member ? "" : operator.name;
  const operands =
    args[0]?.kind === "literal" && args[0].sort.kind === "RoundingMode" && args[0].value === "RNE"
      ? parts.slice(1)
      : parts;
  const [prefix, infix] = [PREFIX.get(name), INFIX.get(name)];
  if (prefix && parts.length === 1) return { text: prefix + above(Level.Prefix, parts[0]), level: Level.Prefix };
  const reads = name === "distinct" || name.startsWith("fp.") ? operands.length === 2 : operands.length > 1;
  if (infix && reads) return chain(...infix, operands);
  if (name === "ite") {
    const [condition, then] = parts.map((part) => above(Level.Open, part));
    return { text: `if ${condition} then ${then} else ${parts[2].text}`, level: Level.Open };
  }
  if (name === "select") return { text: `${above(Level.Prefix, parts[0])}[${parts[1].text}]`, level: Level.Atom };
  const head = `${operator.member?.role === "tester" ? "is-" : ""}${operator.name}${indices.length > 0 ? `[${indices.join(", ")}]` : ""}`;
  return { text: parts.length > 0 ? `${head}(${list(parts)})` : head, level: Level.Atom };
}

function phrase(term: Term, parts: Phrase[]): Phrase {
  switch (term.kind) {
    case "literal": {
      const text = showLiteral(term);
      const fraction = term.sort.kind === "Real" && text.includes("/");
      return { text, level: fraction ? Level.Product : text.startsWith("-") ? Level.Prefix : Level.Atom };
    }
    case "apply":
      return application(term, parts);
    case "call":
      return { text: `${above(Level.Prefix, parts[0])}(${list(parts.slice(1))})`, level: Level.Atom };
    case "binder": {
      const names = term.variables.map((v) => v.name).join(", ");
      return { text: `${BINDERS[term.binder]}${names}. ${parts[0].text}`, level: Level.Open };
    }
    default:
      return { text: printTerm(term), level: Level.Atom };
  }
}

/** A term in the notation of mathematics: "if x ≥ y then x else y". */
export function printInfix(root: Term): string {
  const cut = (term: Term, parts: Phrase[]): Phrase => {
    const whole = phrase(term, parts);
    return whole.text.length > MAX_LENGTH ? { ...whole, text: `${whole.text.slice(0, MAX_LENGTH / 2)}…` } : whole;
  };
  return fold(root, cut).text;
}
