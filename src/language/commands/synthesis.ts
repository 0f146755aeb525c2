import { printSExpr, spanOf, type SExpr } from "../../syntax/sexpr.js";
import { app } from "../../terms/build.js";
import type { SynthFun } from "../../terms/grammar.js";
import { Bool, functionSort } from "../../terms/sort.js";
import { call, fresh, unlambda, variable, type Term, type Variable } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import {
  annotationsOf,
  attributesOf,
  checkKeywords,
  fail,
  findAttribute,
  listOf,
  symbolOf,
  valueOf,
} from "../shapes.js";
import { readSortedVariables } from "../sorts.js";
import { expandMacros } from "../terms/macros.js";
import { synthFunNamed } from "../terms/unknown.js";
import type { Action } from "./actions.js";
import { checkObjective } from "./assertions.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";
import { readGrammar, readInteger } from "./grammar.js";

function synthFun([name, list, ...lists]: readonly SExpr[], sort: SExpr | undefined, context: Elaboration): Action {
  const result = sort ? context.sort(sort) : Bool;
  const named = context.newName(name);
  const parameters = readSortedVariables(list, context.scope);
  const sorts = parameters.map(({ sort }) => sort);
  const symbol = variable(named.name, functionSort(sorts, result));
  const bare: SynthFun = { symbol, parameters, result };
  context.declare({ kind: "synth-fun", ...named, symbol, fun: bare });
  const { grammar, rules } = lists.length > 0 ? readGrammar(lists, bare, context) : {};
  const signature = `${printSExpr(list)} ${sort ? printSExpr(sort) : "Bool"}`;
  const fun: SynthFun = { ...bare, ...(grammar && { grammar }), wording: { signature, rules } };
  context.scope = context.scope.define({ kind: "synth-fun", ...named, symbol, fun });
  return { kind: "synth-fun", fun };
}

function declareVariables(suffixes: readonly string[]): CommandDefinition["elaborate"] {
  return ([written, sort], context) => {
    const { name, span } = context.newName(written);
    return suffixes.map((suffix) => {
      const symbol = variable(name + suffix, context.sort(sort));
      context.declare({ kind: "variable", name: symbol.name, span, symbol });
      return { kind: "declare-var", symbol };
    });
  };
}

function universally(variables: readonly Variable[], constraints: readonly Term[]): Action[] {
  return [
    ...variables.map((symbol): Action => ({ kind: "declare-var", symbol })),
    ...constraints.map((term): Action => ({ kind: "constraint", term })),
  ];
}

function invConstraint([name, ...names]: readonly SExpr[], context: Elaboration): Action[] {
  const { symbol, parameters, result } = synthFunNamed(name, context.scope);
  if (result !== Bool) fail(name, "sort-mismatch", "An invariant must return a Bool.", "Declare it with synth-inv.");
  const sorts = parameters.map(({ sort }) => sort);
  const [pre, trans, post] = ["The precondition", "The transition relation", "The postcondition"].map((role, i) => {
    const sort = functionSort(i === 1 ? [...sorts, ...sorts] : sorts, Bool);
    return context.term(symbolOf(names[i]), { sort, role, keepMacros: true });
  });
  const primed = trans.kind === "defined" ? unlambda(trans.definition).variables.slice(sorts.length) : [];
  const before = parameters.map((v) => fresh(v.name, v.sort));
  const after = parameters.map((v, i) => fresh(primed.at(i)?.name ?? `${v.name}!`, v.sort));
  const holds = call(symbol, before);
  const constraints = [
    app("=>", call(pre, before), holds),
    app("=>", app("and", holds, call(trans, [...before, ...after])), call(symbol, after)),
    app("=>", holds, call(post, before)),
  ].map((constraint) => expandMacros(constraint, context.form));
  return universally([...before, ...after], constraints);
}

