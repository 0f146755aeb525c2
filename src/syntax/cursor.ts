import { tokenize } from "./scanner.js";

/** What surrounds a position in text that may be unfinished or wrong. */
export interface Cursor {
  /** The word or quoted symbol that touches the position, without bars; empty if none does. */
  readonly word: string;
  readonly start: number;
  readonly end: number;
  /** The position is inside a string or a comment. */
  readonly inText: boolean;
  /** The lists that are open there, outermost first. */
  readonly lists: readonly OpenList[];
}

export interface OpenList {
  /** The items before the one at the position: a word's text, or "()" for any list. */
  readonly before: string[];
}

/** `offset` counts UTF-16 units. */
export function cursorAt(text: string, offset: number): Cursor {
  const lists: OpenList[] = [];
  const between = { word: "", start: offset, end: offset, inText: false, lists };
  for (const { kind, start, end } of tokenize(text)) {
    const isName = kind === "word" || kind === "quoted" || (kind === "unterminated" && text[start] === "|");
    if (start > offset || (start === offset && !isName)) break;
    const written = text.slice(start, end);
    if (isName && offset <= end) return { ...between, word: written.replaceAll("|", ""), start, end };
    const runsOn = kind === "comment" || kind === "unterminated";
    if (offset < end || (runsOn && offset === end)) return { ...between, inText: true };
    if (kind === "open") lists.push({ before: [] });
    else if (kind === "close") lists.pop();
    if (kind !== "open" && kind !== "comment") lists.at(-1)?.before.push(kind === "close" ? "()" : written);
  }
  return between;
}
