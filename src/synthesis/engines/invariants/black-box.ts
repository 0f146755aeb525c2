// Guessing an invariant from examples alone: runs of the loop, and the counterexamples to earlier guesses.
import type { Term } from "../../../terms/term.js";
import { abs } from "../../../terms/values/rational.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import { exampleOf, Sample, type Example, type State } from "./examples.js";
import { hornSystem, type Conjunct, type HornSystem } from "./horn.js";
import { FAMILIES } from "./learners/abstraction.js";
import { featuresOf } from "./learners/features.js";
import { HoudiniLearner } from "./learners/houdini.js";
import { TreeLearner } from "./learners/ice.js";
import { Simulator } from "./simulation.js";
import type { Finding } from "./spacer.js";

const KNOBS = {
  /** The first runs are short. So many of their steps become examples, which is enough to fix a polynomial. */
  first: { runs: 40, steps: 64, bits: 6, milliseconds: 2000 },
  kept: 300,
  /** When a learner fails the loop may be wrong, so long runs head for the latest counterexamples, and then anywhere. */
  directed: { steps: 100_000, bits: 6, milliseconds: 2000 },
  targets: 4,
  /** A variable of the initial state may stand for several of the target's, and each run copies another. */
  runsEach: 2,
  /** Runs that time cut short are taken up again so often. */
  resumptions: 3,
  /** A step that fails at numbers of this range, beyond the first runs but in reach, is headed for at once, so many times. */
  early: { least: 256n, most: 70_000n, times: 3 },
  random: { runs: 16, steps: 10_000, bits: 11, milliseconds: 300 },
  /** And again after every so many guesses. */
  guesses: 24,
};

export type Method = "houdini" | "ice";

/** Finds conjuncts that agree with a consistent sample, or gives up. */
type Learner = (sample: Sample) => Promise<readonly Conjunct[] | undefined> | readonly Conjunct[] | undefined;

export class Learning {
  private readonly sample = new Sample();
  /** Each serves until it gives up. */
  private readonly learners: Learner[];
  private readonly simulator?: Simulator;
  /** The conjuncts of the formula that have been read, the examples at the last guess, and those that runs have aimed at. */
  private readonly done = { read: 0, known: -1, targeted: 0, guesses: 0, timeOuts: 0, early: 0 };
  /** The targets of runs that were cut short. Running them again costs no call up to where they got. */
  private unreached: readonly State[] = [];

  constructor(
    private readonly system: HornSystem,
    methods: readonly Method[],
    { oracles }: SynthesisProblem,
    context: SynthesisContext,
  ) {
    const features = featuresOf(system, oracles.size > 0);
    const houdini = FAMILIES.map((family): Learner => {
      const learner = new HoudiniLearner(features, family);
      return (sample) => learner.learn(sample);
    });
    const tree = new TreeLearner(features);
    this.learners = methods.flatMap((method) =>
      method === "houdini" ? houdini : (sample) => tree.learn(sample, context.signal),
    );
    if (oracles.size > 0) this.simulator = new Simulator(system, oracles, context);
  }

  /** A guess that agrees with the formula, a trace that refutes all, or the reason for giving up. */
  async guess(formula: readonly Term[], report: (text: string) => void): Promise<Finding | string> {
    const { sample, done, learners } = this;
    if (done.known < 0) await this.simulate(KNOBS.first, KNOBS.kept);
    const before = sample.examples.length;
    for (const conjunct of formula.slice(done.read)) this.read(conjunct);
    done.read = formula.length;
    if (sample.examples.length === done.known) return "the last round gave no new example";
    if (++done.guesses % KNOBS.guesses === 0) await this.lookForBadRun();
    else await this.headFor(sample.examples.slice(before).find(isStep)?.premises[0]);
    report(sample.describe());
    for (; sample.labels() && learners.length > 0; learners.shift()) {
      done.known = sample.examples.length;
      const invariant = await learners[0](sample);
      if (invariant) return { kind: "invariant", invariant };
      await this.lookForBadRun();
    }
    return sample.labels() ? "no candidate agrees with the examples" : { kind: "infeasible", trace: sample.trace() };
  }

  private read(conjunct: Term): void {
    for (const clause of hornSystem(this.system.predicates, [conjunct])?.clauses ?? []) {
      const example = clause.guard.kind === "literal" ? exampleOf(clause) : undefined;
      if (example) this.sample.add(example);
    }
  }

  /** No run needs many more steps than the largest number in its target. */
  private async headFor(target: State | undefined): Promise<void> {
    const { least, most, times } = KNOBS.early;
    const numbers = target?.values.flatMap((value) => (typeof value === "bigint" ? abs(value) : [])) ?? [];
    const largest = numbers.reduce((a, b) => (a > b ? a : b), 0n);
    if (!target || largest < least || largest > most || this.done.early++ >= times) return;
    await this.simulate({ ...KNOBS.directed, runs: KNOBS.runsEach, steps: 2 * Number(largest), targets: [target] }, 0);
  }

  private async lookForBadRun(): Promise<void> {
    const { sample, done } = this;
    const steps = sample.examples.slice(done.targeted).filter(isStep);
    done.targeted = sample.examples.length;
    const latest = steps.slice(-KNOBS.targets).map(({ premises }) => premises[0]);
    const targets = [...this.unreached, ...latest].slice(0, 2 * KNOBS.targets);
    if (targets.length === 0) return;
    const timedOut = await this.simulate({ ...KNOBS.directed, runs: KNOBS.runsEach * targets.length, targets }, 0);
    this.unreached = timedOut && ++done.timeOuts <= KNOBS.resumptions ? targets.slice(0, KNOBS.targets) : [];
    if (sample.labels()) await this.simulate(KNOBS.random, 0);
  }

  /** Yields whether the runs were cut short. */
  private async simulate(...request: Parameters<Simulator["run"]>): Promise<boolean> {
    const outcome = await this.simulator?.run(...request);
    for (const example of outcome?.examples ?? []) this.sample.add(example);
    return outcome?.timedOut ?? false;
  }
}

/** An implication that came from a counterexample. */
function isStep({ point, premises, head }: Example): boolean {
  return !point && head !== undefined && premises.length > 0;
}
