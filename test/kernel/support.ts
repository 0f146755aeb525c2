import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type LocalKernel, type LocalKernelOptions, startLocalKernel } from "../../src/jupyter/client/local.js";
import { venvProgram } from "../../src/jupyter/setup/python.js";
import { packagePath, programPath } from "../../src/support/paths.js";
import { scratch } from "../jupyter/support.js";

export const smto = programPath("smto");
export const venv = process.env.SMTO_VENV || packagePath(".venv");
export const python = venvProgram(venv, "python");

export const isPrime = `%%js
export function isPrime(n) {
  for (let d = 2n; d * d <= n; d++) if (n % d === 0n) return false;
  return n > 1n;
}`;

export const factors = `(declare-oracle-fun isPrime (Int) Bool)
(declare-const p Int) (declare-const q Int)
(assert (and (isPrime p) (isPrime q) (< p q) (= (* p q) 91)))`;

/** A module and a query that goes through round after round, and never ends. */
export const endless = [
  `%%js
export const accepts = () => new Promise((resolve) => setTimeout(resolve, 20, false));`,
  `(set-option :strategy textbook)
(synth-fun f ((n Int)) Int ((E Int)) ((E Int (n 0 1 (+ E E) (* E E)))))
(declare-oracle-fun accepts ((-> Int Int)) Bool)
(constraint (accepts f))
(check-synth)`,
];

/** A kernel that lasts until the test ends. */
export async function started(options?: LocalKernelOptions): Promise<LocalKernel> {
  const kernel = await startLocalKernel(options);
  onTestFinished(kernel.close);
  return kernel;
}

/** An environment in which Jupyter reads and writes nothing of the user's. */
export function isolated(home = scratch()) {
  const folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "XDG_CACHE_HOME"];
  return { ...process.env, ...Object.fromEntries(folders.map((name) => [name, join(home, name)])), SMTO_VENV: venv };
}

export const token = "a-token-for-tests";

/** Starts `smto lab` on a free port of the loopback interface. */
export async function startLab(folder: string, ...options: string[]) {
  const offline = ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"];
  const updates = "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate";
  const args = [smto, "lab", folder, "--no-browser", "--ip=127.0.0.1", "--port=0", ...offline, updates, ...options];
  const env = { ...isolated(), JUPYTER_TOKEN: token };
  const child = spawn(process.execPath, args, { env, stdio: ["ignore", "ignore", "pipe"] });
  const ended = once(child, "exit");
  let log = "";
  const url = await new Promise<string>((resolve, reject) => {
    child.stderr.setEncoding("utf8").on("data", (text) => {
      const found = /(http:\/\/127\.0\.0\.1:[1-9]\d*\/)lab/.exec((log += text));
      if (found) resolve(found[1]);
    });
    void ended.then(() => reject(new Error(log)));
  });
  return { url, pid: child.pid, stop: async () => void (child.kill(), await ended) };
}
