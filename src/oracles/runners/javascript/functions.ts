import { deserialize } from "node:v8";
import { decode } from "../../../terms/codec.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import { unlambda, type Term } from "../../../terms/term.js";
import type { Wire } from "../hosts/protocol.js";
import * as marshal from "../values/marshal.js";

/** A function-sorted value that users' code can call, with its text in `smt`. */
export function callable(
  { smt, term, native }: Extract<Wire, { smt: string }>,
  toWire: (value: unknown) => Wire,
  fromWire: (wire: Wire) => unknown,
): (...args: unknown[]) => unknown {
  const { variables, body } = unlambda(decode<Term>(deserialize(Buffer.from(term as string, "base64"))));
  let compiled: Compiled | undefined;
  const apply = (...args: unknown[]): unknown => {
    // Further arguments are ignored, as is usual, so that `list.map(f)` works.
    if (args.length < variables.length) throw new TypeError(`the function has ${variables.length} parameters`);
    const inputs = variables.map(({ sort }, i) => marshal.fromWire(toWire(args[i]), sort, "the function was given"));
    const value = (compiled ??= compile(body, variables))(inputs);
    if (value === undefined) throw new RangeError(`the function has no definite value at ${args.join(", ")}`);
    return fromWire(marshal.toWire(value, () => ({}), native));
  };
  return Object.assign(apply, { smt });
}
