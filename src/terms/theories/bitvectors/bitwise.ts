import { signOf } from "../../evaluation/circuit.js";
import { chainedCircuit, infix, type Lane, type PairForm } from "../../evaluation/forms.js";
import { bitVec } from "../../sort.js";
import type { Operator } from "../../term.js";
import type { Traits } from "../signature.js";
import {
  bv,
  byWidth,
  operandWidth,
  signed,
  signedBigInt,
  signedWord,
  unsignedWord,
  wrap,
  wrapped,
  wrapping,
} from "./widths.js";

const SYMBOLS = { and: "&", or: "|", xor: "^" };
const ONE_BIT: Traits = { result: () => bitVec(1) };

function halves(code: (words: readonly string[]) => string): PairForm {
  return (args) => [0, 1].map((half) => code(args.map((arg) => arg[half])));
}

function gate(name: keyof typeof SYMBOLS): Traits {
  const code = infix(SYMBOLS[name]);
  const circuit = chainedCircuit((c, a, b) => c.each(name, a, b));
  return { commutative: true, native: code, word: code, pair: halves(code), circuit };
}

function negatedGate(name: keyof typeof SYMBOLS): Traits {
  const code = ([a, b]: readonly string[]): string => `~(${a} ${SYMBOLS[name]} ${b})`;
  return {
    commutative: true,
    native: wrapped(code),
    word: code,
    pair: halves(code),
    circuit: (c, [a, b]) => c.flip(c.each(name, a, b)),
  };
}

/** `near` is for distances below 32, `far` for those below 64, and `beyond` for the rest. */
function shiftPair(
  parts: (low: string, high: string, by: string) => { near: Lane; far: Lane; beyond: string },
): PairForm {
  return ([[low, high], [by, byHigh]]) => {
    const { near, far, beyond } = parts(low, high, by);
    const tooFar = `${byHigh} !== 0 || ${unsignedWord(by)} > 63`;
    return near.map((_, i) => `${tooFar} ? ${beyond} : ${by} < 32 ? ${near[i]} : ${far[i]}`);
  };
}

function rotateLeft(a: bigint, distance: bigint, width: number): bigint {
  const size = BigInt(width);
  const shift = ((distance % size) + size) % size;
  return wrap(width, (a << shift) | (a >> (size - shift)));
}

function rotation(side: "left" | "right"): Operator {
  const leftBy = (n: number, width: number): number => (side === "left" ? n : width - (n % width)) % width;
  return bv(
    `((_ rotate_${side} n) BV) BV`,
    `Rotates ${side} by n bits.`,
    ([a], term) => rotateLeft(a, BigInt(leftBy(term.indices[0], operandWidth(term))), operandWidth(term)),
    {
      word: ([a], use) => {
        const by = leftBy(use.indices[0], operandWidth(use));
        return by === 0 ? a : `${a} << ${by} | ${a} >>> ${operandWidth(use) - by}`;
      },
      circuit: (_, [a], { indices }) => {
        const cut = a.length - leftBy(indices[0], a.length);
        return [...a.slice(cut), ...a.slice(0, cut)];
      },
    },
  );
}

