import type { SourceLiteral } from "../../oracle.js";

const LITERAL =
  /"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'|(?<![\w$.])(0[xob][\da-f_]+|\d[\d_]*\.?\d*(?:e[+-]?\d+)?)/gi;

/** The numbers and the one-line strings of a text in JavaScript, Python or mathjs. */
export function literalsIn(text: string): SourceLiteral[] {
  return [...text.matchAll(LITERAL)].map(([, double, single, number]) => {
    if (number === undefined) return double ?? single;
    const digits = number.replaceAll("_", "");
    return /^(0[xob]|\d+$)/i.test(digits) && !Number.isNaN(Number(digits)) ? BigInt(digits) : Number(digits);
  });
}
