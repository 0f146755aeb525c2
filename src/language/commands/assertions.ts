import { excerpt, printSExpr, type SExpr } from "../../syntax/sexpr.js";
import { evaluate } from "../../terms/evaluation/evaluate.js";
import { Real } from "../../terms/sort.js";
import { Rational } from "../../terms/values/rational.js";
import {
  annotationsOf,
  attributesOf,
  checkKeywords,
  fail,
  findAttribute,
  symbolOf,
  unexpected,
  valueOf,
  type Attribute,
} from "../shapes.js";
import { describe } from "../terms/application.js";
import type { Action, Written } from "./actions.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";

function nameIn(attributes: readonly Attribute[]): string | undefined {
  const named = findAttribute(attributes, ":named");
  return named && symbolOf(valueOf(named)).text;
}

function assert([formula]: readonly SExpr[], context: Elaboration): Action {
  const term = context.formula(formula, "An assertion");
  return { kind: "assert", term, name: nameIn(annotationsOf(formula)) };
}

function assertLemma([written, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const attributes = checkKeywords(attributesOf(rest), [":named"]);
  const formula = context.formula(written, "A lemma");
  const name = nameIn([...attributes, ...annotationsOf(written)]) ?? excerpt(written);
  return { kind: "assert-lemma", name, formula };
}

function assertSoft([formula, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const attributes = checkKeywords(attributesOf(rest), [":weight", ":dweight", ":id"]);
  const weight = findAttribute(attributes, ":weight") ?? findAttribute(attributes, ":dweight");
  const id = findAttribute(attributes, ":id");
  return {
    kind: "assert-soft",
    term: context.formula(formula, "An assertion"),
    weight: weight ? readWeight(valueOf(weight), context) : Rational.of(1n),
    group: id ? symbolOf(valueOf(id)).text : "",
  };
}

function readWeight(written: SExpr, context: Elaboration): Rational {
  const weight = evaluate(context.term(written, { sort: Real, role: "A weight" }));
  return weight instanceof Rational ? weight : unexpected(written, "a number");
}

/** Checks that the term is one that can be made smaller or larger. */
export function checkObjective({ term, span }: Omit<Written, "text">): void {
  if (["Int", "Real", "BitVec"].includes(term.sort.kind)) return;
  const message = `An objective must be a number or a bit-vector, but ${excerpt(span)} is ${describe(term.sort)}.`;
  const hint =
    term.sort.kind === "Bool" ? "(ite b 1 0) turns a Bool into a number." : "Write a number that measures it.";
  fail(span, "sort-mismatch", message, hint);
}

function objective(kind: "minimize" | "maximize"): CommandDefinition["elaborate"] {
  return ([written, ...rest], context) => {
    checkKeywords(attributesOf(rest), [":id"]);
    const term = context.term(written);
    checkObjective({ term, span: written });
    return { kind, term, text: printSExpr(written) };
  };
}

export const assertions: readonly CommandDefinition[] = [
  command("(assert FORMULA)", 1, "Requires the formula to hold. (! FORMULA :named NAME) names it for cores.", assert),
  command(
    "(assert-lemma FORMULA [:named NAME])",
    [1, 3],
    "States a fact about oracles. Every answer is tested against it, and a verdict that rests on it says so.",
    assertLemma,
  ),
  command(
    "(assert-soft FORMULA [:weight NUMBER] [:id GROUP])",
    [1, 5],
    "Prefers models in which the formula holds.",
    assertSoft,
  ),
  command("(minimize TERM)", [1, 3], "Asks check-sat for a model in which the term is least.", objective("minimize")),
  command(
    "(maximize TERM)",
    [1, 3],
    "Asks check-sat for a model in which the term is greatest.",
    objective("maximize"),
  ),
];
