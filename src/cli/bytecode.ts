// `smto solve` starts from V8's bytecode, saved by the build. That halves the time of a small problem.
// Node 20 can do this only for a script, so the command is bundled as one, apart from the ES modules.
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { packagePath } from "../support/paths.js";
import type * as Command from "./solve.js";

const SCRIPT = packagePath("dist/solve.cjs");
const BYTECODE = packagePath(`dist/solve.${process.platform}-${process.arch}.bytecode`);

/** V8 ignores bytecode that another version of it made. `save` keeps that of every function run so far. */
export function loadSolve(): typeof Command & { save(): void } {
  const source = `(function (module, require, importMetaUrl) {${readFileSync(SCRIPT, "utf8")}\n})`;
  const cachedData = existsSync(BYTECODE) ? readFileSync(BYTECODE) : undefined;
  const script = new Script(source, { filename: SCRIPT, cachedData });
  const module = { exports: {} as typeof Command };
  script.runInThisContext()(module, createRequire(SCRIPT), pathToFileURL(SCRIPT).href);
  return { solve: module.exports.solve, save: () => writeFileSync(BYTECODE, script.createCachedData()) };
}
