// An operator's signature is both its help text and its sort rule.
import type { Forms } from "../evaluation/forms.js";
import { printSort } from "../printing/spelling.js";
import { Bool, Int, Real, RegLan, RoundingMode, Str, type Sort } from "../sort.js";
import { apply, valueTerm, type Apply, type Mismatch, type Operator, type Value } from "../term.js";

/** A word of a signature that stands for many sorts. If it is `uniform`, all its occurrences stand for the same one. */
interface Family {
  readonly noun: string;
  readonly uniform: boolean;
  includes(sort: Sort): boolean;
}

function family(noun: string, uniform: boolean, ...kinds: Sort["kind"][]): Family {
  return { noun, uniform, includes: (sort) => kinds.includes(sort.kind) };
}

const FAMILIES: Readonly<Record<string, Family | undefined>> = {
  T: { noun: "a term", uniform: true, includes: () => true },
  Num: family("an Int or a Real", true, "Int", "Real"),
  BV: family("a bit-vector", true, "BitVec"),
  AnyBV: family("a bit-vector", false, "BitVec"),
  FP: family("a floating-point number", true, "FloatingPoint"),
  Array: family("an array", true, "Array"),
  Seq: family("a sequence", true, "Seq", "String"),
  Function: family("a function", true, "Function"),
  Set: {
    noun: "a set (an array of Bool)",
    uniform: true,
    includes: (sort) => sort.kind === "Array" && sort.element === Bool,
  },
};

const SORTS: Readonly<Record<string, Sort | undefined>> = { Bool, Int, Real, String: Str, RegLan, RM: RoundingMode };

/** The one sort that a word stands for, given the first argument. Every uniform family starts there, or just after. */
function sortOf(word: string, words: readonly string[], args: readonly Sort[]): Sort | undefined {
  if (word === "Index") return "index" in args[0] ? args[0].index : undefined;
  if (word === "Element") return "element" in args[0] ? args[0].element : undefined;
  return FAMILIES[word]?.uniform ? args[words.indexOf(word)] : SORTS[word];
}

export function mismatch(message: string, argument?: number): Mismatch {
  return { kind: "mismatch", message, argument };
}

/** "an Int", "a (_ BitVec 8)". */
export function describeSort(sort: Sort): string {
  if (sort === RoundingMode) return "a rounding mode, such as RNE,";
  if (sort === RegLan) return "a regular expression";
  const text = printSort(sort);
  return `${/^\(?[AEIO]/i.test(text) ? "an" : "a"} ${text}`;
}

export function checkArity(found: number, wanted: number, orMore = false): Mismatch | undefined {
  if (found === wanted || (orMore && found > wanted)) return undefined;
  const count = `${orMore ? "at least " : ""}${wanted || "no"} argument${wanted === 1 ? "" : "s"}`;
  return mismatch(`takes ${count}, but has ${found || "none"}`, found > wanted ? wanted : undefined);
}

const ORDINALS = ["first", "second", "third"];

function checkArguments(words: readonly string[], args: readonly Sort[]): Mismatch | undefined {
  for (let i = 0; i < args.length; i++) {
    const word = words[Math.min(i, words.length - 1)];
    const group = FAMILIES[word];
    const wanted = sortOf(word, words, args);
    if (group && wanted && wanted !== args[i]) {
      return mismatch(`needs ${describeSort(wanted)} here, like its ${ORDINALS[words.indexOf(word)]} argument`, i);
    }
    if (group && !group.includes(args[i])) return mismatch(`needs ${group.noun} here`, i);
    if (!group && !wanted) return mismatch("needs a sequence that is not a String here", 0);
    if (wanted && wanted !== args[i]) return mismatch(`needs ${describeSort(wanted)} here`, i);
  }
  return undefined;
}

export interface Traits extends Forms {
  readonly commutative?: boolean;
  readonly annotated?: boolean;
  /** The result sort, where the signature cannot say it. The arguments and the number of indices are checked already. */
  readonly result?: Operator["sort"];
}

export const COMMUTATIVE: Traits = { commutative: true };

const SIGNATURE =
  /^(?:\((?!_ ))?(?:\(_ (?<indexed>\S+) (?<indices>[^)]+)\)|(?<plain>[^\s)]+))(?: (?<args>[^)]+)\))? (?<result>.+)$/;

function checkIndices(name: string, wanted: readonly string[], found: number): Mismatch | undefined {
  if (wanted.at(-1)?.endsWith("+") ? found >= wanted.length : found === wanted.length) return undefined;
  return mismatch(wanted.length === 0 ? "takes no indices" : `is written (_ ${name} ${wanted.join(" ")})`);
}

/**
 * An operator from a signature such as "(bvadd BV BV+) BV", "((_ repeat n) BV) AnyBV" or "re.all RegLan".
 * A final + means one or more. `evaluate` may declare its arguments as the values that the signature promises.
 */
export function define<Args extends readonly Value[]>(
  signature: string,
  doc: string,
  evaluate?: (args: Args, term: Apply) => Value | undefined,
  { result, ...traits }: Traits = {},
): Operator {
  const parts = SIGNATURE.exec(signature)?.groups as Record<string, string | undefined>;
  const name = (parts.indexed ?? parts.plain) as string;
  const indexNames = parts.indices?.split(" ") ?? [];
  const variadic = parts.args?.endsWith("+") ?? false;
  const words = parts.args?.replace("+", "").split(" ") ?? [];
  return {
    name,
    signature,
    doc,
    ...traits,
    indexCount: indexNames.length || undefined,
    evaluate: evaluate as Operator["evaluate"],
    sort: (args, indices, annotation) =>
      checkIndices(name, indexNames, indices.length) ??
      checkArity(args.length, words.length, variadic) ??
      checkArguments(words, args) ??
      result?.(args, indices, annotation) ??
      sortOf(parts.result as string, words, args) ??
      mismatch("needs a sequence that is not a String here", 0),
  };
}

/** The evaluator of an operator that builds values: the application itself, to the values of its arguments. */
export function construct(args: readonly Value[], term: Apply): Apply {
  const parts = args.map((arg, i) => valueTerm(arg, term.args[i].sort));
  return apply(term.operator, parts, term.indices, term.sort);
}

/** Whether each item stands in the relation to the next. */
export function chained<T>(items: readonly T[], related: (a: T, b: T) => boolean): boolean {
  for (let i = 1; i < items.length; i++) if (!related(items[i - 1], items[i])) return false;
  return true;
}
