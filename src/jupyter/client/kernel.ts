import type { JsonObject } from "../protocol/json.js";

/** What a client sees of a message, whether it came over ZeroMQ or through a Jupyter server. */
export interface Received {
  readonly type: string;
  readonly content: JsonObject;
  readonly metadata: JsonObject;
}

export interface RequestOptions {
  readonly metadata?: JsonObject;
  /** Gets each iopub message that the request causes. */
  readonly onMessage?: (message: Received) => void;
}

/** A kernel that a client started. Requests resolve with the reply once the kernel is idle, and throw if it is lost. */
export interface RunningKernel {
  /** The content of its kernel_info reply. */
  readonly info: JsonObject;
  /** Runs a cell. A failure does not skip the cells queued behind it. */
  execute(code: string, options?: RequestOptions): Promise<Received>;
  /** Ends the kernel. It never throws. */
  close(): Promise<void>;
}

export interface StartOptions {
  readonly signal: AbortSignal;
  /** Hears, perhaps many times, why the kernel cannot start yet. */
  readonly onWait?: (why: string) => void;
}

/** The way to a kernel failed, through no fault of the code that it ran. Another try may succeed. */
export class ConnectionLost extends Error {
  override readonly name = "ConnectionLost";
}
