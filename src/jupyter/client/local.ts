import type { ChildProcess } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { Child, describeEnding, type Ending } from "../../support/process/child.js";
import { channelNames, type Connection } from "../protocol/connection.js";
import { kernelSpec } from "../setup/kernelspec.js";
import { Client } from "./client.js";
import type { RunningKernel } from "./kernel.js";

export interface LocalKernelOptions {
  readonly cwd?: string;
  /** As in a kernelspec. The default is this package's kernel. */
  readonly argv?: readonly string[];
  /** Fields to set in the connection file. */
  readonly connection?: Partial<Connection>;
}

export interface LocalKernel extends RunningKernel, Pick<Client, "request" | "interrupt"> {
  readonly connection: Connection;
  readonly process: ChildProcess;
}

/** As in Jupyter's own client. */
const startMs = 60_000;
const shutdownMs = 5000;

/** Starts a kernel as a child process, with no need for Python, and resolves once it is ready. */
export async function startLocalKernel(options: LocalKernelOptions = {}): Promise<LocalKernel> {
  const folder = mkdtempSync(join(tmpdir(), "smto-"));
  const connection = await newConnection(folder, options.connection);
  const file = join(folder, "connection.json");
  writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });

  const command = (options.argv ?? kernelSpec().argv).map((arg) => (arg === "{connection_file}" ? file : arg));
  const env = { ...process.env, JPY_PARENT_PID: String(process.pid) };
  const child = new Child({ command, folder: options.cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  const client = new Client(connection);
  const ended = child.waitFor(child.ended).then((ending) => {
    client.close(deathOf(ending, child.stderr));
    rmSync(folder, { recursive: true, force: true });
  });
  const ready = client.ready();
  await child.killUnless(ready, startMs);
  return {
    info: await ready,
    connection,
    process: child.process,
    request: client.request.bind(client),
    execute: client.execute.bind(client),
    interrupt: client.interrupt.bind(client),
    async close() {
      client.request("shutdown_request", { restart: false }, { channel: "control" }).catch(() => {});
      await child.killUnless(ended, shutdownMs);
      await ended;
    },
  };
}

/** The error for the requests that a kernel left unanswered. */
function deathOf(ending: Ending, log: string): Diagnostic {
  return new Diagnostic("kernel-died", `the kernel ${describeEnding(ending)}`, { detail: log.trim() || undefined });
}

/** Prefers Unix sockets in the private folder, which no other user can reach and no other process can take first. */
async function newConnection(folder: string, given: Partial<Connection> = {}): Promise<Connection> {
  const prefix = join(folder, "ipc");
  const fitsSocketPath = process.platform !== "win32" && Buffer.byteLength(prefix) < 100;
  const transport = given.transport ?? (fitsSocketPath ? "ipc" : "tcp");
  const [shell_port, control_port, stdin_port, iopub_port, hb_port] =
    transport === "ipc" ? [1, 2, 3, 4, 5] : await freePorts(channelNames.length);
  const ports = { shell_port, control_port, stdin_port, iopub_port, hb_port };
  const ip = transport === "ipc" ? prefix : "127.0.0.1";
  return { transport, ip, ...ports, key: randomUUID(), signature_scheme: "hmac-sha256", ...given };
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}
