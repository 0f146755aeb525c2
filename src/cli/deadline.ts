import { closeSync } from "node:fs";
import { Worker } from "node:worker_threads";

const STDERR = 2;
const HOOK = "smtoDeadline";
/** The main thread's own timer goes first, if it can. */
const LEAD_MILLISECONDS = 100;

/**
 * A thread that breaks into the main one at the time that it is given. The inspector's session is in memory: no port
 * is opened. As text, it starts without a module loader, which every run with a time limit would pay for.
 */
const BREAKER = `setTimeout(() => {
  const session = new (require("node:inspector").Session)();
  session.connectToMainThread();
  session.post("Runtime.evaluate", { expression: "${HOOK}()" });
  setInterval(() => {}, ${LEAD_MILLISECONDS});
}, require("node:worker_threads").workerData - Date.now());`;

/**
 * Calls `last` at this time on the clock of `performance.now`, even if this thread is then in a computation that
 * never yields. `last` must end the process.
 */
export function enforceDeadline(time: number, last: () => never): void {
  // From then on, Node might end by saying that it waits for a debugger, which is only our own thread.
  const hush = (): unknown => performance.now() >= time && closeSync(STDERR);
  process.on("exit", hush);
  Object.assign(globalThis, { [HOOK]: last });
  setTimeout(last, time - performance.now()).unref();
  const workerData = performance.timeOrigin + time + LEAD_MILLISECONDS;
  // Where there is no inspector or no thread to be had, the timer must do.
  new Worker(BREAKER, { eval: true, workerData, stdout: true, stderr: true }).on("error", () => undefined).unref();
}
