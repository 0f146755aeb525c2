// Sequences, sets, arrays and datatypes as the lists, sets, mappings and records of users' code.
import { LIST } from "../../../language/sorts.js";
import { constructorOf, constructorsOf } from "../../../terms/datatypes.js";
import { operator } from "../../../terms/operators.js";
import { Bool, type Constructor, type Sort, type SortOf } from "../../../terms/sort.js";
import { apply, FALSE, isApply, TRUE, valueTerm, type Apply, type Term } from "../../../terms/term.js";
import { sequenceOf } from "../../../terms/theories/sequences.js";
import { arrayEntries } from "../../../terms/values/equality.js";
import { allValues, defaultTerm, domainSize } from "../../../terms/values/values.js";
import type { Named, Wire } from "../hosts/protocol.js";
import { has, isList } from "./wire.js";

/** A set that lacks only a few elements is listed whole if its sort has no more values than this. */
const LISTED = 4096;

export function isStructure({ kind }: Sort): boolean {
  return kind === "Seq" || kind === "Array" || kind === "Datatype";
}

/** Undefined for what has no native form, such as an array that is given by a formula. */
export function structureWire(value: Term, part: (term: Term) => Wire): Wire | undefined {
  if (value.kind !== "apply") return undefined;
  const { sort } = value;
  if (sort.kind === "Seq") return (isApply(value, "seq.unit") ? [value] : value.args).map(firstArgument).map(part);
  if (sort.kind === "Array") return arrayWire(value, sort, part);
  if (sort.kind !== "Datatype") return undefined;
  if (sort.datatype === LIST) return elementsOfList(value).map(part);
  const { name } = value.operator;
  const fields = constructorsOf(sort).find((constructor) => constructor.name === name)?.fields ?? [];
  return fields.length === 0 ? name : { record: name, fields: fields.map((it, i) => [it.name, part(value.args[i])]) };
}

/** Undefined if the wire has not the shape of the sort. `part` throws if one of its parts has not. */
export function structureOf(wire: Wire, sort: Sort, part: (wire: Wire, sort: Sort) => Term): Term | undefined {
  if (sort.kind === "Seq") {
    const elements = isList(wire) ? wire.map((item) => part(item, sort.element)) : undefined;
    return elements && sequenceOf(elements, sort);
  }
  if (sort.kind === "Array") return arrayOf(wire, sort, part);
  if (sort.kind !== "Datatype") return undefined;
  if (sort.datatype === LIST && isList(wire)) {
    const [nil, insert] = ["nil", "insert"].map((name) => constructorOf(sort, name));
    return wire.reduceRight<Term>((tail, head) => apply(insert, [part(head, sort.args[0]), tail]), apply(nil, []));
  }
  const match = constructorFor(wire, constructorsOf(sort));
  const args = match?.constructor.fields.map((field, i) => part(match.values[i], field.sort));
  return match && args && apply(constructorOf(sort, match.constructor.name), args);
}

function firstArgument(term: Term): Term {
  return (term as Apply).args[0];
}

function elementsOfList(list: Apply): Term[] {
  const elements = [];
  for (let rest = list; rest.args.length === 2; rest = rest.args[1] as Apply) elements.push(rest.args[0]);
  return elements;
}

function arrayWire(array: Term, sort: SortOf<"Array">, part: (term: Term) => Wire): Wire | undefined {
  const { base, entries } = arrayEntries(array);
  if (!isApply(base, "const")) return undefined;
  const [rest] = base.args;
  const stated = [...entries].filter(([, element]) => element !== rest).reverse();
  if (sort.element !== Bool) return { entries: stated.map(([i, it]) => [part(i), part(it)]), default: part(rest) };
  const exceptions = stated.map(([index]) => index);
  if (rest === FALSE) return { set: exceptions.map(part) };
  if (domainSize(sort.index) > LISTED) return { set: exceptions.map(part), complement: true };
  const all = Array.from(allValues(sort.index), (index) => valueTerm(index, sort.index));
  return { set: all.filter((index) => entries.get(index) !== FALSE).map(part) };
}

/** A mapping that states no default has the plainest value of the sort there: zero, false or empty. */
function arrayOf(wire: Wire, sort: SortOf<"Array">, part: (wire: Wire, sort: Sort) => Term): Term | undefined {
  const build = (rest: Term, entries: readonly Term[][]): Term =>
    entries.reduce<Term>(
      (array, entry) => apply(operator("store"), [array, ...entry]),
      apply(operator("const"), [rest], [], sort),
    );
  if (has(wire, "set") && sort.element === Bool) {
    const [rest, mark] = wire.complement ? [TRUE, FALSE] : [FALSE, TRUE];
    const marks = wire.set.map((item) => [part(item, sort.index), mark]);
    return build(rest, marks);
  }
  const entries = has(wire, "entries") ? wire.entries : has(wire, "fields") ? wire.fields : undefined;
  const given = has(wire, "entries") ? wire.default : undefined;
  const rest = given === undefined ? defaultTerm(sort.element) : part(given, sort.element);
  const stores = entries?.map(([index, element]) => [part(index, sort.index), part(element, sort.element)]);
  return stores && build(rest, stores);
}

/** A constructor is told by its name, by the names of its fields, or by being the only one that could be meant. */
function constructorFor(
  wire: Wire,
  all: readonly Constructor[],
): { constructor: Constructor; values: readonly Wire[] } | undefined {
  const only = (fitting: readonly Constructor[]): Constructor | undefined =>
    fitting.length === 1 ? fitting[0] : undefined;
  if (wire === null || typeof wire === "string" || isList(wire)) {
    const values = isList(wire) ? wire : [];
    const fitting = all.filter(
      ({ name, fields }) => fields.length === values.length && (typeof wire !== "string" || name === wire),
    );
    const constructor = only(fitting);
    return constructor && { constructor, values };
  }
  const given = new Map(has(wire, "fields") ? wire.fields : has(wire, "entries") ? (wire.entries as Named<Wire>) : []);
  const fitting = all.filter(
    ({ fields }) => fields.length === given.size && fields.every(({ name }) => given.has(name)),
  );
  const named = has(wire, "record") ? fitting.find(({ name }) => name === wire.record) : undefined;
  const constructor = named ?? (given.size > 0 ? only(fitting) : undefined);
  return constructor && { constructor, values: constructor.fields.map(({ name }) => given.get(name) as Wire) };
}
