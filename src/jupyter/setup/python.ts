import { spawnSync } from "node:child_process";
import { join, resolve } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { cacheFolder } from "./folders.js";
import { pipCommand } from "./kernelspec.js";

/** A program and its first arguments. */
export type Command = readonly [string, ...string[]];

/** A JupyterLab 4, and the command that starts it. */
export interface Lab {
  readonly command: Command;
  readonly version: string;
}

const pythonsOnPath: readonly Command[] = [["python3"], ["python"], ["py", "-3"]];

/** The Python that pip installed us for, if it did, run with these arguments. Its environment need not be active. */
export function ownPython(...args: string[]): Command[] {
  const python = pipCommand()?.[0];
  return python ? [[python, ...args]] : [];
}

/** What a command prints, or undefined if it is missing or fails. */
export function outputOf([program, ...args]: Command): string | undefined {
  const { status, stdout } = spawnSync(program, args, { encoding: "utf8", timeout: 60_000 });
  return status === 0 ? stdout.trim() : undefined;
}

/** The virtual environment that `smto lab` fills if need be. */
export function privateVenv(): string {
  return resolve(process.env.SMTO_VENV || join(cacheFolder(), "venv"));
}

export function venvProgram(venv: string, name: string): string {
  return process.platform === "win32" ? join(venv, "Scripts", `${name}.exe`) : join(venv, "bin", name);
}

/** The user's own JupyterLab goes before the private one, unless `SMTO_VENV` names that. */
export function findLab(): Lab | undefined {
  const modules = pythonsOnPath.map((python): Command => [...python, "-m", "jupyterlab"]);
  const own: Command[] = process.env.SMTO_VENV ? [] : [...ownPython("-m", "jupyterlab"), ["jupyter-lab"], ...modules];
  for (const command of [...own, [venvProgram(privateVenv(), "jupyter-lab")] as const]) {
    const version = outputOf([...command, "--version"]);
    if (version?.startsWith("4.")) return { command, version };
  }
  return undefined;
}

/** Installs JupyterLab from PyPI into the private virtual environment, or finishes an earlier attempt. */
export function installLab(): Lab {
  const python = [...ownPython(), ...pythonsOnPath].find((command) =>
    outputOf([...command, "--version"])?.startsWith("Python 3."),
  );
  if (!python) {
    throw new Diagnostic("no-python", "JupyterLab needs Python 3, and there is none on PATH", {
      hint: "Install Python 3. `smto run` and `smto solve` work without it.",
    });
  }
  const venv = privateVenv();
  const pip: Command = [venvProgram(venv, "python"), "-m", "pip"];
  if (!outputOf([...pip, "--version"])) {
    run([...python, "-m", "venv", venv], "On Debian and Ubuntu, install the package python3-venv.");
  }
  run([...pip, "install", "--quiet", "--disable-pip-version-check", "jupyterlab>=4,<5"], "pip must reach PyPI.");
  const lab = findLab();
  if (lab) return lab;
  throw new Diagnostic("no-jupyterlab", `the JupyterLab in ${venv} does not start`, { hint: "Delete that folder." });
}

function run([program, ...args]: Command, hint: string): void {
  if (spawnSync(program, args, { stdio: "inherit" }).status === 0) return;
  throw new Diagnostic("no-jupyterlab", `could not install JupyterLab: \`${program} ${args.join(" ")}\` failed`, {
    hint,
  });
}
