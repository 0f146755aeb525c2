import type { Implementation, InterfaceDeclaration } from "../language/commands/actions.js";
import { digest } from "../support/digest.js";
import type { SynthFun } from "../terms/grammar.js";
import { signatureOf, type Sort } from "../terms/sort.js";
import { unlambda, type Term, type Value, type Variable } from "../terms/term.js";
import type { Ledger } from "./assumptions/ledger.js";
import type { Store } from "./assumptions/store.js";
import { StoredFunction } from "./function.js";
import { meteredInterface, type MeteredInterface } from "./interface.js";
import { Meter, type Limits, type OracleUsage } from "./meter.js";
import { rationed } from "./output.js";
import { Resolver, type ResolverContext, type Runners } from "./resolver.js";
import { readAnswer, readResponses, type Provider, type Reply, type Shape } from "./runners/provider.js";
import type { Runner } from "./runners/runner.js";

export interface QueryContext extends Limits, ResolverContext {
  /** A Delphi executable is given a candidate under the name of one of these. */
  readonly synthFuns?: readonly SynthFun[];
  /** Is told when an oracle's assumptions are dropped, and what else its owner should know. */
  onNotice?(message: string): void;
}

/** What lasts from one query to the next. */
export interface Resources extends Runners {
  readonly ledger: Ledger;
  /** The advice that has been given, and is not repeated. */
  readonly advised: Set<string>;
}

interface Implemented {
  readonly implementation: Implementation;
}

type Declaration = Implemented & { readonly symbol: Variable };

/** The oracles of one query, under one budget. */
export class Binding {
  readonly oracles = new Map<Variable, StoredFunction>();
  readonly interfaces: MeteredInterface[] = [];
  private readonly meter: Meter;
  private readonly resolver: Resolver;
  private readonly sources = new Map<
    StoredFunction,
    { declaration: Declaration; folder?: string; provider: Provider }
  >();

  constructor(
    private readonly resources: Resources,
    private readonly context: QueryContext,
  ) {
    this.meter = new Meter({ ...context, onOutput: rationed(context.onOutput) });
    this.resolver = new Resolver(resources, context);
  }

  get usage(): OracleUsage[] {
    return [...this.oracles.values(), ...this.interfaces].map(({ usage }) => usage);
  }

  /** False once a process has been rebuilt in mid-query, and may have come out otherwise. */
  get isIntact(): boolean {
    return [...this.sources.values()].every(({ provider }) => provider.isIntact?.() ?? true);
  }

  /** `folder` is that of the problem file that declares the oracle. Throws if nothing implements it. */
  async function(declaration: Declaration, folder?: string): Promise<StoredFunction> {
    const { symbol, implementation } = declaration;
    const { parameters, result } = signatureOf(symbol.sort);
    const provider = await this.resolver.resolve(implementation, folder, this.context.signal);
    const read = (reply: Reply): Value => readAnswer(reply, parameters, result, implementation);
    const runner = this.runnerOf(provider, implementation, parameters, implementation.protocol ? [] : [result], read);
    const store = this.storeOf(declaration, provider);
    const oracle = new StoredFunction(symbol, store, runner, this.meter, implementation.span, this.context.onNotice);
    this.oracles.set(symbol, oracle);
    this.sources.set(oracle, { declaration, folder, provider });
    return oracle;
  }

  async interface(declaration: Implemented & InterfaceDeclaration, folder?: string): Promise<MeteredInterface> {
    const { implementation } = declaration;
    const [inputs, outputs] = [declaration.inputs, declaration.outputs].map((list) => list.map(({ sort }) => sort));
    const provider = await this.resolver.resolve(implementation, folder, this.context.signal);
    const read = (reply: Reply): Value[][] => readResponses(reply, outputs, implementation);
    const runner = this.runnerOf(provider, implementation, inputs, outputs, read);
    const made = meteredInterface(declaration, runner, this.meter, implementation.span);
    this.interfaces.push(made);
    return made;
  }

  /** From here on, each oracle function trusts only what holds for the state that its process is in now. */
  async renew(signal: AbortSignal): Promise<void> {
    for (const [oracle, source] of this.sources) {
      source.provider = await this.resolver.resolve(source.declaration.implementation, source.folder, signal);
      oracle.use(this.storeOf(source.declaration, source.provider));
    }
  }

  private storeOf({ symbol, implementation: { protocol } }: Declaration, provider: Provider): Store {
    const basis = { ...provider.basis, definition: provider.basis.definition + (protocol ?? "") };
    const fingerprint = (): string => digest(provider.fingerprint, protocol ?? "");
    return this.resources.ledger.storeOf({ symbol, basis, fingerprint }, this.context.onNotice);
  }

  private runnerOf<T>(
    provider: Provider,
    { candidates, name }: Implementation,
    inputs: readonly Sort[],
    outputs: readonly Sort[],
    read: Shape<T>["read"],
  ): Runner<T> {
    const candidate = (position: number, definition: Value): SynthFun | undefined => {
      const [first] = unlambda(definition as Term).variables;
      const funs = (this.context.synthFuns ?? []).filter(({ symbol }) => symbol.sort === inputs[position]);
      return funs.find(({ parameters }) => parameters[0] === first) ?? candidates[position] ?? funs[0];
    };
    const runner = provider.runner({ inputs, outputs, candidate, read });
    const { advised } = this.resources;
    const advice = runner.traits?.advice;
    if (!advice || advised.has(advice)) return runner;
    const advise = (): void => {
      if (!advised.has(advice)) this.context.onNotice?.(`${name} gets its structures as SMT-LIB text. ${advice}`);
      advised.add(advice);
    };
    return { ...runner, run: (job) => (advise(), runner.run(job)) };
  }
}
