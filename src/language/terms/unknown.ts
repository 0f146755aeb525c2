// What to say about a name that means nothing.
import { excerpt, textOf, type Atom, type SExpr } from "../../syntax/sexpr.js";
import type { SynthFun } from "../../terms/grammar.js";
import { allOperators, namedLiterals } from "../../terms/operators.js";
import { printSymbol } from "../../terms/printing/print.js";
import { foreignHint } from "../foreign.js";
import type { Scope } from "../scope.js";
import { fail, symbolOf } from "../shapes.js";
import { didYouMean } from "../suggest.js";
import { LIST_MEMBERS } from "./members.js";
import { isBuiltIn, sugarNames } from "./sugar.js";

export const SPECIAL_FORMS: readonly string[] = ["let", "forall", "exists", "lambda", "match", "as", "!", "_"];

/** What programmers write out of habit. */
const HABITS = new Map([
  ["==", "Equality is written =."],
  ["!=", "Write (distinct a b) or (not (= a b))."],
  ["<>", "Write (distinct a b) or (not (= a b))."],
  ["/=", "Write (distinct a b) or (not (= a b))."],
  ["=<", "Did you mean <=?"],
  ["&&", "Did you mean and?"],
  ["&", "Did you mean and, or bvand?"],
  ["->", "Implication is written =>."],
  ["<=>", "Equivalence is written =."],
  ["%", "Did you mean mod?"],
  ["<<", "Did you mean bvshl?"],
  [">>", "Did you mean bvlshr?"],
  ["max", "Define it: (define-fun max ((a Int) (b Int)) Int (ite (< a b) b a))."],
  ["min", "Define it: (define-fun min ((a Int) (b Int)) Int (ite (< a b) a b))."],
]);

const SHAPES: readonly (readonly [RegExp, string])[] = [
  [/^0x[\da-f]+$/i, "A hexadecimal bit-vector is written like #x1f."],
  [/^0b[01]+$/i, "A binary bit-vector is written like #b101."],
  [/^-?(\d*\.?\d+e[+-]?\d+|\.\d+)$/i, "Write the number out in full, such as 0.001."],
  [/^-?\d+\/\d+$/, "A fraction is written like (/ 1 3)."],
  [/^bv\d+$/, "A bit-vector constant is written like (_ bv5 8)."],
  [/^'.*'$/, 'A string is written between double quotes: "text".'],
  [/^%%?[a-z]+$/, "A magic goes at the start of a notebook cell. For a file, give its oracles with --oracles."],
  [/,/, "Arguments are separated by spaces, with no commas."],
];

/** `others` are the further names that could stand there. `applied` says whether it was given arguments. */
export function unknownSymbol(name: Atom, scope: Scope, others: Iterable<string>, applied: boolean): never {
  const { text } = name;
  const declared = [...others, ...scope.entries().flatMap((entry) => (entry.kind === "sort" ? [] : [entry.name]))];
  const builtIn = [...allOperators, ...LIST_MEMBERS].map((known) => known.name);
  const names = [...declared, ...namedLiterals.keys(), ...builtIn, ...sugarNames, ...SPECIAL_FORMS];
  const symbol = printSymbol(text);
  const hint =
    HABITS.get(text) ??
    foreignHint(text, "function") ??
    SHAPES.find(([shape]) => shape.test(text))?.[1] ??
    gluedHint(text, new Set(declared)) ??
    didYouMean(text, names) ??
    `Declare it first: ${applied ? `(declare-fun ${symbol} (SORT+) SORT)` : `(declare-const ${symbol} SORT)`}.`;
  fail(name, "unknown-symbol", `Unknown ${applied ? "function" : "symbol"} ${textOf(name)}.`, hint);
}

/** For items that were written as in `x > 3`. */
export function infixHint([left, middle]: readonly (SExpr | undefined)[]): string | undefined {
  if (!left || middle?.kind !== "symbol" || !(isBuiltIn(middle.text) || HABITS.has(middle.text))) return undefined;
  const habit = HABITS.get(middle.text);
  return `An operator comes first: (${middle.text} ${excerpt(left)} ...).${habit ? ` ${habit}` : ""}`;
}

/** `x-1` and `-x` are single symbols. */
function gluedHint(text: string, declared: ReadonlySet<string>): string | undefined {
  const parts = /^(\w*)([-+*/<>=]|[<>]=)(\w+)$/.exec(text);
  if (!parts) return undefined;
  const [, left, operator, right] = parts;
  const operands = left ? [left, right] : [right];
  const known = operands.every((operand) => declared.has(operand) || /^\d+$/.test(operand));
  return known ? `An operator comes first, and has spaces around it: (${operator} ${operands.join(" ")}).` : undefined;
}

export function synthFunNamed(name: SExpr, scope: Scope): SynthFun {
  const { text } = symbolOf(name, "the name of a function to synthesize");
  const entry = scope.symbol(text);
  if (entry?.kind === "synth-fun") return entry.fun;
  const names = scope.synthFuns().map(({ symbol }) => symbol.name);
  const hint = didYouMean(text, names) ?? "Declare it first, with synth-fun.";
  fail(name, "unknown-symbol", `${text} is not a function to synthesize.`, hint);
}
