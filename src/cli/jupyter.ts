// The commands that concern Jupyter. Each loads its modules only when it runs, so that `smto solve` starts fast.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync } from "node:fs";
import { resolve } from "node:path";
import type { Command } from "commander";
import { Diagnostic } from "../support/diagnostic.js";
import { packagePath, programPath } from "../support/paths.js";
import { commander } from "./commander.js";
import type { RunFlags } from "./run.js";
import { append, positiveInteger, seconds } from "./parsers.js";

export function addJupyterCommands(program: Command): void {
  program
    .command("lab")
    .description("open JupyterLab with the kernel ready, installing a private JupyterLab if there is none")
    .argument("[dir]", "the folder or notebook to open")
    .argument("[options...]", "options for JupyterLab, such as --no-browser or --port=8899")
    .allowUnknownOption()
    .action((_dir, _options, _flags, command: Command) => lab(command.args));
  program
    .command("tutorials")
    .description("copy the tutorials and case studies into a folder, keeping any file that is there")
    .argument("[dir]", "the folder", "smto-tutorials")
    .action(tutorials);
  withPlace(program.command("install"))
    .description("register the kernel and its JupyterLab extension with Jupyter")
    .action(install);
  withPlace(program.command("uninstall")).description("remove what install put in place").action(uninstall);
  program.command("doctor").description("explain why the kernel does not appear or start").action(doctor);
  program
    .command("run")
    .description("execute notebooks and save their outputs, here or on Jupyter servers")
    .argument("<notebook...>")
    .option("-o, --output <path>", "save to this .ipynb file or this folder, instead of in place")
    .option("--server <url>", "run on this Jupyter server, with the token in JUPYTER_TOKEN; may be repeated", append)
    .option("-j, --jobs <n>", "notebooks to run at once, on each server or here", positiveInteger, 1)
    .option("--timeout <seconds>", "fail a notebook that runs for longer; 0 is no limit", seconds)
    .option("--keep-going", "go on after a cell fails, and save the notebook with its errors")
    .action(async (paths: string[], flags: RunFlags) => (await import("./run.js")).run(paths, flags));
}

function withPlace(command: Command): Command {
  return command
    .addOption(new commander.Option("--user", "in the user's Jupyter folder (the default)").conflicts("prefix"))
    .option("--prefix <dir>", "under DIR/share/jupyter, as for a virtual environment or /usr/local");
}

async function lab(args: readonly string[]): Promise<void> {
  const { findLab, installLab, privateVenv } = await import("../jupyter/setup/python.js");
  const { runLab } = await import("../jupyter/setup/lab.js");
  const [dir, ...options] = args.length === 0 || args[0].startsWith("-") ? [".", ...args] : args;
  if (!existsSync(dir)) throw new Diagnostic("no-such-file", `there is no folder or notebook ${dir}`);
  const found = findLab();
  if (!found) console.error(`Installing JupyterLab in ${privateVenv()}. This takes a minute, once.`);
  process.exitCode = await runLab(found ?? installLab(), [resolve(dir), ...options]);
}

function tutorials(dir: string): void {
  try {
    cpSync(packagePath("notebooks"), dir, { recursive: true, force: false });
  } catch (error) {
    throw new Diagnostic("cannot-write", `cannot write to ${dir}: ${(error as Error).message}`);
  }
  console.log(`The tutorials are in ${resolve(dir)}. \`smto lab\` opens a folder.`);
}

async function install({ prefix }: { prefix?: string }): Promise<void> {
  const { dataFolder } = await import("../jupyter/setup/folders.js");
  const { kernelspec, extension } = (await import("../jupyter/setup/install.js")).install(dataFolder(prefix));
  console.log(`Installed the kernelspec in ${kernelspec}\nInstalled the JupyterLab extension in ${extension}`);
  // A package comes without the bundled Z3's machine code, which fits one processor. Z3 also runs without it.
  spawnSync(process.execPath, [programPath("z3-precompile")], { stdio: "ignore" });
}

async function uninstall({ prefix }: { prefix?: string }): Promise<void> {
  const { dataFolder } = await import("../jupyter/setup/folders.js");
  const removed = (await import("../jupyter/setup/install.js")).uninstall(dataFolder(prefix));
  console.log(
    removed.map((folder) => `Removed ${folder}`).join("\n") || `Nothing is installed in ${dataFolder(prefix)}`,
  );
}

async function doctor(): Promise<void> {
  const { diagnose } = await import("../jupyter/setup/doctor.js");
  for await (const { level, text, advice } of diagnose("(declare-const x Int) (assert (= (* x x) 4)) (check-sat)")) {
    console.log(`${level.padEnd(8)} ${text}`);
    if (advice) console.log(advice.replace(/^/gm, " ".repeat(9)));
    if (level === "problem") process.exitCode = 1;
  }
}
