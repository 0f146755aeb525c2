import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { Files } from "../session/platform.js";
import { Diagnostic } from "../support/diagnostic.js";
import { decode } from "../syntax/decode.js";
import { checkLimit } from "../syntax/limits.js";

export const files: Files = {
  resolve: (path, folder = ".") => resolve(folder, path.replace(/^~(?=[\\/])/, homedir)),
  folderOf: dirname,
  read: readText,
  write: (path, text, name = path) => withFile(`write ${name}`, () => writeFileSync(path, text)),
  list: (folder) =>
    withFile(`list ${folder}`, () => readdirSync(folder, { withFileTypes: true })).map(
      (file) => file.name + (file.isDirectory() ? "/" : ""),
    ),
};

export function readText(path: string, name: string = path): string {
  return withFile(`read ${name}`, () => {
    checkLimit("size", statSync(path).size);
    return decode(readFileSync(path));
  });
}

/** Turns a refusal by the system into a Diagnostic. `action` reads on from "Cannot". */
function withFile<T>(action: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1];
    throw reason ? new Diagnostic("file", `Cannot ${action}: ${reason}.`) : error;
  }
}
