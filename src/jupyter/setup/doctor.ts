import { existsSync, readFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { programPath } from "../../support/paths.js";
import { asObject, asStrings, type JsonObject } from "../protocol/json.js";
import { dataFolder } from "./folders.js";
import { builtExtension, installationIn } from "./install.js";
import { pipCommand } from "./kernelspec.js";
import { findLab, outputOf, ownPython, type Command } from "./python.js";

/** A warning concerns something that the kernel works without. */
export interface Finding {
  readonly level: "ok" | "warning" | "problem";
  readonly text: string;
  readonly advice?: string;
}

const reinstall = "Run `smto install`.";

/** Follows the path that Jupyter takes to the kernel, and says what holds at each step. */
export async function* diagnose(probe: string): AsyncGenerator<Finding> {
  yield checkNode();
  yield await checkKernel(probe);
  yield* checkTools();
  yield checkLab();
  const searched = jupyterDataFolders();
  if (!searched) yield { level: "warning", text: "There is no `jupyter` on PATH to ask where it looks for kernels." };
  yield* checkKernelspecs(searched ?? [dataFolder()]);
  yield checkExtension(searched ?? [dataFolder()]);
}

function checkNode(): Finding {
  const text = `Node ${process.versions.node} is at ${process.execPath}.`;
  return parseInt(process.versions.node) >= 20
    ? { level: "ok", text }
    : { level: "problem", text, advice: "Install Node 20 or later." };
}

/** Starts a kernel and runs the cell `probe` in it. */
async function checkKernel(probe: string): Promise<Finding> {
  const local = await import("../client/local.js").catch((error: Error) => error);
  if (local instanceof Error) {
    return { level: "problem", text: `ZeroMQ does not load: ${local.message}`, advice: "Run `npm rebuild zeromq`." };
  }
  try {
    const kernel = await local.startLocalKernel();
    const { content } = await kernel.execute(probe).finally(kernel.close);
    if (content.status === "ok") return { level: "ok", text: "The kernel starts and answers a query." };
    return { level: "problem", text: `The kernel starts, but a query fails: ${String(content.evalue)}` };
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    return { level: "problem", text: `When tried, ${error.message}.`, advice: error.detail };
  }
}

/** The programs that the environment names, as pip's launcher does. */
function* checkTools(): Generator<Finding> {
  const tools = { SMTO_PYTHON: "Python cells run on", SMTO_Z3: "The solver is" };
  for (const [variable, role] of Object.entries(tools)) {
    const program = process.env[variable];
    if (!program) continue;
    const version = outputOf([program, "--version"]);
    yield version
      ? { level: "ok", text: `${role} ${program} (${version}).` }
      : { level: "warning", text: `${variable} names ${program}, which does not run.`, advice: "Change or unset it." };
  }
}

function checkLab(): Finding {
  const lab = findLab();
  if (lab) return { level: "ok", text: `JupyterLab ${lab.version} starts with \`${lab.command.join(" ")}\`.` };
  return { level: "warning", text: "There is no JupyterLab 4.", advice: "`smto lab` installs a private one." };
}

/** The folders in which Jupyter looks, in order: the Jupyter of our own environment, or else the one on PATH. */
function jupyterDataFolders(): string[] | undefined {
  const commands: Command[] = [...ownPython("-m", "jupyter"), ["jupyter"]];
  for (const command of commands) {
    const folders = asStrings(parseObject(outputOf([...command, "--paths", "--json"])).data);
    if (folders) return folders;
  }
  return undefined;
}

function* checkKernelspecs(searched: readonly string[]): Generator<Finding> {
  const files = searched.map((folder) => join(installationIn(folder).kernelspec, "kernel.json"));
  const [used, ...hidden] = [...new Set(files)].filter((file) => existsSync(file));
  if (!used) {
    const advice = `${reinstall} With --prefix DIR, one of those folders must be DIR/share/jupyter.`;
    yield { level: "problem", text: `There is no smto kernelspec in ${searched.join(", ")}.`, advice };
    return;
  }
  yield checkKernelspec(used);
  for (const file of hidden) yield { level: "warning", text: `That kernelspec hides another, ${file}.` };
}

function checkKernelspec(file: string): Finding {
  const [program, kernel] = asStrings(readObject(file).argv) ?? [];
  const advice = `${reinstall} If it names another folder, delete this kernelspec too.`;
  if (!program || !kernel) return { level: "problem", text: `The kernelspec ${file} is damaged.`, advice };
  const missing = [program, kernel].find((path) => isAbsolute(path) && !existsSync(path));
  if (missing) return { level: "problem", text: `The kernelspec ${file} runs ${missing}, which is gone.`, advice };
  if (runsThisCopy(program, kernel)) return { level: "ok", text: `The kernelspec is ${file}.` };
  const other = isAbsolute(kernel) ? kernel : `through ${program}`;
  return { level: "warning", text: `The kernelspec ${file} runs another copy of the kernel, ${other}.`, advice };
}

/** The kernelspec in a wheel says only "python", which Jupyter takes for its own. */
function runsThisCopy(program: string, kernel: string): boolean {
  const [python, flag] = pipCommand() ?? [];
  return kernel === flag ? program === "python" || program === python : kernel === programPath("kernel");
}

function checkExtension(searched: readonly string[]): Finding {
  const manifestOf = (folder: string): string => join(folder, "package.json");
  const folder = searched.map((data) => installationIn(data).extension).find((it) => existsSync(manifestOf(it)));
  if (!folder) return { level: "warning", text: "The JupyterLab extension is not installed.", advice: reinstall };
  return readFileSync(manifestOf(folder)).equals(readFileSync(manifestOf(builtExtension)))
    ? { level: "ok", text: `The JupyterLab extension is in ${folder}.` }
    : { level: "warning", text: `The JupyterLab extension in ${folder} is of another version.`, advice: reinstall };
}

function readObject(file: string): JsonObject {
  return parseObject(readFileSync(file, "utf8"));
}

function parseObject(text = ""): JsonObject {
  try {
    return asObject(JSON.parse(text));
  } catch {
    return {};
  }
}
