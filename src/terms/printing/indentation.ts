// Breaks SMT-LIB text into indented lines.
import type { Term } from "../term.js";
import { printTerm } from "./print.js";

const TOKEN = /"(?:[^"]|"")*"|\|[^|]*\||[()]|[^\s()"|]+/g;

/** How many arguments stay on the line of these heads. */
const HEADERS = new Map(
  Object.entries({ "define-fun": 3, "define-fun-rec": 3, ite: 1, let: 1, forall: 1, exists: 1, lambda: 1 }),
);

interface Open {
  readonly indent: number;
  /** How many elements share the first line. */
  readonly inline: number;
  readonly head: string;
  written: number;
}

/** For each "(", the position of its ")". */
function partners(tokens: readonly string[]): number[] {
  const closing: number[] = [];
  const open: number[] = [];
  tokens.forEach((token, i) => {
    if (token === "(") open.push(i);
    else if (token === ")") closing[open.pop() ?? i] = i;
  });
  return closing;
}

/** A term, or SMT-LIB text with no comments, laid out so that its lines keep within `width` where they can. */
export function printIndented(source: Term | string, width = 80): string {
  const tokens = (typeof source === "string" ? source : printTerm(source)).match(TOKEN) ?? [];
  const closing = partners(tokens);
  const offsets = [0];
  tokens.forEach((token, i) =>
    offsets.push(offsets[i] + token.length + Number(token !== "(" && tokens[i + 1] !== ")")),
  );
  const lines = [""];
  const stack: Open[] = [];
  let flatUntil = -1;

  tokens.forEach((token, i) => {
    const parent = stack.at(-1);
    const flat = i <= flatUntil;
    if (token !== ")" && i > 0) {
      if (flat || (parent && parent.written < parent.inline))
        lines[lines.length - 1] += tokens[i - 1] === "(" ? "" : " ";
      else lines.push(" ".repeat(parent?.indent ?? 0));
      if (parent && !flat) parent.written++;
    }
    const column = lines[lines.length - 1].length;
    lines[lines.length - 1] += token;
    if (flat) return;
    if (token === ")") stack.pop();
    if (token !== "(") return;
    const end = closing[i] ?? tokens.length - 1;
    const head = tokens[i + 1];
    if (column + offsets[end + 1] - offsets[i] - 1 <= width) flatUntil = end;
    else
      stack.push({
        head,
        indent: indentOf(head, column, parent, width),
        inline: 1 + (HEADERS.get(head) ?? 0),
        written: 0,
      });
  });
  return lines.join("\n");
}

/** A chain of `ite`s or `let`s stays in one column, and nothing is pushed past the middle of the page. */
function indentOf(head: string, column: number, parent: Open | undefined, width: number): number {
  const last = parent?.head === head && parent.written === (head === "ite" ? 4 : head === "let" ? 3 : -1);
  return last ? parent.indent : Math.min(column + 2, width >> 1);
}
