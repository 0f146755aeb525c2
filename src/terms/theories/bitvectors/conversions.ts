// Changes of width, and the ways between bit-vectors and integers.
import { filled, signOf } from "../../evaluation/circuit.js";
import { chainedCircuit } from "../../evaluation/forms.js";
import { bitVec, Bool, type Sort } from "../../sort.js";
import type { Apply, Mismatch, Operator } from "../../term.js";
import { mismatch, type Traits } from "../signature.js";
import { bitVecOfWidth, bv, byWidth, operandWidth, signed, signedWord, unsignedWord, widthOf, wrap } from "./widths.js";

function repeat([a]: bigint[], term: Apply): bigint {
  return BigInt(`0b${a.toString(2).padStart(operandWidth(term), "0").repeat(term.indices[0])}`);
}

function extractSort([sort]: readonly Sort[], [high, low]: readonly number[]): Sort | Mismatch {
  if (high < low) return mismatch(`takes the higher bit first: (_ extract ${low} ${high})`);
  return high < widthOf(sort)
    ? bitVec(high - low + 1)
    : mismatch(`needs a bit-vector of at least ${high + 1} bits here`, 0);
}

const EXTENDED: Traits = { result: ([sort], [n]) => bitVecOfWidth(widthOf(sort) + n) };

export const bitVectorConversions: readonly Operator[] = [
  bv(
    "(concat AnyBV+) AnyBV",
    "Joins bit-vectors, the first giving the highest bits.",
    (args, term) => args.reduce((high, low, i) => (high << BigInt(widthOf(term.args[i].sort))) | low),
    {
      result: (sorts) => bitVecOfWidth(sorts.reduce((total, sort) => total + widthOf(sort), 0)),
      word: (args, use) => args.reduce((high, low, i) => `(${high} << ${widthOf(use.args[i].sort)} | ${low})`),
      circuit: chainedCircuit((_, high, low) => [...low, ...high]),
    },
  ),
  bv(
    "((_ extract high low) BV) AnyBV",
    "The bits from high down to low, where 0 is the lowest.",
    ([a], { indices: [high, low] }) => wrap(high - low + 1, a >> BigInt(low)),
    {
      result: extractSort,
      native: ([a], { indices: [high, low] }) => `BigInt.asUintN(${high - low + 1}, ${a} >> ${low}n)`,
      word: ([a], { indices }) => `${a} >>> ${indices[1]}`,
      circuit: (_, [a], { indices: [high, low] }) => a.slice(low, high + 1),
    },
  ),
  bv("((_ bit2bool n) BV) Bool", "True if bit n is set.", ([a], { indices }) => ((a >> BigInt(indices[0])) & 1n) > 0n, {
    result: ([sort], [n]) => (n < widthOf(sort) ? Bool : mismatch(`needs more than ${n} bits here`, 0)),
    circuit: (_, [a], { indices }) => [a[indices[0]]],
  }),
  bv("((_ zero_extend n) BV) AnyBV", "Puts n zeros in front.", ([a]) => a, {
    ...EXTENDED,
    native: ([a]) => a,
    word: ([a]) => a,
    circuit: (c, [a], { indices }) => [...a, ...filled(indices[0], c.zero)],
  }),
  bv(
    "((_ sign_extend n) BV) AnyBV",
    "Puts n copies of the sign bit in front.",
    ([a], term) => wrap(widthOf(term.sort), signed(operandWidth(term), a)),
    {
      ...EXTENDED,
      word: byWidth(([a], w) => signedWord(a, w)),
      circuit: (_, [a], { indices }) => [...a, ...filled(indices[0], signOf(a))],
    },
  ),
  bv("((_ repeat n) BV) AnyBV", "Joins n copies.", repeat, {
    result: ([sort], [n]) => bitVecOfWidth(widthOf(sort) * n),
    circuit: (_, [a], { indices }) => Array.from({ length: a.length * indices[0] }, (_, i) => a[i % a.length]),
  }),
  bv("(bv2nat BV) Int", "The bits as an unsigned integer.", ([a]) => a, {
    native: ([a]) => a,
    word: ([a]) => unsignedWord(a),
  }),
  bv(
    "(sbv_to_int BV) Int",
    "The bits as an integer in two's complement.",
    ([a], term) => signed(operandWidth(term), a),
    { word: byWidth(([a], w) => signedWord(a, w)) },
  ),
  bv(
    "((_ int2bv n) Int) AnyBV",
    "The lowest n bits of an integer in two's complement.",
    ([a], { indices }) => wrap(indices[0], a),
    { result: (_, [n]) => bitVecOfWidth(n), word: ([a]) => a },
  ),
  bv("(str.from_ubv BV) String", "An unsigned bit-vector in decimal.", ([a]) => `${a}`),
  bv("(str.from_sbv BV) String", "A signed bit-vector in decimal.", ([a], term) => `${signed(operandWidth(term), a)}`),
];
