/** Whether a detached child leads a process group, which holds all that it starts. */
export const HAS_GROUPS = process.platform !== "win32";

/** Kills a process that was started with `detached: HAS_GROUPS`, and whatever it started. */
export function killGroup(pid: number | undefined): void {
  try {
    if (pid) process.kill(HAS_GROUPS ? -pid : pid, "SIGKILL");
  } catch {
    // None of them is left.
  }
}
