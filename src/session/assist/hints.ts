// Better advice for a fault, from what the rest of the cell and its front end show.
import type { Fault } from "../outputs.js";
import type { CellRequest } from "../requests.js";

/** Lines that start as no SMT-LIB does, and the magic that each calls for. */
const FOREIGN: readonly (readonly [RegExp, string, string])[] = [
  [
    /^\s*(export\s|(const|let|var)\s+[\w$[{]|(async\s+)?function\b|console\.\w+\(|import\s.*\bfrom\s*["']|\/\/)/m,
    "JavaScript",
    "%%js",
  ],
  [
    /^\s*((async\s+)?def\s+\w+\(|class\s+\w+.*:|import\s+\w|from\s+[\w.]+\s+import\b|(for|while|if|with)\s.*:\s*(\S.*)?$|@[\w.]+|!\w|#\s|[\w.]+\(|[\w.]+(\[.*\])?\s*[-+*]?=\s)/m,
    "Python",
    "%%python",
  ],
];

export function withBetterHint(fault: Fault, text: string, name: string, { hidesDeletions }: CellRequest): Fault {
  const rival =
    fault.code === "redeclared" && hidesDeletions ? /of (In\[\d+\])\.$/.exec(fault.message)?.[1] : undefined;
  if (rival && rival !== name) {
    return {
      ...fault,
      hint: `If you deleted ${rival}, it is still in force, as this editor does not report that. %drop ${rival} retracts it.`,
    };
  }
  if (/^(\s|;.*$)*%%/m.exec(text)?.index === 0 || fault.span?.source.name !== name || fault.code.startsWith("oracle-"))
    return fault;
  const outside = text.startsWith("(") ? text.replace(/^[\s(].*$/gm, "") : text;
  const [, language, magic] = FOREIGN.find(([pattern]) => pattern.test(outside)) ?? [];
  return magic
    ? { ...fault, hint: `This looks like ${language}. To run it, start the cell with a line that says ${magic}.` }
    : fault;
}
