// Floating point. A format wider than Float64 is left to the solver: its values stay terms, and nothing computes on them.
import { binary, infix, type NativeForm } from "../evaluation/forms.js";
import { bitVec, Float32, Float64, floatingPoint, RoundingMode, type Sort } from "../sort.js";
import type { Apply, Mismatch, Operator, Value } from "../term.js";
import {
  fitsDouble,
  floatFromBits,
  floatToBits,
  isNegative,
  minNormal,
  roundNumber,
  roundRational,
  roundToInteger,
  type Format,
  type Mode,
} from "../values/float.js";
import * as ieee from "../values/ieee-arithmetic.js";
import { Rational } from "../values/rational.js";
import { bitVecOfWidth, widthOf } from "./bitvectors/widths.js";
import { chained, checkArity, construct, define, describeSort, mismatch, type Traits } from "./signature.js";

function isWide(sort: Sort): boolean {
  return sort.kind === "FloatingPoint" && !fitsDouble(sort);
}

function formatOf(sort: Sort): Format {
  return sort as Format;
}

/** `evaluate` is given the format of the last argument, and sees no wide one. */
function fp<Args extends readonly Value[] = number[]>(
  signature: string,
  doc: string,
  evaluate: (args: Args, format: Format, term: Apply) => Value | undefined,
  traits?: Traits,
): Operator {
  const guarded = (args: Args, term: Apply): Value | undefined => {
    const { sort } = term.args[args.length - 1];
    return isWide(sort) || isWide(term.sort) ? undefined : evaluate(args, formatOf(sort), term);
  };
  return define(signature, doc, guarded, traits);
}

/** A native form for the formats whose values are numbers. */
function onNumbers(native: NativeForm): Traits {
  return { native: (args, use, link) => (isWide(use.args[0].sort) ? undefined : native(args, use, link)) };
}

/** A native form for the rounding mode RNE, from the operation on doubles. */
function nearestEven(code: (operands: readonly string[]) => string): Traits {
  const native: NativeForm = ([, ...operands], { sort, args }, link) => {
    const source = args[args.length - 1].sort;
    if (args[0].value !== "RNE" || !ieee.roundsLikeDouble(formatOf(sort))) return undefined;
    if (source.kind !== "FloatingPoint" || isWide(source)) return undefined;
    if (sort === Float64) return code(operands);
    return `${sort === Float32 ? "Math.fround" : link((x: number) => roundNumber(x, formatOf(sort)))}(${code(operands)})`;
  };
  return { native };
}

function rounded(
  signature: string,
  doc: string,
  operation: (format: Format, mode: Mode, ...xs: number[]) => number,
  code?: (operands: readonly string[]) => string,
): Operator {
  return fp<[Mode, ...number[]]>(
    signature,
    doc,
    (args, format) => operation(format, ...args),
    code && nearestEven(code),
  );
}

function comparison(name: string, doc: string, symbol: string, holds: (x: number, y: number) => boolean): Operator {
  const traits = { commutative: name === "fp.eq", ...onNumbers(binary((x, y) => `${x} ${symbol} ${y}`)) };
  return fp(`(${name} FP FP+) Bool`, doc, (xs) => chained(xs, holds), traits);
}

function test(name: string, doc: string, holds: (x: number, format: Format) => boolean, native?: NativeForm): Operator {
  return fp(`(${name} FP) Bool`, doc, ([x], format) => holds(x, format), native && onNumbers(native));
}

function extremum(pick: (x: number, y: number) => number): (xs: number[]) => number | undefined {
  return ([x, y]) => {
    if (Number.isNaN(x) || Number.isNaN(y)) return Number.isNaN(x) ? y : x;
    return x === y && !Object.is(x, y) ? undefined : pick(x, y);
  };
}

function formatSort(exponent: number, significand: number): Sort | Mismatch {
  if (exponent > 1 && significand > 1) return floatingPoint(exponent, significand);
  return mismatch("needs a format whose exponent and significand have at least 2 bits each");
}

const INDEXED_FORMAT: Traits = { result: (_, [exponent, significand]) => formatSort(exponent, significand) };
const INDEXED_WIDTH: Traits = { result: (_, [width]) => bitVecOfWidth(width) };

