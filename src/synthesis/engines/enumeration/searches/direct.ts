// The search for one term that satisfies all the examples. Its bank is keyed on a sample of them, which grows as needed.
import { valueTerm } from "../../../../terms/term.js";
import type { Bank } from "../bank/bank.js";
import { costOf, derive, isAllowed, production, type Derivation, type Rules } from "../bank/rules.js";
import { Matcher, pointsOf, type Example } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";
import { layoutOf } from "../vectors/space.js";
import { bitwiseCovers, type BitwiseCover } from "./bitwise.js";
import { Completions } from "./inverses.js";

export class DirectSearch {
  private sample: Example[] = [];
  private covers: readonly BitwiseCover[] = [];
  /** The smallest term so far that satisfies the examples of `version`, and the step at which it is proposed. */
  private best?: { readonly derivation: Derivation; readonly due: number };
  private version = -1;
  private steps = 0;

  constructor(
    private readonly task: Task,
    private readonly rules: Rules,
    private readonly purpose: string,
    private readonly megabytes: number,
  ) {}

  *run(): Search {
    const { task, rules, megabytes } = this;
    for (;;) {
      const bank = task.bank(this.purpose, rules, pointsOf(this.sample), { megabytes });
      const outcome = yield* this.scan(bank, new Matcher(bank.space, this.sample, bank.goal.sort));
      if (!outcome) return bank.saturated ? task.exhausted(this.sample.flatMap(({ clauses }) => clauses)) : undefined;
      if (task.examples.failedBy(outcome).length === 0) yield [outcome];
      const failed = task.examples.failedBy(outcome);
      if (failed.length === 0) return;
      this.widen(failed, bank);
    }
  }

  /** Yields a term that satisfies all the examples or, failing that, one that shows the sample to be too small. */
  private *scan(bank: Bank, matcher: Matcher): Generator<void, Derivation | undefined> {
    const { goal } = bank;
    const { target } = matcher;
    this.refresh();
    const constant = this.constant(matcher);
    const completions = target && new Completions(bank, target);
    const watchers = target ? this.covers.map((cover) => cover.watch(bank, target)) : [];
    const { version } = this;
    let wrong: Derivation | undefined;
    for (let lastStep = Infinity; bank.steps < lastStep && !this.isDue(bank) && bank.grow(); this.steps++) {
      const id = matcher.first(goal.data, goal.stride, goal.fresh, goal.count);
      const hit = id >= 0 ? bank.derivation(goal, id) : bank.size > 1 ? constant : undefined;
      if (hit) return hit;
      const deduced = completions?.fresh(KNOBS.direct.hits) ?? [];
      for (const watch of version === this.version ? watchers : [])
        deduced.push(...[yield* watch()].flatMap((d) => d ?? []));
      for (const derivation of deduced) {
        if (this.consider(derivation)) continue;
        wrong = derivation;
        lastStep = Math.min(lastStep, 1.2 * bank.steps);
      }
      yield;
      this.refresh();
    }
    return bank.ended || this.isDue(bank) ? (this.best?.derivation ?? wrong) : wrong;
  }

  /** Drops what new examples have made stale. */
  private refresh(): void {
    const { examples } = this.task;
    if (this.version === examples.version) return;
    this.version = examples.version;
    this.covers = bitwiseCovers(this.rules, examples.matcher);
    if (this.best && examples.failedBy(this.best.derivation).length > 0) this.best = undefined;
  }

  /** The one output of all the sample, if the grammar allows it. */
  private constant({ target }: Matcher): Derivation | undefined {
    const { sorts, anyConstant } = this.rules;
    const outputs = new Set(
      target && this.sample.flatMap(({ output }) => (output === undefined ? [] : valueTerm(output, sorts[0]))),
    );
    const constant = anyConstant.has(0) && outputs.size === 1 ? derive(production(0, [...outputs][0])) : undefined;
    return constant && isAllowed(constant, this.rules) ? constant : undefined;
  }

  /** False if the term would have been the best so far, but fails an example. */
  private consider(derivation: Derivation): boolean {
    const cost = costOf(derivation);
    if (this.best && costOf(this.best.derivation) <= cost) return true;
    if (!isAllowed(derivation, this.rules)) return true;
    if (this.task.examples.failedBy(derivation).length > 0) return false;
    this.best = {
      derivation,
      due: this.steps + Math.min(KNOBS.direct.patience.perSquare * cost ** 2, KNOBS.direct.patience.most),
    };
    return true;
  }

  private isDue(bank: Bank): boolean {
    return this.best !== undefined && (this.steps >= this.best.due || costOf(this.best.derivation) <= bank.size);
  }

  /** The first failures come singly, so that a grammar which is hopeless at a point or two is seen to be. */
  private widen(failed: readonly Example[], bank: Bank): void {
    const { examples, random } = this.task;
    const chosen = new Set([...this.sample, this.sample.length === 0 ? failed[0] : random.pick(failed)]);
    const sliced = bank.stores.every(({ sort }) => layoutOf(sort).kind === "slices");
    let wanted = bank.steps > KNOBS.direct.cheapSteps ? Math.ceil(1.25 * chosen.size) : chosen.size;
    if (sliced && wanted > 3) wanted = 32 * Math.ceil(wanted / 32);
    for (let draws = 0; chosen.size < wanted && draws < 4 * wanted; draws++) {
      chosen.add(random.pick(draws % 2 === 0 ? failed : examples.list));
    }
    this.sample = [...chosen];
  }
}
