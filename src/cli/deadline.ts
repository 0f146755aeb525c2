import { Worker } from "node:worker_threads";
import { programPath } from "../support/paths.js";

/**
 * Calls `last` at this time on the clock of `performance.now`, even if this thread is then in a computation that
 * never yields. `last` must end the process.
 */
export function enforceDeadline(time: number, last: () => never): void {
  const hook = "smtoDeadline";
  Object.assign(globalThis, { [hook]: last });
  setTimeout(last, time - performance.now()).unref();
  const workerData = { hook, epoch: performance.timeOrigin + time };
  // Where there is no inspector or no thread to be had, the timer must do.
  new Worker(programPath("deadline"), { workerData }).on("error", () => undefined).unref();
}
