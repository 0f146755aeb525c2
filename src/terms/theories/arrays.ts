// Arrays, and Z3's sets, which are arrays of Bool. A value is a chain of stores over a constant array or a lambda.
import { arraySort, signatureOf, type Sort } from "../sort.js";
import { isApply, termValue, type Mismatch, type Operator, type Term, type Value } from "../term.js";
import { equalValues } from "../values/equality.js";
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
  define("(store Array Index Element) Array", "The same array, but with this element at this index.", construct),
  define("(const T) Array", "The array with this element everywhere: ((as const (Array Int Int)) 0).", construct, {
    annotated: true,
    result: constantSort,
  }),
  define("(as-array Function) Array", "The array of a function's results.", construct, { result: tabulatedSort }),
  define("(union Set+) Set", "The elements of any of the sets.", undefined, COMMUTATIVE),
  define("(intersection Set+) Set", "The elements of all of the sets.", undefined, COMMUTATIVE),
  define("(setminus Set Set) Set", "The elements of the first set that are not in the second."),
  define("(complement Set) Set", "The elements that are not in the set."),
  define("(subset Set Set) Bool", "True if every element of the first set is in the second."),
];