export const bitwise: readonly Operator[] = [
  bv("(bvnot BV) BV", "Flips every bit.", ([a], term) => wrap(operandWidth(term), ~a), {
    native: wrapped(([a]) => `~${a}`),
    word: ([a]) => `~${a}`,
    pair: halves(([a]) => `~${a}`),
    circuit: (c, [a]) => c.flip(a),
  }),
  wrapping("(bvand BV+) BV", "Bitwise and.", (a, b) => a & b, gate("and")),
  wrapping("(bvor BV+) BV", "Bitwise or.", (a, b) => a | b, gate("or")),
  wrapping("(bvxor BV+) BV", "Bitwise exclusive or.", (a, b) => a ^ b, gate("xor")),
  wrapping("(bvnand BV BV) BV", "Bitwise and, negated.", (a, b) => ~(a & b), negatedGate("and")),
  wrapping("(bvnor BV BV) BV", "Bitwise or, negated.", (a, b) => ~(a | b), negatedGate("or")),
  wrapping("(bvxnor BV BV) BV", "Bitwise equivalence.", (a, b) => ~(a ^ b), negatedGate("xor")),
  wrapping("(bvshl BV BV) BV", "Shifts left, filling with zeros.", (a, b, width) => (b < width ? a << b : 0n), {
    native: byWidth(([a, b], w) => `${b} < ${w}n ? BigInt.asUintN(${w}, ${a} << ${b}) : 0n`),
    word: byWidth(([a, b], w) => `(${a} << ${b}) & -(${unsignedWord(b)} < ${w})`),
    pair: shiftPair((low, high, by) => ({
      near: [`${low} << ${by}`, `${high} << ${by} | ${low} >>> 1 >>> ~${by}`],
      far: ["0", `${low} << ${by}`],
      beyond: "0",
    })),
    circuit: (c, [a, b]) => c.shift(a, b, -1, c.zero),
  }),
  wrapping("(bvlshr BV BV) BV", "Shifts right, filling with zeros.", (a, b) => a >> b, {
    native: infix(">>"),
    word: byWidth(([a, b], w) => `(${a} >>> ${b}) & -(${unsignedWord(b)} < ${w})`),
    pair: shiftPair((low, high, by) => ({
      near: [`${low} >>> ${by} | ${high} << 1 << ~${by}`, `${high} >>> ${by} | 0`],
      far: [`${high} >>> ${by} | 0`, "0"],
      beyond: "0",
    })),
    circuit: (c, [a, b]) => c.shift(a, b, 1, c.zero),
  }),
  wrapping("(bvashr BV BV) BV", "Shifts right, filling with the sign bit.", (a, b, width) => signed(width, a) >> b, {
    native: wrapped(([a, b], w) => `${signedBigInt(a, w)} >> ${b}`),
    word: byWidth(([a, b], w) => `${signedWord(a, w)} >> (${b} | -(${unsignedWord(b)} >= ${w}))`),
    pair: shiftPair((low, high, by) => ({
      near: [`${low} >>> ${by} | ${high} << 1 << ~${by}`, `${high} >> ${by}`],
      far: [`${high} >> ${by}`, `${high} >> 31`],
      beyond: `${high} >> 31`,
    })),
    circuit: (c, [a, b]) => c.shift(a, b, 1, signOf(a)),
  }),
  wrapping("(ext_rotate_left BV BV) BV", "Rotates left by the second argument.", rotateLeft),
  wrapping("(ext_rotate_right BV BV) BV", "Rotates right by the second argument.", (a, b, width) =>
    rotateLeft(a, -b, width),
  ),
  rotation("left"),
  rotation("right"),
  bv("(bvcomp BV BV) (_ BitVec 1)", "#b1 if the arguments are equal.", ([a, b]) => BigInt(a === b), {
    ...ONE_BIT,
    commutative: true,
    word: ([a, b]) => `+(${a} === ${b})`,
    circuit: (c, [a, b]) => c.flip(c.differ(a, b)),
  }),
  bv("(bvredor BV) (_ BitVec 1)", "#b1 if some bit is set.", ([a]) => BigInt(a !== 0n), {
    ...ONE_BIT,
    word: ([a]) => `+(${a} !== 0)`,
    circuit: (c, [a]) => [c.any(a)],
  }),
  bv(
    "(bvredand BV) (_ BitVec 1)",
    "#b1 if every bit is set.",
    ([a], term) => BigInt(signed(operandWidth(term), a) === -1n),
    {
      ...ONE_BIT,
      word: byWidth(([a], w) => `+(${signedWord(a, w)} === -1)`),
      circuit: (c, [a]) => [c.not(c.any(c.flip(a)))],
    },
  ),
];
