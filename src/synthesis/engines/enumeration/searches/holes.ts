// Constants by solving, as in CEGIS(T): terms are enumerated with unknowns for constants, and the solver fills those in.
import type { Query, Solver, SolverAnswer } from "../../../../solver/solver.js";
import { Stopped } from "../../../../support/stop.js";
import { and, eq, not } from "../../../../terms/build.js";
import { reduce } from "../../../../terms/evaluation/evaluate.js";
import { bind, FALSE, fresh, lambda, type Substitution, type Term, type Variable } from "../../../../terms/term.js";
import { freeVariables } from "../../../../terms/traverse.js";
import { isValue, withDefaults } from "../../../../terms/values/values.js";
import { meaningOf } from "../../../candidate.js";
import { judgesCandidate, specificationOf, universalsOf } from "../../../specification.js";
import { isAllowed, production, termOf, type Derivation } from "../bank/rules.js";
import type { Clause } from "../goals/clauses.js";
import { KNOBS } from "../knobs.js";
import { product } from "../product.js";
import type { Search, Task } from "../task.js";
import { Skeletons } from "./skeletons.js";

type Step = void | Promise<unknown>;

export function* searchWithHoles(task: Task): Search {
  const solver = task.context.solvers.acquire();
  const ended = new AbortController();
  try {
    yield* new HoleSearch(task, solver, AbortSignal.any([task.context.signal, ended.signal])).run();
  } finally {
    ended.abort(new Stopped("cancelled"));
    solver.release();
  }
}

class HoleSearch {
  private readonly skeletons: readonly Skeletons[];
  private active: Clause[] = [];

  constructor(
    private readonly task: Task,
    private readonly solver: Solver,
    private readonly signal: AbortSignal,
  ) {
    this.skeletons = task.rules.map((rules) => new Skeletons(rules, task.random));
  }

  /** Each new skeleton of one function meets all those of the others so far. */
  *run(): Search {
    for (let growing = true; growing;) {
      growing = false;
      for (const [fun, skeletons] of this.skeletons.entries()) {
        if (!(yield* skeletons.extend())) continue;
        growing = true;
        const choices = this.skeletons.map(({ list }, other) => (other === fun ? list.slice(-1) : list));
        for (const tuple of product(choices)) yield* this.fill(tuple);
      }
    }
  }

  private *fill(tuple: readonly Derivation[]): Search {
    const { functions } = this.task.problem;
    const unknowns: Variable[] = [];
    const open = this.filled(tuple, (_, { sort }) => (unknowns[unknowns.length] = fresh("c", sort)));
    yield;
    if (unknowns.length === 0) return;
    const meaning = meaningOf(new Map(functions.map((f, i) => [f.symbol, lambda(f.parameters, termOf(open[i]))])));

    const excluded: Term[] = [];
    for (let tries = 0; tries < KNOBS.holes.tries.most; tries++) {
      const quantified = tries === KNOBS.holes.tries.beforeQuantifying ? this.quantified(meaning) : undefined;
      const query = quantified ?? this.ground(meaning);
      const answer = yield* this.check({ ...query, assertions: [...query.assertions, ...excluded] });
      if (answer.kind === "unknown" && quantified) continue;
      if (answer.kind !== "sat") return;
      const values = [...withDefaults(answer.model, unknowns).values()];
      if (!values.every(isValue)) return;
      const candidate = this.filled(tuple, (i) => values[i]);
      if (!candidate.every((derivation, fun) => isAllowed(derivation, this.task.rules[fun]))) {
        excluded.push(not(and(unknowns.map((v, i) => eq(v, values[i])))));
        continue;
      }
      let failed = yield* this.refutation(candidate);
      if (!failed) yield candidate;
      failed ??= yield* this.refutation(candidate);
      if (!failed || this.active.includes(failed)) return;
      this.active = [...this.active, failed].slice(-Math.max(KNOBS.holes.active, tries + 1));
    }
  }

  private filled(tuple: readonly Derivation[], termFor: (position: number, unknown: Term) => Term): Derivation[] {
    let position = 0;
    return tuple.map((skeleton, fun) =>
      this.skeletons[fun].filled(skeleton, ({ head, syntax }) => production(head, termFor(position++, syntax))),
    );
  }

  private ground(meaning: Substitution): Query {
    return {
      assertions: this.active.map(({ term }) => reduce(term, meaning)),
      timeoutMs: KNOBS.holes.milliseconds.ground,
    };
  }

  /** Are there constants that satisfy the whole specification? Undefined where the solver alone cannot say. */
  private quantified(meaning: Substitution): Query | undefined {
    const { problem } = this.task;
    const specification = specificationOf(problem);
    const variables = universalsOf(specification, problem);
    const firstOrder = variables.length > 0 && variables.every(({ sort }) => sort.kind !== "Function");
    const consults =
      problem.interfaces.length > 0 || [...freeVariables(specification)].some((v) => problem.oracles.has(v));
    if (!firstOrder || consults || judgesCandidate(specification, problem)) return undefined;
    const bound = variables.map(({ name, sort }) => fresh(name, sort));
    const claim = reduce(specification, new Map([...meaning, ...variables.map((v, i) => [v, bound[i]] as const)]));
    return {
      assertions: [bind("forall", bound, claim)],
      oneShot: true,
      timeoutMs: KNOBS.holes.milliseconds.quantified,
    };
  }

  private *check(query: Query): Generator<Step, SolverAnswer> {
    if (query.assertions.includes(FALSE)) return { kind: "unsat", core: [] };
    let outcome: { answer: SolverAnswer } | { error: unknown } = { error: undefined };
    yield this.solver.check(query, this.signal).then(
      (answer) => (outcome = { answer }),
      (error: unknown) => (outcome = { error }),
    );
    if ("error" in outcome) throw outcome.error;
    return (outcome as { answer: SolverAnswer }).answer;
  }

  /** The latest clause that the candidate fails. */
  private *refutation(candidate: readonly Derivation[]): Generator<void, Clause | undefined> {
    const { clauses, interpreter } = this.task;
    for (let i = clauses.length - 1; i >= 0; i--) {
      if (!interpreter.allows(clauses[i], (fun) => candidate[fun])) return clauses[i];
      if (i % 64 === 63) yield;
    }
    return undefined;
  }
}