function special(name: string, doc: string, value: number): Operator {
  return define(`(_ ${name} e s) FP`, doc, (_, term) => (isWide(term.sort) ? term : value), INDEXED_FORMAT);
}

function fromFields(fields: bigint[], term: Apply): Value {
  if (isWide(term.sort)) return construct(fields, term);
  const bits = fields.reduce((high, low, i) => (high << BigInt(widthOf(term.args[i].sort))) | low);
  return floatFromBits(bits, formatOf(term.sort));
}

function fieldsSort([sign, exponent, fraction]: readonly Sort[]): Sort | Mismatch {
  if (widthOf(sign) !== 1) return mismatch("needs one bit here, for the sign", 0);
  return formatSort(widthOf(exponent), widthOf(fraction) + 1);
}

function toFloatSort(args: readonly Sort[], [exponent, significand]: readonly number[]): Sort | Mismatch {
  if (args.length === 1) {
    const encoding = bitVec(exponent + significand);
    if (args[0] === encoding) return formatSort(exponent, significand);
    return mismatch(`needs a rounding mode, such as RNE, before this, or else ${describeSort(encoding)} here`, 0);
  }
  if (args[0] !== RoundingMode) return mismatch(`needs ${describeSort(RoundingMode)} here`, 0);
  if (!["FloatingPoint", "Real", "Int", "BitVec"].includes(args[1].kind)) {
    return mismatch("needs a Real, a floating-point number or a bit-vector here", 1);
  }
  return checkArity(args.length, 2) ?? formatSort(exponent, significand);
}

function toFloat(args: [bigint] | [Mode, number | bigint | Rational], _: Format, term: Apply): number {
  const format = formatOf(term.sort);
  if (args.length === 1) return floatFromBits(args[0], format);
  const [mode, x] = args;
  if (typeof x === "number") return roundNumber(x, format, mode);
  if (typeof x !== "bigint") return roundRational(x, format, mode);
  const source = term.args[1].sort;
  return roundRational(Rational.of(source.kind === "BitVec" ? BigInt.asIntN(source.width, x) : x), format, mode);
}

function toBitVec(
  fit: typeof BigInt.asIntN,
): (args: [Mode, number], format: Format, term: Apply) => bigint | undefined {
  return ([mode, x], _, { indices: [width] }) => {
    if (!Number.isFinite(x)) return undefined;
    const n = roundToInteger(Rational.fromNumber(x), mode);
    return fit(width, n) === n ? BigInt.asUintN(width, n) : undefined;
  };
}

const constants = [
  define("(fp AnyBV AnyBV AnyBV) FP", "The number with this sign, biased exponent and fraction.", fromFields, {
    result: fieldsSort,
  }),
  special("+zero", "Positive zero.", 0),
  special("-zero", "Negative zero.", -0),
  special("+oo", "Positive infinity.", Infinity),
  special("-oo", "Negative infinity.", -Infinity),
  special("NaN", "Not a number.", NaN),
];

const arithmetic = [
  fp(
    "(fp.abs FP) FP",
    "Absolute value.",
    ([x]) => Math.abs(x),
    onNumbers(([x]) => `Math.abs(${x})`),
  ),
  fp(
    "(fp.neg FP) FP",
    "Negation.",
    ([x]) => -x,
    onNumbers(([x]) => `-${x}`),
  ),
  rounded("(fp.add RM FP FP) FP", "Addition, rounded.", ieee.add, infix("+")),
  rounded(
    "(fp.sub RM FP FP) FP",
    "Subtraction, rounded.",
    (format, mode, x, y) => ieee.add(format, mode, x, -y),
    infix("-"),
  ),
  rounded("(fp.mul RM FP FP) FP", "Multiplication, rounded.", ieee.multiply, infix("*")),
  rounded("(fp.div RM FP FP) FP", "Division, rounded.", ieee.divide, infix("/")),
  rounded("(fp.fma RM FP FP FP) FP", "x * y + z, rounded once.", ieee.fusedMultiplyAdd),
  rounded("(fp.sqrt RM FP) FP", "Square root, rounded.", ieee.squareRoot, ([x]) => `Math.sqrt(${x})`),
  rounded("(fp.roundToIntegral RM FP) FP", "Rounds to a whole number.", ieee.roundToIntegral),
  fp("(fp.rem FP FP) FP", "x - y * n, where n is the integer nearest x / y.", ([x, y], format) =>
    ieee.remainder(format, x, y),
  ),
  fp("(fp.min FP FP) FP", "The smaller argument, ignoring NaN. Of +0 and -0 it may be either.", extremum(Math.min)),
  fp("(fp.max FP FP) FP", "The larger argument, ignoring NaN. Of +0 and -0 it may be either.", extremum(Math.max)),
];

