// The module hooks of the JavaScript host. Older Nodes run them on a thread of their own, where each step is a promise.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** Starts a specifier that carries a module's text, as an `Inline` in JSON. */
export const CELL = "smto-cell:";

export interface Inline {
  readonly url: string;
  readonly source: string;
}

/** One of the user's modules imports another. */
export type Edge = readonly [parent: string, child: string];

type Step<T> = T | Promise<T>;

export interface Resolved {
  readonly url: string;
  readonly shortCircuit?: boolean;
}

export interface Hooks {
  resolve<C extends { parentURL?: string }>(
    specifier: string,
    context: C,
    next: (specifier: string, context: C) => Step<Resolved>,
  ): Step<Resolved>;
  load<C>(url: string, context: C, next: (url: string, context: C) => unknown): unknown;
}

export function hooks(onEdge: (edge: Edge) => void): Hooks {
  const sources = new Map<string, string>();
  const own = new Set<string>();
  return {
    resolve(specifier, context, next) {
      if (specifier.startsWith(CELL)) {
        const { url, source } = JSON.parse(specifier.slice(CELL.length)) as Inline;
        sources.set(url, source);
        own.add(url);
        return { url, shortCircuit: true };
      }
      const { parentURL = "" } = context;
      if (!own.has(parentURL)) return next(specifier, context);
      const note = (resolved: Resolved): Resolved => {
        if (resolved.url.startsWith("file:") && !isLibrary(resolved.url))
          onEdge([parentURL, (own.add(resolved.url), resolved.url)]);
        return resolved;
      };
      // A package that the user's folder lacks may be one of ours, such as mathjs.
      const borrow = (error: unknown): Step<Resolved> =>
        specifier.startsWith(".")
          ? fail(error)
          : settle(
              () => next(specifier, { ...context, parentURL: import.meta.url }),
              note,
              () => fail(error),
            );
      return settle(() => next(specifier, context), note, borrow);
    },
    load(url, context, next) {
      const isTyped = url.startsWith("file:") && /\.m?ts$/.test(new URL(url).pathname);
      const source = sources.get(url) ?? (isTyped ? stripTypes(readFileSync(new URL(url), "utf8")) : undefined);
      sources.delete(url);
      return source === undefined ? next(url, context) : { format: "module", source, shortCircuit: true };
    },
  };
}

export function isLibrary(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** Every line stays where it was. */
export function stripTypes(text: string): string {
  const { transform } = createRequire(import.meta.url)("sucrase") as typeof import("sucrase");
  return transform(text, { transforms: ["typescript"], disableESTransforms: true }).code;
}

/** As `then`, for a step that may or may not be a promise. */
function settle<T>(step: () => Step<T>, onValue: (value: T) => T, onError: (error: unknown) => Step<T>): Step<T> {
  let value: Step<T>;
  try {
    value = step();
  } catch (error) {
    return onError(error);
  }
  return value instanceof Promise ? value.then(onValue, onError) : onValue(value);
}

function fail(error: unknown): never {
  throw error;
}
