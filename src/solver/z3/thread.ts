import { Worker } from "node:worker_threads";
import { packagePath } from "../../support/paths.js";
import { writeAll } from "../../support/process/blocking.js";

/** Z3 recurses over deep terms. Only the pages that it reaches are ever used. */
const STACK_MEGABYTES = 64;

export function startSolvingThread(): Worker {
  // Left to pipe its streams into ours, a thread would make our descriptors non-blocking.
  const options = { stdout: true, stderr: true, resourceLimits: { stackSizeMb: STACK_MEGABYTES } };
  return new Worker(packagePath("dist/z3-thread.cjs"), options).on("error", endProcess);
}

/** From either thread. An orderly exit would wait for the other, which may be blocked in a read or deep in a search. */
export function endProcess(error?: unknown): void {
  if (error !== undefined) writeAll(2, `${String(error)}\n`);
  process.kill(process.pid, "SIGKILL");
}
