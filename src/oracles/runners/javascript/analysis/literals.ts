import type { SourceLiteral } from "../../../oracle.js";

const LITERAL =
  /"((?:[^"\\\n]|\\.)*)"|'((?:[^'\\\n]|\\.)*)'|`([^`$\n]*)`|(?<![\w$.])(0[xob][\da-f_]+|\d[\d_]*\.?\d*(?:e[+-]?\d+)?)/gi;
const POWER = /(?<![\w$.])(\d{1,4})n?\s*(\*\*|<<|\^)\s*(\d{1,2})(?![\d.])/g;

/** The numbers and the one-line strings of a text in JavaScript or mathjs, and the powers that it spells out. */
export function literalsIn(text: string): SourceLiteral[] {
  const plain = [...text.matchAll(LITERAL)].map(([, double, single, template, number]) => {
    if (number === undefined) return double ?? single ?? template;
    const digits = number.replaceAll("_", "");
    return /^(0[xob]|\d+$)/i.test(digits) && !Number.isNaN(Number(digits)) ? BigInt(digits) : Number(digits);
  });
  const powers = [...text.matchAll(POWER)].map(([, a, operator, b]) =>
    operator === "<<" ? BigInt(a) << BigInt(b) : BigInt(a) ** BigInt(b),
  );
  return [...plain, ...powers].filter((literal) => !Number.isNaN(literal));
}
