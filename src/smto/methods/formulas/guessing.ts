// Guessing the oracles' formulas: fit one to each oracle's answers, let the solver find a model of the problem with the
// formulas in place, and check that with the real oracles. A guess can only lead to a model, never to `unsat`.
import type { OracleFunction } from "../../../oracles/oracle.js";
import type { Query } from "../../../solver/solver.js";
import { and, eq, not } from "../../../terms/build.js";
import { signatureOf } from "../../../terms/sort.js";
import type { Term } from "../../../terms/term.js";
import { isValue } from "../../../terms/values/values.js";
import { assumptionTerm, exposedApplications, takesFunctions, unknownsIn } from "../../analysis/applications.js";
import type { Prober } from "../../search/prober.js";
import type { Search } from "../../search/search.js";
import type { Method } from "../method.js";
import { Conjecture, type Formula } from "./conjecture.js";
import { Replacer } from "./proposal.js";
import { overCodes, spelt, withStrings, type Spellings } from "./spelling.js";
import { viewsOf, type View } from "./views.js";

const KNOBS = {
  /** A space of so few points is covered sooner than a formula is fitted. */
  smallSpace: 1024,
  /** The calls in a row that it may make at the start. A fit takes one for each input bit. */
  opening: 1200,
  /**
   * Words are tested at once, since no other method inverts a checksum. Other oracles, and words beside an oracle that
   * has no formula, wait until the others have made so many calls for each test, or until cheap calls have gone on for so
   * many milliseconds.
   */
  wait: { calls: 100, milliseconds: 400 },
  /** The stored answers are looked at again whenever they have grown by this factor, from `first` on. */
  stored: { first: 12, growth: 4 },
  /** The solver's proposals for one set of formulas. Chance may satisfy predicates that have none, but seldom others. */
  proposals: { complete: 12, predicates: 32, partial: 3 },
  /** The latest answers of each oracle without a formula that the solver is told. */
  assumptions: 64,
  /** The solver's milliseconds for an optimum, after which any better model will do. */
  optimumMilliseconds: 3000,
};

const conjecturesOf = new WeakMap<Search, readonly Conjecture[]>();

export const formulaGuessing: Method = {
  name: "formula guessing",
  enter(search) {
    if (!search.used.some(isFittable) || search.coverage.size <= KNOBS.smallSpace) return undefined;
    const opening = search.used.every((oracle) => isFittable(oracle) && takesWords(oracle)) ? KNOBS.opening : 0;
    return { opening, share: 4, isInformed: true, run: (prober) => new Guessing(prober).run(opening > 0) };
  },
  /** It shrinks nothing, but the calls of those that did may have refuted a lemma. */
  async shrink(_, { search }) {
    for (const conjecture of conjecturesOf.get(search) ?? []) conjecture.review();
  },
};

/** A predicate is fitted only as a parity of bits. */
function isFittable(oracle: OracleFunction): boolean {
  const { result } = signatureOf(oracle.symbol.sort);
  return (
    !takesFunctions(oracle) &&
    (["Int", "Real", "BitVec"].includes(result.kind) || (result.kind === "Bool" && takesWords(oracle)))
  );
}

function isPredicate({ symbol }: OracleFunction): boolean {
  return signatureOf(symbol.sort).result.kind === "Bool";
}

function takesWords({ symbol }: OracleFunction): boolean {
  return signatureOf(symbol.sort).parameters.some(({ kind }) => kind === "BitVec");
}

class Guessing {
  private readonly search: Search;
  private readonly started = performance.now();
  private conjectures: Conjecture[] = [];
  private tests = 0;
  /** The number of stored answers at which they are next looked at. */
  private recollection = KNOBS.stored.first;
  private isOptimizable = true;
  /** Formulas that exclude the proposals that have failed. */
  private readonly refuted: Term[] = [];

  constructor(private readonly prober: Prober) {
    this.search = prober.search;
  }

  async run(isEager: boolean): Promise<void> {
    const { prober, search } = this;
    if (!isEager) await prober.standBy(() => this.isTimeToRecollect || this.isTimeToTest);
    this.conjectures = this.conjecturesFor(search.used.filter(isFittable));
    conjecturesOf.set(search, this.conjectures);
    const watches = this.conjectures.map((conjecture) => conjecture.oracle.watch(() => conjecture.review()));
    try {
      if (isEager) await this.discoverAll();
      while (this.conjectures.length > 0 && !prober.isSpent) await this.reconsider();
    } finally {
      for (const stop of watches) stop();
    }
  }

