// Values as JavaScript code sees them.
import { inspect } from "node:util";
import { floatWire, integerWire } from "../hosts/numbers.js";
import type { Wire } from "../hosts/protocol.js";

/** How code wants its numbers. */
export interface Numbers {
  /** A safe integer is a number, not a bigint. */
  readonly small?: boolean;
  /** A Real is a `{ numerator, denominator }` of bigints, not a number. */
  readonly exact?: boolean;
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
  return "smt" in wire ? functions.callable(wire.smt, wire.term as string, numbers) : wire;
}

export function toWire(value: unknown): Wire {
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
  if (Array.isArray(value)) return Array.from(value, toWire);
  const { smt, numerator, denominator } = Object(value) as Record<string, unknown>;
  if (typeof smt === "string") return { smt };
  if (isInteger(numerator) && isInteger(denominator)) return { fraction: [`${numerator}`, `${denominator}`] };
  return { other: inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 10, maxStringLength: 100 }) };
}

function isInteger(value: unknown): boolean {
  return typeof value === "bigint" || Number.isSafeInteger(value);
}
