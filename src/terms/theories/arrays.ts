// Arrays, and Z3's sets, which are arrays of Bool. A value is a chain of stores over a constant array or a lambda.
import { arraySort, signatureOf, type Sort } from "../sort.js";
import {
  apply,
  FALSE,
  isApply,
  termValue,
  TRUE,
  type Apply,
  type Mismatch,
  type Operator,
  type Term,
  type Value,
} from "../term.js";
import { arrayEntries, equalValues, isCanonical } from "../values/equality.js";
import { COMMUTATIVE, construct, define, describeSort, mismatch } from "./signature.js";

/** The array under those stores that are known to be to other indices than this one. */
export function skipStores(array: Term, index: Value): Term {
  let rest = array;
  while (isApply(rest, "store") && equalValues(termValue(rest.args[1]), index) === false) rest = rest.args[0];
  return rest;
}

/** Reading from a lambda takes the evaluator, so here it is undefined. */
function select([array, index]: [Term, Value]): Value | undefined {
  const rest = skipStores(array, index);
  if (isApply(rest, "const")) return termValue(rest.args[0]);
  return isApply(rest, "store") && equalValues(termValue(rest.args[1]), index) ? termValue(rest.args[2]) : undefined;
}

const constant = define(
  "(const T) Array",
  "The array with this element everywhere: ((as const (Array Int Int)) 0).",
  construct,
  {
    annotated: true,
    result: constantSort,
  },
);
const store = define(
  "(store Array Index Element) Array",
  "The same array, but with this element at this index.",
  construct,
);

/** The set of the elements whose memberships in the given sets satisfy `holds`. Undefined if one is a lambda. */
function pointwise(holds: (memberships: boolean[]) => boolean): (sets: readonly Term[]) => Term | undefined {
  return (sets) => {
    const parts = sets.map(arrayEntries);
    const elements = new Set(parts.flatMap(({ entries }) => [...entries.keys()].reverse()));
    if (!parts.every(({ base }) => isApply(base, "const")) || ![...elements].every(isCanonical)) return undefined;
    const at = (element?: Term): Term =>
      holds(parts.map(({ base, entries }) => (entries.get(element as Term) ?? (base as Apply).args[0]) === TRUE))
        ? TRUE
        : FALSE;
    const elsewhere = at();
    const exceptions = [...elements].filter((element) => at(element) !== elsewhere);
    const uniform: Term = apply(constant, [elsewhere], [], sets[0].sort);
    return exceptions.reduce((set, element) => apply(store, [set, element, at(element)]), uniform);
  };
}

const difference = pointwise(([p, q]) => p && !q);

function subset(sets: readonly Term[]): boolean | undefined {
  const outside = difference(sets);
  return outside && equalValues(outside, apply(constant, [FALSE], [], outside.sort));
}

function constantSort([element]: readonly Sort[], _: readonly number[], annotation?: Sort): Sort | Mismatch {
  if (annotation?.kind !== "Array") return mismatch("needs an array sort, as in ((as const (Array Int Int)) 0)");
  return annotation.element === element ? annotation : mismatch(`needs ${describeSort(annotation.element)} here`, 0);
}

function tabulatedSort([sort]: readonly Sort[]): Sort | Mismatch {
  const { parameters, result } = signatureOf(sort);
  return parameters.length === 1
    ? arraySort(parameters[0], result)
    : mismatch("needs a function of one argument here", 0);
}

export const arrays: readonly Operator[] = [
  define("(select Array Index) Element", "The element at an index.", select),
  store,
  constant,
  define("(as-array Function) Array", "The array of a function's results.", construct, { result: tabulatedSort }),
  define(
    "(union Set+) Set",
    "The elements of any of the sets.",
    pointwise((ps) => ps.includes(true)),
    COMMUTATIVE,
  ),
  define(
    "(intersection Set+) Set",
    "The elements of all of the sets.",
    pointwise((ps) => !ps.includes(false)),
    COMMUTATIVE,
  ),
  define("(setminus Set Set) Set", "The elements of the first set that are not in the second.", difference),
  define(
    "(complement Set) Set",
    "The elements that are not in the set.",
    pointwise(([p]) => !p),
  ),
  define("(subset Set Set) Bool", "True if every element of the first set is in the second.", subset),
];
