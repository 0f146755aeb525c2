import type { Span } from "../support/diagnostic.js";

/** Every S-expression is its own span. Keep `spanOf(it)` instead if the tree itself is no longer needed. */
export type SExpr = List | Atom;

export interface List extends Span {
  readonly kind: "list";
  readonly items: readonly SExpr[];
}

export interface Atom extends Span {
  /** `-3` and `1e5` are symbols, as in SMT-LIB. */
  readonly kind: "symbol" | "keyword" | "numeral" | "decimal" | "hexadecimal" | "binary" | "string";
  /**
   * A symbol without its bars, a keyword with its colon, a number as written (with `#x` or `#b`), or a string's
   * contents with `""` undone and `\u` escapes left alone.
   */
  readonly text: string;
}

export function spanOf({ source, start, end }: Span): Span {
  return { source, start, end };
}

/** The text as it was written. */
export function textOf({ source, start, end }: Span): string {
  return source.text.slice(start, end);
}

export function isSymbol(sexpr: SExpr | undefined, name: string): boolean {
  return sexpr?.kind === "symbol" && sexpr.text === name;
}

/** The symbol that a list starts with, if it is a list and does. */
export function headOf(sexpr: SExpr | undefined): string | undefined {
  const head = sexpr?.kind === "list" ? sexpr.items[0] : undefined;
  return head?.kind === "symbol" ? head.text : undefined;
}

/** The atoms as they were written, on one line, with single spaces and no comments. */
export function printSExpr(root: SExpr): string {
  let text = "";
  let opening = true;
  const pending: (SExpr | ")")[] = [root];
  for (let next = pending.pop(); next; next = pending.pop()) {
    text += next === ")" ? next : (opening ? "" : " ") + (next.kind === "list" ? "(" : textOf(next));
    opening = next !== ")" && next.kind === "list";
    if (next === ")" || next.kind !== "list") continue;
    pending.push(")");
    for (let i = next.items.length - 1; i >= 0; i--) pending.push(next.items[i]);
  }
  return text;
}

/** The start of a span's text, short enough for a message. */
export function excerpt({ source, start, end }: Span): string {
  const text = source.text.slice(start, Math.min(end, start + 400)).replace(/\s+/g, " ");
  return text.length > 48 ? `${[...text].slice(0, 44).join("")} ...` : text;
}