const predicates = [
  comparison("fp.eq", "IEEE equality: unlike =, it is false of NaN and true of +0 and -0.", "===", (x, y) => x === y),
  comparison("fp.lt", "Less than. False of NaN.", "<", (x, y) => x < y),
  comparison("fp.leq", "Less than or equal. False of NaN.", "<=", (x, y) => x <= y),
  comparison("fp.gt", "Greater than. False of NaN.", ">", (x, y) => x > y),
  comparison("fp.geq", "Greater than or equal. False of NaN.", ">=", (x, y) => x >= y),
  test(
    "fp.isNormal",
    "True of a finite number with full precision.",
    (x, format) => Number.isFinite(x) && Math.abs(x) >= minNormal(format),
  ),
  test(
    "fp.isSubnormal",
    "True of a nonzero number below the normal range.",
    (x, format) => x !== 0 && Math.abs(x) < minNormal(format),
  ),
  test(
    "fp.isZero",
    "True of +0 and -0.",
    (x) => x === 0,
    ([x]) => `${x} === 0`,
  ),
  test(
    "fp.isInfinite",
    "True of both infinities.",
    (x) => Math.abs(x) === Infinity,
    ([x]) => `Math.abs(${x}) === Infinity`,
  ),
  test("fp.isNaN", "True of NaN.", Number.isNaN, ([x]) => `${x} !== ${x}`),
  test("fp.isNegative", "True of -0 and all below it.", isNegative),
  test("fp.isPositive", "True of +0 and all above it.", (x) => isNegative(-x)),
];

const conversions: Operator[] = [
  {
    ...fp(
      "((_ to_fp e s) RM T) FP",
      "Rounds a real, a float or a signed bit-vector. With no rounding mode, decodes IEEE bits.",
      toFloat,
      nearestEven(([x]) => x),
    ),
    sort: (args, indices) =>
      indices.length === 2
        ? (checkArity(args.length, 1, true) ?? toFloatSort(args, indices))
        : mismatch("is written (_ to_fp e s)"),
  },
  fp<[Mode, bigint]>(
    "((_ to_fp_unsigned e s) RM BV) FP",
    "Rounds an unsigned bit-vector.",
    ([mode, n], _, term) => roundRational(Rational.of(n), formatOf(term.sort), mode),
    INDEXED_FORMAT,
  ),
  fp(
    "((_ fp.to_ubv n) RM FP) AnyBV",
    "Rounds to an unsigned bit-vector. Unspecified out of range.",
    toBitVec(BigInt.asUintN),
    INDEXED_WIDTH,
  ),
  fp(
    "((_ fp.to_sbv n) RM FP) AnyBV",
    "Rounds to a signed bit-vector. Unspecified out of range.",
    toBitVec(BigInt.asIntN),
    INDEXED_WIDTH,
  ),
  fp("(fp.to_real FP) Real", "The exact value. Unspecified for infinities and NaN.", ([x]) =>
    Number.isFinite(x) ? Rational.fromNumber(x) : undefined,
  ),
  fp(
    "(fp.to_ieee_bv FP) AnyBV",
    "The IEEE encoding. Unspecified for NaN.",
    ([x], format) => (Number.isNaN(x) ? undefined : floatToBits(x, format)),
    { result: ([sort]) => bitVec(formatOf(sort).exponent + formatOf(sort).significand) },
  ),
];

export const floats: readonly Operator[] = [...constants, ...arithmetic, ...predicates, ...conversions];
