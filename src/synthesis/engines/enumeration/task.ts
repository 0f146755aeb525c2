import { Random } from "../../../support/random.js";
import { FALSE, type Substitution, type Term } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import type { Pattern } from "../../pattern.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import type { Proposal } from "../engine.js";
import { Bank, MEGABYTE, type BankOptions } from "./bank/bank.js";
import { landmarksOf, withSeeds, type Landmarks } from "./bank/constants.js";
import { defaultRules } from "./bank/default-rules.js";
import { Enrichment } from "./bank/enrichment.js";
import { Forbidden } from "./bank/forbidden.js";
import { quotations, quotedLeaves } from "./bank/quotations.js";
import { isSelfContained, rulesOf, type Derivation, type Production, type Rules } from "./bank/rules.js";
import { Clause } from "./goals/clauses.js";
import { Examples } from "./goals/examples.js";
import { Interpreter } from "./goals/interpreter.js";
import { KNOBS } from "./knobs.js";
import type { Point } from "./vectors/space.js";

/**
 * A search yields nothing every fraction of a millisecond, a promise to be left alone until that settles, and a
 * derivation for each function when it has satisfied the clauses. If it is then resumed, they were not the answer, and
 * there may be more clauses. It returns once it can do no more, with a proof of infeasibility if it has one.
 */
export type Search = Generator<void | Promise<unknown> | readonly Derivation[], Infeasible | void>;

export type Infeasible = Extract<Proposal, { kind: "infeasible" }>;

/** A rule that is forbidden whatever its operands are is left out, so that no search builds on it. */
function without(patterns: readonly Pattern[], rules: Rules): Rules {
  const forbidden = new Forbidden(patterns);
  return { ...rules, forbidden, productions: rules.productions.filter(({ syntax }) => !forbidden.occursIn(syntax)) };
}

/** What the searches for one problem share. It lives from round to round. */
export class Task {
  /** For each function. */
  readonly rules: readonly Rules[];
  readonly landmarks: Landmarks;
  /** For the first function. */
  readonly constants: Enrichment;
  readonly clauses: Clause[] = [];
  /** The clauses by point, for as long as the task is `pointwise`. */
  readonly examples: Examples;
  /** There is one function, whose rules stand alone, and each clause speaks of it at one point. */
  pointwise: boolean;
  /** A candidate was turned down for a reason that the clauses do not state. */
  passedOver = false;
  readonly interpreter: Interpreter;
  readonly random: Random;
  /** The points at which the enumerator took instances of the specification for itself. */
  readonly instantiated: Substitution[] = [];
  private readonly origins = new Map<Clause, Substitution>();
  private readonly present = new Set<Term>();
  private readonly banks = new Map<string, Bank>();
  private retired = 0;
  private quotedLeaves?: readonly Production[];

  constructor(
    readonly problem: SynthesisProblem,
    readonly context: SynthesisContext,
    forbidden: readonly Pattern[] = [],
  ) {
    const { functions, oracles } = problem;
    this.landmarks = landmarksOf(problem);
    this.rules = functions.map((fun) => {
      const rules = fun.grammar ? rulesOf(fun.grammar, fun.parameters) : defaultRules(fun, problem);
      const patterns = forbidden.filter((pattern) => pattern.fun.symbol === fun.symbol);
      return withSeeds(patterns.length > 0 ? without(patterns, rules) : rules, this.landmarks);
    });
    const written = [...oracles.values()].flatMap(({ literals }) => literals);
    this.constants = new Enrichment(this.rules[0], this.landmarks, written);
    this.examples = new Examples(functions[0]);
    this.pointwise = functions.length === 1 && isSelfContained(this.rules[0]);
    this.interpreter = new Interpreter(functions, oracles);
    this.random = new Random(context.seed);
  }

  /** Adds a ground constraint, which may be an instance at `point`. False if plainly no function at all satisfies the clauses now. */
  add(constraint: Term, point?: Substitution): boolean {
    if (constraint === FALSE) return false;
    if (this.present.has(constraint)) return true;
    this.present.add(constraint);
    const clause = new Clause(constraint, this.problem.functions);
    if (clause.functions.length === 0) return true;
    this.clauses.push(clause);
    if (point) this.origins.set(clause, point);
    this.pointwise &&= !clause.open && clause.sites.length === 1;
    return !this.pointwise || !this.examples.add(clause).impossible;
  }

  /** Subterms of the specification that the first function's grammar derives, as leaves. */
  get quoted(): readonly Production[] {
    const { functions, constraints } = this.problem;
    const terms = (): Term[] => quotations(functions[0], subterms(constraints.slice(0, KNOBS.rules.constraints)));
    return (this.quotedLeaves ??= functions[0].grammar ? quotedLeaves(this.rules[0], terms()) : []);
  }

  /** For a search that has seen every value of the grammars at these clauses' points. Fewer are quicker to confirm. */
  exhausted(clauses: readonly Clause[]): Infeasible {
    const points = [...new Set(clauses.flatMap((clause) => this.origins.get(clause) ?? []))];
    const reason = "no term of the grammar satisfies the constraints at the points tried";
    return { kind: "infeasible", reason, evidence: { kind: "exhausted", points } };
  }

  /** A new bank, in place of the last one for this purpose. */
  bank(purpose: string, rules: Rules, points: readonly Point[], options?: BankOptions): Bank {
    this.retired += this.banks.get(purpose)?.made ?? 0;
    const bank = new Bank(rules, points, { ...options, isStarved: this.isStarved });
    this.banks.set(purpose, bank);
    return bank;
  }

  private readonly isStarved = (): boolean =>
    [...this.banks.values()].reduce((total, bank) => total + bank.bytes, 0) > KNOBS.banks.megabytes * MEGABYTE;

  /** How many terms the banks have made, the largest size that one is at, and whether one is full. */
  get progress(): { made: number; size: number; full: boolean } {
    const banks = [...this.banks.values()];
    const made = banks.reduce((total, bank) => total + bank.made, this.retired);
    return { made, size: Math.max(1, ...banks.map(({ size }) => size)), full: banks.some(({ full }) => full) };
  }
}
