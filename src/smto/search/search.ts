// What the methods share while they work on one problem.
import type { OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { and } from "../../terms/build.js";
import type { Term, Value } from "../../terms/term.js";
import { oraclesIn } from "../analysis/applications.js";
import type { Incumbent } from "../optimization/incumbent.js";
import type { Sat, SmtoContext, SmtoProblem, SuggestedLemma } from "../problem.js";
import { Budget } from "./budget.js";
import { coverageOf, type Coverage } from "./plan.js";
import { Scheduler } from "./scheduler.js";
import { isSearchable, spaceOf, type Point, type Space } from "./space.js";

/** How good a point is. Lower is better, and the distance counts first. */
export interface Score {
  /** How far the point is from being a model. It is 0 for a model, and Infinity where an oracle failed. */
  readonly distance: number;
  /** A model's objective, negated if it is to be maximized. It is 0 for any other point, and with no objective. */
  readonly cost: number;
}

export interface Scored extends Score {
  readonly point: Point;
}

export function compareScores(a: Score, b: Score): number {
  return a.distance - b.distance || a.cost - b.cost || 0;
}

export type OnUse = (oracle: OracleFunction, inputs: readonly Value[], output: Value) => void;

export class Search {
  readonly oracles: OracleFunctions;
  /** What a model must satisfy, as it was posed. */
  readonly formula: Term;
  /** The oracles that the literals and the objectives use. */
  readonly used: readonly OracleFunction[];
  readonly budget: Budget;
  readonly scheduler: Scheduler;
  /** The best point of `space` that any method has scored, a model or not. Others may start from it. */
  leader?: Scored;
  /** The model found, if there is no objective. */
  found?: Sat;
  /** When a method last made progress, on the clock of `performance.now`. */
  lastProgress = performance.now();
  private readonly suggested = new Map<OracleFunction, SuggestedLemma>();
  private readonly analyses: { space?: Space; coverage?: Coverage } = {};

  /**
   * `literals` are the requirements that remain once the closed ones are evaluated. `incumbent` holds the objective and
   * the best model so far. `onUse` is told of every answer that an evaluation uses.
   */
  constructor(
    readonly problem: SmtoProblem,
    readonly literals: readonly Term[],
    readonly context: SmtoContext,
    readonly incumbent?: Incumbent,
    readonly onUse?: OnUse,
  ) {
    this.oracles = problem.oracles;
    this.formula = and([...problem.assertions, ...(problem.tracked ?? [])]);
    this.used = oraclesIn([...literals, ...this.objectives], this.oracles);
    this.budget = new Budget(this.used, context.frugal ?? false);
    this.scheduler = new Scheduler(this.budget, context.deadline);
  }

  /** Every objective, of which one at a time is optimized. A model must give them all values. */
  get objectives(): Term[] {
    return this.incumbent?.objectives.map(({ term }) => term) ?? [];
  }

  /** Whether the solver alone can be expected to decide the problem. */
  get isPlain(): boolean {
    return this.used.length === 0 && !this.problem.searched;
  }

  /** The problem with its equations solved. Undefined if it is too large, or has quantifiers or unknown functions. */
  get space(): Space | undefined {
    const { literals, oracles, analyses, incumbent } = this;
    if ("space" in analyses) return analyses.space;
    const isFit = isSearchable([...literals, ...this.objectives], oracles);
    const options = { objective: incumbent?.objective, solves: !this.isPlain };
    return (analyses.space = isFit ? spaceOf(literals, oracles, options) : undefined);
  }

  /** How enumeration would list every point, and about how many there are. */
  get coverage(): Coverage {
    const { literals, problem, incumbent } = this;
    return (this.analyses.coverage ??= this.space
      ? coverageOf(literals, problem, incumbent?.objective)
      : { lemmas: [], size: Infinity });
  }

  get suggestions(): SuggestedLemma[] {
    return [...this.suggested.values()];
  }

  /** Shows a guess at an oracle's formula with the answer, whatever that is. It replaces or withdraws the last one. */
  suggest(oracle: OracleFunction, suggestion: SuggestedLemma | undefined): void {
    if (suggestion) this.suggested.set(oracle, suggestion);
    else this.suggested.delete(oracle);
    this.context.keep?.({ suggestions: this.suggestions });
  }

  /** Takes a model that the real oracles have confirmed. `values` are those of the objectives. */
  accept(answer: Sat, values: readonly Term[]): void {
    if (this.incumbent) return void this.incumbent.offer(answer, values);
    this.found = answer;
    this.context.keep?.({ answer });
  }
}
