#!/usr/bin/env node
// The `smto` command. Each subcommand loads its modules only when it runs.
import { packageVersion } from "../support/paths.js";
import { commander } from "./commander.js";
import type { SolveFlags } from "./flags.js";
import { addJupyterCommands } from "./jupyter.js";
import { append, seconds, wholeNumber } from "./parsers.js";
import { loadSolve } from "./bytecode.js";

const { Command, CommanderError, Option } = commander;
const USAGE_ERROR = 2;

const program = new Command("smto")
  .description("Satisfiability and synthesis modulo oracles.")
  .version(packageVersion())
  .showHelpAfterError("Add --help for the usage.")
  .exitOverride();

program
  .command("solve")
  .description("answer an SMT-LIB or SyGuS file, with standard responses on standard output")
  .argument("<file>", "the problem, or - to read standard input as it arrives")
  .option("--timeout <seconds>", "answer unknown or fail this long after the start; 0 is no limit", seconds)
  .option("--oracles <module>", "a .js, .ts, .py or .math file of oracles; may be repeated", append)
  .addOption(new Option("--strategy <name>", "textbook takes no shortcuts").choices(["auto", "textbook"]))
  .option("--seed <number>", "the seed of every random choice", wholeNumber)
  .option("--accept-tested", "answer with a solution that was only tested, or a best model that is not proved optimal")
  .option("--no-exec", "refuse to start any program that the file names")
  .option("--trace", "show each round on standard error")
  .option("--json", "print each response as one line of JSON")
  .action((file: string, flags: SolveFlags) => loadSolve().solve(file, flags));

program
  .command("check")
  .description("parse and sort-check files, starting no solver and no oracle")
  .argument("<file...>", "the problems, or - for standard input")
  .action(async (files: string[]) => (await import("./check.js")).check(files));

addJupyterCommands(program);

try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) {
    const [{ formatFault }, { faultOf }] = await Promise.all([
      import("../display/diagnostic.js"),
      import("../session/fault.js"),
    ]);
    console.error(formatFault(faultOf(error)));
  }
  process.exitCode = error instanceof CommanderError ? error.exitCode && USAGE_ERROR : 1;
}
