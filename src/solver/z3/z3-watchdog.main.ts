// The thread beside Z3. It needs nothing of the main thread, which may be deep in a search.
import { readSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { CONTROL, Progress, SCRATCH_BYTES, type WatchdogData } from "./progress.js";
import { wasm, type Instance } from "./webassembly.js";

const THREAD_RECORD_BYTES = 1024;
/** Z3 clears its cancel flag as each command starts, so an interrupt is repeated. */
const REPEAT_MS = 2;
/** The parent gives up sooner. This is for when it has died meanwhile. */
const PATIENCE_MS = 3000;

const { progress: buffer, module, memory, scratch } = workerData as WatchdogData;
const progress = new Progress(buffer);
let api: Instance["exports"] | undefined;

/** A second instance over Z3's memory, with just enough of a runtime to take a lock and set a flag. */
function attach(): Instance["exports"] {
  const env: Record<string, unknown> = { memory, emscripten_get_now: () => performance.timeOrigin + performance.now() };
  for (const { name } of wasm.Module.imports(module)) env[name] ??= name.startsWith("invoke_") ? invoke : () => 0;
  const { exports } = new wasm.Instance(module, { env, wasi_snapshot_preview1: env });
  const table = exports.__indirect_function_table as unknown as { get(index: number): (...args: unknown[]) => unknown };
  function invoke(index: number, ...args: unknown[]): unknown {
    return table.get(index)(...args);
  }
  new Uint8Array(memory.buffer, scratch, THREAD_RECORD_BYTES).fill(0);
  const top = (scratch + SCRATCH_BYTES) & ~15;
  exports.emscripten_stack_set_limits(top, scratch + THREAD_RECORD_BYTES);
  exports._emscripten_stack_restore(top);
  exports._emscripten_thread_init(scratch, 0, 0, 1, 0, 0);
  return exports;
}

/** Whether the request ended in time. */
function interrupt(request: number): boolean {
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; !progress.isFinished(request); waited += REPEAT_MS) {
    if (waited > PATIENCE_MS) return false;
    progress.whileRunning(request, (api ??= attach()).Z3_interrupt);
    Atomics.wait(sleeper, 0, 0, REPEAT_MS);
  }
  return true;
}

try {
  const request = new Int32Array(1);
  while (readSync(CONTROL, request) > 0 && interrupt(request[0]));
} finally {
  process.kill(process.pid, "SIGKILL");
}
