// How each convention writes an executable's inputs.
import type { SynthFun } from "../../../terms/grammar.js";
import { printDefinition, printTerm } from "../../../terms/printing/print.js";
import { exactDecimal } from "../../../terms/printing/spelling.js";
import type { Sort } from "../../../terms/sort.js";
import { isTerm, lambda, valueTerm, type Term, type Value } from "../../../terms/term.js";
import { expand, instantiate } from "../../../terms/traverse.js";
import type { Rational } from "../../../terms/values/rational.js";

export function standardArgument(value: Value, sort: Sort): string {
  if (sort.kind === "Real" && !isTerm(value)) return standardReal(value as Rational);
  return printTerm(expand(valueTerm(value, sort)));
}

/** `fun` gives a function its name and its parameters' names. */
export function delphiArgument(value: Value, sort: Sort, fun?: SynthFun): string {
  if (sort.kind === "Function") return delphiFunction(value as Term, fun);
  if (typeof value === "bigint") return `${value}`;
  if (typeof value === "number") return delphiFloat(value);
  if (sort.kind === "Real" && !isTerm(value)) return delphiReal(value as Rational);
  return standardArgument(value, sort);
}

function standardReal(x: Rational): string {
  const signed = (magnitude: string | bigint): string => (x.numerator < 0n ? `(- ${magnitude})` : `${magnitude}`);
  const decimal = exactDecimal(x);
  return decimal ? signed(decimal) : `(/ ${signed(x.numerator < 0n ? -x.numerator : x.numerator)} ${x.denominator})`;
}

function delphiReal(x: Rational): string {
  const decimal = exactDecimal(x);
  return decimal ? `${x.numerator < 0n ? "-" : ""}${decimal}` : `${x.numerator} / ${x.denominator}`;
}

/** The shortest decimal that reads back as the same double. */
function delphiFloat(x: number): string {
  if (Number.isNaN(x)) return "+NaN";
  if (!Number.isFinite(x)) return x > 0 ? "+inf" : "-inf";
  return Object.is(x, -0) ? "-0" : `${x}`;
}

function delphiFunction(definition: Term, fun?: SynthFun): string {
  const renamed = fun ? lambda(fun.parameters, instantiate(definition, fun.parameters)) : definition;
  const text = printDefinition(fun?.symbol.name ?? "f", expand(renamed));
  return text.replace(/"[^"]*"|\|[^|]*\||#([xb])(\w+)/g, (token, base?: string, digits?: string) =>
    digits ? `(_ bv${BigInt(`0${base}${digits}`)} ${digits.length * (base === "x" ? 4 : 1)})` : token,
  );
}
