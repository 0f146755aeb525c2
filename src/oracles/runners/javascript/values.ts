// Values as JavaScript code sees them.
import { inspect, types } from "node:util";
import type { Wire } from "../hosts/protocol.js";
import { floatWire, integerWire } from "../values/numbers.js";

/** How code wants its numbers. */
export interface Numbers {
  /** A safe integer is a number, not a bigint. */
  readonly small?: boolean;
  /** A Real is a `{ numerator, denominator }` of bigints, not a number. */
  readonly exact?: boolean;
}

const BITS = Symbol.for("smto.bits");
/** Deeper than this, a value is taken to contain itself. */
const MOST_DEPTH = 1000;

/** An array: a Map whose `get` gives `default` where it has no entry. */
class TotalMap extends Map<unknown, unknown> {
  default: unknown;

  override get(key: unknown): unknown {
    return this.has(key) ? super.get(key) : this.default;
  }
}

/** A set that holds everything but `missing`. */
class Complement {
  constructor(readonly missing: Set<unknown>) {}

  has(element: unknown): boolean {
    return !this.missing.has(element);
  }
}

let functions: typeof import("./functions.js");

/** Must come before `fromWire`. Only a function needs the evaluator, which takes a while to load. */
export async function prepare(wires: readonly Wire[]): Promise<void> {
  if (wires.some((wire) => typeof wire === "object" && wire && "smt" in wire))
    functions = await import("./functions.js");
}

export function fromWire(wire: Wire, numbers: Numbers): unknown {
  if (typeof wire === "number") return numbers.small ? wire : BigInt(wire);
  if (typeof wire !== "object" || wire === null) return wire;
  if ("integer" in wire) return BigInt(wire.integer);
  if ("fraction" in wire && numbers.exact) {
    return { numerator: BigInt(wire.fraction[0]), denominator: BigInt(wire.fraction[1]) };
  }
  if ("float" in wire) return Number(wire.float);
  const part = (it: Wire): unknown => fromWire(it, numbers);
  if ("smt" in wire) return functions.callable(wire, toWire, part);
  if (Array.isArray(wire)) return wire.map(part);
  if ("set" in wire) return wire.complement ? new Complement(new Set(wire.set.map(part))) : new Set(wire.set.map(part));
  if ("record" in wire) {
    const fields = Object.fromEntries(wire.fields.map(([name, value]) => [name, part(value)]));
    return Object.hasOwn(fields, "constructor")
      ? fields
      : Object.defineProperty(fields, "constructor", { value: wire.record });
  }
  const { entries, default: rest = null } = wire as Extract<Wire, { default?: Wire }>;
  return Object.assign(new TotalMap(entries.map(([key, value]) => [part(key), part(value)])), { default: part(rest) });
}

export function toWire(value: unknown): Wire {
  return wireOf(value, 0);
}

function wireOf(value: unknown, depth: number): Wire {
  switch (typeof value) {
    case "boolean":
    case "string":
      return value;
    case "bigint":
      return integerWire(value);
    case "number":
      return Number.isSafeInteger(value) && !Object.is(value, -0) ? value : floatWire(value);
  }
  if (value === null) return null;
  if (depth > MOST_DEPTH) throw new RangeError("the result contains itself, or is nested too deeply");
  const part = (it: unknown): Wire => wireOf(it, depth + 1);
  if (Array.isArray(value) || types.isTypedArray(value)) return Array.from<unknown, Wire>(value, part);
  if (types.isSet(value)) return { set: Array.from(value, part) };
  if (value instanceof Complement) return { set: Array.from(value.missing, part), complement: true };
  const fields = Object(value) as Record<string | symbol, unknown>;
  if (types.isMap(value)) {
    const entries = Array.from(value, ([key, element]) => [part(key), part(element)] as const);
    return { entries, default: fields.default === undefined ? undefined : part(fields.default) };
  }
  const { smt, numerator, denominator, constructor } = fields;
  if (typeof smt === "string") return { smt };
  if (isInteger(numerator) && isInteger(denominator)) return { fraction: [`${numerator}`, `${denominator}`] };
  if (fields[BITS]) return { integer: `${fields.value}`, width: fields[BITS] as number };
  const own = typeof value === "object" ? Object.entries(fields).filter(([name]) => name !== "constructor") : [];
  const name =
    typeof constructor === "string"
      ? constructor
      : constructor === Object
        ? ""
        : ((constructor as { name?: string })?.name ?? "");
  if (own.length > 0 || typeof constructor === "string")
    return { record: name, fields: own.map(([key, it]) => [key, part(it)]) };
  return { other: inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 10, maxStringLength: 100 }) };
}

function isInteger(value: unknown): boolean {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}
