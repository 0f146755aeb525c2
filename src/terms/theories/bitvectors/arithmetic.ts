import { signOf, type Bits, type Circuit } from "../../evaluation/circuit.js";
import { binary, binaryCircuit, chainedCircuit, infix, type Lane, type PairForm } from "../../evaluation/forms.js";
import type { Operator } from "../../term.js";
import { bv, byWidth, onSigned, operandWidth, signedWord, unsignedWord, wrap, wrapped, wrapping } from "./widths.js";

function signedModulo(a: bigint, b: bigint): bigint {
  if (b === 0n) return a;
  const rest = a % b;
  return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest;
}

function signedRemainder<W>(c: Circuit<W>, a: Bits<W>, b: Bits<W>): Bits<W> {
  return c.negateIf(signOf(a), c.divideMagnitudes(a, b).remainder);
}

function subtractPairs([al, ah]: Lane, [bl, bh]: Lane): Lane {
  return [`${al} - ${bl} | 0`, `${ah} - ${bh} - (${unsignedWord(al)} < ${unsignedWord(bl)}) | 0`];
}

const addPairs: PairForm = (args, name) =>
  args.reduce((left, [bl, bh], i) => {
    const [al, ah] = i > 1 ? left.map(name) : left;
    const low = name(`${al} + ${bl} | 0`);
    return [low, `${ah} + ${bh} + (((${al} & ${bl}) | ((${al} | ${bl}) & ~${low})) >>> 31) | 0`];
  });

const multiplyPairs: PairForm = (args, name) =>
  args.reduce((left, [bl, bh], i) => {
    const [al, ah] = i > 1 ? left.map(name) : left;
    // The double product is off by far less than 2^31, so rounding recovers its high word.
    const low = name(`Math.imul(${al}, ${bl})`);
    const carried = `Math.round((${unsignedWord(al)} * ${unsignedWord(bl)} - ${unsignedWord(low)}) / ${2 ** 32})`;
    return [low, `${carried} + Math.imul(${al}, ${bh}) + Math.imul(${ah}, ${bl}) | 0`];
  });

export const bitVectorArithmetic: readonly Operator[] = [
  bv("(bvneg BV) BV", "Negation in two's complement.", ([a], term) => wrap(operandWidth(term), -a), {
    native: wrapped(([a]) => `-${a}`),
    word: ([a]) => `0 - ${a}`,
    pair: ([a]) => subtractPairs(["0", "0"], a),
    circuit: (c, [a]) => c.negateIf(c.one, a),
  }),
  wrapping("(bvadd BV+) BV", "Addition, wrapping around.", (a, b) => a + b, {
    commutative: true,
    native: wrapped(infix("+")),
    word: infix("+"),
    pair: addPairs,
    circuit: chainedCircuit((c, a, b) => c.add(a, b)),
  }),
  wrapping("(bvsub BV BV+) BV", "Subtraction, wrapping around.", (a, b) => a - b, {
    native: wrapped(infix("-")),
    word: infix("-"),
    pair: binary(subtractPairs),
    circuit: chainedCircuit((c, a, b) => c.add(a, c.flip(b), c.one)),
  }),
  wrapping("(bvmul BV+) BV", "Multiplication, wrapping around.", (a, b) => a * b, {
    commutative: true,
    native: wrapped(binary((a, b) => `${a} * ${b}`)),
    word: (args) => args.reduce((a, b) => `Math.imul(${a}, ${b})`),
    pair: multiplyPairs,
    circuit: chainedCircuit((c, a, b) => c.multiply(a, b)),
  }),
  wrapping("(bvudiv BV BV) BV", "Unsigned division. Division by zero gives all ones.", (a, b) => (b ? a / b : -1n), {
    native: byWidth(([a, b], w) => `${b} === 0n ? BigInt.asUintN(${w}, -1n) : ${a} / ${b}`),
    word: ([a, b]) => `${b} === 0 ? -1 : ${unsignedWord(a)} / ${unsignedWord(b)} | 0`,
    circuit: (c, [a, b]) => c.divide(a, b).quotient,
  }),
  wrapping(
    "(bvurem BV BV) BV",
    "Unsigned remainder. Division by zero leaves the dividend.",
    (a, b) => (b ? a % b : a),
    {
      native: ([a, b]) => `${b} === 0n ? ${a} : ${a} % ${b}`,
      word: ([a, b]) => `${b} === 0 ? ${a} : ${unsignedWord(a)} % ${unsignedWord(b)} | 0`,
      circuit: (c, [a, b]) => c.divide(a, b).remainder,
    },
  ),
  wrapping(
    "(bvsdiv BV BV) BV",
    "Signed division, rounding towards zero.",
    onSigned((a, b) => (b !== 0n ? a / b : a < 0n ? 1n : -1n)),
    {
      word: byWidth(
        ([a, b], w) =>
          `${b} === 0 ? (${signedWord(a, w)} < 0 ? 1 : -1) : ${signedWord(a, w)} / ${signedWord(b, w)} | 0`,
      ),
      circuit: (c, [a, b]) => c.negateIf(c.xor(signOf(a), signOf(b)), c.divideMagnitudes(a, b).quotient),
    },
  ),
  wrapping(
    "(bvsrem BV BV) BV",
    "Signed remainder, with the sign of the dividend.",
    onSigned((a, b) => (b === 0n ? a : a % b)),
    {
      word: byWidth(([a, b], w) => `${b} === 0 ? ${a} : ${signedWord(a, w)} % ${signedWord(b, w)} | 0`),
      circuit: binaryCircuit(signedRemainder),
    },
  ),
  wrapping("(bvsmod BV BV) BV", "Signed remainder, with the sign of the divisor.", onSigned(signedModulo), {
    circuit: (c, [a, b]) => {
      const rest = signedRemainder(c, a, b);
      return c.choose(c.and(c.any(rest), c.xor(signOf(a), signOf(b))), c.add(rest, b), rest);
    },
  }),
];
