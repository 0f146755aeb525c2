// Fills .venv with the Python packages that the tests need. If SMTO_VENV names an environment, that is used as it is.
import { spawnSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.js";

const venv = join(root, ".venv");
const wanted = join(root, "test", "requirements.txt");
const installed = join(venv, "requirements.txt");
const isCurrent = existsSync(installed) && readFileSync(installed).equals(readFileSync(wanted));

if (!process.env.SMTO_VENV && !isCurrent) {
  console.error(`Installing Jupyter for the tests in ${venv}. This takes a minute, once.`);
  const python = ["python3", "python", "py"].find((name) => spawnSync(name, ["--version"]).status === 0);
  run(python ?? "python3", "-m", "venv", venv);
  const venvPython = join(venv, process.platform === "win32" ? "Scripts" : "bin", "python");
  run(venvPython, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", wanted);
  copyFileSync(wanted, installed);
}
