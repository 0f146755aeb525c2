import { dirname, isAbsolute, relative, sep } from "node:path";
import type { RunningKernel } from "../client/kernel.js";

/** A place that runs kernels. */
export interface Host {
  readonly name: string;
  /** Why the host can take no work now, if it cannot. */
  fault(): Promise<string | undefined>;
  /** Starts a fresh kernel for the notebook at a local path. */
  start(path: string): Promise<RunningKernel>;
}

export async function localHost(): Promise<Host> {
  const { startLocalKernel } = await import("../client/local.js");
  return {
    name: "this machine",
    fault: async () => undefined,
    start: (path) => startLocalKernel({ cwd: dirname(path) }),
  };
}

/** The token of the Nth server is in `JUPYTER_TOKEN_N`, or else in `JUPYTER_TOKEN`. */
export async function remoteHosts(addresses: readonly string[], env = process.env): Promise<Host[]> {
  const { RemoteServer } = await import("../client/remote.js");
  return addresses.map((address, index) => {
    const server = new RemoteServer(address, env[`JUPYTER_TOKEN_${index + 1}`] ?? env.JUPYTER_TOKEN);
    return { name: server.name, fault: () => server.fault(), start: (path) => server.start(folderOnServer(path)) };
  });
}

/** The working directory stands for the server's root. */
function folderOnServer(path: string): string {
  const folder = relative(process.cwd(), dirname(path));
  const parts = folder.split(sep);
  return isAbsolute(folder) || parts[0] === ".." ? "" : parts.join("/");
}
