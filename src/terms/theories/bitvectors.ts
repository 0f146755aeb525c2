// Bit-vectors. A value is an unsigned bigint.
import { bitVec, type Sort, type SortOf } from "../sort.js";
import type { Apply, Mismatch, Operator } from "../term.js";
import { COMMUTATIVE, define, mismatch, type Traits } from "./signature.js";

/** Wider results are refused, so that one short term cannot fill the memory. */
export const MAX_WIDTH = 1 << 24;

const bv = define<bigint[]>;
const { asIntN: signed, asUintN: wrap } = BigInt;

export function widthOf(sort: Sort): number {
  return (sort as SortOf<"BitVec">).width;
}

export function bitVecOfWidth(width: number): Sort | Mismatch {
  if (width < 1) return mismatch("would give a bit-vector with no bits");
  return width > MAX_WIDTH ? mismatch(`would give a bit-vector of more than ${MAX_WIDTH} bits`) : bitVec(width);
}

function operandWidth(term: Apply): number {
  return widthOf(term.args[0].sort);
}

type Binary<Result> = (a: bigint, b: bigint, width: number) => Result;

/** `step` is folded over the arguments from the left, and its results are wrapped to their width. */
function wrapping(signature: string, doc: string, step: Binary<bigint>, traits?: Traits): Operator {
  const evaluate = (args: bigint[], term: Apply): bigint => {
    const width = operandWidth(term);
    let result = args[0];
    for (let i = 1; i < args.length; i++) result = wrap(width, step(result, args[i], width));
    return result;
  };
  return bv(signature, doc, evaluate, traits);
}

function predicate(name: string, doc: string, holds: Binary<boolean>, traits?: Traits): Operator {
  return bv(`(${name} BV BV) Bool`, doc, ([a, b], term) => holds(a, b, operandWidth(term)), traits);
}

/** Reads the arguments in two's complement. */
function onSigned<Result>(operation: Binary<Result>): Binary<Result> {
  return (a, b, width) => operation(signed(width, a), signed(width, b), width);
}

function signedModulo(a: bigint, b: bigint): bigint {
  if (b === 0n) return a;
  const rest = a % b;
  return rest !== 0n && rest < 0n !== b < 0n ? rest + b : rest;
}

function rotateLeft(a: bigint, distance: bigint, width: number): bigint {
  const size = BigInt(width);
  const shift = ((distance % size) + size) % size;
  return wrap(width, (a << shift) | (a >> (size - shift)));
}

function repeat([a]: bigint[], term: Apply): bigint {
  return BigInt(`0b${a.toString(2).padStart(operandWidth(term), "0").repeat(term.indices[0])}`);
}

function extractSort([sort]: readonly Sort[], [high, low]: readonly number[]): Sort | Mismatch {
  if (high < low) return mismatch(`takes the higher bit first: (_ extract ${low} ${high})`);
  return high < widthOf(sort)
    ? bitVec(high - low + 1)
    : mismatch(`needs a bit-vector of at least ${high + 1} bits here`, 0);
}

const ONE_BIT: Traits = { result: () => bitVec(1) };
const EXTENDED: Traits = { result: ([sort], [n]) => bitVecOfWidth(widthOf(sort) + n) };

const arithmetic = [
  bv("(bvneg BV) BV", "Negation in two's complement.", ([a], term) => wrap(operandWidth(term), -a)),
  wrapping("(bvadd BV+) BV", "Addition, wrapping around.", (a, b) => a + b, COMMUTATIVE),
  wrapping("(bvsub BV BV+) BV", "Subtraction, wrapping around.", (a, b) => a - b),
  wrapping("(bvmul BV+) BV", "Multiplication, wrapping around.", (a, b) => a * b, COMMUTATIVE),
  wrapping("(bvudiv BV BV) BV", "Unsigned division. Division by zero gives all ones.", (a, b) =>
    b === 0n ? -1n : a / b,
  ),
  wrapping("(bvurem BV BV) BV", "Unsigned remainder. Division by zero leaves the dividend.", (a, b) =>
    b === 0n ? a : a % b,
  ),
  wrapping(
    "(bvsdiv BV BV) BV",
    "Signed division, rounding towards zero.",
    onSigned((a, b) => (b !== 0n ? a / b : a < 0n ? 1n : -1n)),
  ),
  wrapping(
    "(bvsrem BV BV) BV",
    "Signed remainder, with the sign of the dividend.",
    onSigned((a, b) => (b === 0n ? a : a % b)),
  ),
  wrapping("(bvsmod BV BV) BV", "Signed remainder, with the sign of the divisor.", onSigned(signedModulo)),
];

