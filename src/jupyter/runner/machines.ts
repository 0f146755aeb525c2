import { dirname, isAbsolute, relative, sep } from "node:path";
import type { RunningKernel, StartOptions } from "../client/kernel.js";

/** What runs kernels: this machine, or a Jupyter server. */
export interface Machine {
  readonly name: string;
  /** Why the machine can take no work now, if it cannot. */
  fault(): Promise<string | undefined>;
  /** Starts a fresh kernel for the notebook at a local path. */
  start(path: string, options: StartOptions): Promise<RunningKernel>;
}

export async function localMachine(): Promise<Machine> {
  const { startLocalKernel } = await import("../client/local.js");
  return {
    name: "this machine",
    fault: async () => undefined,
    start: (path) => startLocalKernel({ cwd: dirname(path) }),
  };
}

/** The token of the Nth server is in `JUPYTER_TOKEN_N`, or else in `JUPYTER_TOKEN`. */
export async function remoteMachines(addresses: readonly string[], env = process.env): Promise<Machine[]> {
  const { RemoteServer } = await import("../client/remote.js");
  return addresses.map((address, index) => {
    const server = new RemoteServer(address, env[`JUPYTER_TOKEN_${index + 1}`] ?? env.JUPYTER_TOKEN);
    return {
      name: server.name,
      fault: () => server.fault(),
      start: (path, options) => server.start(folderOnServer(path), options),
    };
  });
}

/** The working directory stands for the server's root. */
function folderOnServer(path: string): string {
  const folder = relative(process.cwd(), dirname(path));
  const parts = folder.split(sep);
  return isAbsolute(folder) || parts[0] === ".." ? "" : parts.join("/");
}
