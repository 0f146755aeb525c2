import type { KernelMessage } from "@jupyterlab/services";
import { Stopped } from "../../support/stop.js";
import type { Failure } from "../interpreter.js";

/** The failure to report for something that the interpreter threw. */
export function failureOf(error: unknown): Failure {
  if (error instanceof Stopped) return { name: "Interrupted", message: error.why, traceback: ["Interrupted."] };
  const { name, message, stack } = error instanceof Error ? error : new Error(String(error));
  return { name, message, traceback: (stack ?? message).split("\n") };
}

export function errorReply({ name, message, traceback }: Failure): KernelMessage.IReplyErrorContent {
  return { status: "error", ename: name, evalue: message, traceback: [...traceback] };
}
