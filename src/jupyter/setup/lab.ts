import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { packagePath } from "../../support/paths.js";
import { cacheFolder } from "./folders.js";
import { install } from "./install.js";
import { kernelName } from "./kernelspec.js";
import type { Lab } from "./python.js";

/**
 * Runs JupyterLab with this copy's kernel and extension, and yields its exit status. They are offered through
 * `JUPYTER_PATH` alone, so no setting of the user's changes.
 */
export async function runLab({ command: [program, ...first] }: Lab, args: readonly string[]): Promise<number> {
  const copy = createHash("sha256").update(packagePath(".")).digest("hex").slice(0, 12);
  const dataFolder = join(cacheFolder(), `jupyter-${copy}`);
  install(dataFolder);
  const env = { ...process.env, JUPYTER_PATH: [dataFolder, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter) };
  const options = [`--MappingKernelManager.default_kernel_name=${kernelName}`];
  // In a container there is often no other user.
  if (process.getuid?.() === 0 && !args.includes("--allow-root")) options.push("--allow-root");

  const child = spawn(program, [...first, ...args, ...options], { env, stdio: "inherit" });
  // A terminal sends Ctrl-C to JupyterLab too, which asks for confirmation and would take a second signal as a yes.
  process.on("SIGINT", () => process.stdin.isTTY || child.kill("SIGINT"));
  process.on("SIGTERM", () => child.kill()).on("SIGHUP", () => child.kill());
  const [status] = (await once(child, "exit")) as [number | null];
  return status ?? 1;
}
