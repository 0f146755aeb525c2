import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { asObject, isObject, type JsonObject } from "../protocol/json.js";
import { kernelName } from "../setup/kernelspec.js";

/** A notebook in format 4. Fields that we do not know are kept as they are. */
export type Notebook = JsonObject & { readonly cells: readonly Cell[] };
export type Cell = JsonObject & { readonly source: string | readonly string[] };

export function readBytes(path: string): Buffer {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw refusal(code === "ENOENT" ? "there is no such file" : code === "EISDIR" ? "it is a folder" : message);
  }
}

export function parseNotebook(bytes: Uint8Array): Notebook {
  const json = parseJson(bytes);
  if (!isObject(json) || json.nbformat === undefined) throw refusal("it is not a Jupyter notebook");
  if (json.nbformat !== 4) {
    const hint = "Convert it with `jupyter nbconvert --to notebook`.";
    throw refusal(`it is in notebook format ${JSON.stringify(json.nbformat)}, not 4`, hint);
  }
  if (!Array.isArray(json.cells)) throw refusal("it has no list of cells");
  const broken = json.cells.findIndex((cell) => !isCell(cell));
  if (broken >= 0) throw refusal(`cell ${broken + 1} lacks a known cell_type or a source`);
  const kernel = asObject(asObject(json.metadata).kernelspec).name;
  if (kernel && String(kernel).toLowerCase() !== kernelName) {
    throw refusal(`it is for the kernel ${JSON.stringify(kernel)}`, "Choose the SMTO kernel in Jupyter, and save it.");
  }
  return json as Notebook;
}

function isCell(cell: unknown): boolean {
  const { cell_type, source } = asObject(cell);
  const isText = [source].flat().every((line) => typeof line === "string");
  return ["code", "markdown", "raw"].includes(String(cell_type)) && isText;
}

/** JSON starts with an ASCII character, so two bytes tell UTF-16 from UTF-8, with or without a byte-order mark. */
function parseJson(bytes: Uint8Array): unknown {
  const [first, second] = bytes;
  const encoding = first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
  try {
    return JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch (error) {
    if (error instanceof SyntaxError) throw refusal(`it is not JSON (${error.message})`);
    throw refusal(`it is not valid ${encoding.toUpperCase()}`, "Save it as UTF-8.");
  }
}

function refusal(why: string, hint?: string): Diagnostic {
  return new Diagnostic("bad-notebook", why, { hint });
}

export function sourceOf(cell: Cell): string {
  return [cell.source].flat().join("");
}

export function hasTag(cell: Cell, tag: string): boolean {
  return [asObject(cell.metadata).tags].flat().includes(tag);
}

/** Writes in Jupyter's own layout, so that diffs stay small, and atomically, so that no reader sees half a file. */
export function writeNotebook(path: string, notebook: Notebook): void {
  const exists = fs.existsSync(path);
  const target = exists ? fs.realpathSync(path) : path;
  const draft = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  fs.mkdirSync(dirname(target), { recursive: true });
  try {
    fs.writeFileSync(draft, `${JSON.stringify(notebook, sortedKeys, 1)}\n`, { flush: true });
    if (exists) fs.chmodSync(draft, fs.statSync(target).mode);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function sortedKeys(_key: string, value: unknown): unknown {
  return isObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
}
