const pollMs = 500;

/**
 * Calls `orphaned` once the Jupyter process that started this one is gone. A kernel that was started by hand or as
 * an independent one has no `JPY_PARENT_PID`, and lives on.
 */
export function watchParent(orphaned: () => void): void {
  const declared = Number(process.env.JPY_PARENT_PID);
  if (!declared) return;
  const parent = process.ppid;
  // A POSIX orphan gets a new parent. On Windows it does not, and the variable holds a handle instead of a pid.
  // Behind a wrapper the declared pid is a remoter ancestor, which a container may hide altogether.
  const watched = process.platform !== "win32" && exists(declared) ? declared : parent;
  const isGone = (): boolean => process.ppid !== parent || !exists(watched);
  setInterval(() => isGone() && orphaned(), pollMs).unref();
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}
