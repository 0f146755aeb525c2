import type { CommandOf } from "../language/commands/actions.js";
import type { Extensions } from "../language/elaborate.js";
import type { StoredFunction } from "../oracles/function.js";
import type { Family } from "../oracles/languages.js";
import type { Binding, Registry } from "../oracles/registry.js";
import type { Solvers, SygusSolver } from "../solver/solver.js";
import { Diagnostic, type Source, type Span } from "../support/diagnostic.js";
import type { Variable } from "../terms/term.js";
import type { Started } from "./commands/started.js";
import type { Output, Run, Topic } from "./outputs.js";
import { unquoted, type Platform } from "./platform.js";
import type { SessionOptions } from "./requests.js";
import { itemsOf, ofKind } from "./state/chain.js";
import { codeIn } from "./state/module.js";
import { initialOptions, withOption, type Options } from "./state/options.js";
import { initialState, type Outcome, type Situation, type State } from "./state/state.js";

/** A problem file, whose executables are relative to its own folder. */
export interface FileSource extends Source {
  readonly folder?: string;
}

/** What belongs to the session and to no cell: solvers, oracles, and all that the oracles have said. */
export class Services {
  readonly folder: string;
  readonly script: boolean;
  readonly initial: State;
  readonly registry: Registry;
  /** The queries that were started under `:stepwise`. */
  readonly stepwise = new WeakMap<Outcome, Started>();
  lastRun?: Run;
  /** Counts the times that code has been outdated by something outside the notebook. */
  revision = 0;
  /** Takes what oracles print to the cell that is running. */
  listener?: (output: Output) => void;
  private readonly noExec: boolean;
  private readonly pools = new Map<string, Solvers>();

  constructor(
    { folder = ".", options = {}, noExec = false, script = false }: SessionOptions,
    readonly platform: Platform,
    extensions: Extensions,
    readonly magics: readonly Topic[],
  ) {
    this.folder = platform.files.resolve(folder);
    this.script = script;
    this.noExec = noExec;
    this.registry = platform.openOracles({ folder: this.folder, noExec });
    const set = (all: Options, [keyword, value]: [string, unknown]): Options => withOption(all, keyword, String(value));
    this.initial = initialState(Object.entries(options).reduce(set, initialOptions), extensions);
  }

  solvers(options: Options): Solvers {
    const choice = options[":solver"];
    if (choice && choice !== "wasm") this.permit(":solver", choice);
    const pool = this.pools.get(choice) ?? this.platform.openSolvers(choice);
    this.pools.set(choice, pool);
    return pool;
  }

  synthesizer({ ":synthesizer": commandLine }: Options): SygusSolver | undefined {
    if (!commandLine) return undefined;
    this.permit(":synthesizer", commandLine);
    return this.platform.openSynthesizer(commandLine);
  }

  /** The file that a magic's argument names. */
  pathOf(argument: string): string {
    return this.platform.files.resolve(unquoted(argument), this.folder);
  }

  /** Looks at the files that code has read. */
  poll(): void {
    if (this.registry.poll()) this.revision++;
  }

  /** Binds the oracle functions among `symbols`, and the interfaces. Throws if one has no implementation. */
  async bind(
    at: Situation,
    symbols: ReadonlySet<Variable>,
    free: readonly CommandOf<"oracle-interface">[],
    signal: AbortSignal,
  ): Promise<Binding> {
    const binding = this.open(at, signal);
    for (const it of oraclesDeclaredIn(at)) if (symbols.has(it.symbol)) await binding.function(it, folderOf(it.span));
    for (const it of free) await binding.interface(it, folderOf(it.span));
    return binding;
  }

  /**
   * Every oracle function that has an implementation; with `family` or `snapshots`, only those in code. Binding one
   * that has changed drops its assumptions, or puts them in doubt.
   */
  async oraclesAt(
    at: Situation,
    signal: AbortSignal,
    only?: { family?: Family; snapshots?: boolean },
  ): Promise<StoredFunction[]> {
    const binding = this.open(at, signal, only?.snapshots);
    const code = codeIn(at.modules).filter(({ family }) => family === (only?.family ?? family));
    for (const declaration of oraclesDeclaredIn(at)) {
      if (only && !code.some(({ functions }) => functions.includes(declaration.implementation.name))) continue;
      await binding.function(declaration, folderOf(declaration.span)).catch((error: unknown) => {
        if (!(error instanceof Diagnostic)) throw error;
      });
    }
    return [...binding.oracles.values()];
  }

  async close(): Promise<void> {
    const pools = [...this.pools.values()];
    this.pools.clear();
    await Promise.all([this.registry.close(), ...pools.map((pool) => pool.close())]);
  }

  private open({ modules, options, frame }: Situation, signal: AbortSignal, snapshots = false): Binding {
    return this.registry.open({
      modules: codeIn(modules),
      signal,
      snapshots,
      synthFuns: ofKind(itemsOf(frame.specification), "synth-fun").map(({ fun }) => fun),
      timeout: options[":oracle-timeout"],
      maxCalls: options[":max-oracle-calls"],
      onOutput: (output) => this.listener?.(output),
      onNotice: (message) => this.listener?.({ kind: "notice", level: "info", message }),
    });
  }

  private permit(keyword: ":solver" | ":synthesizer", commandLine: string): void {
    if (!this.noExec || commandLine === this.initial.options[keyword]) return;
    throw new Diagnostic("no-exec", `${keyword} would start the program ${commandLine}, and --no-exec forbids that.`);
  }
}

/** The latest declaration of each. */
export function oraclesDeclaredIn({ frame, scope }: Situation): CommandOf<"declare-oracle-fun">[] {
  return ofKind(itemsOf(frame.declarations), "declare-oracle-fun").filter(({ symbol, implementation }) => {
    const entry = scope.symbol(symbol.name);
    return entry?.kind === "oracle" && entry.implementation === implementation;
  });
}

function folderOf({ source }: Span): string | undefined {
  return (source as FileSource).folder;
}
