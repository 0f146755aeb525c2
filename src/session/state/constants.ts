// Names that get their values from outside the text: from `%set`, `smto.ask` and `smto.add`.
import type { Scope } from "../../language/scope.js";
import { Diagnostic, type Span } from "../../support/diagnostic.js";
import { eq } from "../../terms/build.js";
import type { Sort } from "../../terms/sort.js";
import { defined, type Term } from "../../terms/term.js";
import { advance, type State } from "./state.js";

/** The sort that a value for this name must have, if the name is a constant already. */
export function sortOfConstant(name: string, scope: Scope): Sort | undefined {
  const entry = scope.symbol(name);
  if (entry?.kind !== "declared" && entry?.kind !== "defined") return undefined;
  return entry.symbol.sort.kind === "Function" ? undefined : entry.symbol.sort;
}

/** A declared constant is asserted to have the value, since assertions may speak of it. A defined one is replaced. */
export function withConstant(state: State, name: string, value: Term, span: Span): State {
  const entry = state.scope.symbol(name);
  if (entry && sortOfConstant(name, state.scope) === undefined) throw taken(name, span);
  if (entry?.kind === "declared") return advance(state, { kind: "assert", term: eq(entry.symbol, value), span }, state);
  const symbol = defined(name, value);
  const scope = state.scope.define({ kind: "defined", name, symbol, span });
  return advance({ ...state, scope }, { kind: "define-fun", symbols: [symbol], span }, state);
}

/** The constants hold during `work`, and only then. */
export function usingConstants(
  state: State,
  constants: ReadonlyMap<string, Term>,
  work: (state: State) => State,
): State {
  let { scope } = state;
  for (const [name, value] of constants) {
    if (scope.symbol(name)) throw taken(name);
    scope = scope.define({ kind: "defined", name, symbol: defined(name, value) });
  }
  const after = work({ ...state, scope });
  return { ...after, scope: [...constants.keys()].reduce((rest, name) => rest.forget(name), after.scope) };
}

function taken(name: string, span?: Span): Diagnostic {
  const hint = "Give the value another name.";
  return new Diagnostic("redeclared", `${name} is already declared, so it cannot name a value.`, { span, hint });
}
