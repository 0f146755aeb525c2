import type { Assumption, OracleFunction } from "../oracles/oracle.js";
import type { Query, Solver, SolverAnswer } from "../solver/solver.js";
import { and } from "../terms/build.js";
import { TRUE, type Substitution, type Term } from "../terms/term.js";
import { subterms } from "../terms/traverse.js";
import { assumptionTerm, oraclesIn, takesFunctions } from "./applications.js";
import type { Consistency } from "./consistency.js";
import { definedWithout } from "./definedness.js";
import type { Failure } from "./ground.js";
import { StandIns } from "./higher-order.js";
import { lemmaInstances, refutation, testLemmas } from "./lemmas.js";
import type { Lemma, SmtoAnswer, SmtoProblem } from "./problem.js";
import { isQuantifier } from "./quantifiers.js";

/** An oracle with more stored answers than this starts with none: the solver gets those that refute its guesses. */
const MAX_INHERITED = 256;

/** After this many failed guesses the oracle is taken to be broken. One that has never answered gets fewer. */
const MAX_FAILURES = { answering: 64, silent: 4 };

type Unsat = Extract<SolverAnswer, { kind: "unsat" }>;

/** ρ ∧ A: the problem as the solver sees it, with each oracle uninterpreted but for the assumptions A. */
export class Relaxation {
  /** The assertions and the tracked terms. */
  readonly formulas: readonly Term[];
  private readonly standIns: StandIns;
  private readonly assumptions = new Set<Term>();
  private readonly lemmas = new Map<Term, Lemma>();
  /** Conditions that steer the solver round the inputs on which an oracle failed. They support no verdict. */
  private readonly detours = new Map<Term, Failure>();

  constructor(
    readonly problem: SmtoProblem,
    readonly solver: Solver,
    readonly signal: AbortSignal,
  ) {
    this.formulas = [...problem.assertions, ...(problem.tracked ?? [])];
    this.standIns = new StandIns(problem.oracles);
    const used = oraclesIn(this.formulas, problem.oracles);
    for (const oracle of used) if (oracle.assumptions.length <= MAX_INHERITED) this.assume(oracle, oracle.assumptions);
    for (const lemma of problem.lemmas ?? []) {
      const subjects = oraclesIn(lemma.formula, problem.oracles);
      if (used.length === 0 || subjects.some(takesFunctions)) continue;
      this.lemmas.set(lemmaInstances(lemma, this.formulas, problem.oracles), lemma);
    }
    this.lemmas.delete(TRUE);
  }

  /** SMT(ρ ∧ A), under any further conditions in `options.assuming`. */
  async check(options: Omit<Query, "assertions"> = {}): Promise<SolverAnswer> {
    const { assertions, tracked, objectives } = this.problem;
    const [settled, traced] = tracked ? [[], [...tracked, ...this.assumptions]] : [[...this.assumptions], []];
    const assuming = [...traced, ...this.lemmas.keys(), ...this.detours.keys(), ...(options.assuming ?? [])];
    const hide = (term: Term): Term => this.standIns.hide(term);
    const query = {
      objectives,
      ...options,
      assertions: [...assertions, ...settled].map(hide),
      assuming: assuming.map(hide),
    };
    const answer = await this.solver.check(query, this.signal);
    if (answer.kind === "unknown" && options.timeoutMs === undefined && this.dropQuantifiedLemmas())
      return this.check(options);
    if (answer.kind !== "unsat") return answer;
    const core = new Set(answer.core);
    return { kind: "unsat", core: assuming.filter((term) => core.has(hide(term))) };
  }

  /** Adds answers to A. */
  assume(oracle: OracleFunction, answers: readonly Assumption[]): void {
    if (!takesFunctions(oracle)) for (const answer of answers) this.assumptions.add(assumptionTerm(oracle, answer));
  }

  /** Adds to A what the check of a model found out. Tells whether any of it is new, so that the next guess will differ. */
  learn(model: Substitution, { exchanges, failures }: Pick<Consistency, "exchanges" | "failures">): boolean {
    testLemmas(this.problem.lemmas ?? [], this.problem.oracles);
    const before = this.assumptions.size + this.detours.size;
    for (const exchange of exchanges) this.assume(exchange.oracle, [exchange]);
    for (const assumption of this.standIns.assumptions(model)) this.assumptions.add(assumption);
    for (const failure of failures) this.avoid(failure);
    const progress = this.assumptions.size + this.detours.size > before;
    if (!progress && failures.length > 0) throw failures[0].error;
    return progress;
  }

  /** The verdict for an unsatisfiable ρ ∧ A. Throws if that rests on a failed call or on a false lemma. */
  async refuted({ core }: Unsat): Promise<SmtoAnswer> {
    const detour = core.find((term) => this.detours.has(term));
    if (detour) return this.refutedWithout(this.detours.get(detour) as Failure);
    const lemmas = core.flatMap((term) => this.lemmas.get(term) ?? []);
    if (lemmas.length > 0) await this.confirm(lemmas);
    const tracked = this.problem.tracked?.filter((term) => core.includes(term));
    const assumptions = core.filter((term) => this.assumptions.has(term));
    return { kind: "unsat", core: tracked && { tracked, assumptions }, lemmas: lemmas.map(({ name }) => name) };
  }

  /** The names of the lemmas that the solver has been given. */
  get lemmaNames(): string[] {
    return [...this.lemmas.values()].map(({ name }) => name);
  }

  /** Throws if these optima would be better without the detours, since they then rest on a failed call. */
  async confirmOptima(optima: readonly string[]): Promise<void> {
    const [failure] = this.detours.values();
    if (!failure) return;
    this.detours.clear();
    const answer = await this.check();
    if (answer.kind !== "sat" || answer.optima?.join() !== optima.join()) throw failure.error;
  }

  /** A core need not be minimal, so the failure is forced only if there is a model once the detours are gone. */
  private async refutedWithout(failure: Failure): Promise<SmtoAnswer> {
    this.detours.clear();
    const answer = await this.check();
    if (answer.kind !== "unsat") throw failure.error;
    return this.refuted(answer);
  }

  /** Evaluation cannot test every lemma, such as ∀x. f(2x) = 0, so the solver tests those that a verdict rests on. */
  private async confirm(lemmas: readonly Lemma[]): Promise<void> {
    const query = {
      assertions: lemmas.map(({ formula }) => formula),
      assuming: [...this.assumptions],
      timeoutMs: 1000,
    };
    const answer = await this.solver.check(query, this.signal);
    if (answer.kind === "unsat") throw refutation(lemmas.map(({ name }) => name).join(" or "), answer.core);
  }

  private avoid(failure: Failure): void {
    const limit = failure.oracle.assumptions.length > 0 ? MAX_FAILURES.answering : MAX_FAILURES.silent;
    if (takesFunctions(failure.oracle) || this.detours.size >= limit) throw failure.error;
    this.detours.set(and(this.formulas.map((formula) => definedWithout(failure, formula))), failure);
  }

  /** A solver that cannot find a model of a quantified lemma may yet find one of the problem. */
  private dropQuantifiedLemmas(): boolean {
    const quantified = [...this.lemmas.keys()].filter((term) => subterms(term).some(isQuantifier));
    for (const term of quantified) this.lemmas.delete(term);
    return quantified.length > 0;
  }
}
