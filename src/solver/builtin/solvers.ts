// Small quantifier-free queries are decided in this process, in less time than Z3 takes to load.
import { Mutex } from "../../support/mutex.js";
import { yieldControl } from "../../support/stop.js";
import { and, eq, ite } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { signatureOf } from "../../terms/sort.js";
import { fresh, lambda, type Call, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { definitionOf } from "../definition.js";
import type { Query, Solver, SolverAnswer, Solvers } from "../solver.js";
import { Encoder, isSymbol } from "./encoder.js";
import { KNOBS, OutOfReach } from "./knobs.js";

/** Solvers that try the built-in procedure first, and hand on what it does not decide with little effort. */
export function withBuiltin(solvers: Solvers): Solvers {
  return {
    acquire: () => new BuiltinFirst(solvers),
    warm: () => solvers.warm(),
    close: () => solvers.close(),
  };
}

class BuiltinFirst implements Solver {
  private readonly fallback: Solver;
  private encoder?: Encoder;
  /** The symbols of each formula that has been met. */
  private readonly symbols = new WeakMap<Term, readonly Term[]>();
  /** The model of the last query, if the built-in procedure satisfied it. */
  private last?: Substitution;
  /** Once a query has been handed on, so are the later ones, which tend to be like it. */
  private handedOn = false;
  private spent = 0;
  private readonly mutex = new Mutex();

  constructor(private readonly solvers: Solvers) {
    this.fallback = solvers.acquire();
  }

  check(query: Query, signal: AbortSignal): Promise<SolverAnswer> {
    return this.mutex.run(signal, async () => {
      this.last = undefined;
      const answer =
        this.handedOn || query.logic || query.objectives?.length ? undefined : await this.attempt(query, signal);
      if (answer?.kind === "sat") this.last = answer.model;
      return answer ?? this.fallback.check(query, signal);
    });
  }

  valuesOf(terms: readonly Term[], signal: AbortSignal): Promise<Term[]> {
    return this.mutex.run(signal, async () => {
      const { last } = this;
      if (!last) return this.fallback.valuesOf(terms, signal);
      const values = terms.map((term) => reduce(term, last));
      if (values.every(({ kind }) => kind === "literal")) return values;
      // What the model leaves open is the other solver's to choose, once for all the terms that are asked about.
      this.last = undefined;
      await this.fallback.check({ assertions: [...last].map(([v, value]) => definitionOf(v, value)) }, signal);
      return this.fallback.valuesOf(terms, signal);
    });
  }

  simplify(...args: Parameters<Solver["simplify"]>): Promise<Term> {
    return this.fallback.simplify(...args);
  }

  release(): void {
    this.fallback.release();
  }

  private async attempt(query: Query, signal: AbortSignal): Promise<SolverAnswer | undefined> {
    // Callers count on a query to let timers and other engines in.
    await yieldControl(signal);
    if (!this.encoder || this.encoder.isStale) this.encoder = new Encoder();
    try {
      return await this.decide(query, this.encoder, signal);
    } catch (error) {
      if (!(error instanceof OutOfReach)) throw error;
      [this.encoder, this.handedOn] = [undefined, true];
      return undefined;
    }
  }

  private async decide(
    { assertions, assuming = [], timeoutMs = Infinity }: Query,
    encoder: Encoder,
    signal: AbortSignal,
  ): Promise<SolverAnswer> {
    const formulas = [...assertions, ...assuming];
    const literals = formulas.map((formula) => encoder.encode(formula));
    const search = encoder.solve(literals);
    const [before, spent] = [encoder.effort.steps, this.spent];
    const until = performance.now() + timeoutMs;
    let step = search.next();
    for (; !step.done; step = search.next()) {
      if (encoder.effort.steps - before > KNOBS.query) throw new OutOfReach();
      if (performance.now() > until) return { kind: "unknown", reason: "timeout" };
      if (spent + encoder.effort.steps - before > KNOBS.warm) this.solvers.warm();
      await yieldControl(signal);
    }
    this.spent += encoder.effort.steps - before;
    if (step.value.kind === "sat") return { kind: "sat", model: this.modelOf(formulas, encoder.model()) };
    const core = new Set(step.value.core);
    return { kind: "unsat", core: assuming.filter((_, i) => core.has(literals[assertions.length + i])) };
  }

  private modelOf(formulas: readonly Term[], valueOf: (symbol: Term) => Term): Substitution {
    const model = new Map<Variable, Term>();
    const calls = new Map<Variable, Call[]>();
    for (const symbol of new Set(formulas.flatMap((formula) => this.symbolsOf(formula)))) {
      if (symbol.kind === "variable") model.set(symbol, valueOf(symbol));
      else if (symbol.kind === "call" && !calls.get(symbol.callee as Variable)?.push(symbol))
        calls.set(symbol.callee as Variable, [symbol]);
    }
    for (const [callee, [first, ...rest]] of calls) {
      const parameters = signatureOf(callee.sort).parameters.map((sort) => fresh("x", sort));
      const entry = (otherwise: Term, call: Call): Term =>
        ite(and(call.args.map((arg, i) => eq(parameters[i], arg))), valueOf(call), otherwise);
      model.set(callee, lambda(parameters, rest.reduce(entry, valueOf(first))));
    }
    return model;
  }

  private symbolsOf(formula: Term): readonly Term[] {
    const symbols =
      this.symbols.get(formula) ?? subterms(formula).filter((term) => term.sort.kind !== "Function" && isSymbol(term));
    this.symbols.set(formula, symbols);
    return symbols;
  }
}
