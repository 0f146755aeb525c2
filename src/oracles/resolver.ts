// From the name in a declaration to what stands behind it.
import { resolve } from "node:path";
import type { Implementation } from "../language/commands/actions.js";
import { didYouMean } from "../language/suggest.js";
import { Diagnostic } from "../support/diagnostic.js";
import type { Code } from "./code.js";
import { BUILTINS } from "./runners/builtins/catalogue.js";
import { builtinProvider } from "./runners/builtins/provider.js";
import { Executable } from "./runners/executables/executable.js";
import { findExecutable, isFile, isPath } from "./runners/executables/find.js";
import type { Launchers } from "./runners/executables/pool.js";
import type { Caller } from "./runners/hosts/client.js";
import type { CodeLoader } from "./runners/hosts/loader.js";
import type { Provider } from "./runners/provider.js";

export interface Runners {
  readonly folder: string;
  readonly noExec: boolean;
  readonly hosts: CodeLoader;
  readonly launchers: Launchers;
  readonly caller?: Caller;
}

export interface ResolverContext {
  /** The code that the query sees, oldest first. */
  readonly modules: readonly Code[];
  /** Bringing a host to the state of that code may take a while. */
  readonly signal: AbortSignal;
  /** Reads the data that each function can reach, before or after a cell that drives the solver. */
  readonly snapshots?: boolean;
}

export class Resolver {
  private readonly executables = new Map<string, Executable>();

  constructor(
    private readonly runners: Runners,
    private readonly context: ResolverContext,
  ) {}

  /** A function from users' code, else one of the calling program's, else an executable, else a built-in. */
  async resolve(implementation: Implementation, folder = this.runners.folder, signal: AbortSignal): Promise<Provider> {
    const { name, span } = implementation;
    const { hosts, caller, noExec } = this.runners;
    const { modules, snapshots } = this.context;
    const code = modules.findLast(({ functions }) => functions.includes(name));
    const at = modules.filter(({ family }) => family === code?.family);
    if (code) return hosts.of(code.family).functions.provider(code, name, at, signal, snapshots);
    const own = await caller?.provider(name, signal);
    const program = own || noExec ? undefined : findExecutable(name, folder, span);
    const provider = own ?? (program ? this.executable(program, folder, implementation) : builtinProvider(name, span));
    if (provider) return provider;
    if (noExec && (isPath(name) || findExecutable(name, folder))) {
      const hint = "If you trust this input, run it without --no-exec.";
      throw new Diagnostic("no-exec", `The oracle ${name} is an executable, and those are refused.`, { span, hint });
    }
    const message = `The oracle ${name} is missing: no function, executable or built-in has that name.`;
    throw new Diagnostic("oracle-missing", message, { span, hint: this.hintFor(name, folder) });
  }

  private executable(program: string, folder: string, implementation: Implementation): Executable {
    const key = JSON.stringify([program, folder, implementation.convention, implementation.transport]);
    const found = this.executables.get(key) ?? new Executable(program, folder, implementation, this.runners.launchers);
    this.executables.set(key, found);
    return found;
  }

  private hintFor(name: string, folder: string): string {
    const { modules } = this.context;
    if (isFile(resolve(folder, name))) return `For the file in ${folder}, write ./${name}.`;
    const hidden = modules.findLast(({ text }) => text.split(/[^\w$]+/).includes(name));
    const needs = hidden?.family === "js" ? "a function, and be exported" : "a function at the top level";
    if (hidden) return `${hidden.name} mentions ${name}. To be an oracle it must be ${needs}.`;
    const known = [...modules.flatMap(({ functions }) => functions), ...Object.keys(BUILTINS)];
    const where = this.runners.caller ? "where the session is asked" : "in a %%python or %%js cell above";
    return didYouMean(name, known) ?? `Define a function of that name ${where}, or put a program on PATH.`;
  }
}
