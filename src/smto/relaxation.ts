import type { Assumption, OracleFunction } from "../oracles/oracle.js";
import type { Query, Solver, SolverAnswer } from "../solver/solver.js";
import { and } from "../terms/build.js";
import { TRUE, type Substitution, type Term, type Variable } from "../terms/term.js";
import { freeVariables, substitute, subterms } from "../terms/traverse.js";
import { withDefaults } from "../terms/values/values.js";
import { assumptionTerm, oraclesIn, takesFunctions, unknownsIn } from "./analysis/applications.js";
import { definedWithout } from "./analysis/definedness.js";
import { isQuantifier } from "./analysis/quantifiers.js";
import type { Consistency } from "./consistency.js";
import type { Failure } from "./ground.js";
import { StandIns } from "./higher-order.js";
import { lemmaInstances, refutation, testLemmas } from "./lemmas.js";
import type { Incumbent } from "./optimization/incumbent.js";
import type { Lemma, SmtoAnswer, SmtoProblem } from "./problem.js";

const KNOBS = {
  /** Stored answers with more inputs than this in all are left out: the solver gets those that refute its guesses. */
  inherited: 256,
  /** After this many failed guesses the oracle is taken to be broken. One that has never answered gets fewer. */
  failures: { answering: 64, silent: 4 },
};

type Unsat = Extract<SolverAnswer, { kind: "unsat" }>;
type Refutation = SmtoAnswer & { readonly kind: "unsat" };

/** ρ ∧ A: the problem as the solver sees it, with each oracle uninterpreted but for the assumptions A. */
export class Relaxation {
  /** The assertions and the tracked terms. */
  readonly formulas: readonly Term[];
  /** The terms of the objectives, which every model must give values. */
  readonly objectives: readonly Term[];
  /** Those that the formulas and the objectives use. */
  readonly oracles: readonly OracleFunction[];
  private readonly standIns: StandIns;
  private readonly assumptions = new Set<Term>();
  private readonly lemmas = new Map<Term, Lemma>();
  /** Conditions that steer the solver round the inputs on which an oracle failed. They support no verdict. */
  private readonly exclusions = new Map<Term, Failure>();
  private readonly failures = new Map<unknown, Failure>();
  /** Tables that stand for all of an oracle's assumptions at once. */
  private readonly definitions = new Map<Variable, Term>();
  private readonly unfolded = new Map<Term, Term>();

  constructor(
    readonly problem: SmtoProblem,
    private readonly solver: Solver,
    readonly incumbent?: Incumbent,
  ) {
    this.formulas = [...problem.assertions, ...(problem.tracked ?? [])];
    this.objectives = incumbent?.objectives.map(({ term }) => term) ?? [];
    this.oracles = oraclesIn(this.terms, problem.oracles);
    this.standIns = new StandIns(problem.oracles);
    this.inherit();
    for (const lemma of this.oracles.length > 0 ? (problem.lemmas ?? []) : []) {
      if (oraclesIn(lemma.formula, problem.oracles).some(takesFunctions)) continue;
      this.lemmas.set(lemmaInstances(lemma, this.terms, problem.oracles), lemma);
    }
    this.lemmas.delete(TRUE);
  }

  /** All that is evaluated under a model. */
  get terms(): readonly Term[] {
    return [...this.formulas, ...this.objectives];
  }

  /** A model of ρ ∧ A, and the best one if there is an objective. Only a plain query is trusted to find none. */
  async guess(signal: AbortSignal): Promise<SolverAnswer> {
    const optimum = this.incumbent && (await this.check(signal, { objectives: [this.incumbent.objective] }));
    return optimum?.kind === "sat" ? optimum : this.check(signal);
  }

  /** SMT(ρ ∧ A) among the models that beat the best so far, under any further conditions in `options.assuming`. */
  async check(signal: AbortSignal, options: Omit<Query, "assertions"> = {}): Promise<SolverAnswer> {
    const { assertions, tracked } = this.problem;
    const [settled, traced] = tracked ? [[], [...tracked, ...this.assumptions]] : [[...this.assumptions], []];
    const assuming = [...traced, ...this.lemmas.keys(), ...this.exclusions.keys(), ...(options.assuming ?? [])];
    const shown = (term: Term): Term => substitute(this.standIns.hide(term), this.definitions, this.unfolded);
    const isLast =
      this.definitions.size === this.oracles.length && (this.oracles.length > 0 || this.problem.standalone);
    const query = {
      oneShot: isLast && assuming.length === 0,
      ...options,
      assertions: [...assertions, ...settled, ...(this.incumbent?.best ? [this.incumbent.bound] : [])].map(shown),
      assuming: assuming.map(shown),
      objectives: options.objectives?.map(({ goal, term }) => ({ goal, term: shown(term) })),
    };
    const answer = await this.solver.check(query, signal);
    if (answer.kind === "unknown" && options.timeoutMs === undefined && this.dropLemmas(hasQuantifier)) {
      return this.check(signal, options);
    }
    if (answer.kind === "sat") return { ...answer, model: this.completed(answer.model) };
    if (answer.kind === "unknown") return answer;
    const core = new Set(answer.core);
    return { kind: "unsat", core: assuming.filter((term) => core.has(shown(term))) };
  }

