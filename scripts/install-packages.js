// Installs the npm packages if any is missing, so that `npm start`, `npm test` and `npm pack` work on a fresh clone.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.js";

/** An npm that runs this script passes its own flags down. These would make ours install elsewhere, or not at all. */
const FOREIGN_FLAGS = /^npm_config_(global|location|prefix|local_prefix|dry_run|json|package_lock(_only)?|omit)$/i;

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const isInstalled = (name) => existsSync(join(root, "node_modules", name, "package.json"));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  for (const name of Object.keys(process.env)) if (FOREIGN_FLAGS.test(name)) delete process.env[name];
  // On Windows `npm` is a batch file, which only a shell can start.
  const { npm_execpath: script } = process.env;
  const npm = script?.endsWith("npm-cli.js") ? [process.execPath, script] : ["npm"];
  // Every native dependency ships prebuilt, so none needs its install script.
  run(...npm, "ci", "--include=dev", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund");
}
