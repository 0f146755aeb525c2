// JavaScript and TypeScript: each text is an ES module.
import { pathToFileURL } from "node:url";
import type { Load, Outline } from "../../hosts/protocol.js";
import { outlineOf } from "../analysis/outline.js";
import { reportTouched } from "../files.js";
import type { Exports, Instance, Interpreter } from "../interpreter.js";
import { toWire } from "../values.js";
import { importedBy, requiredFiles } from "./graph.js";
import { CELL, stripTypes, type Inline } from "./loading.js";

/** The key of the global through which a module is handed the names from outside it, and hands us its own. */
const DOOR = "smto.module";

export const ecmascript: Interpreter = {
  numbers: {},
  toWire,
  outline: ({ language, text, origins }) => outlineOf(language === "ts" ? stripTypes(text) : text, new Map(origins)),
  async run(request, instance, scope) {
    const url = `${pathToFileURL(request.path).href}?cell=${request.id}`;
    const required = new Set(requiredFiles());
    const open = (variables: Record<string, () => unknown>): void => expose(variables, instance);
    Reflect.set(globalThis, Symbol.for(DOOR), { scope: Object.fromEntries(scope), open });
    const inline: Inline = { url, source: sourceOf(request, instance.outline, scope) };
    const exports = exportsOf(await import(CELL + JSON.stringify(inline)));
    instance.exports = () => exports;
    reportTouched();
    return [...new Set([...importedBy(url), ...requiredFiles().filter((path) => !required.has(path))])];
  },
};

/**
 * Imports are hoisted, so ours can follow the user's text and leave its lines alone. A cell's first line is its magic's,
 * which leaves room to show us its variables while it runs.
 */
function sourceOf({ id, language, text, isCell }: Load, { origins }: Outline, scope: Exports): string {
  const door = `globalThis[Symbol.for("${DOOR}")]`;
  const opening = isCell ? `${door}.open({${origins.map(([name]) => `${name}: () => ${name}`).join()}});` : "";
  const names = [...scope.keys()].join();
  const outside = `export const {${names}} = ${door}.scope; // ${id}`;
  const closing = names && `import {${names}} from "data:text/javascript,${encodeURIComponent(outside)}";`;
  return `${opening}${language === "ts" ? stripTypes(text) : text}\n;${closing}`;
}

/** Until the cell has ended, each function that it has defined so far counts as exported. */
function expose(variables: Record<string, () => unknown>, instance: Instance): void {
  const peek = (name: string): unknown => {
    try {
      return Object.hasOwn(variables, name) ? variables[name]() : undefined;
    } catch {
      // It has not been initialized yet.
      return undefined;
    }
  };
  instance.peek = peek;
  instance.exports = () => new Map(Object.keys(variables).map((name) => [name, peek(name)]));
}

/** A default export counts under its function's name, or member by member if it is an object. */
function exportsOf({ default: main, ...named }: Record<string, unknown>): Exports {
  const members = typeof main === "function" ? { [main.name]: main } : typeof main === "object" ? main : {};
  return new Map(Object.entries({ ...members, ...named }));
}
