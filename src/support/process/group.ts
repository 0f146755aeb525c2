import type { ChildProcess } from "node:child_process";

/** Whether a detached child leads a process group, which holds all that it starts. */
export const HAS_GROUPS = process.platform !== "win32";

/** How long a program's pipes may stay open after it has ended, in milliseconds. */
const DRAIN = 250;

/** Kills a process that was started with `detached: HAS_GROUPS`, and whatever it started. */
export function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
  } catch {
    // None of them is left.
  }
}

/** How a process ended: by an exit code, by a signal, or by failing to start with this `errno` code. */
export interface Ending {
  readonly code?: number;
  readonly signal?: string;
  readonly error?: string;
}

/** Resolves once the child has ended, its output has been read, and its own children have been killed. */
export function endOf(child: ChildProcess): Promise<Ending> {
  return new Promise((resolve) => {
    let timer: NodeJS.Timeout | undefined;
    const closePipes = (): void => child.stdio.forEach((pipe) => pipe?.destroy());
    child.on("error", (error: NodeJS.ErrnoException) => resolve({ error: error.code ?? error.message }));
    // A busy thread may reach the timer before the last output: one more turn of the loop reads it.
    child.on("exit", () => (timer = setTimeout(() => setImmediate(closePipes), DRAIN)));
    child.on("close", (code, signal) => {
      clearTimeout(timer);
      if (HAS_GROUPS) killGroup(child.pid);
      resolve(signal ? { signal } : { code: code ?? undefined });
    });
  });
}

/** Reads on from the name of what ended. */
export function describeEnding({ code, signal, error }: Ending): string {
  if (error) return `could not be started (${error})`;
  return signal ? `was killed by ${signal}` : `exited with code ${code}`;
}
