// The three ways to declare datatypes: SMT-LIB 2.6's, Z3's older one, and SyGuS 1.0's enumerations.
import { headOf, type SExpr } from "../../syntax/sexpr.js";
import { constructorsOf } from "../../terms/datatypes.js";
import { uniqueKey } from "../../terms/interner.js";
import { datatypeSort, sortArguments, type Constructor, type Datatype, type Sort } from "../../terms/sort.js";
import type { Scope } from "../scope.js";
import { count, fail, listOf, numeralOf, symbolOf, tupleOf, unexpected } from "../shapes.js";
import { readSort, readSortParameters } from "../sorts.js";
import type { Action } from "./actions.js";
import type { Elaboration } from "./elaboration.js";

/** One datatype, as it is written. */
interface Draft {
  readonly name: SExpr;
  readonly parameters?: SExpr;
  readonly constructors: readonly SExpr[];
}

export function declareDatatype([name, body]: readonly SExpr[], context: Elaboration): Action {
  return declareGroup([draftOf(name, body)], context);
}

export function declareDatatypes([first, second]: readonly SExpr[], context: Elaboration): Action {
  const heads = listOf(first, "a list of names with arities, such as ((Tree 0))");
  const bodies = listOf(second, "a list of datatypes");
  if (heads.every((head) => head.kind !== "list")) {
    const drafts = bodies.map((body): Draft => {
      const [name = body, ...constructors] = listOf(body, "a name and constructors, such as (Color red green)");
      return { name, parameters: first, constructors };
    });
    return declareGroup(drafts, context, true);
  }
  if (heads.length !== bodies.length) {
    fail(
      second,
      "arity",
      `Expected constructors for ${count(heads.length, "datatype")}, but found ${count(bodies.length, "list")}.`,
    );
  }
  const drafts = heads.map((head, i) => {
    const [name, arity] = tupleOf(head, 2, "a name and an arity, such as (Tree 0)");
    const draft = draftOf(name, bodies[i]);
    const found = draft.parameters ? listOf(draft.parameters, "a list of sort parameters").length : 0;
    if (found === numeralOf(arity)) return draft;
    const hint = "The arity counts the names in (par (T+) (CONSTRUCTOR+)).";
    fail(arity, "arity", `This datatype has ${count(found, "parameter")}.`, hint);
  });
  return declareGroup(drafts, context);
}

/** `(define-sort Color (Enum (red green)))`, whose values are `Color::red` and `Color::green`. */
export function declareEnumeration(name: SExpr, body: SExpr, context: Elaboration): Action {
  const values = listOf(tupleOf(body, 2, "(Enum (NAME+))")[1], "a list of names").map((value) => symbolOf(value));
  const constructors = values.map((value) => ({ ...value, text: `${symbolOf(name).text}::${value.text}` }));
  return declareGroup([{ name, constructors }], context);
}

function draftOf(name: SExpr, body: SExpr): Draft {
  const wanted = "a list of constructors, such as ((leaf) (node (left Tree) (right Tree)))";
  if (headOf(body) !== "par") return { name, constructors: listOf(body, wanted) };
  const [, parameters, constructors] = tupleOf(body, 3, "(par (PARAMETER+) (CONSTRUCTOR+))");
  return { name, parameters, constructors: listOf(constructors, wanted) };
}

function declareGroup(drafts: readonly Draft[], context: Elaboration, implicit: boolean = false): Action {
  const parametersOf = ({ parameters }: Draft, scope: Scope): { parameters: Sort[]; inner: Scope } =>
    parameters ? readSortParameters(parameters, scope) : { parameters: [], inner: scope };
  let inside = context.scope;
  const datatypes = drafts.map((draft): Datatype => {
    const named = context.newName(draft.name);
    const { parameters } = parametersOf(draft, inside);
    const datatype = { key: uniqueKey(), name: named.name, parameters, constructors: [] };
    const entry = { kind: "sort", ...named, parameters, sort: datatypeSort(datatype, parameters) } as const;
    context.declare(entry);
    inside = inside.define({ ...entry, implicit });
    return datatype;
  });
  drafts.forEach((draft, i) => {
    const { inner } = parametersOf(draft, inside);
    const datatype = datatypes[i];
    for (const written of draft.constructors)
      datatype.constructors.push(readConstructor(written, datatype, inner, context));
  });
  checkGroup(datatypes, drafts);
  return { kind: "declare-datatypes", datatypes };
}

function readConstructor(written: SExpr, datatype: Datatype, inner: Scope, context: Elaboration): Constructor {
  const [head, ...rest] = written.kind === "list" ? written.items : [written];
  if (written.kind === "list" && written.items.length === 0) unexpected(written, "a constructor");
  const named = context.newName(head);
  context.declare({ kind: "constructor", ...named, datatype });
  const fields = rest.map((field) => {
    const [selector, sort] = tupleOf(field, 2, "a selector and its sort, such as (left Tree)");
    const { name, span } = context.newName(selector);
    context.declare({ kind: "selector", name, span, datatype });
    return { name, sort: readSort(sort, inner) };
  });
  return { name: named.name, fields };
}

function partsOf(sort: Sort): Sort[] {
  return [sort, ...sortArguments(sort).flatMap(partsOf)];
}

/** Each datatype must have a finite value, and finitely many instances must be all that its values are built from. */
function checkGroup(datatypes: readonly Datatype[], drafts: readonly Draft[]): void {
  const group = new Set(datatypes);
  const grows = (arg: Sort): boolean =>
    arg.kind !== "Parameter" && partsOf(arg).some(({ kind }) => kind === "Parameter");
  const isIrregular = (sort: Sort): boolean =>
    sort.kind === "Datatype" && group.has(sort.datatype) && sort.args.some(grows);
  datatypes.forEach(({ name, constructors }, i) => {
    if (!constructors.some(({ fields }) => fields.some(({ sort }) => partsOf(sort).some(isIrregular)))) return;
    const hint = "Where a datatype refers to itself, pass its parameters on as they are.";
    fail(drafts[i].name, "unsupported", `${name} refers to ever larger instances of itself.`, hint);
  });
  const empty = new Set(datatypes);
  const isBuildable = ({ constructors }: Datatype): boolean =>
    constructors.some(({ fields }) => fields.every(({ sort }) => hasValue(sort, empty)));
  for (let size = Infinity; empty.size < size;) {
    size = empty.size;
    for (const datatype of empty) if (isBuildable(datatype)) empty.delete(datatype);
  }
  for (const datatype of empty) {
    const hint = "Give it a constructor that does not need a value of its own sort.";
    fail(drafts[datatypes.indexOf(datatype)].name, "empty-datatype", `${datatype.name} has no finite value.`, hint);
  }
}

/** Whether a value of the sort can be built with none of the `empty` datatypes. */
function hasValue(sort: Sort, empty: ReadonlySet<Datatype>): boolean {
  if (sort.kind === "Array") return hasValue(sort.element, empty);
  if (sort.kind === "Function") return hasValue(sort.result, empty);
  if (sort.kind !== "Datatype") return true;
  if (empty.has(sort.datatype)) return false;
  if (sort.args.every((arg) => hasValue(arg, empty))) return true;
  const without = new Set([...empty, sort.datatype]);
  return constructorsOf(sort).some(({ fields }) => fields.every((field) => hasValue(field.sort, without)));
}
