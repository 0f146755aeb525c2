import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { root, run } from "./project.js";

/**
 * The Python of .venv, with the packages that `folder`/requirements.txt lists.
 * If SMTO_VENV names an environment, that is used as it is.
 */
export function pythonFor(folder) {
  const venv = resolve(root, process.env.SMTO_VENV || ".venv");
  const python = join(venv, process.platform === "win32" ? "Scripts" : "bin", "python");
  const requirements = join(root, folder, "requirements.txt");
  const wanted = readFileSync(requirements);
  const installed = join(venv, `${folder.replaceAll("/", "-")}-requirements.txt`);
  if (process.env.SMTO_VENV || (existsSync(installed) && readFileSync(installed).equals(wanted))) return python;

  console.error(`Installing the Python packages for ${folder}/ in ${venv}. This takes a minute, once.`);
  const system = ["python3", "python", "py"].find((name) => spawnSync(name, ["--version"]).status === 0);
  run(system ?? "python3", "-m", "venv", venv);
  run(python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", requirements);
  writeFileSync(installed, wanted);
  return python;
}
