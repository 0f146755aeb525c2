import { readFileSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { Diagnostic } from "../support/diagnostic.js";
import { decode } from "../syntax/decode.js";
import { checkLimit } from "../syntax/limits.js";

/** The text of a file, in whichever encoding it was saved. `name` is what messages call it. */
export function readText(path: string, name: string = path): string {
  return withFile(`read ${name}`, () => {
    checkLimit("size", statSync(path).size);
    return decode(readFileSync(path));
  });
}

/** Turns a refusal by the system into a Diagnostic. `action` reads on from "Cannot". */
export function withFile<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason ? new Diagnostic("file", `Cannot ${action}: ${reason}.`) : error;
  }
}

/** A path as it is typed after a magic: perhaps in quotes, perhaps under `~`. */
export function pathOf(argument: string, folder: string): string {
  const path = /^(["'])(.*)\1$/.exec(argument)?.[2] ?? argument;
  return resolve(folder, path.replace(/^~(?=[\\/])/, homedir));
}
