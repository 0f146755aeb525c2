import type { Fault } from "../session/outputs.js";
import { positionOf, type Span } from "../support/diagnostic.js";

/** How many UTF-16 units of a long line are shown on each side of the place at fault. */
const CONTEXT = 60;

/** One line: "FILE:LINE:COLUMN: message". */
export function faultHeadline({ span, message }: Fault): string {
  if (!span) return message;
  const { line, column } = positionOf(span);
  return `${span.source.name}:${line}:${column}: ${message}`;
}

/** The headline, the source line with an underline, another program's own words, and the hint. */
export function formatFault(fault: Fault): string {
  const lines = [faultHeadline(fault)];
  if (fault.span) lines.push(...underline(fault.span));
  if (fault.detail) lines.push(fault.detail.trimEnd().replace(/^/gm, "  "));
  if (fault.hint) lines.push(`hint: ${fault.hint}`);
  return lines.join("\n");
}

function underline(span: Span): string[] {
  const { text } = span.source;
  const before = lastLine(text.slice(Math.max(0, span.start - CONTEXT - 1), span.start));
  const marked = firstLine(text.slice(span.start, Math.min(span.end, span.start + CONTEXT)));
  const after = firstLine(text.slice(span.start + marked.length, span.start + marked.length + CONTEXT + 1));
  const left = visible(before.length > CONTEXT ? `…${before.slice(1)}` : before);
  const right = visible(after.length > CONTEXT ? `${after.slice(0, -1)}…` : after);
  const number = String(positionOf(span).line);
  const carets = "^".repeat(Math.max(1, widthOf(visible(marked))));
  return [
    `  ${number} | ${left}${visible(marked)}${right}`.trimEnd(),
    `  ${" ".repeat(number.length)} | ${" ".repeat(widthOf(left))}${carets}`,
  ];
}

function firstLine(text: string): string {
  return text.split(/[\r\n]/, 1)[0];
}

function lastLine(text: string): string {
  return text.slice(Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1);
}

/** Keeps control characters in the source from acting on a terminal. */
function visible(text: string): string {
  return text.replaceAll("\t", "  ").replace(/[\p{Cc}\p{Cs}]/gu, "\ufffd");
}

/** The columns that a text takes in a fixed-width font: none for a combining mark, two for an ideograph or emoji. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu);
  return [...text.replace(/\p{Mark}/gu, "")].length + (wide?.length ?? 0);
}
