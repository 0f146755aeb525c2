import { spanOf, type SExpr } from "../../syntax/sexpr.js";
import { findOperator } from "../../terms/operators.js";
import { printSymbol } from "../../terms/printing/print.js";
import { Bool } from "../../terms/sort.js";
import { attributesOf, listOf, unexpected } from "../shapes.js";
import { expandMacros } from "../terms/macros.js";
import type { Action, Written } from "./actions.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";

function checkSat(assumptions: readonly SExpr[], context: Elaboration): Action {
  const assuming = assumptions.map((written) => context.written(written, { sort: Bool, role: "An assumption" }));
  return { kind: "check-sat", assuming };
}

function getValue([list]: readonly SExpr[], context: Elaboration): Action {
  const hint = "The terms have one more pair of parentheses around them: (get-value (x (+ x 1))).";
  const first = list.kind === "list" ? list.items.at(0) : undefined;
  const isApplication =
    first?.kind === "symbol" &&
    !context.scope.symbol(first.text) &&
    findOperator(first.text)?.signature.startsWith("(");
  if (list.kind !== "list" || !first || isApplication) unexpected(list, "a list of terms", hint);
  return { kind: "get-value", terms: list.items.map((term) => context.written(term)) };
}

function getAssignment(_: readonly SExpr[], context: Elaboration): Action {
  const named = context.scope.entries().flatMap((entry): Written[] => {
    if (entry.kind !== "named" || entry.symbol.sort !== Bool) return [];
    const span = entry.span ?? spanOf(context.form);
    return [{ term: context.solved(expandMacros(entry.symbol, span)), text: printSymbol(entry.name), span }];
  });
  return { kind: "get-assignment", named };
}

/** Z3's parameters may follow the term. They change how a result looks, and not what it means. */
export function aboutTerm(kind: "eval" | "simplify" | "display"): CommandDefinition["elaborate"] {
  return ([written, ...parameters], context) => {
    attributesOf(parameters);
    const { term, text } = context.written(written);
    return { kind, term, text };
  };
}

function plain(
  kind: "get-model" | "get-assertions" | "get-objectives" | "get-unsat-core" | "get-unsat-assumptions",
  doc: string,
): CommandDefinition {
  return command(`(${kind})`, 0, doc, () => ({ kind }));
}

export const queries: readonly CommandDefinition[] = [
  command("(check-sat)", [0, Infinity], "Looks for a model of the assertions that the oracles agree with.", checkSat),
  command(
    "(check-sat-assuming (FORMULA*))",
    1,
    "As check-sat, with more assertions for this once.",
    ([list], context) => checkSat(listOf(list, "a list of formulas"), context),
  ),
  command("(check-sat-using TACTIC)", [1, Infinity], "As check-sat. The tactic is not used.", (_, context) =>
    checkSat([], context),
  ),
  plain("get-model", "Shows the last model."),
  command("(get-value (TERM+))", 1, "Shows the terms' values in the last model.", getValue),
  command("(get-assignment)", 0, "Shows which named formulas hold in the last model.", getAssignment),
  plain("get-objectives", "Shows the best values found for minimize, maximize and assert-soft."),
  plain("get-unsat-core", "Shows the named assertions and the oracle assumptions behind an unsat."),
  plain("get-unsat-assumptions", "Shows the formulas of check-sat-assuming behind an unsat."),
  plain("get-assertions", "Shows the assertions in force."),
  command("(eval TERM)", [1, Infinity], "Evaluates a term, as the bare term does.", aboutTerm("eval")),
  command("(simplify TERM)", [1, Infinity], "Shows a simpler term that means the same.", aboutTerm("simplify")),
  command("(display TERM)", 1, "Shows a term with its macros expanded.", aboutTerm("display")),
];
