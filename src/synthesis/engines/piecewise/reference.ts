// A specification that fixes the function's output at each input, by way of oracles, and so can be asked like one.
import type { OracleFunction } from "../../../oracles/oracle.js";
import { usesOracles } from "../../../smto/analysis/applications.js";
import { requirements } from "../../../smto/analysis/junctions.js";
import { yieldControl } from "../../../support/stop.js";
import { magnitude } from "../../../terms/algebra/approximation.js";
import type { Sample } from "../../../terms/algebra/fitting.js";
import { fractionOf } from "../../../terms/algebra/linear.js";
import { and } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import {
  call,
  fresh,
  termValue,
  TRUE,
  valueTerm,
  type Call,
  type Scalar,
  type Substitution,
  type Term,
  type Value,
  type Variable,
} from "../../../terms/term.js";
import { freeVariables, rewrite, substitute, subterms } from "../../../terms/traverse.js";
import { equalValues } from "../../../terms/values/equality.js";
import type { Rational } from "../../../terms/values/rational.js";
import { isValue, valueKey } from "../../../terms/values/values.js";
import type { SynthesisProblem } from "../../problem.js";
import { clausesOf, judgesCandidate, universalsOf } from "../../specification.js";
import { KNOBS } from "./knobs.js";
import { targetOf, type Target } from "./target.js";

export type Point = readonly Value[];

/** What the specification wants at one point. */
export interface Observation extends Sample, Target {
  /** The specification there, with the oracles' answers. */
  readonly constraint: Term;
}

/** The share of the oracles' budget has been spent. */
export class OutOfCalls extends Error {}

export function accepts({ output, tolerance }: Target, value: Value | undefined): boolean {
  if (value === undefined) return false;
  if (!tolerance) return equalValues(value, output) === true;
  return magnitude(fractionOf(value as Rational).sub(fractionOf(output as Rational))).compare(tolerance) <= 0;
}

export class Reference {
  /** All that have been made, in order. */
  readonly observations: Observation[] = [];
  /** Those of the oracles' sources and of the specification. */
  readonly literals: readonly Scalar[];
  /** Those of the sources alone. */
  readonly sourceLiterals: readonly Scalar[];
  private readonly known = new Map<string, Observation | undefined>();
  private calls: number;
  private absorbed = 0;
  private lastYield = 0;

  private constructor(
    readonly fun: SynthFun,
    /** Over the function's parameters and `output`. */
    readonly relation: Term,
    private readonly output: Variable,
    /** For each clause, the variables that it applies the function to. */
    private readonly uses: readonly (readonly Variable[])[],
    private readonly oracles: SynthesisProblem["oracles"],
    private readonly signal: AbortSignal,
  ) {
    const all = [...oracles.values()];
    const written = subterms(relation).flatMap((term) => (term.kind === "literal" ? [term.value] : []));
    this.sourceLiterals = all.flatMap(({ literals }) => literals);
    this.literals = [...this.sourceLiterals, ...written];
    this.calls = KNOBS.allowance * Math.min(...all.map(({ allowance }) => allowance));
  }

  /** Undefined unless each clause with variables applies the one function to just those, and no oracle to its result. */
  static of(problem: SynthesisProblem, signal: AbortSignal): Reference | undefined {
    const {
      functions: [fun, other],
      oracles,
      interfaces,
    } = problem;
    if (!fun?.parameters.length || other || oracles.size === 0 || interfaces.length > 0) return undefined;
    const output = fresh("output", fun.result);
    const uses = new Map<Term, readonly Variable[]>();
    const parts: Term[] = [];
    for (const clause of clausesOf(problem).filter((clause) => universalsOf(clause, problem).length > 0)) {
      const [use, second] = subterms(clause).filter(
        (term): term is Call => term.kind === "call" && term.callee === fun.symbol,
      );
      const variables = universalsOf(clause, problem);
      if (!use || second || judgesCandidate(clause, problem) || variables.length !== use.args.length) return undefined;
      if (!variables.every((v) => use.args.includes(v))) return undefined;
      uses.set(use, use.args as Variable[]);
      const renaming = new Map(use.args.map((v, i) => [v as Variable, fun.parameters[i]]));
      parts.push(
        substitute(
          rewrite(clause, (term) => (term === use ? output : term)),
          renaming,
        ),
      );
    }
    const relation = and(parts);
    const judges = (term: Term): boolean =>
      term.kind === "call" && oracles.has(term.callee as Variable) && freeVariables(term).has(output);
    if (!usesOracles(relation, oracles) || subterms(relation).some(judges)) return undefined;
    return new Reference(fun, relation, output, [...uses.values()], oracles, signal);
  }

