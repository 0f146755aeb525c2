// A thread that breaks into the main one at a deadline. The inspector's session is in memory: no port is opened.
import { workerData } from "node:worker_threads";

/** The main thread's own timer goes first, if it can. */
const LEAD_MILLISECONDS = 100;

const { hook, epoch } = workerData as { hook: string; epoch: number };

async function breakIn(): Promise<void> {
  const { Session } = await import("node:inspector");
  const session = new Session();
  session.connectToMainThread();
  session.post("Runtime.evaluate", { expression: `${hook}()` });
  setInterval(() => undefined, LEAD_MILLISECONDS);
}

setTimeout(breakIn, epoch + LEAD_MILLISECONDS - Date.now());
