// A value that code binds to a name has no declared sort, so it gets the one that its form suggests.
import type { Scope } from "../../../language/scope.js";
import { readTerm } from "../../../language/terms/terms.js";
import { Diagnostic } from "../../../support/diagnostic.js";
import { arraySort, bitVec, Bool, datatypeSort, Int, Real, seqSort, Str, type Sort } from "../../../terms/sort.js";
import { valueTerm, type Term } from "../../../terms/term.js";
import { formsOf } from "../../text.js";
import type { Wire } from "../hosts/protocol.js";
import { Fault } from "../runner.js";
import { fromWire } from "./marshal.js";
import { isList, show } from "./wire.js";

/** `wanted` is the sort that the name already has, if it has one. */
export function constantOf(name: string, wire: Wire, scope: Scope, wanted?: Sort): Term {
  try {
    if (typeof wire === "object" && wire && "smt" in wire) return readTerm(formsOf(wire.smt).forms[0], scope);
    const sort = wanted ?? sortOf(wire, scope);
    if (sort) return valueTerm(fromWire(wire, sort, "is"), sort);
    const hint = "Numbers, Booleans and strings will do, and lists, sets, mappings and declared records of those.";
    throw new Fault("bad-value", `is ${show(wire)}, which has no sort`, { hint });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new Diagnostic("bad-value", `The value of ${name} ${error.message}.`, error.details);
  }
}

function sortOf(wire: Wire, scope: Scope): Sort | undefined {
  const common = (items: readonly Wire[], wrap: (sort: Sort) => Sort | undefined): Sort | undefined => {
    const sorts = items.map((item) => sortOf(item, scope));
    const sort = sorts.length === 0 ? Int : sorts.includes(Real) ? Real : sorts[0];
    return sort && wrap(sort);
  };
  if (wire === null) return undefined;
  if (typeof wire !== "object") return typeof wire === "boolean" ? Bool : typeof wire === "string" ? Str : Int;
  if (isList(wire)) return common(wire, seqSort);
  if ("integer" in wire) return wire.width ? bitVec(wire.width) : Int;
  if ("float" in wire || "fraction" in wire) return Real;
  if ("set" in wire) return common(wire.set, (index) => arraySort(index, Bool));
  if ("entries" in wire) {
    const [keys, values] = [0, 1].map((side) => wire.entries.map((entry) => entry[side]));
    return common(keys, (index) => common(values, (element) => arraySort(index, element)));
  }
  const entry = "record" in wire ? scope.symbol(wire.record) : undefined;
  return entry?.kind === "constructor" && entry.datatype.parameters.length === 0
    ? datatypeSort(entry.datatype)
    : undefined;
}
