import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

// This module runs from src/support/ under the tests, and from dist/ once bundled.
const root = new URL(import.meta.url.endsWith(".ts") ? "../../" : "../", import.meta.url);

/** The absolute path of a file or folder that ships with the package. */
export function packagePath(relative: string): string {
  return fileURLToPath(new URL(relative, root));
}

/** The built form of `NAME.main.ts`, to start as a worker or a child process. */
export function programPath(name: string): string {
  return packagePath(`dist/${name}.main.js`);
}

export function packageVersion(): string {
  return (JSON.parse(readFileSync(packagePath("package.json"), "utf8")) as { version: string }).version;
}
