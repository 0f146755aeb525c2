import { spawn, type ChildProcess } from "node:child_process";
import type { Socket } from "node:net";
import { basename } from "node:path";
import { Diagnostic } from "../support/diagnostic.js";
import { programPath } from "../support/paths.js";
import { SolverProcess, type Backend } from "./process.js";
import { helperEnvironment } from "./z3/backend.js";

/** What makes a well-known solver, named with no arguments, read commands from standard input. */
const USUAL_ARGUMENTS = new Map([
  ["z3", ["-in", "-smt2"]],
  ["cvc5", ["--lang=smt2", "--incremental", "--strings-exp", "--fp-exp", "--arrays-exp"]],
]);

// Solvers differ on whether echo keeps the quotes.
const FRAMING = { trailer: '\n(echo "end-of-reply")\n', mark: /(?<=^|\n)"?end-of-reply"?\r?\n$/ };

/** Splits at spaces outside quotes. Nothing else is special, so Windows paths need no escapes. */
export function words(commandLine: string): string[] {
  const found = commandLine.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Has `solver` killed if this thread ends first, however it ends. */
export function guard(solver: ChildProcess): void {
  if (solver.pid === undefined) return;
  const guardian = spawn(process.execPath, [programPath("guardian"), String(solver.pid)], {
    stdio: ["pipe", "ignore", "ignore"],
    env: helperEnvironment(),
    detached: true,
    windowsHide: true,
  });
  guardian.on("error", () => solver.kill("SIGKILL")).unref();
  (guardian.stdin as Socket | null)?.unref();
  solver.on("exit", () => guardian.kill("SIGKILL"));
}

/** Any program that answers SMT-LIB commands on standard input as they arrive. */
export function externalSolver(commandLine: string): Backend {
  const [program, ...given] = words(commandLine);
  const name = basename(program).replace(/\.exe$/i, "");
  const args = given.length > 0 ? given : (USUAL_ARGUMENTS.get(name) ?? []);
  const explain = (error: Error): Error =>
    new Diagnostic("solver-not-started", `cannot start the solver ${program}: ${error.message}`, {
      hint: 'Name a solver on PATH, such as z3 or cvc5, give a full command line, or choose "wasm" for the bundled Z3.',
    });
  return {
    isZ3: name === "z3",
    keepsParameters: true,
    start() {
      // In a process group of its own, the solver does not see Ctrl-C.
      const child = spawn(program, args, { detached: process.platform !== "win32", windowsHide: true });
      guard(child);
      return new SolverProcess(child, FRAMING, explain);
    },
  };
}
