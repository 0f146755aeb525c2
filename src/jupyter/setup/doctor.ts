import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { asObject, asStrings, type JsonObject } from "../protocol/json.js";
import { dataFolder } from "./folders.js";
import { builtExtension, installationIn } from "./install.js";
import { kernelSpec } from "./kernelspec.js";
import { findLab, outputOf } from "./python.js";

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

function checkLab(): Finding {
  const lab = findLab();
  if (lab) return { level: "ok", text: `JupyterLab ${lab.version} starts with \`${lab.command.join(" ")}\`.` };
  return { level: "warning", text: "There is no JupyterLab 4.", advice: "`smto lab` installs a private one." };
}

/** The folders in which the `jupyter` on PATH looks, in order. */
function jupyterDataFolders(): string[] | undefined {
  return asStrings(parseObject(outputOf(["jupyter", "--paths", "--json"])).data);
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
  const [node, kernel] = asStrings(readObject(file).argv) ?? [];
  const advice = `${reinstall} If it names another folder, delete this kernelspec too.`;
  if (!node || !kernel) return { level: "problem", text: `The kernelspec ${file} is damaged.`, advice };
  const missing = [node, kernel].find((path) => !existsSync(path));
  if (missing) return { level: "problem", text: `The kernelspec ${file} runs ${missing}, which is gone.`, advice };
  if (kernel === kernelSpec().argv[1]) return { level: "ok", text: `The kernelspec is ${file}.` };
  return { level: "warning", text: `The kernelspec ${file} runs another copy of the kernel, ${kernel}.`, advice };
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
