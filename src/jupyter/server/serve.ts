import { setTimeout as sleep } from "node:timers/promises";
import { Diagnostic } from "../../support/diagnostic.js";
import type { Interpreter } from "../interpreter.js";
import { readConnection } from "../protocol/connection.js";
import { Dispatcher } from "./dispatcher.js";
import { failureOf } from "./errors.js";
import { log } from "./log.js";
import { watchParent } from "./parent.js";
import { bindSockets, type Sockets } from "./sockets.js";

/** Jupyter sends SIGTERM 2.5 s after a shutdown request, so the two steps of stopping must fit in less. */
const drainMs = 500;
const closeMs = 1500;

/**
 * Makes this process a Jupyter kernel. It exits, after closing the interpreter, on a shutdown request, on SIGTERM
 * or SIGHUP, or when its parent is gone. If it cannot listen, it says why and exits with status 1.
 */
export async function serveKernel(connectionFile: string, interpreter: Interpreter): Promise<never> {
  const sockets = await listen(connectionFile);
  let stop = (): void => {};
  const stopped = new Promise<void>((resolve) => (stop = resolve));
  const dispatcher = new Dispatcher(interpreter, sockets, stop);
  process.on("SIGINT", () => dispatcher.interrupt());
  process.on("SIGTERM", stop).on("SIGHUP", stop);
  // Neither a stray rejection nor a log that nobody reads any more is worth the user's session.
  process.on("unhandledRejection", logError);
  process.stderr.on("error", () => {});
  watchParent(stop);
  dispatcher.listen();

  await stopped;
  await Promise.race([dispatcher.drain(), sleep(drainMs)]);
  await Promise.race([interpreter.close().catch(logError), sleep(closeMs)]);
  await sockets.close();
  process.exit(0);
}

async function listen(connectionFile: string): Promise<Sockets> {
  try {
    return await bindSockets(readConnection(connectionFile));
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    log(error.message);
    process.exit(1);
  }
}

function logError(error: unknown): void {
  log(failureOf(error).traceback.join("\n"));
}
