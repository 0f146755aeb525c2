import { basename } from "node:path";
import { Diagnostic } from "../support/diagnostic.js";
import { Child } from "../support/process/child.js";
import { SolverProcess, type Backend } from "./process.js";

const Z3_ARGUMENTS = ["-in", "-smt2"];
/** What makes a well-known solver, named with no arguments, read commands from standard input. */
const USUAL_ARGUMENTS = new Map([
  ["z3", Z3_ARGUMENTS],
  ["cvc5", ["--lang=smt2", "--incremental", "--strings-exp", "--fp-exp", "--arrays-exp"]],
]);

// Solvers differ on whether echo keeps the quotes.
const FRAMING = { trailer: '\n(echo "end-of-reply")\n', mark: /(?<=^|\n)"?end-of-reply"?\r?\n$/ };

/** Splits at spaces outside quotes. Nothing else is special, so Windows paths need no escapes. */
export function words(commandLine: string): string[] {
  const found = commandLine.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return found.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** Any program that answers SMT-LIB commands on standard input as they arrive. */
export function externalSolver(commandLine: string): Backend {
  const [program, ...given] = words(commandLine);
  const name = basename(program).replace(/(-[\d.]+)?(\.exe)?$/i, "");
  const args = given.length > 0 ? given : (USUAL_ARGUMENTS.get(name) ?? []);
  return { isZ3: name === "z3", keepsParameters: true, start: () => launch(program, args) };
}

/** The Z3 at this path or, from the moment that it fails to start, the other one. */
export function nativeZ3(path: string, fallback: Backend): Backend {
  const native = new WeakSet<SolverProcess>();
  let hasFailed = false;
  return {
    isZ3: true,
    get keepsParameters() {
      return !hasFailed || fallback.keepsParameters;
    },
    start() {
      if (hasFailed) return fallback.start();
      const started = launch(path, Z3_ARGUMENTS);
      native.add(started);
      return started;
    },
    fallBack(failed) {
      hasFailed ||= native.has(failed);
      return native.has(failed);
    },
  };
}

function launch(program: string, args: readonly string[]): SolverProcess {
  const explain = (error: string): Error =>
    new Diagnostic("solver-not-started", `cannot start the solver ${program}: ${error}`, {
      hint: 'Name a solver on PATH, such as z3 or cvc5, give a full command line, or choose "wasm" for the bundled Z3.',
    });
  return new SolverProcess(new Child({ command: [program, ...args], stdio: "pipe", guarded: true }), FRAMING, explain);
}
