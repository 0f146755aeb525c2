// The JavaScript host's module hooks. They run on a thread of their own, which also keeps watch over the process.
import { readFile } from "node:fs/promises";
import type { InitializeHook, LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { writeAll } from "../../../support/process/blocking.js";
import { killGroup } from "../../../support/process/group.js";
import { CELL, cellOf, FILES, isLibrary, stripTypes, type Inline } from "./loading.js";

const POLL = 50;

/** What the runtime itself takes, in megabytes. */
const OVERHEAD = 128;

const sources = new Map<string, string>();
const files = new Map<string, Set<string>>();

/** The main thread may be spinning in users' code, and the heap's limit does not cover buffers. */
export const initialize: InitializeHook<{ parent: number }> = ({ parent }) => {
  const limit = (Number(process.env.SMTO_ORACLE_MEMORY) + OVERHEAD) * 2 ** 20;
  setInterval(() => {
    const exhausted = process.memoryUsage.rss() > limit;
    if (exhausted) writeAll(2, "out of memory\n");
    if (exhausted || process.ppid !== parent) killGroup(process.pid);
  }, POLL);
};

export const resolve: ResolveHook = async (specifier, context, next) => {
  if (specifier.startsWith(CELL)) {
    const { url, source } = JSON.parse(specifier.slice(CELL.length)) as Inline;
    sources.set(url, source);
    return { url, shortCircuit: true };
  }
  if (specifier.startsWith(FILES)) {
    const list = JSON.stringify([...(files.get(specifier.slice(FILES.length)) ?? [])]);
    return { url: `data:text/javascript,export default ${encodeURIComponent(list)}`, shortCircuit: true };
  }
  const cell = cellOf(context.parentURL);
  if (cell === undefined) return next(specifier, context);
  const resolved = await resolveForUser(specifier, context, next);
  if (!resolved.url.startsWith("file:") || isLibrary(resolved.url)) return resolved;
  // Each run of a cell gets its own copy of the user's files, and so sees their edits.
  const url = new URL(resolved.url);
  url.searchParams.set("for", cell);
  files.set(cell, (files.get(cell) ?? new Set<string>()).add(fileURLToPath(url)));
  return { ...resolved, url: url.href };
};

/** A package that the user's folder lacks may be one of ours, such as mathjs. */
const resolveForUser: ResolveHook = async (specifier, context, next) => {
  try {
    return await next(specifier, context);
  } catch (error) {
    if (specifier.startsWith(".")) throw error;
    return Promise.resolve(next(specifier, { ...context, parentURL: import.meta.url })).catch(() => {
      throw error;
    });
  }
};

export const load: LoadHook = async (url, context, next) => {
  const isTyped = url.startsWith("file:") && /\.m?ts$/.test(new URL(url).pathname);
  const source = sources.get(url) ?? (isTyped ? await stripTypes(await readFile(new URL(url), "utf8")) : undefined);
  sources.delete(url);
  return source === undefined ? next(url, context) : { format: "module", source, shortCircuit: true };
};
