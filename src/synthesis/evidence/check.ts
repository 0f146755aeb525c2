// The one place where a problem is found infeasible. Nothing here takes an engine's word.
import type { OracleFunction } from "../../oracles/oracle.js";
import { oraclesIn } from "../../smto/analysis/applications.js";
import { solveSmto } from "../../smto/solve.js";
import { withSolver } from "../../solver/solver.js";
import { within } from "../../support/stop.js";
import { Bool } from "../../terms/sort.js";
import { printTerm } from "../../terms/printing/print.js";
import { FALSE, type Substitution, type Term } from "../../terms/term.js";
import { isValue } from "../../terms/values/values.js";
import { subqueryContext } from "../subquery.js";
import type { Evidence } from "../engines/engine.js";
import type { Pattern } from "../pattern.js";
import type { Infeasible, SynthesisContext, SynthesisProblem } from "../problem.js";
import { computesWithDoubles, mayBeRounded } from "../testing/rounding.js";
import { unlessOracleFailed } from "../testing/seeds.js";
import { noBodiesFit, valueLimits } from "./grammars.js";
import { answered, clausesAt, type Instance } from "./instances.js";
import { propagate } from "./propagation.js";

const KNOBS = {
  /** The check gets this factor of the time that the engine took, and at least these milliseconds. */
  time: { factor: 4, milliseconds: 20_000 },
  /** Milliseconds for trying to do with less: with one point, no rounded answer or no forbidden term. */
  less: 2000,
  /** Kinds of terms: first few, as the solver may settle it, and then as many as memory holds with ease. */
  kinds: { few: 2000, many: 500_000 },
  /** A trace is told with this many states, each of at most so many characters. */
  told: { states: 6, characters: 80 },
};

/** What the loop has built for itself. */
export interface Known {
  /** The specification, with what constraint oracles have added. */
  readonly clauses: readonly Term[];
  /** The instances of those that make up the synthesis formula. */
  readonly instances: readonly Term[];
  readonly forbidden: readonly Pattern[];
  /** What constraint oracles have added may hold rounded Reals. */
  readonly rounded?: boolean;
}

/** What a refutation came to rest on. */
interface Grounds {
  readonly lemmas?: readonly string[];
  readonly chain?: readonly Term[];
  readonly rounded?: boolean;
  readonly forbidden?: readonly Pattern[];
}

/** The verdict if the evidence holds, and otherwise undefined. `spent` is the time that the engine took. */
export function checkEvidence(
  claim: { readonly reason: string; readonly evidence: Evidence },
  known: Known,
  problem: SynthesisProblem,
  context: SynthesisContext,
  spent = 0,
): Promise<Infeasible | undefined> {
  const { kind, points } = claim.evidence;
  return within(Math.max(KNOBS.time.milliseconds, KNOBS.time.factor * spent), context.signal, async (signal) => {
    const checker = new Checker(kind, known, problem, context);
    const [only] = points;
    const isSingle = points.length === 1 && only.size > 0 && [...only.values()].every(isValue);
    const alone = isSingle ? await checker.briefly(signal, (timed) => checker.check(points, [], timed)) : undefined;
    const grounds = alone ?? (await checker.check(points, known.instances, signal));
    const rounded = grounds?.rounded || known.rounded;
    return grounds && verdictOf(claim.reason, kind, { ...grounds, rounded }, alone && only);
  });
}

