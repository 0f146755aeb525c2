import type { Load, Outline, Request, Wire } from "../hosts/protocol.js";
import type { Unit } from "./analysis/reach.js";
import type { Numbers } from "./values.js";

export type Exports = Map<string, unknown>;

/** One run of one text. */
export interface Instance extends Unit {
  readonly interpreter: Interpreter;
  exports(): Exports;
}

/** A language that runs in the JavaScript host. */
export interface Interpreter {
  readonly numbers: Numbers;
  outline(request: Request & { kind: "outline" }): Outline;
  /** Fills in `instance`, and yields the user's files that it imported. `scope` holds the names from outside. */
  run(request: Load, instance: Instance, scope: Exports): Promise<string[]>;
  toWire(result: unknown): Wire;
}
