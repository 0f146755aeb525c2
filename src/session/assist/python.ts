// Completion and inspection in a %%python cell, which only the process that holds its names can do.
import { Diagnostic } from "../../support/diagnostic.js";
import { within } from "../../support/stop.js";
import { magicsOf } from "../magics/magics.js";
import type { Completions, Inspection } from "../requests.js";
import type { Services } from "../services.js";
import { codeIn } from "../state/module.js";
import type { State } from "../state/state.js";

/** A property may run any code, and nobody can interrupt a completion. */
const PATIENCE_MILLISECONDS = 8000;

export function isInPython(text: string, offset: number): boolean {
  const { lines, rest } = magicsOf({ name: "this cell", text });
  return lines.at(-1)?.name === "%%python" && offset > rest;
}

export async function completePython(
  text: string,
  offset: number,
  state: State,
  { registry }: Services,
): Promise<Completions> {
  const { body, before } = bodyOf(text, offset);
  const found = await patiently((signal) => registry.complete(body, before.length, codeIn(state.modules), signal));
  const start = offset - before.slice(before.length - (found?.replaced ?? 0)).join("").length;
  return { start, end: offset, matches: (found?.matches ?? []).map((match) => ({ text: match, type: "variable" })) };
}

export async function inspectPython(
  text: string,
  offset: number,
  state: State,
  { registry }: Services,
): Promise<Inspection | undefined> {
  const { body, before } = bodyOf(text, offset);
  return (
    (await patiently((signal) => registry.inspect(body, before.length, codeIn(state.modules), signal))) ?? undefined
  );
}

/** The code, and its code points before the cursor. */
function bodyOf(text: string, offset: number): { body: string; before: string[] } {
  const { rest } = magicsOf({ name: "this cell", text });
  return { body: text.slice(rest), before: [...text.slice(rest, offset)] };
}

function patiently<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
  return within(PATIENCE_MILLISECONDS, new AbortController().signal, work).catch((error: unknown) => {
    if (error instanceof Diagnostic) return undefined;
    throw error;
  });
}
