import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Diagnostic } from "../support/diagnostic.js";
import { abortable } from "../support/stop.js";
import { guard, words } from "./external.js";
import type { Printed, SygusSolver } from "./solver.js";

const MAX_OUTPUT = 1 << 24;

/** The SyGuS solver with this command line. A problem's file is its last argument. */
export function externalSynthesizer(commandLine: string): SygusSolver {
  const command = words(commandLine);
  return { name: command[0], solve: (problem, signal) => runSynthesizer(command, problem, signal) };
}

async function runSynthesizer(command: readonly string[], problem: string, signal: AbortSignal): Promise<Printed> {
  const folder = await mkdtemp(join(tmpdir(), "smto-"));
  try {
    const file = join(folder, "problem.sl");
    await writeFile(file, problem);
    return await outputOf([...command, file], signal);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function outputOf([program, ...args]: readonly string[], signal: AbortSignal): Promise<Printed> {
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
