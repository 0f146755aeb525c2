// Comparisons of bit-vectors, and the tests for overflow.
import type { Operator } from "../../term.js";
import { COMMUTATIVE, type Traits } from "../signature.js";
import {
  bv,
  byWidth,
  onSigned,
  operandWidth,
  signed,
  signedBigInt,
  signedWord,
  unsignedWord,
  wrap,
  type Binary,
} from "./widths.js";

const ORDERS = {
  lt: { symbol: "<", words: "less than", holds: (a: bigint, b: bigint) => a < b },
  le: { symbol: "<=", words: "less than or equal", holds: (a: bigint, b: bigint) => a <= b },
  gt: { symbol: ">", words: "greater than", holds: (a: bigint, b: bigint) => a > b },
  ge: { symbol: ">=", words: "greater than or equal", holds: (a: bigint, b: bigint) => a >= b },
};

function predicate(name: string, doc: string, holds: Binary<boolean>, traits?: Traits): Operator {
  return bv(`(${name} BV BV) Bool`, doc, ([a, b], term) => holds(a, b, operandWidth(term)), traits);
}

function comparison(isSigned: boolean, order: keyof typeof ORDERS): Operator {
  const { symbol, words, holds } = ORDERS[order];
  const [big, word] = isSigned ? [signedBigInt, signedWord] : [(a: string) => a, unsignedWord];
  const name = `bv${isSigned ? "s" : "u"}${order}`;
  return predicate(name, `${isSigned ? "Signed" : "Unsigned"} ${words}.`, isSigned ? onSigned(holds) : holds, {
    native: byWidth(([a, b], w) => `${big(a, w)} ${symbol} ${big(b, w)}`),
    word: byWidth(([a, b], w) => `+(${word(a, w)} ${symbol} ${word(b, w)})`),
    pair: ([[al, ah], [bl, bh]]) => [
      `+(${ah} === ${bh} ? ${unsignedWord(al)} ${symbol} ${unsignedWord(bl)} : ${word(ah, 32)} ${symbol} ${word(bh, 32)})`,
    ],
    circuit: (c, args) => {
      const [a, b] = order === "lt" || order === "ge" ? args : args.toReversed();
      const less = isSigned ? c.signedLess(a, b) : c.less(a, b);
      return symbol.endsWith("=") ? c.flip(less) : less;
    },
  });
}

function overflows(exact: Binary<bigint>, fit: typeof wrap): Binary<boolean> {
  return (a, b, width) => {
    const result = exact(fit(width, a), fit(width, b), width);
    return fit(width, result) !== result;
  };
}

function signBit(width: number): bigint {
  return 1n << BigInt(width - 1);
}

export const bitVectorPredicates: readonly Operator[] = [
  ...[false, true].flatMap((isSigned) => (["lt", "le", "gt", "ge"] as const).map((it) => comparison(isSigned, it))),
  bv("(bvnego BV) Bool", "True if signed negation overflows.", ([a], term) => a === signBit(operandWidth(term))),
  predicate(
    "bvuaddo",
    "True if unsigned addition overflows.",
    overflows((a, b) => a + b, wrap),
    COMMUTATIVE,
  ),
  predicate(
    "bvsaddo",
    "True if signed addition overflows.",
    overflows((a, b) => a + b, signed),
    COMMUTATIVE,
  ),
  predicate("bvusubo", "True if unsigned subtraction overflows.", (a, b) => a < b),
  predicate(
    "bvssubo",
    "True if signed subtraction overflows.",
    overflows((a, b) => a - b, signed),
  ),
  predicate(
    "bvumulo",
    "True if unsigned multiplication overflows.",
    overflows((a, b) => a * b, wrap),
    COMMUTATIVE,
  ),
  predicate(
    "bvsmulo",
    "True if signed multiplication overflows.",
    overflows((a, b) => a * b, signed),
    COMMUTATIVE,
  ),
  predicate(
    "bvsdivo",
    "True if signed division overflows.",
    onSigned((a, b, width) => b === -1n && -a === signBit(width)),
  ),
  predicate("bvumul_noovfl", "True if the unsigned product fits.", (a, b, width) => a * b < 2n * signBit(width)),
  predicate(
    "bvsmul_noovfl",
    "True if the signed product is not too large.",
    onSigned((a, b, width) => a * b < signBit(width)),
  ),
  predicate(
    "bvsmul_noudfl",
    "True if the signed product is not too small.",
    onSigned((a, b, width) => a * b >= -signBit(width)),
  ),
];
