import type { Source, Span } from "../../../support/diagnostic.js";
import { abridge } from "../../describe.js";
import { Fault } from "../runner.js";
import type { Thrown } from "./protocol.js";

/** `source` is the text that its place is in. */
export function faultOfThrown({ message, trace, hint, place }: Thrown, verb: string, source?: Source): Fault {
  const span = place && source && spanAt(source, place.line, place.column);
  return new Fault("oracle-failed", `${verb} ${abridge(message, 1000)}`, { hint, detail: trace, span });
}

/** The word at this column, or without one the whole line. */
function spanAt(source: Source, line: number, column?: number): Span | undefined {
  const found = [...source.text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)][line - 1];
  if (!found) return undefined;
  const from = Math.min((column ?? 1) - 1, found[1].length);
  const word = (column ? /[\w$]+|\S/ : /\S(.*\S)?/).exec(found[1].slice(from));
  const start = found.index + from + (word?.index ?? 0);
  return { source, start, end: start + (word?.[0].length ?? 0) };
}
