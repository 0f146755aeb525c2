// The messages between a session and its launchers.
import type { Ending } from "../../../support/process/child.js";

export interface Launch {
  readonly program: string;
  readonly args: readonly string[];
  /** The text of a temporary file, whose path becomes the last argument. */
  readonly file?: string;
  readonly folder: string;
  readonly timeout: number;
}

export interface Result extends Ending {
  readonly stdout: string;
  /** Only the end, if it is long. */
  readonly stderr: string;
  /** Why it was killed, if it was. */
  readonly cut?: "timeout" | "flood" | "cancelled";
}

/** Without a launch, it cancels the one with this id. */
export interface LaunchRequest {
  readonly id: number;
  readonly launch?: Launch;
}

export type LaunchMessage = "ready" | { readonly id: number; readonly result: Result };
