// Installs the module hooks, and keeps track of which of the user's files each module has imported.
import modules, { createRequire } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MessageChannel, receiveMessageOnPort, Worker } from "node:worker_threads";
import { programPath } from "../../../../support/paths.js";
import { hooks, isLibrary, type Edge, type Hooks } from "./loading.js";

const { cache } = createRequire(import.meta.url);
const { port1: inbox, port2: port } = new MessageChannel();
const children = new Map<string, Set<string>>();

export function installHooks(): void {
  const { registerHooks } = modules as { registerHooks?: (hooks: Hooks) => void };
  if (!registerHooks)
    return modules.register(pathToFileURL(programPath("hooks")), {
      data: { parent: process.ppid, port },
      transferList: [port],
    });
  registerHooks(hooks((edge) => port.postMessage(edge)));
  new Worker(programPath("host-watchdog"), { workerData: process.ppid }).unref();
}

/** The paths of the files that have been imported since the last call. */
export function newImports(): string[] {
  const paths = [];
  for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) {
    const [parent, child] = next.message as Edge;
    children.set(parent, (children.get(parent) ?? new Set<string>()).add(child));
    paths.push(fileURLToPath(child));
  }
  return paths;
}

/** The files that this module imports or requires, directly or not, as far as `newImports` has heard. */
export function importedBy(url: string): string[] {
  const urls = new Set(children.get(url));
  for (const parent of urls) children.get(parent)?.forEach((child) => urls.add(child));
  const paths = new Set([...urls].map((it) => fileURLToPath(it)));
  for (const path of paths) cache[path]?.children.forEach(({ filename }) => isLibrary(filename) || paths.add(filename));
  return [...paths];
}

export function requiredFiles(): string[] {
  return Object.keys(cache).filter((path) => !isLibrary(path));
}
