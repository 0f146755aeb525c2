// Z3 as a process. Scripts arrive on standard input and replies leave on standard output, each ending in NUL.
// This thread only solves; the watchdog thread interrupts it, and ends the process when the parent is gone.
import { readSync, writeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { programPath } from "../../support/paths.js";
import { RESET } from "../process.js";
import { Progress, SCRATCH_BYTES, type WatchdogData } from "./progress.js";
import { loadZ3, newContext, runScript, type Runtime } from "./runtime.js";

/** The parent sends one script at a time, so a NUL is always the last byte of a read. */
function* scripts(): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(1 << 16);
  let chunks: Buffer[] = [];
  for (let length = readSync(0, buffer); length > 0; length = readSync(0, buffer)) {
    chunks.push(Buffer.from(buffer.subarray(0, length)));
    if (buffer[length - 1] !== 0) continue;
    yield Buffer.concat(chunks).subarray(0, -1);
    chunks = [];
  }
}

function reply(bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) written += writeSync(1, bytes, written);
}

function startWatchdog({ api, module, memory }: Runtime): Progress {
  const progress = new Progress();
  const workerData: WatchdogData = { progress: progress.buffer, module, memory, scratch: api.malloc(SCRATCH_BYTES) };
  new Worker(programPath("z3-watchdog"), { workerData });
  return progress;
}

function serve(z3: Runtime): void {
  const progress = startWatchdog(z3);
  let context = newContext(z3);
  let request = 0;
  let isUsed = false;
  for (let script of scripts()) {
    if (script.toString("latin1", 0, RESET.length) === RESET) {
      // Unlike Z3's own reset, this also forgets parameters, a pending interrupt and whatever that left half done.
      if (isUsed) {
        z3.api.Z3_del_context(context);
        context = newContext(z3);
      }
      script = script.subarray(RESET.length);
    }
    isUsed ||= script.length > 0;
    progress.begin(++request, context);
    const output = runScript(z3, context, script);
    progress.finish(request);
    reply(output);
  }
}

// Ctrl-C and Jupyter's interrupt reach the whole process group. What they stop is for the parent to decide.
process.on("SIGINT", () => {});
// Z3 throws C++ exceptions routinely, and each would record a stack.
Error.stackTraceLimit = 0;
try {
  serve(await loadZ3());
} catch (error) {
  writeSync(2, `${String(error)}\n`);
}
// An orderly exit would wait for the watchdog, which is blocked in a read.
process.kill(process.pid, "SIGKILL");
