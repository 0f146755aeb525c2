// Whole terms in their operators' fast forms: as code in machine words, or as a circuit.
import type { Sort } from "../sort.js";
import type { Apply, Literal, Term } from "../term.js";
import { fold } from "../traverse.js";
import type { Bits, Circuit } from "./circuit.js";
import type { Lane } from "./forms.js";

export type { Lane } from "./forms.js";

/** In words, an integer lies in [-this, this). The other int32s are free for the caller's own use. */
export const INTEGER_LIMIT = 2 ** 30;
const LONGEST_STRING = 4096;

/** Straight-line JavaScript under construction. Only its own names and numbers enter it, never a user's text. */
export interface LaneWriter {
  /** A name for the value of an expression, which is computed once. */
  name(expression: string): string;
  /** Leaves this point to the evaluator if the condition holds. */
  escapeIf(condition: string): void;
  /** An expression for a string literal. */
  text(value: string): string;
}

export function hasLanes(sort: Sort): boolean {
  return sort.kind === "BitVec" ? sort.width <= 32 || sort.width === 64 : ["Bool", "Int", "String"].includes(sort.kind);
}

export function isLarge(integer: string): string {
  return `!(${integer} < ${INTEGER_LIMIT} && ${integer} >= ${-INTEGER_LIMIT})`;
}

/** Writes the code for the value of `root` at one point; undefined if some operator or sort has none. */
export function laned(root: Term, inputs: ReadonlyMap<Term, Lane>, writer: LaneWriter): Lane | undefined {
  const translate = (term: Term, args: (Lane | undefined)[]): Lane | undefined => {
    if (!hasLanes(term.sort) || !args.every((arg) => arg !== undefined)) return undefined;
    if (term.kind === "literal") return literalLane(term, writer);
    return term.kind === "apply" ? applyLane(term, args, writer) : undefined;
  };
  return fold(root, translate, new Map(inputs));
}

function literalLane({ value, sort }: Literal, writer: LaneWriter): Lane | undefined {
  if (typeof value === "string") return [writer.text(value)];
  if (sort.kind !== "BitVec") return Math.abs(Number(value)) < INTEGER_LIMIT ? [`(${Number(value)})`] : undefined;
  const words = sort.width === 64 ? [0n, 32n] : [0n];
  return words.map((low) => `(${BigInt.asIntN(32, (value as bigint) >> low)})`);
}

function applyLane(term: Apply, args: readonly Lane[], writer: LaneWriter): Lane | undefined {
  const { sort, operator } = term;
  const name = (expression: string): string => writer.name(expression);
  if ((sort.kind === "BitVec" && sort.width === 64) || args.some((arg) => arg.length === 2)) {
    return operator.pair?.(args, name)?.map(name);
  }
  const expression = operator.word?.(args.flat(), term, name);
  if (expression === undefined) return undefined;
  if (sort.kind === "BitVec") return [name(`(${expression}) & ${(2 ** sort.width - 1) | 0}`)];
  const result = name(expression);
  if (sort.kind === "String") writer.escapeIf(`${result}.length > ${LONGEST_STRING}`);
  if (sort.kind !== "Int") return [result];
  writer.escapeIf(isLarge(result));
  return [name(`${result} | 0`)];
}

/** The circuit of one literal or application, given those of its arguments; undefined if it has none. */
export function circuitStep<W>(term: Term, args: readonly Bits<W>[], circuit: Circuit<W>): Bits<W> | undefined {
  const width = bitsIn(term.sort);
  if (width === Infinity) return undefined;
  if (term.kind === "literal") return circuit.constant(BigInt(term.value as bigint | boolean), width);
  return term.kind === "apply" ? term.operator.circuit?.(circuit, args, term) : undefined;
}

/** The circuit of `root`; undefined if some operator or sort has none, or some subterm has more than `widest` bits. */
export function circuitOf<W>(
  root: Term,
  inputs: ReadonlyMap<Term, Bits<W>>,
  circuit: Circuit<W>,
  widest = Infinity,
): Bits<W> | undefined {
  const translate = (term: Term, args: (Bits<W> | undefined)[]): Bits<W> | undefined =>
    bitsIn(term.sort) <= widest && args.every((arg) => arg !== undefined)
      ? circuitStep(term, args, circuit)
      : undefined;
  return fold(root, translate, new Map(inputs));
}

function bitsIn(sort: Sort): number {
  return sort.kind === "Bool" ? 1 : sort.kind === "BitVec" ? sort.width : Infinity;
}
