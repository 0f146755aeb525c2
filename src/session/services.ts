import type { CommandOf } from "../language/commands/actions.js";
import type { Extensions } from "../language/elaborate.js";
import type { StoredFunction } from "../oracles/function.js";
import type { Registry } from "../oracles/registry.js";
import type { Solvers, SygusSolver } from "../solver/solver.js";
import { Diagnostic, type Source, type Span } from "../support/diagnostic.js";
import type { Variable } from "../terms/term.js";
import type { Binding } from "./commands/attempt.js";
import type { Started } from "./commands/started.js";
import type { Output, Run, Topic } from "./outputs.js";
import { unquoted, type Platform } from "./platform.js";
import type { SessionOptions } from "./requests.js";
import { itemsOf, ofKind } from "./state/chain.js";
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

  /** Binds the oracle functions among `symbols`, and the interfaces. Throws if one has no implementation. */
  bind(at: Situation, symbols: ReadonlySet<Variable>, free: readonly CommandOf<"oracle-interface">[] = []): Binding {
    const binding = this.open(at);
    const declarations = oraclesDeclaredIn(at).filter(({ symbol }) => symbols.has(symbol));
    const oracles = new Map(declarations.map((it) => [it.symbol, binding.function(it, folderOf(it.span))]));
    const interfaces = free.map((it) => binding.interface(it, folderOf(it.span)));
    return { oracles, interfaces, usage: binding.usage };
  }

  /** Every oracle function that has an implementation. Binding one whose code has changed drops its assumptions. */
  oraclesAt(at: Situation): StoredFunction[] {
    const binding = this.open(at);
    return oraclesDeclaredIn(at).flatMap((declaration) => {
      try {
        return [binding.function(declaration, folderOf(declaration.span))];
      } catch (error) {
        if (error instanceof Diagnostic) return [];
        throw error;
      }
    });
  }

  async close(): Promise<void> {
    const pools = [...this.pools.values()];
    this.pools.clear();
    await Promise.all([this.registry.close(), ...pools.map((pool) => pool.close())]);
  }

  private open({ modules, options, frame }: Situation): ReturnType<Registry["open"]> {
    return this.registry.open({
      modules: itemsOf(modules).map(({ code }) => code),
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