  /** The time that one more observation takes, as far as is known. */
  get milliseconds(): number {
    return Math.max(...[...this.oracles.values()].map(({ millisecondsPerCall }) => millisecondsPerCall ?? 0));
  }

  /** Whether the specification may say something at the point. It calls no oracle. */
  admits(point: Point): boolean {
    return reduce(this.relation, this.bound(point)) !== TRUE;
  }

  /** The points at which the specification's own variables give these inputs. */
  pointsAt(inputs: Point): Substitution[] {
    return this.uses.map((args) => new Map(args.map((v, i) => [v, valueTerm(inputs[i], v.sort)])));
  }

  /** Observes the points of the conjuncts that are new, whose answers the oracles have already given. */
  async absorb(formula: readonly Term[]): Promise<Observation[]> {
    const news = formula.slice(this.absorbed);
    this.absorbed = formula.length;
    const found: Observation[] = [];
    for (const use of subterms(news)) {
      if (use.kind !== "call" || use.callee !== this.fun.symbol || !use.args.every(isValue)) continue;
      const observation = await this.at(use.args.map(termValue));
      if (observation) found.push(observation);
    }
    return found;
  }

  async at(point: Point): Promise<Observation | undefined> {
    return (await this.atAll([point]))[0];
  }

  /** There is no observation where the specification says nothing, or nothing plain, or where an oracle fails. */
  async atAll(points: readonly Point[]): Promise<(Observation | undefined)[]> {
    const keys = points.map((point) => point.map(valueKey).join());
    if (performance.now() - this.lastYield > 5) {
      await yieldControl(this.signal);
      this.lastYield = performance.now();
    }
    for (;;) {
      const questions = new Map<OracleFunction, Point[]>();
      for (const [i, point] of points.entries()) if (!this.known.has(keys[i])) this.evaluate(point, keys[i], questions);
      if (questions.size === 0) return keys.map((key) => this.known.get(key));
      for (const [oracle, batch] of questions) {
        if (batch.length > this.calls) throw new OutOfCalls();
        this.calls -= batch.length;
        await oracle.probe(batch, this.signal);
      }
    }
  }

  /** Settles the point, or adds the first question that it needs. */
  private evaluate(inputs: Point, key: string, questions: Map<OracleFunction, Point[]>): void {
    let open: { oracle: OracleFunction; args: Point } | undefined;
    const rest = reduce(this.relation, this.bound(inputs), (symbol, args) => {
      const oracle = this.oracles.get(symbol);
      const known = oracle?.known(args);
      if (oracle && known === undefined && !oracle.failure(args)) open ??= { oracle, args: [...args] };
      return known;
    });
    if (open && rest !== TRUE)
      return void questions.set(open.oracle, [...(questions.get(open.oracle) ?? []), open.args]);
    const target = freeVariables(rest).size === 1 ? targetOf(requirements([rest]), this.output) : undefined;
    const use = call(this.fun.symbol, [...this.bound(inputs).values()]);
    const observation = target && { inputs, ...target, constraint: substitute(rest, new Map([[this.output, use]])) };
    this.known.set(key, observation);
    if (observation) this.observations.push(observation);
  }

  private bound(point: Point): Substitution {
    return new Map(this.fun.parameters.map((v, i) => [v, valueTerm(point[i], v.sort)]));
  }
}
