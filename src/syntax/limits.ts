import { Diagnostic, type Span } from "../support/diagnostic.js";
import { spanOf } from "./sexpr.js";

/** Every limit on input. Each is well above real use, and low enough that passing it is noticed quickly. */
export const limits = {
  size: { most: 256 * 1024 * 1024, of: "characters in one file or cell" },
  commandSize: { most: 10_000_000, of: "atoms and lists in one command" },
  nesting: { most: 100_000, of: "levels of parentheses" },
  binderNesting: { most: 250, of: "levels of quantifiers and lambdas" },
  sortNesting: { most: 100, of: "levels in a sort" },
  sortSize: { most: 2_000, of: "parts in a sort" },
  numeral: { most: 100_000, of: "digits in a number" },
  bitVecWidth: { most: 65_536, of: "bits in a bit-vector" },
  exponentWidth: { most: 30, of: "bits in a floating-point exponent" },
  index: { most: 2 ** 31 - 1, of: "as an index or a count" },
  pushes: { most: 100_000, of: "open scopes" },
  expansion: { most: 200_000, of: "new subterms from the macros of one term" },
} as const;

export type Limit = keyof typeof limits;

export function exceeded(limit: Limit, span?: Span): Diagnostic {
  const { most, of } = limits[limit];
  const message = `This is beyond the limit of ${most.toLocaleString("en-US")} ${of}.`;
  return new Diagnostic("limit", message, { span: span && spanOf(span), hint: "Make it smaller, or split it up." });
}

export function checkLimit(limit: Limit, amount: number, span?: Span): void {
  if (amount > limits[limit].most) throw exceeded(limit, span);
}
