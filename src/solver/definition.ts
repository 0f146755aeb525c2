import { eq } from "../terms/build.js";
import { bind, call, unlambda, type Term, type Variable } from "../terms/term.js";

/** The assertion that a constant or a function is this value or lambda. */
export function definitionOf(symbol: Variable, value: Term): Term {
  if (symbol.sort.kind !== "Function") return eq(symbol, value);
  const { variables, body } = unlambda(value);
  return bind("forall", variables, eq(call(symbol, variables), body));
}
