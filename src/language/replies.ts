// Terms, values and models as solvers and oracles write them.
import { excerpt, headOf, type SExpr } from "../syntax/sexpr.js";
import { constructorsOf, elementOf } from "../terms/datatypes.js";
import { evaluate } from "../terms/evaluation/evaluate.js";
import { memberName, sortName } from "../terms/printing/spelling.js";
import { datatypeSort, sortArguments, uninterpretedSort, type Sort } from "../terms/sort.js";
import { lambda, termValue, type Defined, type Term, type Value, type Variable } from "../terms/term.js";
import { freeVariables } from "../terms/traverse.js";
import { isValue } from "../terms/values/values.js";
import { looseScalar } from "./scalars.js";
import { isMember, Scope, type SortEntry } from "./scope.js";
import { fail, listOf, symbolOf, tupleOf } from "./shapes.js";
import { placeholders, readSort, readSortedVariables } from "./sorts.js";
import { describe, expectSort } from "./terms/application.js";
import type { Resolver } from "./terms/identifiers.js";
import { applyLambdas } from "./terms/macros.js";
import { membersOf } from "./terms/members.js";
import { elaborateTerm } from "./terms/terms.js";

export interface ScopeOptions {
  /** Further sorts that the reply may mention. */
  readonly sorts?: Iterable<Sort>;
  /** The name that the other program knows a symbol by. */
  readonly nameOf?: (symbol: Variable | Defined) => string;
}

/** The scope that a reply about these symbols is read in: they, and the declared sorts that theirs are built from. */
export function scopeOf(
  symbols: Iterable<Variable | Defined>,
  options: ScopeOptions = {},
  base = Scope.empty(),
): Scope {
  let scope = base;
  const sorts = new Set(options.sorts);
  for (const symbol of symbols) {
    const name = options.nameOf?.(symbol) ?? symbol.name;
    sorts.add(symbol.sort);
    scope = scope.define(
      symbol.kind === "defined" ? { kind: "defined", name, symbol } : { kind: "declared", name, symbol },
    );
  }
  for (const sort of sorts) {
    for (const part of sortArguments(sort)) sorts.add(part);
    for (const { fields } of constructorsOf(sort)) for (const field of fields) sorts.add(field.sort);
    scope = withSort(sort, scope);
  }
  return scope;
}

/** Under its own name, and the one that solvers know it by. */
function withNames(entry: SortEntry, scope: Scope): Scope {
  return scope.define(entry).define({ ...entry, name: sortName(entry.name, true) });
}

function withSort(sort: Sort, scope: Scope): Scope {
  if (sort.kind === "Uninterpreted") {
    const { name } = sort;
    const parameters = placeholders(sort.args.length);
    return withNames({ kind: "sort", name, parameters, sort: uninterpretedSort(name, parameters) }, scope);
  }
  if (sort.kind !== "Datatype") return scope;
  const { name, parameters } = sort.datatype;
  const general = datatypeSort(sort.datatype, parameters);
  if (scope.sort(name)?.sort === general) return scope;
  return membersOf(sort.datatype).reduce(
    (outer, member) => {
      const rival = outer.symbol(member.name);
      const known = outer.define({
        ...member,
        name: memberName(member.name, member.datatype, true),
        original: member.name,
      });
      return rival && !isMember(rival) ? known : known.define({ ...member, overloads: rival });
    },
    withNames({ kind: "sort", name, parameters, sort: general, implicit: true }, scope),
  );
}

/** Z3's `U!val!0`, whose context must settle any arguments of U, and cvc5's `(as @U_0 U)`. */
function elementsIn(scope: Scope): Resolver {
  return (name, annotation) => {
    const parts = /^(?:(.*)!val!|@.*_)(\d+)$/s.exec(name);
    if (!parts) return undefined;
    const prefix = parts.at(1);
    const sort = prefix ? scope.sort(prefix)?.sort : annotation;
    return sort?.kind === "Uninterpreted" ? elementOf(sort, Number(parts[2])) : undefined;
  };
}

/** A term from a solver. Macros stay as they are written, so that a synthesized body stays in its grammar. */
export function readReply(sexpr: SExpr, scope: Scope, sort?: Sort): Term {
  return applyLambdas(elaborateTerm(sexpr, scope, { sort, keepMacros: true, resolve: elementsIn(scope) }).term);
}

/** A closed value, in any spelling that a program is likely to print. A function may be a whole `define-fun`. */
export function readValue(sexpr: SExpr, sort: Sort, scope?: Scope): Value {
  const scalar = sexpr.kind === "list" ? undefined : looseScalar(sexpr, sort);
  if (scalar !== undefined) return scalar;
  const names = scope ?? scopeOf([], { sorts: [sort] });
  const resolve = elementsIn(names);
  const term =
    headOf(sexpr) === "define-fun"
      ? expectSort(readDefinition(sexpr, names, resolve, false), sort, sexpr, "The value")
      : elaborateTerm(sexpr, names, { sort, role: "The value", resolve }).term;
  const value = isValue(term) && term.kind !== "apply" ? termValue(term) : evaluate(term);
  if (value !== undefined && freeVariables(term).size === 0) return value;
  fail(sexpr, "not-a-value", `${excerpt(sexpr)} is not ${describe(sort)} that can be computed.`, "Give a constant.");
}

function readDefinition(form: SExpr, scope: Scope, resolve: Resolver, keepMacros: boolean): Term {
  const [, , list, result, body] = tupleOf(form, 5, "(define-fun NAME ((NAME SORT)*) SORT TERM)");
  const variables = readSortedVariables(list, scope);
  const options = { sort: readSort(result, scope), role: "The body", variables, keepMacros, resolve };
  return lambda(variables, applyLambdas(elaborateTerm(body, scope, options).term));
}

/**
 * The definitions in a reply to `get-model` or `check-synth`, by name. They may use each other, in any order, and come
 * out with those uses replaced. What the scope defines, and all that is no definition, is left out. If only some
 * are `wanted`, a fault in one that they do not use does no harm.
 */
export function readModel(reply: SExpr | readonly SExpr[], scope: Scope, wanted?: Iterable<string>): Map<string, Term> {
  const isDefinition = (form: SExpr): boolean => /^define-fun(-rec)?$/.test(headOf(form) ?? "");
  const forms = ("kind" in reply ? [reply] : reply).flatMap((form) =>
    isDefinition(form) ? [form] : listOf(form, "a model"),
  );
  const pending = new Map<string, SExpr>();
  for (const form of forms.filter(isDefinition)) {
    const { text } = symbolOf(tupleOf(form, 5, "a definition")[1]);
    if (scope.symbol(text)?.kind !== "defined") pending.set(text, form);
  }
  const model = new Map<string, Term>();
  const element = elementsIn(scope);
  const resolve: Resolver = (name, annotation) => {
    const form = pending.get(name);
    const known = element(name, annotation);
    if (known || !form) return known ?? model.get(name);
    pending.delete(name);
    const definition = readDefinition(form, scope, resolve, true);
    model.set(name, definition);
    return definition;
  };
  for (const name of wanted ?? pending.keys()) resolve(name);
  return model;
}
