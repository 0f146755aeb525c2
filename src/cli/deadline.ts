import { closeSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { programPath } from "../support/paths.js";

const STDERR = 2;

/**
 * Calls `last` at this time on the clock of `performance.now`, even if this thread is then in a computation that
 * never yields. `last` must end the process.
 */
export function enforceDeadline(time: number, last: () => never): void {
  const hook = "smtoDeadline";
  const breakIn = (): never => {
    // Node would end by saying that it waits for a debugger, which is only our own thread.
    process.on("exit", () => closeSync(STDERR));
    return last();
  };
  Object.assign(globalThis, { [hook]: breakIn });
  setTimeout(last, time - performance.now()).unref();
  const workerData = { hook, epoch: performance.timeOrigin + time };
  // Where there is no inspector or no thread to be had, the timer must do.
  new Worker(programPath("deadline"), { workerData }).on("error", () => undefined).unref();
}