class Checker {
  constructor(
    private readonly kind: Evidence["kind"],
    private readonly known: Known,
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {}

  briefly<T>(signal: AbortSignal, work: (signal: AbortSignal) => Promise<T>): Promise<T | undefined> {
    return within(Math.min(KNOBS.less, (this.context.deadline - performance.now()) / 4), signal, work);
  }

  /** Rounded answers and forbidden terms are used only if it does not hold without them. */
  async check(
    points: readonly Substitution[],
    formula: readonly Term[],
    signal: AbortSignal,
  ): Promise<Grounds | undefined> {
    const { closed, open } = await clausesAt(this.known.clauses, points, this.problem, signal);
    const all = await answered(new Set([...formula, ...closed]), this.problem, signal);
    const exact = all.filter(({ rounded }) => !rounded);
    const choices = (exact.length < all.length ? [exact, all] : [all]).flatMap((instances) => {
      const { forbidden } = this.known;
      const bans = this.kind === "exhausted" && forbidden.length > 0 ? [[], forbidden] : [[]];
      return bans.map((ban) => (timed: AbortSignal) => this.refute(instances, open, ban, timed));
    });
    for (const attempt of choices.slice(0, -1)) {
      const grounds = await this.briefly(signal, attempt);
      if (grounds) return grounds;
    }
    return choices.at(-1)!(signal);
  }

  private async refute(
    instances: readonly Instance[],
    open: readonly Term[],
    forbidden: readonly Pattern[],
    signal: AbortSignal,
  ): Promise<Grounds | undefined> {
    const { problem } = this;
    const formulas = instances.map(({ formula }) => formula);
    const symbols = new Set(problem.functions.map(({ symbol }) => symbol));
    const chain = formulas.includes(FALSE) ? [] : await propagate(formulas, symbols, signal);
    const rounded = instances.some((instance) => instance.rounded);
    if (chain) return { chain, rounded };
    const grounds = await (this.kind === "exhausted"
      ? this.exhausts(formulas, open, forbidden, signal)
      : this.contradicts(formulas, open, signal));
    const rules = problem.functions.flatMap(({ grammar }) => grammar?.nonterminals.flatMap(({ rules }) => rules) ?? []);
    const consulted = [...formulas, ...open, ...rules.flatMap((rule) => (rule.kind === "term" ? rule.term : []))];
    return (
      grounds && { ...grounds, forbidden, rounded: rounded || oraclesIn(consulted, problem.oracles).some(hasRounded) }
    );
  }

  private async exhausts(
    formulas: readonly Term[],
    open: readonly Term[],
    forbidden: readonly Pattern[],
    signal: AbortSignal,
  ): Promise<Grounds | undefined> {
    const { problem } = this;
    const fitsNone = (most: number, timed: AbortSignal): Promise<boolean> =>
      noBodiesFit(formulas, forbidden, most, problem, timed);
    if (await this.briefly(signal, (timed) => fitsNone(KNOBS.kinds.few, timed))) return {};
    const limits = await valueLimits([...formulas, ...open], forbidden, problem, signal);
    const grounds = await this.contradicts([...formulas, ...limits], open, signal);
    return grounds ?? ((await fitsNone(KNOBS.kinds.many, signal)) ? {} : undefined);
  }

  /** Whether no functions at all satisfy the formulas. Quantified ones are left out at first, as they seldom help. */
  private async contradicts(
    formulas: readonly Term[],
    open: readonly Term[],
    signal: AbortSignal,
  ): Promise<Grounds | undefined> {
    const { oracles, lemmas, functions } = this.problem;
    const solve = async (assertions: readonly Term[], timed: AbortSignal): Promise<Grounds | undefined> => {
      const answer = await solveSmto({ assertions, oracles, lemmas }, subqueryContext(this.context, timed)).catch(
        unlessOracleFailed,
      );
      return answer?.kind === "unsat" ? { lemmas: answer.lemmas } : undefined;
    };
    const ground = await solve(formulas, signal);
    if (ground || open.length === 0) return ground;
    const assertions = [...formulas, ...open];
    const mayBeHorn = functions.every(({ result }) => result === Bool) && oraclesIn(assertions, oracles).length === 0;
    if (this.kind !== "trace" || !mayBeHorn) return solve(assertions, signal);
    // With this parameter Z3 replays the derivation that it finds.
    const query = { assertions, logic: "HORN", parameters: { "fp.validate": true } } as const;
    const answer = await withSolver(this.context.solvers, (solver) => solver.check(query, signal));
    return answer.kind === "unsat" ? {} : undefined;
  }
}

function hasRounded(oracle: OracleFunction): boolean {
  if (!computesWithDoubles(oracle)) return false;
  return oracle.assumptions.some(({ inputs, output }) => oracle.rounds(inputs) || mayBeRounded(output));
}

function verdictOf(claimed: string, kind: Evidence["kind"], grounds: Grounds, witness?: Substitution): Infeasible {
  const { lemmas = [], rounded, forbidden = [] } = grounds;
  const trace = kind === "trace" && grounds.chain?.length ? grounds.chain : undefined;
  const forbidders = [...new Set(forbidden.map(({ oracle }) => oracle))];
  const reason = [
    trace ? told(trace) : claimed,
    ...(lemmas.length > 0 ? [`given the lemma${lemmas.length > 1 ? "s" : ""} ${lemmas.join(", ")}`] : []),
    ...(forbidders.length > 0 ? [`given the terms forbidden by ${forbidders.join(" and ")}`] : []),
    ...(rounded ? ["given that an oracle's Reals were rounded to doubles"] : []),
  ].join(", ");
  return {
    kind: "infeasible",
    reason,
    witness: trace ? undefined : witness,
    trace,
    lemmas,
    rounded,
    forbidden: forbidden.length > 0,
  };
}

function told(trace: readonly Term[]): string {
  const { states, characters } = KNOBS.told;
  const skipped = trace.length - states > 1 ? trace.length - states : 0;
  const texts = trace.toSpliced(states / 2, skipped).map((state) => {
    const text = printTerm(state);
    return text.length > characters ? `${text.slice(0, characters)} ...)` : text;
  });
  if (skipped > 0) texts.splice(states / 2, 0, `${skipped} more steps`);
  return `the constraints require ${texts.join(", then ")}, and also rule that out`;
}
