// Interrupts Z3 from outside its thread, which may be deep in a search, and ends the process when the parent is gone.
import { read } from "node:fs";
import type { Worker } from "node:worker_threads";
import { CONTROL, Progress, SCRATCH_BYTES, type Attachment } from "./progress.js";
import { endProcess } from "./thread.js";
import { wasm, type Instance } from "./webassembly.js";

const THREAD_RECORD_BYTES = 1024;
/** Z3 clears its cancel flag as each command starts, so an interrupt is repeated. */
const REPEAT_MS = 2;
/** The parent gives up sooner. This is for when it has died meanwhile. */
const PATIENCE_MS = 3000;

export function watch(thread: Worker, module: object): void {
  thread.once("message", (attachment: Attachment) => {
    const progress = new Progress(attachment.progress);
    let api: Instance["exports"] | undefined;
    const cancel = (context: number): unknown => (api ??= attach(module, attachment)).Z3_interrupt(context);
    const request = new Int32Array(1);
    const next = (): void =>
      read(CONTROL, request, 0, request.byteLength, null, (error, length) =>
        !error && length > 0 && interrupt(request[0], progress, cancel) ? next() : endProcess(),
      );
    next();
  });
}

/** Whether the request ended in time. */
function interrupt(request: number, progress: Progress, cancel: (context: number) => void): boolean {
  const sleeper = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; !progress.isFinished(request); waited += REPEAT_MS) {
    if (waited > PATIENCE_MS) return false;
    progress.whileRunning(request, cancel);
    Atomics.wait(sleeper, 0, 0, REPEAT_MS);
  }
  return true;
}

/** A second instance over Z3's memory, with just enough of a runtime to take a lock and set a flag. */
function attach(module: object, { memory, scratch }: Attachment): Instance["exports"] {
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
