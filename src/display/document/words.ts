// Numbers and lists in sentences.
import { muted, type Inline, type Row } from "./blocks.js";

/** With commas between thousands. `Intl` would do it, at the cost of loading its tables. */
export function grouped(n: number): string {
  return String(n).replace(/\B(?=(\d{3})+$)/g, ",");
}

/** "1 round", "1,200 rounds" */
export function counted(n: number, noun: string): string {
  return `${grouped(n)} ${noun}${n === 1 ? "" : "s"}`;
}

export function duration(milliseconds: number): string {
  if (milliseconds < 0.95) return "under 1 ms";
  if (milliseconds < 999.5) return `${Math.round(milliseconds)} ms`;
  if (milliseconds < 59_950) return `${(milliseconds / 1000).toFixed(1)} s`;
  const seconds = Math.round(milliseconds / 1000);
  return `${Math.floor(seconds / 60)} min ${seconds % 60} s`;
}

export function sentence(text: string): string {
  return /[.!?]$/.test(text) ? text : `${text}.`;
}

/** A line for each of the first items, and one that counts the rest. */
export function firstLines<T>(items: readonly T[], limit: number, show: (item: T) => Inline): Inline[] {
  if (items.length <= limit + 1) return items.map((item) => show(item));
  return [...items.slice(0, limit).map((item) => show(item)), muted(`and ${grouped(items.length - limit)} more`)];
}

/** The same for the rows of a table. */
export function firstRows<T>(items: readonly T[], limit: number, show: (item: T) => Row, total = items.length): Row[] {
  const rows = items.slice(0, limit).map((item) => show(item));
  return total > rows.length ? [...rows, { gap: `${grouped(total - rows.length)} more` }] : rows;
}