function chcConstraint([list, body, head]: readonly SExpr[], context: Elaboration): Action[] {
  const variables = readSortedVariables(list, context.scope);
  const premise = context.formula(body, "The body of a clause", variables);
  return universally(variables, [app("=>", premise, context.formula(head, "The head of a clause", variables))]);
}

function declareWeight([name, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const named = context.newName(name);
  const given = findAttribute(checkKeywords(attributesOf(rest), [":default"]), ":default");
  context.declare({ kind: "weight", ...named, fallback: given ? readInteger(valueOf(given), context) : 0n });
  return { kind: "declare-weight", keyword: named.name };
}

function optimizeSynth([list, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const attributes = checkKeywords(attributesOf(rest), [":lexico"]);
  const objectives = listOf(list, "a list of terms").map((written) => {
    const term = context.term(written);
    const annotations = checkKeywords(annotationsOf(written), [":min", ":max", ":named"]);
    const goal = findAttribute(annotations, ":min") ? "minimize" : findAttribute(annotations, ":max") && "maximize";
    if (goal) checkObjective({ term, span: spanOf(written) });
    for (const { name } of freeVariables(term)) {
      if (!["variable", "declared"].includes(context.scope.symbol(name)?.kind ?? "")) continue;
      fail(written, "malformed", `An objective cannot use the variable ${name}.`, "Apply the functions to constants.");
    }
    return { goal, term } as const;
  });
  const weights = context.scope.weightSymbols();
  return { kind: "optimize-synth", weights, objectives, lexicographic: attributes.length > 0 };
}

function check(kind: "check-synth" | "check-synth-next", doc: string): CommandDefinition {
  return command(`(${kind})`, 0, doc, (_, { scope }) => ({ kind, weights: scope.weightSymbols() }));
}

export const synthesis: readonly CommandDefinition[] = [
  command(
    "(synth-fun NAME ((NAME SORT)*) SORT [((NONTERMINAL SORT)+) ((NONTERMINAL SORT (RULE+))+)])",
    [3, 5],
    "Declares a function to synthesize. With no grammar, any term of its sort will do.",
    (args, context) => synthFun(args.toSpliced(2, 1), args[2], context),
  ),
  command(
    "(synth-inv NAME ((NAME SORT)*) [GRAMMAR])",
    [2, 4],
    "As synth-fun, for a function that returns a Bool.",
    (args, context) => synthFun(args, undefined, context),
  ),
  command(
    "(declare-var NAME SORT)",
    2,
    "Declares a variable. Constraints must hold for all its values.",
    declareVariables([""]),
  ),
  command("(declare-primed-var NAME SORT)", 2, "Declares the variables NAME and NAME!.", declareVariables(["", "!"])),
  command("(constraint FORMULA)", 1, "Requires the formula of the functions to synthesize.", ([formula], context) => ({
    kind: "constraint",
    term: context.formula(formula, "A constraint"),
  })),
  command("(assume FORMULA)", 1, "The constraints need hold only where this formula does.", ([formula], context) => ({
    kind: "assume",
    term: context.formula(formula, "An assumption"),
  })),
  command(
    "(inv-constraint INVARIANT PRE TRANS POST)",
    4,
    "Requires an invariant that follows from PRE, is kept by TRANS and implies POST.",
    invConstraint,
  ),
  command("(chc-constraint ((NAME SORT)*) BODY HEAD)", 3, "Requires that BODY always implies HEAD.", chcConstraint),
  command(
    "(declare-weight NAME [:default INTEGER])",
    [1, 3],
    "Lets rules carry (! RULE :NAME INTEGER). (_ NAME f) is then the total for the body of f.",
    declareWeight,
  ),
  check("check-synth", "Looks for functions that meet the constraints."),
  check("check-synth-next", "Looks for another solution."),
  command(
    "(optimize-synth (TERM*) [:lexico])",
    [1, 2],
    "As check-synth, for the best values of terms marked (! TERM :min) or (! TERM :max).",
    optimizeSynth,
  ),
];
