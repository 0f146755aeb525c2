// Constructors, selectors and testers: which datatype a name means, and which instance of it.
import type { SExpr } from "../../syntax/sexpr.js";
import { app } from "../../terms/build.js";
import { constructorOf, constructorsOf, selectorOf, testerOf } from "../../terms/datatypes.js";
import { datatypeSort, sortArguments, type Datatype, type Sort } from "../../terms/sort.js";
import { apply, type Term } from "../../terms/term.js";
import { namesakeMembers, type MemberEntry, type Scope } from "../scope.js";
import { fail } from "../shapes.js";
import { LIST } from "../sorts.js";
import { applyOperator, describe, expectSort, type Application } from "./application.js";
import { OPEN, widest } from "./coercion.js";

/** Z3's lists need no declaration. */
export const LIST_MEMBERS: readonly MemberEntry[] = membersOf(LIST);

export function membersOf(datatype: Datatype): MemberEntry[] {
  return datatype.constructors.flatMap(({ name, fields }): MemberEntry[] => [
    { kind: "constructor", name, datatype },
    ...fields.map((field): MemberEntry => ({ kind: "selector", name: field.name, datatype })),
  ]);
}

/** The members of this name, latest first. */
export function membersNamed(name: string, scope: Scope): MemberEntry[] {
  const found = namesakeMembers(scope.symbol(name)).map((it) => ({ ...it, name: it.original ?? it.name }));
  return [...found, ...LIST_MEMBERS.filter((member) => member.name === name)];
}

/** Whether the application looks like one of this member. */
export function fits(member: MemberEntry, { args, annotation }: Application): boolean {
  if (member.kind === "selector") return args.length === 1 && isInstance(args[0].sort, member.datatype);
  if (annotation) return isInstance(annotation, member.datatype);
  const fields = fieldSorts(member);
  return fields.length === args.length && fields.every((sort, i) => resembles(sort, args[i].sort));
}

export function applyMember(members: readonly MemberEntry[], application: Application): Term {
  const { args, annotation } = application;
  const { name } = members[0];
  const fitting = members.filter((member) => fits(member, application));
  if (fitting.filter(({ datatype }) => datatype !== LIST).length > 1) {
    const [a, b] = fitting.map(({ datatype }) => datatype.name);
    fail(application.whole, "ambiguous", `${name} belongs to both ${a} and ${b}.`, `Say which: (as ${name} ${a}).`);
  }
  const member = fitting.at(0) ?? members[0];
  if (member.kind === "selector") return applyOperator(selectorOf(ownerOf(member, application), name), application);
  const sort = annotation && isInstance(annotation, member.datatype) ? annotation : inferInstance(member, args);
  const constructor = constructorOf(sort, name);
  const fields = constructorsOf(sort).find((candidate) => candidate.name === name)?.fields ?? [];
  if (fields.length !== args.length) return applyOperator(constructor, application);
  const converted = args.map((arg, i) =>
    expectSort(arg, fields[i].sort, application.written[i], `The field ${fields[i].name}`),
  );
  return applyOperator(constructor, application, converted);
}

/** `members` are constructors. */
export function applyTester(members: readonly MemberEntry[], application: Application): Term {
  const member = memberFor(members, application);
  return applyOperator(testerOf(ownerOf(member, application), member.name), application);
}

/** Z3's `((_ update-field f) record value)`. `members` are selectors. */
export function updateField(members: readonly MemberEntry[], application: Application): Term {
  const { args, written, whole, name } = application;
  const member = memberFor(members, application);
  const sort = ownerOf(member, application);
  if (args.length !== 2 || args[0].sort !== sort) {
    const message = `${name} takes ${describe(sort)} and a new value for its field.`;
    fail(whole, "arity", message, `Write ((_ ${name} ${member.name}) RECORD VALUE).`);
  }
  const [record, value] = args;
  const owners = constructorsOf(sort).filter(({ fields }) => fields.some((field) => field.name === member.name));
  const parts = owners[0].fields.map((field) =>
    field.name === member.name
      ? expectSort(value, field.sort, written[1])
      : apply(selectorOf(sort, field.name), [record]),
  );
  const updated = apply(constructorOf(sort, owners[0].name), parts);
  if (constructorsOf(sort).length === 1) return updated;
  return app("ite", apply(testerOf(sort, owners[0].name), [record]), updated, record);
}

/** The name in `(_ is NAME)` or `(_ map NAME)`, where Z3 also writes `(NAME (SORT*) SORT)`. */
export function withoutRank(index: SExpr): SExpr {
  return index.kind === "list" && index.items.length === 3 && index.items[1].kind === "list" ? index.items[0] : index;
}

function memberFor(members: readonly MemberEntry[], { args }: Application): MemberEntry {
  return members.find(({ datatype }) => args.length > 0 && isInstance(args[0].sort, datatype)) ?? members[0];
}

/** The sort of the first argument or, if that is wrong, one that serves to say so. */
function ownerOf({ datatype }: MemberEntry, { args }: Application): Sort {
  return args.length > 0 && isInstance(args[0].sort, datatype)
    ? args[0].sort
    : datatypeSort(datatype, datatype.parameters);
}

function isInstance(sort: Sort, datatype: Datatype): boolean {
  return sort.kind === "Datatype" && sort.datatype === datatype;
}

function fieldSorts({ datatype, name }: MemberEntry): Sort[] {
  return datatype.constructors.find((constructor) => constructor.name === name)?.fields.map(({ sort }) => sort) ?? [];
}

function resembles(pattern: Sort, sort: Sort): boolean {
  if (pattern.kind === "Datatype") return isInstance(sort, pattern.datatype);
  return pattern.kind === "Parameter" || pattern.kind === sort.kind || (pattern.kind === "Real" && sort.kind === "Int");
}

function inferInstance(constructor: MemberEntry, args: readonly Term[]): Sort {
  const bindings = new Map<Sort, Sort>();
  const match = (pattern: Sort, sort: Sort | undefined): void => {
    if (!sort || !resembles(pattern, sort)) return;
    if (pattern.kind === "Parameter") bindings.set(pattern, widest(bindings.get(pattern) ?? OPEN, sort));
    sortArguments(pattern).forEach((part, i) => match(part, sortArguments(sort).at(i)));
  };
  fieldSorts(constructor).forEach((pattern, i) => match(pattern, args.at(i)?.sort));
  const { datatype } = constructor;
  return datatypeSort(
    datatype,
    datatype.parameters.map((parameter) => bindings.get(parameter) ?? OPEN),
  );
}
