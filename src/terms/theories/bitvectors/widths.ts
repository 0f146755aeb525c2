// What the bit-vector operators share. A value is an unsigned bigint.
import type { NativeForm, Use, WordForm } from "../../evaluation/forms.js";
import { bitVec, type Sort, type SortOf } from "../../sort.js";
import type { Apply, Mismatch, Operator } from "../../term.js";
import { define, mismatch, type Traits } from "../signature.js";

/** Wider results are refused, so that one short term cannot fill the memory. */
const MAX_WIDTH = 1 << 24;

export const bv = define<bigint[]>;
export const { asIntN: signed, asUintN: wrap } = BigInt;

export function widthOf(sort: Sort): number {
  return (sort as SortOf<"BitVec">).width;
}

export function bitVecOfWidth(width: number): Sort | Mismatch {
  if (width < 1) return mismatch("would give a bit-vector with no bits");
  return width > MAX_WIDTH ? mismatch(`would give a bit-vector of more than ${MAX_WIDTH} bits`) : bitVec(width);
}

export function operandWidth({ args }: Use): number {
  return widthOf(args[0].sort);
}

export type Binary<Result> = (a: bigint, b: bigint, width: number) => Result;

/** `step` is folded over the arguments from the left, and its results are wrapped to their width. */
export function wrapping(signature: string, doc: string, step: Binary<bigint>, traits?: Traits): Operator {
  const evaluate = (args: bigint[], term: Apply): bigint => {
    const width = operandWidth(term);
    let result = args[0];
    for (let i = 1; i < args.length; i++) result = wrap(width, step(result, args[i], width));
    return result;
  };
  return bv(signature, doc, evaluate, traits);
}

/** Reads the arguments in two's complement. */
export function onSigned<Result>(operation: Binary<Result>): Binary<Result> {
  return (a, b, width) => operation(signed(width, a), signed(width, b), width);
}

type Code = (args: readonly string[], width: number) => string | undefined;

/** A form that is written from the width of the operands. */
export function byWidth(code: Code): NativeForm & WordForm {
  return (args: readonly string[], use: Use) => code(args, operandWidth(use));
}

/** A native form whose result is wrapped to the width of the operands. */
export function wrapped(code: Code): NativeForm {
  return byWidth((args, width) => {
    const exact = code(args, width);
    return exact && `BigInt.asUintN(${width}, ${exact})`;
  });
}

export function signedBigInt(a: string, width: number): string {
  return `BigInt.asIntN(${width}, ${a})`;
}

export function signedWord(a: string, width: number): string {
  return width === 32 ? a : `(${a} << ${32 - width} >> ${32 - width})`;
}

export function unsignedWord(a: string): string {
  return `(${a} >>> 0)`;
}
