import { resolve } from "node:path";
import type { Implementation, InterfaceDeclaration } from "../language/commands/actions.js";
import { didYouMean } from "../language/suggest.js";
import { Diagnostic } from "../support/diagnostic.js";
import { digest } from "../support/digest.js";
import type { SynthFun } from "../terms/grammar.js";
import { signatureOf, type Sort } from "../terms/sort.js";
import { unlambda, type Term, type Value, type Variable } from "../terms/term.js";
import type { Ledger } from "./assumptions/ledger.js";
import type { Code } from "./code.js";
import { StoredFunction } from "./function.js";
import { meteredInterface, type MeteredInterface } from "./interface.js";
import { Meter, type Limits, type OracleUsage } from "./meter.js";
import { rationed } from "./output.js";
import { BUILTINS } from "./runners/builtins/catalogue.js";
import { builtinProvider } from "./runners/builtins/provider.js";
import { Executable } from "./runners/executables/executable.js";
import { findExecutable, isFile, isPath } from "./runners/executables/find.js";
import type { Launchers } from "./runners/executables/launchers.js";
import type { Hosts } from "./runners/hosts/hosts.js";
import { readAnswer, readResponses, type Provider, type Reply, type Shape } from "./runners/provider.js";

export interface QueryContext extends Limits {
  /** The code that the query sees, oldest first. */
  readonly modules: readonly Code[];
  /** A Delphi executable is given a candidate under the name of one of these. */
  readonly synthFuns?: readonly SynthFun[];
  /** Is told when an oracle's assumptions are dropped. */
  onNotice?(message: string): void;
}

/** What lasts from one query to the next. */
export interface Resources {
  readonly folder: string;
  readonly noExec: boolean;
  readonly hosts: Hosts;
  readonly launchers: Launchers;
  readonly ledger: Ledger;
}

interface Implemented {
  readonly implementation: Implementation;
}

/** The oracles of one query, under one budget. Binding a declaration starts no process. */
export class Binding {
  private readonly meter: Meter;
  private readonly bound = new Map<Variable | InterfaceDeclaration, StoredFunction | MeteredInterface>();
  private readonly executables = new Map<string, Executable>();

  constructor(
    private readonly resources: Resources,
    private readonly context: QueryContext,
  ) {
    this.meter = new Meter({ ...context, onOutput: rationed(context.onOutput) });
  }

  get usage(): OracleUsage[] {
    return [...this.bound.values()].map(({ usage }) => usage);
  }

  /** `folder` is that of the problem file that declares the oracle. Throws if nothing implements it. */
  function({ symbol, implementation }: Implemented & { readonly symbol: Variable }, folder?: string): StoredFunction {
    return this.once(symbol, () => {
      const { parameters, result } = signatureOf(symbol.sort);
      const provider = this.resolve(implementation, folder);
      const read = (reply: Reply): Value => readAnswer(reply, parameters, result, implementation);
      const runner = provider.runner(this.shapeOf(implementation, parameters, read));
      const fingerprint = digest(provider.fingerprint, implementation.protocol ?? "");
      const store = this.resources.ledger.storeOf(symbol, fingerprint, this.context.onNotice);
      return new StoredFunction(symbol, store, runner, this.meter, implementation.span);
    });
  }

  interface(declaration: Implemented & InterfaceDeclaration, folder?: string): MeteredInterface {
    return this.once(declaration, () => {
      const { implementation } = declaration;
      const [inputs, outputs] = [declaration.inputs, declaration.outputs].map((list) => list.map(({ sort }) => sort));
      const shape = this.shapeOf(implementation, inputs, (reply) => readResponses(reply, outputs, implementation));
      const runner = this.resolve(implementation, folder).runner(shape);
      return meteredInterface(declaration, runner, this.meter, implementation.span);
    });
  }

  private once<T extends StoredFunction | MeteredInterface>(key: Variable | InterfaceDeclaration, make: () => T): T {
    const oracle = (this.bound.get(key) as T | undefined) ?? make();
    this.bound.set(key, oracle);
    return oracle;
  }

  private shapeOf<T>({ candidates }: Implementation, inputs: readonly Sort[], read: Shape<T>["read"]): Shape<T> {
    const candidate = (position: number, definition: Value): SynthFun | undefined => {
      const [first] = unlambda(definition as Term).variables;
      const funs = (this.context.synthFuns ?? []).filter(({ symbol }) => symbol.sort === inputs[position]);
      return funs.find(({ parameters }) => parameters[0] === first) ?? candidates[position] ?? funs[0];
    };
    return { inputs, candidate, read };
  }

  /** A function from users' code, else an executable, else a built-in. */
  private resolve(implementation: Implementation, folder = this.resources.folder): Provider {
    const { name, span } = implementation;
    const { hosts, noExec } = this.resources;
    const code = this.context.modules.findLast(({ functions }) => functions.includes(name));
    if (code) return hosts.provider(code, name);
    const program = noExec ? undefined : findExecutable(name, folder, span);
    const provider = program ? this.executable(program, folder, implementation) : builtinProvider(name, span);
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
    const found =
      this.executables.get(key) ?? new Executable(program, folder, implementation, this.resources.launchers);
    this.executables.set(key, found);
    return found;
  }

  private hintFor(name: string, folder: string): string {
    const { modules } = this.context;
    if (isFile(resolve(folder, name))) return `For the file in ${folder}, write ./${name}.`;
    const hidden = modules.findLast(({ text }) => text.split(/[^\w$]+/).includes(name));
    if (hidden) return `${hidden.name} mentions ${name}. To be an oracle it must be a function, and be exported.`;
    const known = [...modules.flatMap(({ functions }) => functions), ...Object.keys(BUILTINS)];
    return (
      didYouMean(name, known) ?? "Export a function of that name from a %%js cell above, or put a program on PATH."
    );
  }
}
