import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { guard } from "../../../solver/external.js";
import { Diagnostic } from "../../../support/diagnostic.js";
import { abortable } from "../../../support/stop.js";

const MAX_OUTPUT = 1 << 24;

export interface Output {
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs a SyGuS solver on a problem, whose file is its last argument. */
export async function runSynthesizer(
  command: readonly string[],
  problem: string,
  signal: AbortSignal,
): Promise<Output> {
  const folder = await mkdtemp(join(tmpdir(), "smto-"));
  try {
    const file = join(folder, "problem.sl");
    await writeFile(file, problem);
    return await outputOf([...command, file], signal);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function outputOf([program, ...args]: readonly string[], signal: AbortSignal): Promise<Output> {
  // Many solvers are scripts that start others, so the whole process group is ended.
  const grouped = process.platform !== "win32";
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], detached: grouped, windowsHide: true });
  guard(child);
  const end = (): void => {
    if (child.pid !== undefined && child.exitCode === null && child.signalCode === null) {
      process.kill(grouped ? -child.pid : child.pid, "SIGKILL");
    }
    child.stdout.destroy();
    child.stderr.destroy();
  };
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text: string) => {
      output[name] += text;
      if (output[name].length > MAX_OUTPUT) end();
    });
  }
  const closed = once(child, "close").catch((error: Error) => {
    throw new Diagnostic("synthesizer-not-started", `cannot start the synthesizer ${program}: ${error.message}`, {
      hint: "Name a SyGuS solver on PATH, such as cvc5, or give a full command line.",
    });
  });
  try {
    await abortable(closed, signal);
    return output;
  } finally {
    end();
    await closed.catch(() => {});
  }
}
