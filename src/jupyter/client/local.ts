import { type ChildProcess, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Diagnostic } from "../../support/diagnostic.js";
import { channelNames, type Connection } from "../protocol/connection.js";
import type { JsonObject } from "../protocol/json.js";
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
const logTail = 4000;

/** Starts a kernel as a child process, with no need for Python, and resolves once it is ready. */
export async function startLocalKernel(options: LocalKernelOptions = {}): Promise<LocalKernel> {
  const folder = mkdtempSync(join(tmpdir(), "smto-"));
  const connection = await newConnection(folder, options.connection);
  const file = join(folder, "connection.json");
  writeFileSync(file, JSON.stringify(connection), { mode: 0o600 });

  const [command, ...args] = (options.argv ?? kernelSpec().argv).map((arg) =>
    arg === "{connection_file}" ? file : arg,
  );
  const env = { ...process.env, JPY_PARENT_PID: String(process.pid) };
  const child = spawn(command, args, { cwd: options.cwd, env, stdio: ["ignore", "ignore", "pipe"] });
  const client = new Client(connection);
  const ended = endOf(child).then((reason) => {
    client.close(reason);
    rmSync(folder, { recursive: true, force: true });
  });
  const killingAfter = <T>(ms: number, work: Promise<T>): Promise<T> => {
    const timer = setTimeout(() => child.kill("SIGKILL"), ms);
    return work.finally(() => clearTimeout(timer));
  };
  const info: JsonObject = await killingAfter(startMs, client.ready());
  return {
    info,
    connection,
    process: child,
    request: client.request.bind(client),
    execute: client.execute.bind(client),
    interrupt: client.interrupt.bind(client),
    close() {
      client.request("shutdown_request", { restart: false }, { channel: "control" }).catch(() => {});
      return killingAfter(shutdownMs, ended);
    },
  };
}

/** Resolves, once the process has ended, with the error for requests that it left unanswered. */
function endOf(child: ChildProcess): Promise<Diagnostic> {
  let log = "";
  child.stderr?.setEncoding("utf8").on("data", (text: string) => (log = (log + text).slice(-logTail)));
  return new Promise((resolve) => {
    const end = (how: string): void => {
      child.stderr?.destroy();
      resolve(new Diagnostic("kernel-died", `the kernel ${how}`, { detail: log.trim() || undefined }));
    };
    child.on("error", (error) => end(`could not start: ${error.message}`));
    // Its last words may still be in the pipe.
    child.on("exit", (status, signal) => setImmediate(end, `ended with ${signal ?? `status ${status}`}`));
  });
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
