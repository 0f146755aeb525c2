// JavaScript and TypeScript: each text is an ES module.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type { Text } from "../hosts/protocol.js";
import type { Exports, Interpreter } from "./interpreter.js";
import { CELL, FILES, isLibrary, stripTypes, type Inline } from "./loading.js";
import { outlineOf } from "./outline.js";
import { toWire } from "./values.js";

/** The key of the global through which a module is handed the names from outside it. */
const SCOPE = "smto.scope";

const { cache } = createRequire(import.meta.url);

export const ecmascript: Interpreter = {
  numbers: {},
  toWire,
  outline: async (text) => outlineOf(await sourceOf(text)),
  async run(text, id, scope) {
    for (const path of requiredFiles()) delete cache[path];
    Reflect.set(globalThis, Symbol.for(SCOPE), Object.fromEntries(scope));
    const source = `${await sourceOf(text)}\n;${importOf(scope, id)}`;
    const inline: Inline = { url: `${pathToFileURL(text.path).href}?cell=${id}`, source };
    const exports = exportsOf(await import(CELL + JSON.stringify(inline)));
    const imported: string[] = (await import(FILES + id)).default;
    const functions = [...exports.keys()].filter((name) => typeof exports.get(name) === "function");
    return { exports, functions, files: [...new Set([...imported, ...requiredFiles()])] };
  },
};

async function sourceOf({ language, text }: Text): Promise<string> {
  return language === "ts" ? stripTypes(text) : text;
}

function requiredFiles(): string[] {
  return Object.keys(cache).filter((path) => !isLibrary(path));
}

/** Imports are hoisted, so this can follow the user's text and leave its lines alone. */
function importOf(scope: Exports, id: number): string {
  if (scope.size === 0) return "";
  const names = [...scope.keys()].join();
  const source = `export const {${names}} = globalThis[Symbol.for("${SCOPE}")]; // ${id}`;
  return `import {${names}} from "data:text/javascript,${encodeURIComponent(source)}";`;
}

/** A default export counts under its function's name, or member by member if it is an object. */
function exportsOf({ default: main, ...named }: Record<string, unknown>): Exports {
  const members = typeof main === "function" ? { [main.name]: main } : typeof main === "object" ? main : {};
  return new Map(Object.entries({ ...members, ...named }));
}