  /** Waits until there is something to do: a counterexample, many more answers, or the time for another test. */
  private async reconsider(): Promise<void> {
    const { conjectures } = this;
    const due = (): Conjecture | undefined => (this.isTimeToTest ? conjectures.find(({ next }) => next) : undefined);
    await this.prober.standBy(
      () => conjectures.some(({ isRefuted }) => isRefuted) || this.isTimeToRecollect || due() !== undefined,
    );
    const before = this.formulas;
    for (const conjecture of conjectures) await conjecture.revise();
    if (this.isTimeToRecollect) {
      this.recollection = KNOBS.stored.growth * this.answers;
      for (const conjecture of conjectures) conjecture.recollect();
    }
    const conjecture = due();
    if (conjecture) await this.test(conjecture);
    if ([...this.formulas].some(([oracle, formula]) => before.get(oracle) !== formula)) await this.propose();
  }

  private conjecturesFor(oracles: readonly OracleFunction[]): Conjecture[] {
    const { literals, objectives } = this.search;
    const applications = exposedApplications([...literals, ...objectives], this.search.oracles);
    return oracles.flatMap((oracle) => {
      const own = applications
        .filter((one) => one.oracle === oracle && !one.args.every(isValue))
        .map(({ args }) => args);
      const views: View[] = own.length > 0 ? viewsOf(oracle, own, literals) : [];
      return views.length > 0 ? new Conjecture(oracle, views, this.prober) : [];
    });
  }

  /** No oracle is fitted until all have passed a test, as the solver can do little while one has no formula. */
  private async discoverAll(): Promise<void> {
    if (this.conjectures.length < this.search.used.length) return;
    for (const conjecture of this.conjectures) if (!(await conjecture.screen())) return;
    for (const conjecture of this.conjectures) await conjecture.discover();
    if (this.formulas.size === this.conjectures.length) await this.propose();
  }

  /** Once one oracle has a formula, the others are tested at once. */
  private async test(conjecture: Conjecture): Promise<void> {
    this.tests++;
    await conjecture.discover();
    for (const other of conjecture.formula ? this.conjectures : []) await other.discover();
  }

  /** Goes on while each proposal is a better model, or teaches something. */
  private async propose(): Promise<void> {
    const { prober, search, conjectures } = this;
    const unknowns = new Set(unknownsIn([search.formula, ...search.objectives], search.oracles));
    for (let round = 0; this.formulas.size > 0; round++) {
      const unfitted = search.used.filter((oracle) => !this.formulas.has(oracle));
      const isComplete = unfitted.length === 0;
      const kind = isComplete ? "complete" : unfitted.every(isPredicate) ? "predicates" : "partial";
      if (round >= KNOBS.proposals[kind]) return;
      const { query, spellings } = this.query();
      const answer = await prober.solve(query);
      this.isOptimizable &&= answer.kind !== "unknown";
      if (answer.kind === "unknown" && query.objectives) continue;
      if (answer.kind !== "sat") return;
      const proposal = [...withStrings(answer.model, spellings)].filter(([symbol]) => unknowns.has(symbol));
      const holds = await prober.check(new Map(proposal));
      if (!holds && proposal.every(([, value]) => isValue(value))) {
        this.refuted.push(not(and(proposal.map(([x, value]) => eq(x, value)))));
      }
      if (holds) prober.progressed();
      else if (isComplete && !conjectures.some(({ isRefuted }) => isRefuted)) return;
      for (const conjecture of conjectures) await conjecture.revise();
    }
  }

  private query(): { query: Query; spellings: Spellings } {
    const { literals, oracles, incumbent, used } = this.search;
    const { formulas } = this;
    const goals = incumbent ? [incumbent.objective.term, incumbent.bound] : [];
    const replacer = new Replacer(formulas, oracles);
    const terms = [...goals, ...literals].map((term) => replacer.replace(term));
    const { conditions, spellings } = replacer;
    const known = used
      .filter((oracle) => !formulas.has(oracle) && !takesFunctions(oracle))
      .flatMap((oracle) =>
        oracle.assumptions.slice(-KNOBS.assumptions).map((answer) => assumptionTerm(oracle, answer)),
      );
    const assertions = overCodes(
      [...terms.slice(incumbent ? 1 : 0), ...conditions, ...known, ...this.refuted],
      spellings,
    );
    if (!incumbent || !this.isOptimizable || formulas.size < used.length)
      return { query: { assertions, oneShot: true }, spellings };
    const objectives = [{ ...incumbent.objective, term: spelt(terms[0], spellings) }];
    return { query: { assertions, objectives, timeoutMs: KNOBS.optimumMilliseconds }, spellings };
  }

  private get formulas(): Map<OracleFunction, Formula> {
    return new Map(this.conjectures.flatMap(({ oracle, formula }) => (formula ? [[oracle, formula] as const] : [])));
  }

  private get answers(): number {
    return Math.max(...this.search.used.map(({ assumptions }) => assumptions.length));
  }

  private get isTimeToRecollect(): boolean {
    return this.answers >= this.recollection;
  }

  private get isTimeToTest(): boolean {
    const { budget } = this.search;
    const { calls, milliseconds } = KNOBS.wait;
    const hasWaited = budget.isCheap && performance.now() - this.started > milliseconds;
    return hasWaited || budget.calls - this.prober.calls >= calls * (this.tests + 1);
  }
}
