// What the scripts share. They run before anything is installed, so this imports only from Node.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/**
 * Runs a program in the project's folder. If it fails, so does this script. All that it prints goes to standard error,
 * since callers of `npm pack` read the tarball's name from standard output.
 */
export function run(program, ...args) {
  const { status, error } = spawnSync(program, args, { cwd: root, stdio: [0, 2, 2] });
  if (status === 0) return;
  console.error(`\`${[program, ...args].join(" ")}\` failed${error ? `: ${error.message}` : "."}`);
  process.exit(status ?? 1);
}
