import { resolve } from "node:path";
import type { Scope } from "../language/scope.js";
import type { Span } from "../support/diagnostic.js";
import type { Sort } from "../terms/sort.js";
import type { Term, Variable } from "../terms/term.js";
import { Ledger, type Account } from "./assumptions/ledger.js";
import { restoreAssumptions, saveAssumptions, type Restored, type Saved } from "./assumptions/saved.js";
import { inputKey, Store } from "./assumptions/store.js";
import { Binding, type QueryContext, type Resources } from "./binding.js";
import type { Code } from "./code.js";
import type { Language } from "./languages.js";
import type { Assumption, OracleFunction } from "./oracle.js";
import { Launchers } from "./runners/executables/pool.js";
import type { Caller } from "./runners/hosts/client.js";
import { rebindingsBy, type Rebinding } from "./runners/hosts/dependencies.js";
import { CodeLoader, type Environment, type LoadContext } from "./runners/hosts/loader.js";
import type { CodeCompletions, CodeHelp, Wire } from "./runners/hosts/protocol.js";
import { constantOf } from "./runners/values/constants.js";

export type { Binding, Environment, LoadContext, QueryContext };

export interface RegistryOptions {
  /** Where relative paths start from, and where users' code runs. */
  readonly folder: string;
  /** Refuses to start executables. */
  readonly noExec?: boolean;
  /** The program that uses the session as a library, if its functions can be oracles. */
  readonly caller?: Caller;
}

/** An account as an earlier process left it. */
export interface Heritage {
  readonly symbol: Variable;
  readonly definition: string;
  readonly version?: string;
  readonly isDurable: boolean;
  readonly trusted: readonly Assumption[];
  readonly doubted: readonly Assumption[];
}

/** A session's oracles: the processes that they run in, and all that they have said. */
export class Registry {
  private readonly resources: Resources;

  constructor({ folder: given, noExec = false, caller }: RegistryOptions) {
    const folder = resolve(given);
    const runners = { folder, noExec, caller, hosts: new CodeLoader(folder), launchers: new Launchers() };
    this.resources = { ...runners, ledger: new Ledger(), advised: new Set() };
  }

  /** Runs the body of a `%%` cell. */
  run(language: Language, body: Span, context: LoadContext): Promise<Code> {
    return this.resources.hosts.run(language, body, context);
  }

  /** Runs a module, in the language that its extension names. */
  runFile(path: string, context: LoadContext): Promise<Code> {
    return this.resources.hosts.runFile(path, context);
  }

  /** Whether running the code here would be the same as the run that made it. */
  isCurrent(code: Code, environment: Environment): boolean {
    return this.resources.hosts.isCurrent(code, environment);
  }

  /** Looks at the files that code has read, and tells whether any has changed. */
  poll(): boolean {
    return this.resources.hosts.poll();
  }

  rebindings(code: Code, modules: readonly Code[]): Rebinding[] {
    const above = modules.filter(({ family }) => family === code.family);
    return code.isCell ? rebindingsBy(code, above) : [];
  }

  /** The term for a value that code binds to a name. */
  constant(name: string, value: Wire, scope: Scope, sort?: Sort): Term {
    return constantOf(name, value, scope, sort);
  }

  /** Call it when a request of this code to the solver has been served. */
  endRequest({ family }: Code): Promise<void> {
    return this.resources.hosts.of(family).functions.endRequest();
  }

  /** In Python that is being typed below `modules`. `offset` counts code points. */
  complete(text: string, offset: number, modules: readonly Code[], signal: AbortSignal): Promise<CodeCompletions> {
    return this.resources.hosts.assist("complete", text, offset, modules, signal) as Promise<CodeCompletions>;
  }

  inspect(text: string, offset: number, modules: readonly Code[], signal: AbortSignal): Promise<CodeHelp | null> {
    return this.resources.hosts.assist("inspect", text, offset, modules, signal) as Promise<CodeHelp | null>;
  }

  /** Begins a query. */
  open(context: QueryContext): Binding {
    return new Binding(this.resources, context);
  }

  /** What the oracle has said under the code that it was last bound to. */
  store(symbol: Variable): Store | undefined {
    const account = this.resources.ledger.accounts.get(symbol.name);
    return account?.symbol === symbol ? account.store : undefined;
  }

  get accounts(): Account[] {
    return [...this.resources.ledger.accounts.values()];
  }

  /** Takes back what an earlier process had in one of its `accounts`. */
  adopt({ symbol, definition, version, isDurable, trusted, doubted }: Heritage): Account {
    const store = new Store();
    store.cause = "the session was restarted";
    for (const said of doubted) store.doubted.set(inputKey(said.inputs), said);
    for (const said of trusted) store.add(inputKey(said.inputs), said);
    const account = {
      symbol,
      basis: { definition, version, isDurable: () => isDurable },
      fingerprint: () => "",
      store,
    };
    this.resources.ledger.accounts.set(symbol.name, account);
    return account;
  }

  /** Drops the assumptions of one oracle, or of all, and yields their number. */
  clear(name?: string): number {
    return this.resources.ledger.clear(name);
  }

  /** Writes all assumptions to a file. Those of oracles that are not bound now keep the standing that they last had. */
  save(path: string): Promise<Saved> {
    const { folder, ledger } = this.resources;
    return saveAssumptions(resolve(folder, path), [...ledger.accounts.values()]);
  }

  /** Reads what a file says about these bound oracles. It is refused whole if one of them has changed. */
  restore(path: string, oracles: readonly OracleFunction[]): Promise<Restored> {
    const { folder, ledger } = this.resources;
    const accounts = oracles.flatMap(({ symbol }) => ledger.accounts.get(symbol.name) ?? []);
    return restoreAssumptions(resolve(folder, path), accounts);
  }

  /** Ends every process. Any that is needed later starts again. */
  async close(): Promise<void> {
    await Promise.all([this.resources.hosts.close(), this.resources.launchers.close()]);
  }
}
