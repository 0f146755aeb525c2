// The kinds of process that run users' code.
import { serialize } from "node:v8";
import { Diagnostic } from "../../../support/diagnostic.js";
import { packagePath, programPath } from "../../../support/paths.js";
import { describeEnding, type Ending } from "../../../support/process/child.js";
import { HAS_GROUPS } from "../../../support/process/group.js";
import { Worker } from "../../../support/process/worker.js";
import { encode } from "../../../terms/codec.js";
import type { Family } from "../../languages.js";
import { findExecutable } from "../executables/find.js";
import { Fault } from "../runner.js";
import type { Link, Listener } from "./connection.js";
import type { Message, Request } from "./protocol.js";

export interface Runtime extends Pick<Link, "pack"> {
  command(): string[];
  /** It reads no request while a call runs, so only a signal can cancel one. */
  readonly blocks?: boolean;
  /** How its code spells true, if it can ask for native values. */
  readonly truth?: string;
}

const NODE: Runtime = {
  command: () => [process.execPath, `--max-old-space-size=${memoryLimit()}`, "--no-deprecation", programPath("host")],
  pack: (term) => serialize(encode(term)).toString("base64"),
};

export const RUNTIMES: Readonly<Record<Family, Runtime>> = {
  js: { ...NODE, truth: "true" },
  math: NODE,
  python: { command: () => [findPython(), packagePath("python/smto/host")], blocks: true, truth: "True" },
};

export function startHost(runtime: Runtime, folder: string, listener: Listener): Link {
  const env = { SMTO_ORACLE_MEMORY: `${memoryLimit()}` };
  const worker = new Worker<Request, Message>({ command: runtime.command(), folder, env, ...listener });
  return {
    get alive() {
      return worker.alive;
    },
    ended: worker.ended.then((ending) => faultOf(ending, worker.stderr)),
    send(request) {
      worker.stderr = "";
      worker.send(request);
    },
    waitFor: (result) => worker.waitFor(result),
    cancel: () => (runtime.blocks ? HAS_GROUPS && worker.process.kill("SIGINT") : worker.send({ kind: "cancel" })),
    kill: () => worker.kill(),
    pack: runtime.pack,
  };
}

/** How much memory a host may use, in megabytes. */
function memoryLimit(): number {
  return Math.floor(Number(process.env.SMTO_ORACLE_MEMORY)) || 1024;
}

/** On Windows a virtual environment has no `python3`, and the Store has a stub of that name. */
function findPython(): string {
  const usual = process.platform === "win32" ? ["python", "py", "python3"] : ["python3", "python"];
  const names = process.env.SMTO_PYTHON ? [process.env.SMTO_PYTHON] : usual;
  const python = names.map((name) => findExecutable(name, process.cwd())).find(Boolean);
  if (python) return python;
  throw new Diagnostic("no-python", `Python oracles need ${names[0]}, which is not on PATH.`, {
    hint: "Install Python 3.9 or later, or set the environment variable SMTO_PYTHON to its path.",
  });
}

function faultOf(ending: Ending, stderr: string): Fault {
  if (ending.signal && /out of memory|OOMErrorHandler|FatalProcessOutOfMemory/.test(stderr)) {
    const hint = "To allow more, set the environment variable SMTO_ORACLE_MEMORY to a number of megabytes.";
    return new Fault("oracle-memory", `ran out of memory (the limit is ${memoryLimit()} MB)`, { hint });
  }
  const detail = stderr.trim() || undefined;
  return new Fault("oracle-failed", `ended its process, which ${describeEnding(ending)}`, { detail });
}
