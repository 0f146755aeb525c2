// The fast forms that an operator's entry may have beside `evaluate`. Each gives undefined for a use that it does not
// cover. test/terms/forms.test.ts holds every one of them to `evaluate`.
import type { Sort } from "../sort.js";
import type { Enclosure } from "../values/enclosure.js";
import type { Bits, Circuit } from "./circuit.js";

/** What a form may know of the application that it stands for. An argument that is a literal has a `value`. */
export interface Use {
  readonly sort: Sort;
  readonly indices: readonly number[];
  readonly args: readonly { readonly sort: Sort; readonly value?: unknown }[];
}

/**
 * A JavaScript expression over the arguments, which are names or numbers. `bind` gives a name: in a native form to a
 * value that the code needs, and in a word form to an expression that is to be computed once.
 */
type Template<Bound> = (args: readonly string[], use: Use, bind: (bound: Bound) => string) => string | undefined;

export type NativeForm = Template<unknown>;
export type WordForm = Template<string>;

/** The expressions for a value in machine words: two for a 64-bit vector, the low word first, and otherwise one. */
export type Lane = readonly string[];

export type PairForm = (args: readonly Lane[], name: (expression: string) => string) => Lane | undefined;
export type CircuitForm = <W>(c: Circuit<W>, args: readonly Bits<W>[], use: Use) => Bits<W> | undefined;

export interface Forms {
  /** Over the values that `evaluate` takes and gives. */
  readonly native?: NativeForm;
  /** The native form may give undefined, as `evaluate` may. */
  readonly partial?: boolean;
  /**
   * In machine arithmetic: a Boolean is 0 or 1, a bit-vector of up to 32 bits an int32, an integer a small number, and
   * a string has no astral character. Bits above a result's width are cleared afterwards. An integer result that is
   * large or NaN is left to `evaluate`.
   */
  readonly word?: WordForm;
  /** Where an argument or the result is a 64-bit vector. Each expression must give an int32. */
  readonly pair?: PairForm;
  /** Over Booleans and bit-vectors of any width. */
  readonly circuit?: CircuitForm;
  /** Over Reals, where `evaluate` has no exact value to give or to work on. */
  readonly enclose?: (args: readonly Enclosure[]) => Enclosure | boolean | undefined;
}

export function infix(symbol: string): (args: readonly string[]) => string {
  return (args) => args.join(` ${symbol} `);
}

/** A form for just two arguments. */
export function binary<Arg, Result>(form: (a: Arg, b: Arg) => Result): (args: readonly Arg[]) => Result | undefined {
  return (args) => (args.length === 2 ? form(args[0], args[1]) : undefined);
}

type Step = <W>(c: Circuit<W>, a: Bits<W>, b: Bits<W>) => Bits<W>;

export function binaryCircuit(step: Step): CircuitForm {
  return (c, args) => (args.length === 2 ? step(c, args[0], args[1]) : undefined);
}

/** Folds over the arguments from the left. */
export function chainedCircuit(step: Step): CircuitForm {
  return (c, args) => args.reduce((a, b) => step(c, a, b));
}
