// Blocks as HTML that keeps its looks in an untrusted notebook: no style sheet, script, inline SVG or theme variable.
// Text takes the page's own colour, and fills are translucent, so one form suits light and dark themes.
import type { Figure } from "../plot/drawing.js";
import { toSvg } from "../plot/svg.js";
import { plain, type Block, type Inline, type Row, type Styled, type Table, type Tone } from "./blocks.js";
import { element, escape } from "./markup.js";

const TONES: Record<Tone, string> = { good: "#1f883d", bad: "#cf3f4a", warning: "#a86a00", info: "#3574d4" };
const RULE = "1px solid #8884";
const BARE = "background-color:transparent;padding:0";
const BOX = "background-color:#8888881a;border-radius:6px";
/** Code of up to this many characters is never wrapped. */
const SHORT = 26;
/** In characters: the width of an output in a window of 1,250 pixels, and what a column that wraps is reckoned at. */
const PAGE = 98;
const WRAPPED = 48;
const NARROW = 16;
const LEAST_COLUMNS = 3;
/** A word this long, such as a vast number, is broken anywhere. */
const UNBROKEN = /\S{33}/;
const CELL = "text-align:left;vertical-align:baseline";
const TITLE = "opacity:0.68;font-size:12px";

const STYLES: Record<Styled["style"], readonly [tag: string, style?: string]> = {
  code: ["code", BARE],
  strong: ["b"],
  muted: ["span", "opacity:0.68"],
  changed: ["b", "background-color:#e8a31740;border-radius:3px"],
  good: ["span", "color:#2b9a4a"],
  bad: ["span", "color:#e0525c"],
  keyword: ["span", "color:#9a6ae0"],
  literal: ["span", "color:#2f8fbf"],
};

export function toHtml(blocks: readonly Block[]): string {
  // The classes keep MathJax from reading a `$` in a symbol or a message as mathematics.
  return element("div", { class: "smto tex2jax_ignore mathjax_ignore", style: "line-height:1.45" }, blocksHtml(blocks));
}

function styled(tag: string, style: string | undefined, ...content: string[]): string {
  return element(tag, { style }, ...content);
}

function inlineHtml(inline: Inline): string {
  if (typeof inline === "string") return escape(inline);
  if (!("style" in inline)) return inline.map(inlineHtml).join("");
  const [tag, style] = STYLES[inline.style];
  const isWhole = inline.style === "code" && plain(inline).length <= SHORT;
  return styled(tag, isWhole ? `${style};white-space:pre` : style, inlineHtml(inline.content));
}

function blocksHtml(blocks: readonly Block[]): string {
  return blocks.map((block) => styled("div", "margin:5px 0;overflow-x:auto", blockHtml(block))).join("");
}

function blockHtml(block: Block): string {
  switch (block.kind) {
    case "verdict": {
      const pill = `background-color:${TONES[block.tone]};color:#fff;border-radius:12px;padding:2px 12px`;
      const gloss = block.gloss ? styled("span", "opacity:0.68", inlineHtml(block.gloss)) : "";
      return `${styled("b", `display:inline-block;${pill};margin-right:6px`, escape(block.word))} ${gloss}`;
    }
    case "paragraph":
      return inlineHtml(block.content);
    case "note": {
      const colour = TONES[block.tone];
      const style = `border-left:3px solid ${colour};background-color:${colour}1c;padding:4px 10px`;
      return styled("div", `${style};white-space:pre-wrap`, inlineHtml(block.content));
    }
    case "listings":
      return sideBySide(block.listings.map(listingHtml));
    case "table":
      return tableHtml(block);
    case "panel":
      return sideBySide([styled("div", `${BOX};padding:6px 4px 6px 12px`, ...block.blocks.map(blockHtml))]);
    case "section": {
      const summary = styled("summary", "cursor:pointer;font-size:13px", inlineHtml(block.title));
      const body = styled("div", "margin-left:14px", blocksHtml(block.blocks));
      return element("details", { open: block.open ? "open" : undefined }, summary, body);
    }
    case "figure":
      return figureHtml(block.figure);
    case "bars":
      return grid(block.bars.map(barHtml));
  }
}

function sideBySide(parts: readonly string[]): string {
  const items = parts.map((part) => styled("div", "margin:2px 10px 2px 0;max-width:100%", part));
  return styled("div", "display:flex;flex-wrap:wrap", ...items);
}

function listingHtml(listing: Inline): string {
  return styled("pre", `${BOX};padding:8px 12px;margin:0;white-space:pre-wrap`, inlineHtml(listing));
}

