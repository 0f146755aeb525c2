// The guess at one oracle's formula: how it is come by, tested and revised.
import type { Assumption, OracleFunction } from "../../../oracles/oracle.js";
import type { Sample } from "../../../terms/algebra/fitting.js";
import { eq, implies } from "../../../terms/build.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import { bind, call, type Term } from "../../../terms/term.js";
import { size, substitute } from "../../../terms/traverse.js";
import { equalValues } from "../../../terms/values/equality.js";
import type { Prober } from "../../search/prober.js";
import { wordArithmetic } from "./families/arithmetic.js";
import type { Family, Fit } from "./families/family.js";
import { parities } from "./families/parities.js";
import { pieces } from "./families/pieces.js";
import { fitStored, polynomials } from "./families/polynomials.js";
import { sums } from "./families/sums.js";
import { Sampler } from "./sampler.js";
import type { View } from "./views.js";

/** Much looks linear from close by, and it takes many calls to find that it is not. So pieces wait for every view. */
const FAMILIES: readonly (readonly Family[])[] = [[parities, sums, wordArithmetic, polynomials], [pieces]];

const KNOBS = {
  /** The new points, half of them special, at which a fit is tested before it is used. */
  tests: { cheap: 12, costly: 2 },
  /** How often a fit may be revised for a counterexample. */
  revisions: 12,
  /** A formula that is wrong at no more points than this is still worth solving for. It is not shown. */
  exceptions: 4,
  /** The stored answers that a fit is first tried on. */
  stored: 64,
  /** A lemma with more nodes is not worth reading. */
  lemmaSize: 1500,
};

/** A formula, and the answers within its view that it gets wrong. */
export interface Formula extends Fit {
  readonly view: View;
  readonly exceptions: readonly Assumption[];
}

interface Trial {
  readonly sampler: Sampler;
  readonly family?: Family;
}

interface Held extends Trial, Formula {
  readonly at: Compiled;
  readonly lemma?: Term;
  readonly exceptions: Assumption[];
  /** How many of the oracle's answers it has been compared with, and how many of those agree. */
  compared: number;
  agreeing: number;
  /** How many of the exceptions a revision has failed to account for. */
  tolerated: number;
}

export class Conjecture {
  private readonly samplers: readonly Sampler[];
  private readonly untried: Required<Trial>[];
  /** The last trial that passed its test. */
  private passed?: Trial;
  private held?: Held;
  private revisions = 0;

  constructor(
    readonly oracle: OracleFunction,
    views: readonly View[],
    private readonly prober: Prober,
  ) {
    this.samplers = views.map((view) => new Sampler(view, prober));
    this.untried = FAMILIES.flatMap((families) =>
      this.samplers.flatMap((sampler) =>
        families.filter((family) => family.suits(sampler.view)).map((family) => ({ sampler, family })),
      ),
    );
  }

  get formula(): Formula | undefined {
    return this.held;
  }

  /** The view of the next family to try, if it has no formula yet. */
  get next(): View | undefined {
    return this.held ? undefined : this.untried.at(0)?.sampler.view;
  }

  /** Drops the families of the next view that fail their tests. Tells whether one is left. */
  async screen(): Promise<boolean> {
    for (const { next } = this; next && this.next === next; this.untried.shift()) {
      const [trial] = this.untried;
      if (this.passed !== trial && !(await trial.family.screen(trial.sampler))) continue;
      this.passed = trial;
      return true;
    }
    return false;
  }

  /** Tries the families of the next view, until one has a formula that stands up to new points. */
  async discover(): Promise<void> {
    for (const { next } = this; this.next === next && (await this.screen());) {
      const trial = this.untried.shift() as Required<Trial>;
      this.revisions = 0;
      this.hold(trial, await trial.family.fit(trial.sampler));
      do if (this.held && !this.isRefuted) await this.challenge(trial.sampler);
      while (await this.revise());
    }
  }

  /** Tries a formula through the stored answers, which takes no call. */
  recollect(): void {
    const { assumptions } = this.oracle;
    const stride = Math.ceil(assumptions.length / KNOBS.stored);
    const some = assumptions.filter((_, i) => i % stride === 0);
    for (const sampler of this.held ? [] : this.samplers.filter(({ view }) => view.kind === "numbers")) {
      this.hold(
        { sampler },
        fitStored(
          sampler,
          some.flatMap((answer) => sampler.sampleOf(answer) ?? []),
        ),
      );
      if (this.isRefuted) this.hold({ sampler }, undefined);
    }
  }

  /** Whether an answer has contradicted the formula since it was last revised. */
  get isRefuted(): boolean {
    return this.held !== undefined && this.held.exceptions.length > this.held.tolerated;
  }

  /** Compares the formula with the answers that have come since. It is shown as a lemma while they all agree. */
  review(): void {
    const { held, oracle } = this;
    if (!held || held.compared === oracle.assumptions.length) return;
    for (const answer of oracle.assumptions.slice(held.compared)) {
      const sample = held.exceptions.length <= KNOBS.exceptions && held.sampler.sampleOf(answer);
      if (sample && agrees(held.at, sample)) held.agreeing++;
      else if (sample) held.exceptions.push(answer);
    }
    held.compared = oracle.assumptions.length;
    const { lemma, exceptions, agreeing } = held;
    this.prober.search.suggest(
      oracle,
      lemma && exceptions.length === 0 ? { formula: lemma, answers: agreeing } : undefined,
    );
  }

  /** If the formula has been refuted, fits again with the counterexamples. Tells whether that gave a new formula. */
  async revise(): Promise<boolean> {
    const { held } = this;
    if (!held || !this.isRefuted) return false;
    const { sampler, family, exceptions } = held;
    for (const answer of exceptions) sampler.add(sampler.sampleOf(answer) as Sample);
    const fit = this.revisions++ < KNOBS.revisions ? await family?.fit(sampler) : undefined;
    held.tolerated = exceptions.length;
    const isUseless = exceptions.length > KNOBS.exceptions || !family;
    if (fit || isUseless) this.hold(held, fit);
    return fit !== undefined;
  }

  private async challenge(sampler: Sampler): Promise<void> {
    const count = KNOBS.tests[this.prober.search.budget.isCheap ? "cheap" : "costly"];
    await sampler.ask(sampler.assorted(count));
  }

  private hold({ sampler, family }: Trial, fit: Fit | undefined): void {
    const { view } = sampler;
    const counts = { compared: 0, agreeing: 0, tolerated: 0 };
    this.held = fit && {
      ...fit,
      ...counts,
      sampler,
      family,
      view,
      at: compile(fit.body, view.variables),
      lemma: lemmaOf(fit, view),
      exceptions: [],
    };
    if (fit) this.review();
    else this.prober.search.suggest(this.oracle, undefined);
  }
}

function lemmaOf({ body }: Fit, { oracle, parameters, variables, readers, guard }: View): Term | undefined {
  const value = substitute(body, new Map(variables.map((variable, i) => [variable, readers[i]])));
  const formula = bind("forall", parameters, implies(guard, eq(call(oracle.symbol, parameters), value)));
  return size(formula) <= KNOBS.lemmaSize ? formula : undefined;
}

function agrees(formula: Compiled, { inputs, output }: Sample): boolean {
  const value = formula(inputs);
  return value !== undefined && equalValues(value, output) === true;
}
