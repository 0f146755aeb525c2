// Several objectives, optimized one at a time. Each priority means what it does in Z3.
import type { Objective } from "../../solver/solver.js";
import { not, or } from "../../terms/build.js";
import { printTerm } from "../../terms/printing/print.js";
import { Int } from "../../terms/sort.js";
import { literal, termValue, type Term } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";
import type { Sat, SmtoAnswer, SmtoContext, SmtoProblem } from "../problem.js";
import { magnitudeOf } from "../search/distance.js";
import { beats, Incumbent, type Valued } from "./incumbent.js";

/**
 * Improves on an incumbent for as long as it can. "unsat" says that nothing beats it, or that there is no model if it has
 * none. "sat" gives a limit that no model attains.
 */
export type Stage = (problem: SmtoProblem, incumbent: Incumbent) => Promise<SmtoAnswer>;

export function optimize(problem: SmtoProblem, context: SmtoContext, stage: Stage): Promise<SmtoAnswer> {
  return new Optimization(problem, context).run(stage);
}

class Optimization {
  private readonly objectives: readonly Objective[];
  private readonly incumbents: readonly Incumbent[];
  /** The objectives' values in the models that the same query has given before. */
  private readonly earlier: readonly (readonly Term[])[];
  private current = 0;
  private readonly limits = new Map<number, string>();
  private readonly lemmas = new Set<string>();
  /** Why some objective's best value is not proved. */
  private reason?: string;

  constructor(
    private readonly problem: SmtoProblem,
    private readonly context: SmtoContext,
  ) {
    const objectives = (this.objectives = problem.objectives ?? []);
    this.incumbents = objectives.map((_, i) => new Incumbent(objectives, i, (best) => this.improved(i, best)));
    this.earlier = problem.previous?.series ?? [];
  }

  async run(stage: Stage): Promise<SmtoAnswer> {
    const { problem, objectives } = this;
    const { priority = "lex" } = problem;
    const assertions = [...problem.assertions, ...(priority === "pareto" ? this.undominated() : [])];
    let suggestions: SmtoAnswer["suggestions"];
    for (const [i, incumbent] of this.incumbents.entries()) {
      const answer = await stage({ ...problem, assertions: [...assertions] }, incumbent);
      suggestions = answer.suggestions ?? suggestions;
      if (!incumbent.best) return this.withoutModel(answer);
      if (answer.kind === "unknown") this.reason ??= answer.reason;
      else for (const name of answer.lemmas ?? []) this.lemmas.add(name);
      if (answer.kind === "sat") this.limits.set(i, answer.optima?.[0] as string);
      // Objectives below one that has no best value are left as they fall.
      if (i === objectives.length - 1 || (answer.kind === "sat" && priority !== "box")) break;

      this.current++;
      if (priority === "box") continue;
      const { answer: model, values } = incumbent.best;
      assertions.push(not(beats({ ...objectives[i], term: values[i] }, objectives[i].term)));
      this.incumbents[i + 1].replace(model, values);
    }
    if (priority === "pareto" && this.limits.size > 0) {
      this.limits.clear();
      this.reason = "an objective has no best value, so no model is proved to be Pareto-optimal";
    }
    return { ...this.answer(this.reason), ...(suggestions && { suggestions }) };
  }

  /** For each model given before, that this one is better in some objective. */
  private undominated(): Term[] {
    return this.earlier.map((values) => or(this.objectives.map((objective, i) => beats(objective, values[i]))));
  }

  private withoutModel(answer: SmtoAnswer): SmtoAnswer {
    const paretoFront = this.problem.priority === "pareto" ? this.earlier.length : 0;
    return answer.kind === "unsat" && paretoFront > 0 ? { ...answer, core: undefined, paretoFront } : answer;
  }

  private improved(position: number, { answer, values }: Valued): void {
    if (position !== this.current) return;
    const others = this.problem.priority === "box" ? this.incumbents.slice(position + 1) : [];
    for (const other of others) other.offer(answer, values);
    const best = { objective: position, value: magnitudeOf(termValue(values[position])) };
    this.context.keep?.({ answer: this.answer("the search was stopped"), best });
  }

  /** Under "box" each objective has a model of its own, and successive queries give them in turn. */
  private answer(reason: string | undefined): Sat {
    const { incumbents, earlier, limits, current } = this;
    const { priority = "lex" } = this.problem;
    const isBox = priority === "box";
    const { answer, values } = incumbents[isBox ? earlier.length % incumbents.length : current].best as Valued;
    const best = isBox ? incumbents.map(({ value }) => value as Term) : values;
    const optima = best.map((value, i) => limits.get(i) ?? optimumText(value));
    const lemmas = [...new Set([...(answer.lemmas ?? []), ...this.lemmas])];
    return {
      ...answer,
      optima: !isBox && limits.size > 0 ? optima.slice(0, current + 1) : optima,
      optimal: reason === undefined,
      ...(reason !== undefined && { reason }),
      ...(lemmas.length > 0 && { lemmas }),
      ...(priority !== "lex" && { series: [...earlier, values] }),
    };
  }
}

/** As Z3 writes an optimum: a bit-vector as its number, and a whole Real with no point. */
function optimumText(term: Term): string {
  const value = termValue(term);
  const whole = value instanceof Rational && value.denominator === 1n ? value.numerator : value;
  return printTerm(typeof whole === "bigint" ? literal(whole, Int) : term);
}
