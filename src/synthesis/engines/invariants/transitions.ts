// A clause as a step that can be run: from a state, solve its guard for the next one.
import type { OracleFunctions } from "../../../oracles/oracle.js";
import { recall } from "../../../smto/analysis/applications.js";
import { and, eq } from "../../../terms/build.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import { evaluate, reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { fresh, valueTerm, type Substitution, type Term, type Value, type Variable } from "../../../terms/term.js";
import type { Answers } from "../../testing/answers.js";
import { casesOf } from "../../testing/premises/implications.js";
import { Inputs, type Point } from "../../testing/premises/inputs.js";
import { variablesOf, type Clause, type HornSystem } from "./horn.js";

export class Transition {
  /** Undefined for a step that gives initial states. */
  readonly from?: SynthFun;
  /** Undefined for one that finds a state to be ruled out. */
  readonly to?: SynthFun;
  /** A point starts with the values of the state that it leaves. */
  readonly inputs: Inputs;
  /** The next state, over the variables of `inputs`. */
  readonly next: readonly Term[];
  private readonly isEnabled: Compiled;
  private readonly compiled: readonly Compiled[];

  private constructor(
    clause: Clause,
    given: readonly Variable[],
    premises: readonly Term[],
    private readonly oracles: OracleFunctions,
    answers: Answers,
  ) {
    [this.from, this.to] = [clause.premises.at(0)?.predicate, clause.head?.predicate];
    const unknowns = variablesOf(clause).filter((v) => !oracles.has(v) && !given.includes(v));
    const inputs = (this.inputs = new Inputs(unknowns, premises, oracles, { given }));
    this.next = clause.head?.args.map((arg) => reduce(arg, inputs.definitions)) ?? [];
    this.isEnabled = compile(and(inputs.opaque), inputs.variables, answers.lookup);
    this.compiled = this.next.map((term) => compile(term, inputs.variables, answers.lookup));
  }

  /** One for each case of each clause that has at most one premise. */
  static allOf({ clauses }: HornSystem, oracles: OracleFunctions, answers: Answers): Transition[] {
    return clauses.flatMap((clause) => {
      if (clause.premises.length > 1) return [];
      const args = clause.premises.at(0)?.args ?? [];
      const isOwn = (arg: Term, i: number): arg is Variable =>
        arg.kind === "variable" && !oracles.has(arg) && args.indexOf(arg) === i;
      const given = args.map((arg, i) => (isOwn(arg, i) ? arg : fresh("state", arg.sort)));
      const cases = casesOf([clause.guard, ...args.map((arg, i) => eq(given[i], arg))]);
      return cases.map((premises) => new Transition(clause, given, premises, oracles, answers));
    });
  }

  /** The next state's values at an admitted point, false if an oracle blocks the step, or undefined if one must be asked. */
  take(point: Point): Value[] | false | undefined {
    const enabled = this.isEnabled(point) as boolean | undefined;
    if (!enabled) return enabled;
    const values = this.compiled.map((next) => next(point));
    return values.every((value) => value !== undefined) ? values : undefined;
  }

  /** The values of the clause's variables in a step that has been taken. */
  substitution(point: Point): Substitution {
    const values = this.inputs.substitution(point);
    for (const [variable, definition] of this.inputs.definitions) {
      const value = evaluate(definition, values, recall(this.oracles));
      if (value !== undefined) values.set(variable, valueTerm(value, variable.sort));
    }
    return values;
  }
}
