// What a function can reach: the literals of its source, and a snapshot of its data.
import { createHash, type Hash } from "node:crypto";
import { types } from "node:util";
import type { SourceLiteral } from "../../../oracle.js";
import type { Description, Outline, Statement } from "../../hosts/protocol.js";
import { closureIn } from "../../hosts/statements.js";
import { literalsIn } from "./literals.js";

const MOST_LITERALS = 500;
/** Globals that hold no state that bears on an answer. */
const STATELESS =
  /^(Math|Number|BigInt|String|Boolean|Array|Object|Map|Set|WeakMap|JSON|RegExp|Symbol|Promise|\w*Error|\w+Array|Infinity|NaN|undefined|isNaN|isFinite|parse(Int|Float)|console|display|setTimeout|structuredClone)$/;

/** A module as it has run so far. */
export interface Unit {
  readonly outline: Outline;
  readonly imports: ReadonlyMap<string, Unit>;
  /** Reads a top-level variable, exported or not. Files and mathjs have none of this. */
  peek?(name: string): unknown;
}

export function literalsOf(name: string, unit: Unit, implementation: unknown): SourceLiteral[] {
  const texts = [
    String(implementation),
    ...reachOf(name, unit).flatMap(({ statements }) => statements.map((it) => it.shown ?? it.text)),
  ];
  return [...new Set(texts.flatMap(literalsIn))].slice(0, MOST_LITERALS);
}

/** Undefined if the function can reach something that cannot be read, such as another function's closure. */
export function snapshotOf(name: string, root: Unit): Description["snapshot"] {
  const hash = createHash("sha1").update(JSON.stringify(process.env));
  const seen = new Map<unknown, number>();
  let closed = true;
  for (const { unit, statements, names } of reachOf(name, root)) {
    if (!unit.peek) return undefined;
    for (const used of names) {
      const binder = statements.find(({ binds }) => binds.includes(used));
      if (binder?.kind === "import") closed = false;
      else if (used === "*" || (!binder && (unit.imports.has(used) || STATELESS.test(used)))) continue;
      else if (!feed(hash, binder ? unit.peek(used) : Reflect.get(globalThis, used), seen, binder?.inert ?? false))
        return undefined;
    }
  }
  return { digest: hash.digest("hex"), closed };
}

function reachOf(
  root: string,
  start: Unit,
): { unit: Unit; statements: readonly Statement[]; names: ReadonlySet<string> }[] {
  const queue: [string, Unit][] = [[root, start]];
  const found = [];
  for (const [name, unit] of queue) {
    const closure = closureIn(name, unit.outline.statements);
    found.push({ unit, ...closure });
    for (const used of closure.names) {
      const above = unit.imports.get(used);
      if (above && !queue.some(([other, its]) => other === used && its === above)) queue.push([used, above]);
    }
  }
  return found;
}

/** A function hides nothing only if an inert statement made it, at the top level. */
function feed(hash: Hash, value: unknown, seen: Map<unknown, number>, isTopLevel: boolean): boolean {
  if (Object(value) !== value)
    return Boolean(hash.update(`${typeof value} ${Object.is(value, -0) ? "-0" : JSON.stringify(String(value))}`));
  if (seen.has(value)) return Boolean(hash.update(`#${seen.get(value)}`));
  seen.set(value, seen.size);
  if (ArrayBuffer.isView(value)) return Boolean(hash.update(value as Uint8Array));
  const isFunction = typeof value === "function";
  const isCollection = types.isMap(value) || types.isSet(value);
  const isPlain =
    Array.isArray(value) || types.isRegExp(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
  if (isFunction ? !isTopLevel : !isCollection && !isPlain) return false;
  const entries = isCollection ? [...value.entries()] : Object.entries(value as object);
  hash.update(`${isFunction || types.isRegExp(value) ? String(value) : ""}[${entries.length}]`);
  return entries.every((entry) => entry.every((part) => feed(hash, part, seen, isTopLevel)));
}
