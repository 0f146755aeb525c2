// Notes what users' code reaches outside the process, so that the session can tell when that changes.
import childProcess from "node:child_process";
import fs from "node:fs";
import { syncBuiltinESMExports } from "node:module";
import net from "node:net";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { packagePath } from "../../../support/paths.js";
import { post } from "../../../support/process/channel.js";
import type { Message } from "../hosts/protocol.js";
import { newImports } from "./modules/graph.js";
import { isLibrary } from "./modules/loading.js";

type Access = "read" | "probed" | "written";

const ACCESSES: Readonly<Record<Access, readonly string[]>> = {
  read: ["readFile", "readdir", "opendir", "createReadStream"],
  probed: ["exists", "stat", "access"],
  written: ["writeFile", "appendFile", "createWriteStream", "unlink", "rm", "mkdir", "rename", "truncate"],
};
const SYSTEM = /^\/(proc|sys|dev)\//;
const OURS = packagePath("dist");

const pending = { read: new Set<string>(), probed: new Set<string>(), written: new Set<string>() };
let opaque = false;

export function watchFiles(): void {
  for (const [access, names] of Object.entries(ACCESSES))
    for (const name of names) spyOnFile(name, ([path]) => note(access as Access, path));
  spyOnFile("open", ([path, flags]) => {
    const mode = typeof flags === "string" ? flags : "r";
    if (/^r|\+/.test(mode)) note("read", path);
    if (/[wa+]/.test(mode)) note("written", path);
  });
  const leave = (): void => void (opaque = true);
  for (const name of ["spawnSync", "execSync", "execFileSync"]) spy(childProcess, name, leave);
  spy(childProcess.ChildProcess.prototype, "spawn", leave);
  spy(net.Socket.prototype, "connect", leave);
  syncBuiltinESMExports();
}

export function reportTouched(): void {
  for (const path of newImports()) note("read", path);
  const [read, probed, written] = [pending.read, pending.probed, pending.written].map((paths) => [...paths]);
  if (opaque || read.length + probed.length + written.length > 0)
    post<Message>({ kind: "touched", read, probed, written, opaque });
  for (const paths of Object.values(pending)) paths.clear();
  opaque = false;
}

function note(access: Access, given: unknown): void {
  const isPath = typeof given === "string" || Buffer.isBuffer(given);
  const path = isPath
    ? resolve(String(given))
    : given instanceof URL && given.protocol === "file:" && fileURLToPath(given);
  if (path && !isLibrary(path) && !SYSTEM.test(path) && !path.startsWith(OURS)) pending[access].add(path);
}

function spyOnFile(name: string, listener: (args: unknown[]) => void): void {
  spy(fs, name, listener);
  spy(fs, `${name}Sync`, listener);
  spy(fs.promises, name, listener);
}

/** A proxy keeps the properties of the original, such as its way of being promisified. */
function spy(owner: object, name: string, listener: (args: unknown[]) => void): void {
  const original: unknown = Reflect.get(owner, name);
  if (typeof original !== "function") return;
  Reflect.set(
    owner,
    name,
    new Proxy(original, { apply: (target, self, args) => (listener(args), Reflect.apply(target, self, args)) }),
  );
}