function grid(rows: readonly string[]): string {
  return styled("table", "border-collapse:collapse;table-layout:auto;margin:0", ...rows);
}

function line(style: string, cells: readonly string[]): string {
  return styled("tr", `background:transparent${style}`, ...cells);
}

function tableHtml(table: Table): string {
  const { head, rows } = table;
  const columns = columnsThatFit(table);
  const cellStyle = `${CELL};padding:${head ? "4px 16px 4px 0" : "2px 10px 2px 0"}`;
  const rule = head ? `;border-top:${RULE}` : "";
  const linesOf = (row: Row): string[] => {
    if ("gap" in row) {
      const attributes = { colspan: head ? columns : 3, style: `${cellStyle};opacity:0.68` };
      return [line(rule, [element("td", attributes, escape(`⋮ ${row.gap}`))])];
    }
    const cells = row.cells.slice(0, columns).map((lines) => cellHtml(lines, cellStyle));
    return [line(rule, cells), ...overflowHtml(row.cells, head ?? [], columns)];
  };
  const titles = head
    ?.slice(0, columns)
    .map((title) => styled("th", `${cellStyle};${TITLE};white-space:nowrap`, escape(title)));
  return grid([titles ? line("", titles) : "", ...rows.flatMap(linesOf)]);
}

/** A table that scrolls sideways hides the ends of its formulas, so the columns that would not fit go under each row. */
function columnsThatFit({ head, paired, rows }: Table): number {
  if (!head) return Infinity;
  const widths = head.map((title, column) => {
    const lines = rows.flatMap((row) => ("cells" in row ? row.cells[column] : []));
    return (
      Math.min(
        WRAPPED,
        lines.reduce((most: number, text) => Math.max(most, plain(text).length), title.length),
      ) + 2
    );
  });
  let used = 0;
  const first = widths.findIndex((width, column) => (used += width) > PAGE && column >= LEAST_COLUMNS);
  // For the sake of a narrow last column, a wide one wraps further.
  const isSqueezed = first === head.length - 1 && used - PAGE <= Math.min(NARROW, Math.max(...widths) - 2 - SHORT);
  if (first < 0 || (isSqueezed && widths[first] <= NARROW)) return head.length;
  return head[first] === paired && first > LEAST_COLUMNS ? first - 1 : first;
}

/** The cells past `columns`, each after its title, as one more line of the table. */
function overflowHtml(cells: readonly (readonly Inline[])[], head: readonly string[], columns: number): string[] {
  const fields = cells.flatMap((lines, column) => {
    if (column < columns || lines.length === 0) return [];
    const title = styled("b", `${TITLE};white-space:nowrap;margin-right:8px`, escape(head[column]));
    const body = styled("div", undefined, lines.map(inlineHtml).join("<br>"));
    return [styled("div", "display:flex;align-items:baseline;margin-right:24px", title, body)];
  });
  if (fields.length === 0) return [];
  const all = styled("div", "display:flex;flex-wrap:wrap", ...fields);
  return [
    line("", [element("td", {}), element("td", { colspan: columns - 1, style: `${CELL};padding:0 0 4px` }, all)]),
  ];
}

/** Long lines get room to wrap in. In a narrow window the table scrolls. */
function cellHtml(lines: readonly Inline[], style: string): string {
  const room = lines.every((line) => plain(line).length <= SHORT) ? "white-space:nowrap" : "min-width:160px";
  const breaks = lines.some((line) => UNBROKEN.test(plain(line))) ? ";word-break:break-all" : "";
  return styled("td", `${style};${room}${breaks}`, lines.map(inlineHtml).join("<br>"));
}

function barHtml({ label, share, text }: { label: string; share: number; text: string }): string {
  const width = Math.max(1, Math.round(240 * share));
  const bar = `display:inline-block;width:${width}px;height:9px;border-radius:2px;background-color:${TONES.info}`;
  const cells = [escape(label), `${styled("span", `${bar};margin-right:4px`)} ${escape(text)}`];
  return line(
    "",
    cells.map((cell) => styled("td", `${CELL};padding:2px 10px 2px 0`, cell)),
  );
}

/** The sanitizer drops inline SVG, but keeps it inside an image. */
function figureHtml(figure: Figure): string {
  const src = `data:image/svg+xml;base64,${base64(toSvg(figure))}`;
  return `<img alt="${escape(figure.description.join(" "))}" src="${src}" style="max-width:100%;margin:0">`;
}

function base64(text: string): string {
  const bytesOf = (run: string): string =>
    Array.from(new TextEncoder().encode(run), (byte) => String.fromCharCode(byte)).join("");
  return btoa(text.replace(/\P{ASCII}+/gu, bytesOf));
}
