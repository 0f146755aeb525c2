import type { Sort } from "../terms/sort.js";
import { fresh, type Variable } from "../terms/term.js";

const auxiliaries = new WeakSet<Variable>();

/** A symbol of our own, which models leave out. */
export function auxiliary(sort: Sort): Variable {
  const symbol = fresh("aux", sort);
  auxiliaries.add(symbol);
  return symbol;
}

export function isAuxiliary(symbol: Variable): boolean {
  return auxiliaries.has(symbol);
}
