// What users' JavaScript throws, told in terms of their cells.
import { inspect } from "node:util";
import type { Thrown } from "../hosts/protocol.js";
import { isLibrary } from "./modules/loading.js";

const HINTS: readonly (readonly [RegExp, string])[] = [
  [
    /Cannot mix BigInt|Cannot convert a BigInt|BigInts have no/,
    "An Int or a bit-vector arrives as a bigint. Write 2n for 2, or convert with Number(n) and BigInt(x).",
  ],
  [/cannot be converted to a BigInt/, "Only a whole number can become a bigint. Round it first, with Math.floor."],
  [/require is not defined/, 'This is an ES module. Write: import name from "package";'],
  [/^ReferenceError: .* is not defined/, "Code sees its own names, and those that the cells above it export."],
];

const OURS = new URL(".", import.meta.url).href;

const IN_CELL = /file:\S*\?cell=(\d+):(\d+):(\d+)/;

/** `names` gives the name of each cell by its id. */
export function thrownOf(error: unknown, names: ReadonlyMap<number, string>): Thrown {
  if (!(error instanceof Error)) return { message: typeof error === "string" ? error : inspect(error) };
  const { loc } = error as { loc?: { line: number; column: number } };
  const message = `${error.name}: ${error.message}`.replace(/\?cell=\d+/g, "");
  if (loc) return { message: message.replace(/ \(\d+:\d+\)$/, ""), place: { line: loc.line, column: loc.column + 1 } };
  const frames = `${error.stack}`.split("\n").filter((line) => /^\s+at /.test(line));
  const shown = frames
    .filter((frame) => /file:|\.cjs:/.test(frame) && !isLibrary(frame) && !frame.includes(OURS))
    .map((frame) => frame.replace(IN_CELL, (_, id, line, column) => `${names.get(Number(id))}:${line}:${column}`));
  const [id, line, column] = IN_CELL.exec(frames.join("\n"))?.slice(1).map(Number) ?? [];
  return {
    message,
    trace: shown.join("\n") || undefined,
    hint: HINTS.find(([pattern]) => pattern.test(message))?.[1],
    place: id === undefined ? undefined : { id, line, column },
  };
}
