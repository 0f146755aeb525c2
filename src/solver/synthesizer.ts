import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Diagnostic } from "../support/diagnostic.js";
import { Child } from "../support/process/child.js";
import { abortable } from "../support/stop.js";
import { words } from "./external.js";
import type { Printed, SygusSolver } from "./solver.js";

const MAX_OUTPUT = 1 << 24;

/** The SyGuS solver with this command line. A problem's file is its last argument. */
export function externalSynthesizer(commandLine: string): SygusSolver {
  const command = words(commandLine);
  return { name: command[0], solve: (problem, signal) => solve(command, problem, signal) };
}

async function solve(command: readonly string[], problem: string, signal: AbortSignal): Promise<Printed> {
  const folder = await mkdtemp(join(tmpdir(), "smto-"));
  try {
    const file = join(folder, "problem.sl");
    await writeFile(file, problem);
    return await outputOf([...command, file], signal);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function outputOf(command: readonly string[], signal: AbortSignal): Promise<Printed> {
  const child = new Child({ command, stdio: ["ignore", "pipe", "pipe"], guarded: true });
  let stdout = "";
  child.process.stdout?.setEncoding("utf8").on("data", (text: string) => {
    if ((stdout += text).length > MAX_OUTPUT) child.kill();
  });
  const { error } = await child.waitFor(abortable(child.ended, signal)).finally(() => child.close());
  if (!error) return { stdout, stderr: child.stderr };
  throw new Diagnostic("synthesizer-not-started", `cannot start the synthesizer ${command[0]}: ${error}`, {
    hint: "Name a SyGuS solver on PATH, such as cvc5, or give a full command line.",
  });
}
