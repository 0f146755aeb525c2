import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { Diagnostic, type Span } from "../../../support/diagnostic.js";
import { digest } from "../../../support/digest.js";

const SUFFIXES = process.platform === "win32" ? ["", ".exe", ".com"] : [""];

/** A larger file is known by its size and date, not by its contents. */
const LARGEST_HASHED = 32 * 2 ** 20;

export function isPath(name: string): boolean {
  return /[\\/]/.test(name);
}

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return isFile(path);
  } catch {
    return false;
  }
}

export function findOnPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter(Boolean);
  return folders.flatMap((folder) => SUFFIXES.map((suffix) => resolve(folder, name + suffix))).find(isExecutable);
}

/** A path starts from `folder`, and must lead to a program. A bare name may or may not be on PATH. */
export function findExecutable(name: string, folder: string, span?: Span): string | undefined {
  if (!isPath(name)) return findOnPath(name);
  const path = resolve(folder, name);
  const found = SUFFIXES.map((suffix) => path + suffix).find(isExecutable);
  if (found) return found;
  if (isFile(path)) {
    const hint = `Allow it to run: chmod +x ${name}`;
    throw new Diagnostic("oracle-not-executable", `The oracle ${name} is not executable.`, { span, hint });
  }
  const hint = "A path starts from the folder of the problem file or notebook.";
  throw new Diagnostic("oracle-missing", `The oracle ${name} is missing: there is no file ${path}.`, { span, hint });
}

const digests = new Map<string, { stamp: string; digest: string }>();

/** Differs whenever the file's contents do. */
export function fileDigest(path: string): string {
  try {
    const { size, mtimeMs, ctimeMs, ino } = statSync(path);
    if (size > LARGEST_HASHED) return digest(`${size} ${mtimeMs}`);
    const stamp = `${size} ${mtimeMs} ${ctimeMs} ${ino}`;
    const known = digests.get(path);
    const entry = known?.stamp === stamp ? known : { stamp, digest: digest(readFileSync(path)) };
    digests.set(path, entry);
    return entry.digest;
  } catch {
    return "unreadable";
  }
}
