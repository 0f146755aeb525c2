import { resolve } from "node:path";
import type { Span } from "../support/diagnostic.js";
import type { Variable } from "../terms/term.js";
import { Ledger, type Account } from "./assumptions/ledger.js";
import { restoreAssumptions, saveAssumptions, type Restored } from "./assumptions/saved.js";
import { inputKey } from "./assumptions/store.js";
import { Binding, type QueryContext, type Resources } from "./binding.js";
import type { Code, Language } from "./code.js";
import type { Assumption, OracleFunction } from "./oracle.js";
import { Launchers } from "./runners/executables/launchers.js";
import { Hosts, type LoadContext } from "./runners/hosts/hosts.js";

export type { Binding, LoadContext, QueryContext };

export interface RegistryOptions {
  /** Where relative paths start from, and where users' code runs. */
  readonly folder: string;
  /** Refuses to start executables. */
  readonly noExec?: boolean;
}

/** A session's oracles: the processes that they run in, and all that they have said. */
export class Registry {
  private readonly resources: Resources;

  constructor(options: RegistryOptions) {
    const folder = resolve(options.folder);
    const noExec = options.noExec ?? false;
    this.resources = { folder, noExec, hosts: new Hosts(folder), launchers: new Launchers(), ledger: new Ledger() };
  }

  /** Runs the body of a `%%` cell. */
  run(language: Language, body: Span, context: LoadContext): Promise<Code> {
    return this.resources.hosts.run(language, body, context);
  }

  /** Runs a module, in the language that its extension names. */
  runFile(path: string, context: LoadContext): Promise<Code> {
    return this.resources.hosts.runFile(path, context);
  }

  /** Begins a query. */
  open(context: QueryContext): Binding {
    return new Binding(this.resources, context);
  }

  /** What the oracle has said under the code that it was last bound to. */
  assumptions(symbol: Variable): readonly Assumption[] {
    const account = this.resources.ledger.accounts.get(symbol.name);
    return account?.symbol === symbol ? account.store.assumptions : [];
  }

  get accounts(): Account[] {
    return [...this.resources.ledger.accounts.values()];
  }

  /** Takes back assumptions that an earlier process had in one of its `accounts`. */
  adopt(symbol: Variable, fingerprint: string, assumptions: readonly Assumption[]): Account {
    const { ledger } = this.resources;
    const store = ledger.storeOf(symbol, fingerprint);
    for (const assumption of assumptions) store.add(inputKey(assumption.inputs), assumption);
    return ledger.accounts.get(symbol.name) as Account;
  }

  /** Drops the assumptions of one oracle, or of all, and yields their number. */
  clear(name?: string): number {
    return this.resources.ledger.clear(name);
  }

  /** Writes all assumptions to a file, and yields their number. */
  save(path: string): Promise<number> {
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
