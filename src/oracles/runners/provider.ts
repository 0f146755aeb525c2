// What stands behind a name in a declaration, and how its replies are read.
import type { Implementation } from "../../language/commands/actions.js";
import type { SynthFun } from "../../terms/grammar.js";
import { printSort } from "../../terms/printing/print.js";
import { Bool, signatureOf, type Sort } from "../../terms/sort.js";
import type { Value } from "../../terms/term.js";
import type { Basis } from "../assumptions/basis.js";
import { Fault, type Runner } from "./runner.js";

/** A function from a module, an executable or a built-in. */
export interface Provider {
  /** What a file of saved assumptions knows it by. */
  readonly fingerprint: string;
  readonly basis: Basis;
  /** Whether `basis` still describes it. */
  isIntact?(): boolean;
  runner<T>(shape: Shape<T>): Runner<T>;
}

/** The calls that one declaration makes. */
export interface Shape<T> {
  readonly inputs: readonly Sort[];
  /** The sorts of one response. */
  readonly outputs: readonly Sort[];
  /** The function to synthesize whose name and parameters a function-sorted input goes by. */
  candidate(position: number, definition: Value): SynthFun | undefined;
  /** Throws a Fault if the reply does not fit. */
  read(reply: Reply): T;
}

/** The values that one call gave, before their sorts are known. */
export interface Reply {
  readonly size: number;
  /** The size of each response, if the reply sets responses apart. */
  readonly groups?: readonly number[];
  /** A function's answer may be followed by anything. */
  readonly open?: boolean;
  /** Throws a Fault if the value is not of this sort. */
  value(index: number, sort: Sort): Value;
  /** Reads on from the call: "returned 3". */
  describe(): string;
}

export function wrongSort(said: string, sort: Sort, hint?: string): Fault {
  return new Fault("oracle-sort", `${said}, which is not a value of sort ${printSort(sort)}`, { hint });
}

/** The answer of an oracle function. */
export function readAnswer(reply: Reply, inputs: readonly Sort[], result: Sort, { protocol }: Implementation): Value {
  if (protocol && reply.size > 1) {
    const outputs = [Bool, ...signatureOf(inputs[0]).parameters];
    return !readResponses(reply, outputs).some(([refuted]) => refuted);
  }
  if (reply.size === 1 || (reply.size > 1 && reply.open)) return reply.value(0, result);
  throw wrongSort(reply.describe(), result);
}

/** The responses of a free interface, one row of outputs each. */
export function readResponses(reply: Reply, outputs: readonly Sort[], implementation?: Implementation): Value[][] {
  const width = outputs.length;
  if (width === 0) return [[]];
  if (implementation?.protocol && reply.size === 1) {
    reply.value(0, Bool);
    return [];
  }
  if (reply.size % width !== 0 || reply.groups?.some((size) => size !== width)) {
    const wanted = `${width === 1 ? "1 value" : `${width} values`}: ${outputs.map(printSort).join(", ")}`;
    throw new Fault("oracle-sort", `${reply.describe()}, but each response must have ${wanted}`);
  }
  return Array.from({ length: reply.size / width }, (_, row) =>
    outputs.map((sort, column) => reply.value(row * width + column, sort)),
  );
}
