import type { Outline, Text, Wire } from "../hosts/protocol.js";
import type { Numbers } from "./values.js";

export type Exports = Map<string, unknown>;

/** A language that runs in the JavaScript host. */
export interface Interpreter {
  readonly numbers: Numbers;
  outline(text: Text): Promise<Outline>;
  /** `scope` holds the names that the text takes from outside. */
  run(text: Text, id: number, scope: Exports): Promise<{ exports: Exports; functions: string[]; files: string[] }>;
  toWire(result: unknown): Wire;
}
