import { constructorsOf } from "../datatypes.js";
import type { Sort } from "../sort.js";

/**
 * How many values a sort has; approximate above 2^53. Infinity also stands for a number that is too large for a
 * double or, as with an uninterpreted sort, is not fixed.
 */
export function domainSize(sort: Sort): number {
  return count(sort, [], Infinity);
}

/** As `domainSize`, but a number that no model goes below. */
export function leastDomainSize(sort: Sort): number {
  return count(sort, [], 1);
}

function count(sort: Sort, enclosing: readonly Sort[], uninterpreted: number): number {
  const sizeOf = (part: Sort): number => count(part, [...enclosing, sort], uninterpreted);
  const tuples = (parts: readonly Sort[]): number => parts.reduce((product, part) => product * sizeOf(part), 1);
  const functions = (from: readonly Sort[], to: Sort): number => (sizeOf(to) === 1 ? 1 : sizeOf(to) ** tuples(from));
  switch (sort.kind) {
    case "Bool":
      return 2;
    case "RoundingMode":
      return 5;
    case "BitVec":
      return 2 ** sort.width;
    case "FloatingPoint":
      return (2 ** sort.exponent - 1) * 2 ** sort.significand + 3;
    case "Array":
      return functions([sort.index], sort.element);
    case "Function":
      return functions(sort.parameters, sort.result);
    case "Datatype":
      if (enclosing.includes(sort)) return Infinity;
      return constructorsOf(sort).reduce((sum, { fields }) => sum + tuples(fields.map((field) => field.sort)), 0);
    case "Uninterpreted":
      return uninterpreted;
    default:
      return Infinity;
  }
}