const bitwise = [
  bv("(bvnot BV) BV", "Flips every bit.", ([a], term) => wrap(operandWidth(term), ~a)),
  wrapping("(bvand BV+) BV", "Bitwise and.", (a, b) => a & b, COMMUTATIVE),
  wrapping("(bvor BV+) BV", "Bitwise or.", (a, b) => a | b, COMMUTATIVE),
  wrapping("(bvxor BV+) BV", "Bitwise exclusive or.", (a, b) => a ^ b, COMMUTATIVE),
  wrapping("(bvnand BV BV) BV", "Bitwise and, negated.", (a, b) => ~(a & b), COMMUTATIVE),
  wrapping("(bvnor BV BV) BV", "Bitwise or, negated.", (a, b) => ~(a | b), COMMUTATIVE),
  wrapping("(bvxnor BV BV) BV", "Bitwise equivalence.", (a, b) => ~(a ^ b), COMMUTATIVE),
  wrapping("(bvshl BV BV) BV", "Shifts left, filling with zeros.", (a, b, width) => (b < width ? a << b : 0n)),
  wrapping("(bvlshr BV BV) BV", "Shifts right, filling with zeros.", (a, b) => a >> b),
  wrapping("(bvashr BV BV) BV", "Shifts right, filling with the sign bit.", (a, b, width) => signed(width, a) >> b),
  wrapping("(ext_rotate_left BV BV) BV", "Rotates left by the second argument.", rotateLeft),
  wrapping("(ext_rotate_right BV BV) BV", "Rotates right by the second argument.", (a, b, width) =>
    rotateLeft(a, -b, width),
  ),
  bv("((_ rotate_left n) BV) BV", "Rotates left by n bits.", ([a], term) =>
    rotateLeft(a, BigInt(term.indices[0]), operandWidth(term)),
  ),
  bv("((_ rotate_right n) BV) BV", "Rotates right by n bits.", ([a], term) =>
    rotateLeft(a, -BigInt(term.indices[0]), operandWidth(term)),
  ),
  bv("(bvcomp BV BV) (_ BitVec 1)", "#b1 if the arguments are equal.", ([a, b]) => BigInt(a === b), {
    ...ONE_BIT,
    ...COMMUTATIVE,
  }),
  bv("(bvredor BV) (_ BitVec 1)", "#b1 if some bit is set.", ([a]) => BigInt(a !== 0n), ONE_BIT),
  bv(
    "(bvredand BV) (_ BitVec 1)",
    "#b1 if every bit is set.",
    ([a], term) => BigInt(signed(operandWidth(term), a) === -1n),
    ONE_BIT,
  ),
];

const comparisons = [
  predicate("bvult", "Unsigned less than.", (a, b) => a < b),
  predicate("bvule", "Unsigned less than or equal.", (a, b) => a <= b),
  predicate("bvugt", "Unsigned greater than.", (a, b) => a > b),
  predicate("bvuge", "Unsigned greater than or equal.", (a, b) => a >= b),
  predicate(
    "bvslt",
    "Signed less than.",
    onSigned((a, b) => a < b),
  ),
  predicate(
    "bvsle",
    "Signed less than or equal.",
    onSigned((a, b) => a <= b),
  ),
  predicate(
    "bvsgt",
    "Signed greater than.",
    onSigned((a, b) => a > b),
  ),
  predicate(
    "bvsge",
    "Signed greater than or equal.",
    onSigned((a, b) => a >= b),
  ),
];

function overflows(exact: Binary<bigint>, fit: typeof wrap): Binary<boolean> {
  return (a, b, width) => {
    const result = exact(fit(width, a), fit(width, b), width);
    return fit(width, result) !== result;
  };
}

function signBit(width: number): bigint {
  return 1n << BigInt(width - 1);
}

const overflow = [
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

const conversions = [
  bv(
    "(concat AnyBV+) AnyBV",
    "Joins bit-vectors, the first giving the highest bits.",
    (args, term) => args.reduce((high, low, i) => (high << BigInt(widthOf(term.args[i].sort))) | low),
    { result: (sorts) => bitVecOfWidth(sorts.reduce((total, sort) => total + widthOf(sort), 0)) },
  ),
  bv(
    "((_ extract high low) BV) AnyBV",
    "The bits from high down to low, where 0 is the lowest.",
    ([a], { indices: [high, low] }) => wrap(high - low + 1, a >> BigInt(low)),
    { result: extractSort },
  ),
  bv("((_ zero_extend n) BV) AnyBV", "Puts n zeros in front.", ([a]) => a, EXTENDED),
  bv(
    "((_ sign_extend n) BV) AnyBV",
    "Puts n copies of the sign bit in front.",
    ([a], term) => wrap(widthOf(term.sort), signed(operandWidth(term), a)),
    EXTENDED,
  ),
  bv("((_ repeat n) BV) AnyBV", "Joins n copies.", repeat, {
    result: ([sort], [n]) => bitVecOfWidth(widthOf(sort) * n),
  }),
  bv("(bv2nat BV) Int", "The bits as an unsigned integer.", ([a]) => a),
  bv("(sbv_to_int BV) Int", "The bits as an integer in two's complement.", ([a], term) =>
    signed(operandWidth(term), a),
  ),
  bv(
    "((_ int2bv n) Int) AnyBV",
    "The lowest n bits of an integer in two's complement.",
    ([a], { indices }) => wrap(indices[0], a),
    { result: (_, [n]) => bitVecOfWidth(n) },
  ),
];

export const bitVectors: readonly Operator[] = [...arithmetic, ...bitwise, ...comparisons, ...overflow, ...conversions];
