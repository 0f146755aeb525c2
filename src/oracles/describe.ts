// How calls and replies appear in messages.
import { printSymbol, printTerm } from "../terms/printing/print.js";
import type { Sort } from "../terms/sort.js";
import { valueTerm, type Value } from "../terms/term.js";

export function abridge(text: string, length = 200): string {
  return text.length <= length ? text : `${text.slice(0, length)}…`;
}

export function printValue(value: Value, sort: Sort): string {
  return printTerm(valueTerm(value, sort));
}

/** "(isPrime 7)" */
export function describeCall(oracle: string, inputs: readonly Value[], sorts: readonly Sort[]): string {
  const args = inputs.map((input, i) => abridge(printTerm(valueTerm(input, sorts[i]), { share: true })));
  return `(${[printSymbol(oracle), ...args].join(" ")})`;
}
