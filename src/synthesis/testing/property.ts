// One implication about a candidate, made ready to be judged at many inputs.
import type { OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { oraclesIn, usesOracles } from "../../smto/analysis/applications.js";
import { Grounder, groundOracles, type Exchange } from "../../smto/ground.js";
import { and, conjuncts, implies } from "../../terms/build.js";
import { compile, type Compiled } from "../../terms/evaluation/compile.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { TRUE, type Scalar, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { fold, freeVariables, subterms } from "../../terms/traverse.js";
import { isValue } from "../../terms/values/values.js";
import { Answers, type Evaluated } from "./answers.js";
import type { Implication } from "./premises/implications.js";
import { Inputs, type Point } from "./premises/inputs.js";
import { failsByRounding } from "./rounding.js";

/**
 * - "excluded": the input breaks a premise, or settles the conclusion without the black box that is under test.
 * - "rounding": it fails by no more than the rounding of an oracle's doubles.
 * - "unanswered": an oracle failed on it, or was not asked.
 */
export type Outcome = "passed" | "failed" | "excluded" | "rounding" | "unanswered";

export interface Trial {
  readonly point: Point;
  readonly outcome: Outcome;
  /** It took a new call. */
  readonly isNew: boolean;
}

export class Property {
  readonly inputs: Inputs;
  /** Over the variables of `inputs`. */
  readonly conclusion: Term;
  readonly oracles: readonly OracleFunction[];
  /** Some oracle's argument depends on a variable, so there may be no end to the calls that a proof needs. */
  readonly blackBox: boolean;
  /** The numbers and strings of the oracles' sources. */
  readonly sourceLiterals: readonly Scalar[];
  /** Those, and then the implication's own. */
  readonly literals: readonly Scalar[];
  readonly answers: Answers;
  private readonly premise: Compiled;
  private readonly holds: Compiled;

  constructor(
    stated: Implication,
    private readonly all: OracleFunctions,
  ) {
    const terms = [...stated.premises, stated.conclusion];
    this.oracles = oraclesIn(terms, all);
    this.sourceLiterals = [...new Set(this.oracles.flatMap(({ literals }) => literals))];
    const written = subterms(terms).flatMap((term) => (term.kind === "literal" ? [term.value] : []));
    this.literals = [...new Set([...this.sourceLiterals, ...written])];
    const unknowns = [...freeVariables(terms)].filter((v) => !all.has(v));
    this.inputs = new Inputs(unknowns, stated.premises, all, { literals: this.literals });
    this.conclusion = reduce(stated.conclusion, this.inputs.definitions);
    this.blackBox = queriesBlackBox([...this.inputs.opaque, this.conclusion], all);
    this.answers = new Answers(new Map(this.oracles.map((oracle) => [oracle.symbol, oracle])));
    this.premise = compile(and(this.inputs.opaque), this.inputs.variables, this.answers.lookup);
    this.holds = compile(this.conclusion, this.inputs.variables, this.answers.lookup);
  }

  /** As much of it as a solver can decide with a bounded number of calls. */
  get provable(): Term {
    const { transparent, opaque } = this.inputs;
    if (!this.blackBox) return implies(and([...transparent, ...opaque]), this.conclusion);
    const plain = conjuncts(this.conclusion).filter((part) => !usesOracles(part, this.all));
    return opaque.length > 0 ? TRUE : implies(and(transparent), and(plain));
  }

  /** The points must be admitted. */
  async judge(points: readonly Point[], signal: AbortSignal): Promise<Trial[]> {
    const evaluated = await this.answers.evaluate(points, (point) => this.evaluate(point), signal);
    return evaluated.map((each, i) => this.trialOf(points[i], each));
  }

  /** As `judge`, but from the stored answers alone. */
  recall(point: Point): Trial {
    return this.trialOf(
      point,
      this.answers.recall(() => this.evaluate(point)),
    );
  }

  /** The point with the variables that the premises define, and the exchanges on which its outcome rests. */
  async explain(point: Point, signal: AbortSignal): Promise<{ values: Substitution; exchanges: Exchange[] }> {
    const values = this.inputs.substitution(point);
    const grounder = new Grounder(this.all, signal);
    await grounder.ground(implies(and(this.inputs.opaque), this.conclusion), values);
    for (const [variable, definition] of this.inputs.definitions) {
      const { term } = await groundOracles(definition, values, this.all, signal);
      if (isValue(term)) values.set(variable, term);
    }
    return { values, exchanges: grounder.exchanges };
  }

  private evaluate(point: Point): boolean | "excluded" | undefined {
    const applies = this.premise(point);
    return applies ? (this.holds(point) as boolean | undefined) : applies === false ? "excluded" : undefined;
  }

  private trialOf(point: Point, { result, questions, isNew }: Evaluated<boolean | "excluded">): Trial {
    const trial = (outcome: Outcome): Trial => ({ point, outcome, isNew });
    if (result === undefined) return trial("unanswered");
    if (result) return trial(result === true && (questions.length > 0 || !this.blackBox) ? "passed" : "excluded");
    const isClose = failsByRounding(this.conclusion, this.inputs.substitution(point), questions, this.all);
    return trial(isClose ? "rounding" : "failed");
  }
}

/** Whether some oracle's argument depends on a variable. */
export function queriesBlackBox(terms: readonly Term[], oracles: OracleFunctions): boolean {
  if (oracles.size === 0) return false;
  const varies = new Map<Term, boolean>();
  const decide = (term: Term, parts: boolean[]): boolean =>
    term.sort.kind !== "Function" && (term.kind === "variable" ? !oracles.has(term) : parts.includes(true));
  for (const term of terms) fold(term, decide, varies);
  return subterms(terms).some(
    (term) => term.kind === "call" && oracles.has(term.callee as Variable) && varies.get(term),
  );
}
