// The shapes of a value on the wire.
import { abridge } from "../../describe.js";
import type { Wire } from "../hosts/protocol.js";

const SHOWN_ITEMS = 20;

export function isList(wire: Wire): wire is readonly Wire[] {
  return Array.isArray(wire);
}

export function has<K extends string>(
  wire: Wire,
  key: K,
): wire is Extract<Exclude<Wire, readonly Wire[]>, Record<K, unknown>> {
  return typeof wire === "object" && wire !== null && !isList(wire) && key in wire;
}

/** For messages. */
export function show(wire: Wire): string {
  const some = <T>(items: readonly T[], each: (item: T) => string): string =>
    items.slice(0, SHOWN_ITEMS).map(each).join(", ");
  if (wire === null) return "nothing";
  if (typeof wire !== "object") return abridge(JSON.stringify(wire));
  if (isList(wire)) return abridge(`[${some(wire, show)}]`);
  if ("set" in wire) return abridge(`{${some(wire.set, show)}}`);
  if ("entries" in wire) return abridge(`{${some(wire.entries, ([key, value]) => `${show(key)}: ${show(value)}`)}}`);
  if ("record" in wire)
    return abridge(`${wire.record}{${some(wire.fields, ([name, value]) => `${name}: ${show(value)}`)}}`);
  return abridge("fraction" in wire ? wire.fraction.join("/") : `${Object.values(wire)[0]}`);
}
