// What is to be shown, apart from how. Each output becomes a list of blocks, from which html.ts and text.ts make its two
// forms, so that the plain one is always complete. Strings are text and never markup.
import type { Figure } from "../plot/drawing.js";

export type Inline = string | Styled | readonly Inline[];

export interface Styled {
  /** "changed" marks what differs from the round before. No meaning rests on a style alone. */
  readonly style: "code" | "strong" | "muted" | "changed" | "good" | "bad" | "keyword" | "literal";
  readonly content: Inline;
}

export type Tone = "good" | "bad" | "warning" | "info";

export type Block =
  | { readonly kind: "verdict"; readonly tone: Tone; readonly word: string; readonly gloss?: Inline }
  | { readonly kind: "paragraph"; readonly content: Inline }
  | { readonly kind: "note"; readonly tone: Tone; readonly content: Inline }
  /** Versions of one thing, side by side where they fit. Line breaks count. */
  | { readonly kind: "listings"; readonly listings: readonly Inline[] }
  | Table
  /** Sets the answer itself apart from the account of it. */
  | { readonly kind: "panel"; readonly blocks: readonly Block[] }
  | { readonly kind: "section"; readonly title: Inline; readonly open: boolean; readonly blocks: readonly Block[] }
  /** Outside any section, it becomes a display of its own. */
  | { readonly kind: "figure"; readonly figure: Figure }
  /** `share` is between 0 and 1. */
  | { readonly kind: "bars"; readonly bars: readonly { label: string; share: number; text: string }[] };

/** With no head, it only aligns its rows. */
export interface Table {
  readonly kind: "table";
  readonly head?: readonly string[];
  /** The title of a column that must stay beside the one before it. */
  readonly paired?: string;
  readonly rows: readonly Row[];
}

/** Each cell is a list of lines. A gap stands for rows that are left out. */
export type Row = { readonly cells: readonly (readonly Inline[])[] } | { readonly gap: string };

function styler(style: Styled["style"]): (...content: Inline[]) => Styled {
  return (...content) => ({ style, content });
}

export const code = styler("code");
export const strong = styler("strong");
export const muted = styler("muted");
export const changed = styler("changed");
export const good = styler("good");
export const bad = styler("bad");

export function paragraph(...content: Inline[]): Block {
  return { kind: "paragraph", content };
}

export function note(tone: Tone, ...content: Inline[]): Block {
  return { kind: "note", tone, content };
}

/** Yields nothing if there is nothing to put in it. */
export function section(title: Inline, open: boolean, blocks: readonly Block[]): Block[] {
  return blocks.length === 0 ? [] : [{ kind: "section", title, open, blocks }];
}

export function figures(all: readonly Figure[]): Block[] {
  return all.map((figure) => ({ kind: "figure", figure }));
}

/** A row of one line. */
export function row(...cells: Inline[]): Row {
  return { cells: cells.map((cell) => (plain(cell) === "" ? [] : [cell])) };
}

/** Leaves out the columns that are empty, and yields nothing if there are no rows. */
export function table(rows: readonly Row[], head?: readonly string[], paired?: string): Block[] {
  if (rows.length === 0) return [];
  const isUsed = (_: unknown, column: number): boolean => rows.some((r) => "cells" in r && r.cells[column]?.length);
  const kept = rows.map((r) => ("cells" in r ? { cells: r.cells.filter(isUsed) } : r));
  return [{ kind: "table", head: head?.filter(isUsed), paired, rows: kept }];
}

export function joined(items: readonly Inline[], separator: Inline): Inline {
  return items.flatMap((item, i) => (i === 0 ? [item] : [separator, item]));
}

export function plain(inline: Inline): string {
  if (typeof inline === "string") return inline;
  return "style" in inline ? plain(inline.content) : inline.map(plain).join("");
}
