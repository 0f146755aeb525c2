// Blocks as plain text, for consoles, PDF and sites that strip HTML.
import { plain, type Block, type Table } from "./blocks.js";
import { printable } from "./markup.js";

/** A table that would be wider than this is written row by row instead. */
const WIDTH = 120;
const BAR_WIDTH = 30;

export function toText(blocks: readonly Block[]): string {
  const lines = blocks.flatMap(linesOf).map((line) => line.trimEnd());
  return printable(lines.join("\n").replace(/^\n+/, ""));
}

function linesOf(block: Block): string[] {
  switch (block.kind) {
    case "verdict":
      return block.gloss ? [block.word, plain(block.gloss)] : [block.word];
    case "paragraph":
    case "note":
      return plain(block.content).split("\n");
    case "listings":
      return block.listings.flatMap((listing) => plain(listing).split("\n"));
    case "table":
      return tableLines(block);
    case "panel":
      return block.blocks.flatMap(linesOf);
    case "section":
      return ["", plain(block.title), ...block.blocks.flatMap(linesOf).map((line) => `  ${line}`)];
    case "figure":
      return [...block.figure.description];
    case "bars":
      return aligned(
        block.bars.map(({ label, share, text }) => [label, `${"█".repeat(Math.ceil(BAR_WIDTH * share))} ${text}`]),
        "  ",
      );
  }
}

/** A row is its cells' lines, or the text of a gap. */
type TextRow = readonly (readonly string[])[] | string;

function tableLines({ head, rows }: Table): string[] {
  const body = rows.map((row): TextRow =>
    "gap" in row ? `⋮ ${row.gap}` : row.cells.map((lines) => lines.flatMap((line) => plain(line).split("\n"))),
  );
  const lines = aligned([...(head ? [head] : []), ...body.flatMap(sliced)], head ? "  " : " ");
  return head && lines.some((line) => line.length > WIDTH) ? body.flatMap((row) => labelled(row, head)) : lines;
}

/** The lines of a row, each across all of its cells. */
function sliced(row: TextRow): (string[] | string)[] {
  if (typeof row === "string") return [row];
  const height = Math.max(...row.map((lines) => lines.length));
  return Array.from({ length: height }, (_, i) => row.map((lines) => lines[i] ?? ""));
}

function aligned(lines: readonly (readonly string[] | string)[], gutter: string): string[] {
  const widths: number[] = [];
  for (const line of lines) {
    if (typeof line !== "string") line.forEach((text, i) => (widths[i] = Math.max(widths[i] ?? 0, text.length)));
  }
  const pad = (text: string, i: number): string => text.padEnd(widths[i]);
  return lines.map((line) => (typeof line === "string" ? line : line.map(pad).join(gutter).trimEnd()));
}

function labelled(row: TextRow, head: readonly string[]): string[] {
  if (typeof row === "string") return [row];
  const fields = row.flatMap((lines, column) => lines.map((line, i) => [i === 0 ? head[column] : "", line]));
  return aligned(fields, "  ").map((line, i) => (i === 0 ? line.replace(/ +/, " ") : `  ${line}`));
}