  /** Adds to A what the oracles have said, unless that is a lot. */
  inherit(): void {
    for (const oracle of this.oracles) {
      const { assumptions } = oracle;
      if (assumptions.length * (assumptions[0]?.inputs.length ?? 0) > KNOBS.inherited) continue;
      // Looking each one up counts it as reused.
      for (const { inputs } of assumptions) oracle.known(inputs);
      this.assume(oracle, assumptions);
    }
  }

  /** Adds answers to A. */
  assume(oracle: OracleFunction, answers: readonly Assumption[]): void {
    if (takesFunctions(oracle) || this.isDefined(oracle)) return;
    this.assumeAll(answers.map((answer) => assumptionTerm(oracle, answer)));
  }

  assumeAll(assumptions: Iterable<Term>): void {
    for (const assumption of assumptions) this.assumptions.add(assumption);
  }

  /** Replaces the oracle by a lambda that agrees with it on all the inputs that it can get in a model. */
  define({ symbol }: OracleFunction, definition: Term): void {
    const concerns = (term: Term): boolean => freeVariables(term).has(symbol);
    this.definitions.set(symbol, definition);
    this.unfolded.clear();
    // These may speak of other inputs, where the lambda is arbitrary.
    for (const assumption of this.assumptions) if (concerns(assumption)) this.assumptions.delete(assumption);
    this.dropLemmas(concerns);
  }

  isDefined({ symbol }: OracleFunction): boolean {
    return this.definitions.has(symbol);
  }

  /** Adds to A what the check of a model found out. Tells whether any of it is new, so that the next guess will differ. */
  learn(model: Substitution, { exchanges, failures }: Pick<Consistency, "exchanges" | "failures">): boolean {
    testLemmas(this.problem.lemmas ?? [], this.problem.oracles);
    const before = this.assumptions.size + this.exclusions.size;
    for (const exchange of exchanges) this.assume(exchange.oracle, [exchange]);
    this.assumeAll(this.standIns.assumptions(model));
    for (const failure of failures) this.failures.set(failure.error, failure);
    for (const failure of failures) this.avoid(failure);
    const progress = this.assumptions.size + this.exclusions.size > before;
    if (!progress && failures.length > 0) throw failures[0].error;
    return progress;
  }

  /** The failed call behind an error that `learn` or `refuted` threw, if that is what it was. */
  failureOf(error: unknown): Failure | undefined {
    return this.failures.get(error);
  }

  /** The verdict for an unsatisfiable ρ ∧ A. Throws if that rests on a failed call or on a false lemma. */
  async refuted({ core }: Unsat, signal: AbortSignal): Promise<Refutation> {
    const exclusion = core.find((term) => this.exclusions.has(term));
    if (exclusion) return this.refutedWithout(this.exclusions.get(exclusion) as Failure, signal);
    const lemmas = core.flatMap((term) => this.lemmas.get(term) ?? []);
    if (lemmas.length > 0) await this.confirm(lemmas, signal);
    const tracked = this.problem.tracked?.filter((term) => core.includes(term));
    const assumptions = core.filter((term) => this.assumptions.has(term));
    return { kind: "unsat", core: tracked && { tracked, assumptions }, lemmas: lemmas.map(({ name }) => name) };
  }

  /** Any value will do for a variable that the query lacks, as only an objective or a constant table mentions it. */
  private completed(model: Substitution): Substitution {
    if (this.definitions.size === 0 && !this.incumbent) return model;
    return withDefaults(model, [...model.keys(), ...unknownsIn(this.terms, this.problem.oracles)]);
  }

  /** A core need not be minimal, so the failure is forced only if there is a model once the exclusions are gone. */
  private async refutedWithout(failure: Failure, signal: AbortSignal): Promise<Refutation> {
    this.exclusions.clear();
    const answer = await this.check(signal);
    if (answer.kind !== "unsat") throw failure.error;
    return this.refuted(answer, signal);
  }

  /** Evaluation cannot test every lemma, such as ∀x. f(2x) = 0, so the solver tests those that a verdict rests on. */
  private async confirm(lemmas: readonly Lemma[], signal: AbortSignal): Promise<void> {
    const assuming = [...this.assumptions].map((term) => this.standIns.hide(term));
    const query = { assertions: lemmas.map(({ formula }) => formula), assuming, timeoutMs: 1000 };
    const answer = await this.solver.check(query, signal);
    if (answer.kind === "unsat") throw refutation(lemmas.map(({ name }) => name).join(" or "), answer.core);
  }

  private avoid(failure: Failure): void {
    const limit = failure.oracle.assumptions.length > 0 ? KNOBS.failures.answering : KNOBS.failures.silent;
    if (takesFunctions(failure.oracle) || this.exclusions.size >= limit) throw failure.error;
    this.exclusions.set(and(this.terms.map((term) => definedWithout(failure, term))), failure);
  }

  private dropLemmas(unwanted: (lemma: Term) => boolean): boolean {
    const dropped = [...this.lemmas.keys()].filter(unwanted);
    for (const term of dropped) this.lemmas.delete(term);
    return dropped.length > 0;
  }
}

/** A solver that cannot find a model of a quantified lemma may yet find one of the problem. */
function hasQuantifier(lemma: Term): boolean {
  return subterms(lemma).some(isQuantifier);
}
