// Installs the npm packages if any is missing, so that `npm start` and `npm test` work on a fresh clone.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.js";

const { dependencies, devDependencies } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const isInstalled = (name) => existsSync(join(root, "node_modules", name, "package.json"));

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  // On Windows `npm` is a batch file, which only a shell can start.
  const { npm_execpath: script } = process.env;
  const npm = script?.endsWith("npm-cli.js") ? [process.execPath, script] : ["npm"];
  // Every native dependency ships prebuilt, so none needs its install script.
  run(...npm, "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}
