// All that a session needs from the machine that it runs on. The logic layers reach files and processes only this way.
import type { Registry, RegistryOptions } from "../oracles/registry.js";
import type { Solvers, SygusSolver } from "../solver/solver.js";
import type { Output } from "./outputs.js";

export interface Platform {
  readonly files: Files;
  version(): string;
  /** "" is the default solver. */
  openSolvers(choice: string): Solvers;
  openSynthesizer(commandLine: string): SygusSolver;
  openOracles(options: RegistryOptions): Registry;
  /** How outputs look, for code that holds them as a value. */
  draw(outputs: readonly Output[]): { readonly text: string; readonly html: string };
}

/** A refusal by the system is a Diagnostic, in which the file is called `name`. */
export interface Files {
  /** The absolute path of one that may start with `~`. By default it starts from the working directory. */
  resolve(path: string, folder?: string): string;
  folderOf(path: string): string;
  /** The text of a file, in whichever encoding it was saved. */
  read(path: string, name?: string): string;
  write(path: string, text: string, name?: string): void;
  /** The names in a folder, with a slash after those of folders. */
  list(folder: string): string[];
}

/** A path as it is typed after a magic: perhaps in quotes. */
export function unquoted(argument: string): string {
  return /^(["'])(.*)\1$/.exec(argument)?.[2] ?? argument;
}
