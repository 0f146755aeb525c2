// npm runs this before it packs the project, and when it installs it from a folder or a git URL.
import { cpSync, existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, rmSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.js";

const lock = JSON.parse(readFileSync(join(root, "package-lock.json"), "utf8"));

/**
 * `npm install --global GIT_URL` prepares its temporary clone with a second npm, which inherits --global. That one
 * puts a link to the clone in place of the folder that the first is filling, and the clone is then deleted.
 * Yields the link, if that is what is happening.
 */
function linkToTemporaryClone() {
  const { _PACOTE_NO_PREPARE_: isGitClone, npm_config_global_prefix: prefix } = process.env;
  if (!isGitClone || !prefix) return undefined;
  const path = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", lock.name);
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink && existsSync(path) && realpathSync(path) === realpathSync(root) ? path : undefined;
}

/** Puts back the dependencies that the first npm had unpacked in that folder. */
function copyDependencies(folder) {
  for (const [path, { dev }] of Object.entries(lock.packages)) {
    if (path === "" || dev || !existsSync(join(root, path))) continue;
    rmSync(join(folder, path), { recursive: true, force: true, maxRetries: 5 });
    cpSync(join(root, path), join(folder, path), { recursive: true });
  }
}

const folder = linkToTemporaryClone();
if (folder) {
  unlinkSync(folder);
  mkdirSync(folder, { recursive: true });
}
run(process.execPath, "scripts/install-packages.js");
run(process.execPath, "scripts/build.js");
run(process.execPath, "node_modules/typescript/bin/tsc", "--noCheck");
if (folder) copyDependencies(folder);
