import type { OracleFunctions } from "../../../../oracles/oracle.js";
import { compile, type Compiled } from "../../../../terms/evaluation/compile.js";
import { evaluate, type Lookup } from "../../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../../terms/grammar.js";
import { valueTerm, type Term, type Value } from "../../../../terms/term.js";
import { expand } from "../../../../terms/traverse.js";
import { termOf, type Derivation, type Production } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import type { Point } from "../vectors/space.js";
import type { Clause } from "./clauses.js";

/** Judges clauses by running the functions, so their points need not be known beforehand. */
export class Interpreter {
  /** Some candidate was turned down only because it had no value, which proves nothing. */
  doubtful = false;
  private readonly clauses = new Map<Clause, Compiled>();
  private readonly productions = new WeakMap<Production, Compiled>();
  private readonly bodies = new WeakMap<Derivation, Term>();
  private derivationOf: (fun: number) => Derivation | undefined = () => undefined;
  private depth = 0;
  private calls = 0;
  /** A function had no value. */
  private stuck = false;
  /** An oracle was wanted on an input that it has not been asked. */
  private unasked = false;

  constructor(
    private readonly functions: readonly SynthFun[],
    private readonly oracles: OracleFunctions,
  ) {}

  /** False if the functions refute the clause, or have no value where it needs one. What is undecided is allowed. */
  allows(clause: Clause, derivationOf: (fun: number) => Derivation | undefined): boolean {
    this.derivationOf = derivationOf;
    this.stuck = this.unasked = false;
    const verdict = this.verdict(clause);
    if (verdict !== undefined || this.unasked || !this.stuck) return verdict !== false;
    this.doubtful = true;
    return false;
  }

  private verdict(clause: Clause): Value | undefined {
    if (!clause.open) {
      const values = clause.sites.map(({ fun, point }) => this.call(fun, point));
      return values.every((value) => value !== undefined) ? clause.allows(values) : undefined;
    }
    const compiled = this.clauses.get(clause) ?? compile(clause.term, [], this.lookup);
    this.clauses.set(clause, compiled);
    return compiled([]);
  }

  private readonly lookup: Lookup = (symbol, inputs) => {
    const fun = this.functions.findIndex((f) => f.symbol === symbol && f.parameters.length === inputs.length);
    if (fun >= 0) return this.call(fun, inputs);
    const known = this.oracles.get(symbol)?.known(inputs);
    this.unasked ||= known === undefined;
    return known;
  };

  private call(fun: number, point: Point): Value | undefined {
    if (this.depth === 0) this.calls = 0;
    const derivation = this.derivationOf(fun);
    const endless = ++this.depth > KNOBS.examples.recursion.depth || ++this.calls > KNOBS.examples.recursion.calls;
    const value =
      !derivation || endless ? undefined : (this.run(derivation, fun, point) ?? this.runLazily(derivation, fun, point));
    this.depth--;
    this.stuck ||= value === undefined;
    return value;
  }

  /** Quick, but undefined as soon as any subterm is, or calls a function. */
  private run({ production, children }: Derivation, fun: number, point: Point): Value | undefined {
    const args: Value[] = [];
    for (const child of children) {
      const value = this.run(child, fun, point);
      if (value === undefined) return undefined;
      args.push(value);
    }
    let compiled = this.productions.get(production);
    if (!compiled) {
      compiled = compile(production.meaning, [...production.holes, ...this.functions[fun].parameters]);
      this.productions.set(production, compiled);
    }
    args.push(...point);
    return compiled(args);
  }

  private runLazily(derivation: Derivation, fun: number, point: Point): Value | undefined {
    const body = this.bodies.get(derivation) ?? expand(termOf(derivation));
    this.bodies.set(derivation, body);
    const bindings = this.functions[fun].parameters.map((v, i) => [v, valueTerm(point[i], v.sort)] as const);
    return evaluate(body, new Map(bindings), this.lookup);
  }
}
