import { checkLimit } from "../../syntax/limits.js";
import { headOf, type SExpr } from "../../syntax/sexpr.js";
import { functionSort, uninterpretedSort, type Sort } from "../../terms/sort.js";
import { defined, lambda, recursive, variable, type Term, type Variable } from "../../terms/term.js";
import { count, fail, listOf, numeralOf, tupleOf, unexpected } from "../shapes.js";
import { placeholders, readSort, readSortedVariables, readSortParameters } from "../sorts.js";
import type { TermOptions } from "../terms/terms.js";
import type { Action } from "./actions.js";
import { declareDatatype, declareDatatypes, declareEnumeration } from "./datatypes.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";
import { declareSortParameter, polymorphic } from "./polymorphism.js";

function declareFunction(name: SExpr, sort: Sort, context: Elaboration): Action {
  const named = context.newName(name);
  const symbol = variable(named.name, sort);
  context.declare({ kind: "declared", ...named, symbol });
  return { kind: "declare-fun", symbol };
}

interface Heading {
  readonly name: SExpr;
  readonly parameters: readonly Variable[];
  readonly result: Sort;
}

function readHeading([name, parameters, result]: readonly SExpr[], context: Elaboration): Heading {
  return { name, parameters: readSortedVariables(parameters, context.scope), result: context.sort(result) };
}

function readBody({ parameters, result }: Heading, body: SExpr, options: TermOptions, context: Elaboration): Term {
  return lambda(parameters, context.term(body, { sort: result, role: "The body", variables: parameters, ...options }));
}

function defineMacro(heading: Heading, body: SExpr, context: Elaboration): Action {
  const named = context.newName(heading.name);
  const symbol = defined(named.name, readBody(heading, body, { keepMacros: true, defining: named.name }, context));
  context.declare({ kind: "defined", ...named, symbol });
  return { kind: "define-fun", symbols: [symbol] };
}

function defineRecursive(headings: readonly Heading[], bodies: readonly SExpr[], context: Elaboration): Action {
  const symbols = headings.map(({ name, parameters, result }) => {
    const named = context.newName(name);
    const sorts = parameters.map(({ sort }) => sort);
    const symbol = recursive(named.name, functionSort(sorts, result));
    context.declare({ kind: "defined", ...named, symbol });
    return symbol;
  });
  symbols.forEach((symbol, i) => (symbol.definition = readBody(headings[i], bodies[i], {}, context)));
  return { kind: "define-fun", symbols };
}

function defineMutual([heads, list]: readonly SExpr[], context: Elaboration): Action {
  const headings = listOf(heads, "a list of function headings").map((heading) =>
    readHeading(tupleOf(heading, 3, "a heading, such as (f ((x Int)) Int)"), context),
  );
  const bodies = listOf(list, "a list of bodies");
  if (bodies.length !== headings.length) {
    fail(
      list,
      "arity",
      `Expected a body for each of ${count(headings.length, "function")}, but found ${bodies.length}.`,
    );
  }
  return defineRecursive(headings, bodies, context);
}

function declareSort(args: readonly SExpr[], context: Elaboration): Action {
  const named = context.newName(args[0]);
  const arity = args.length > 1 ? numeralOf(args[1]) : 0;
  checkLimit("sortSize", arity, context.form);
  const parameters = placeholders(arity);
  context.declare({ kind: "sort", ...named, parameters, sort: uninterpretedSort(named.name, parameters) });
  return { kind: "declare-sort", name: named.name, arity };
}

/** SyGuS leaves out the list of parameters. */
function defineSort([name, ...rest]: readonly SExpr[], context: Elaboration): Action {
  const body = rest[rest.length - 1];
  if (rest.length === 1 && headOf(body) === "Enum") return declareEnumeration(name, body, context);
  const named = context.newName(name);
  const { parameters, inner } =
    rest.length > 1 ? readSortParameters(rest[0], context.scope) : { parameters: [], inner: context.scope };
  context.declare({ kind: "sort", ...named, parameters, sort: readSort(body, inner) });
  return { kind: "define-sort", name: named.name };
}

function declareFun([name, parameters, result]: readonly SExpr[], context: Elaboration): Action {
  if (parameters.kind !== "list") unexpected(parameters, "a list of sorts");
  const sorts = parameters.items.map((sort) => context.sort(sort));
  return declareFunction(name, functionSort(sorts, context.sort(result)), context);
}

export const declarations: readonly CommandDefinition[] = [
  command(
    "(declare-const NAME SORT)",
    2,
    "Declares an unknown.",
    polymorphic(2, ([name, sort], context) => declareFunction(name, context.sort(sort), context)),
  ),
  command("(declare-fun NAME (SORT*) SORT)", 3, "Declares an unknown function.", polymorphic(3, declareFun)),
  command(
    "(define-const NAME SORT TERM)",
    3,
    "Names a term.",
    polymorphic(2, ([name, sort, body], context) =>
      defineMacro({ name, parameters: [], result: context.sort(sort) }, body, context),
    ),
  ),
  command(
    "(define-fun NAME ((NAME SORT)*) SORT TERM)",
    4,
    "Defines a function, without recursion.",
    polymorphic(3, (args, context) => defineMacro(readHeading(args, context), args[3], context)),
  ),
  command(
    "(define-fun-rec NAME ((NAME SORT)*) SORT TERM)",
    4,
    "Defines a recursive function.",
    polymorphic(3, (args, context) => defineRecursive([readHeading(args, context)], [args[3]], context)),
  ),
  command(
    "(define-funs-rec ((NAME ((NAME SORT)*) SORT)+) (TERM+))",
    2,
    "Defines functions that call each other.",
    defineMutual,
  ),
  command("(declare-sort NAME [ARITY])", [1, 2], "Declares a sort of which nothing is known.", declareSort),
  {
    ...command(
      "(declare-sort-parameter NAME)",
      1,
      "Names a sort that varies in the signatures of functions.",
      declareSortParameter,
    ),
    givesWay: true,
  },
  command("(define-sort NAME (PARAMETER*) SORT)", [2, 3], "Names a sort.", defineSort),
  command(
    "(declare-datatype NAME ((CONSTRUCTOR (SELECTOR SORT)*)+))",
    2,
    "Declares an enumeration, a record or a tree. (par (T+) ...) around the constructors gives it parameters.",
    declareDatatype,
  ),
  command(
    "(declare-datatypes ((NAME ARITY)+) (((CONSTRUCTOR (SELECTOR SORT)*)+)+))",
    2,
    "Declares datatypes that may refer to each other. Z3's older form is read too.",
    declareDatatypes,
  ),
];
