// The tests that a tree may use, each with the examples at which it holds.
import type { Bank } from "../bank/bank.js";
import { costOf, valuesOf, type Derivation, type Rules } from "../bank/rules.js";
import { difference, has, isEmpty, members, type Bitset } from "../goals/bitset.js";
import type { Part } from "../goals/cover.js";
import { pointsOf } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";
import type { Task } from "../task.js";

export class Guards {
  private byTruth = new Map<string, Part>();
  private sample = new Set<number>();
  private bank?: Bank;

  /** `goal` is the nonterminal of guards in what `rulesNow` gives. */
  constructor(
    private readonly task: Task,
    private readonly goal: number,
    private readonly rulesNow: () => Rules,
  ) {}

  get count(): number {
    return this.byTruth.size;
  }

  get all(): Part[] {
    return [...this.byTruth.values()];
  }

  get ended(): boolean {
    return this.bank?.ended === true || this.count >= KNOBS.guards.most;
  }

  /** Takes in the examples that have been added. */
  *update(): Generator<void, void> {
    const known = this.all;
    if (!this.bank || this.bank.steps <= KNOBS.guards.cheapSteps || known.length > KNOBS.guards.kept)
      this.bank = undefined;
    this.byTruth = new Map();
    for (const [i, { derivation }] of this.bank ? known.entries() : []) {
      this.offer(derivation);
      if (i % KNOBS.guards.perStep === 0) yield;
    }
  }

  /** Enumerates for a step. The bank's sample has examples from each of the labels. */
  *grow(labels: () => readonly Part[]): Generator<void, void> {
    const bank = (this.bank ??= this.rebuilt(labels()));
    const { goal } = bank;
    const whole = bank.space.size === this.task.examples.list.length;
    if (!bank.grow()) return;
    for (let id = goal.fresh; id < goal.count; id++) {
      this.offer(
        bank.derivation(goal, id),
        whole ? goal.data.slice(id * goal.stride, (id + 1) * goal.stride) : undefined,
      );
      if (id % KNOBS.guards.perStep === KNOBS.guards.perStep - 1) yield;
    }
  }

  /** Makes sure that the sample shows why no one leaf will do for these examples, or their guard might be merged away. */
  attendTo(stuck: Bitset, leaves: readonly Part[]): void {
    for (;;) {
      const shown = [...this.sample].filter((i) => has(stuck, i));
      const leaf = leaves.find(({ set }) => shown.every((i) => has(set, i)) && !isEmpty(difference(stuck, set)));
      if (!leaf) return;
      this.sample.add(this.task.random.pick(members(difference(stuck, leaf.set))));
      this.bank = undefined;
    }
  }

  private rebuilt(labels: readonly Part[]): Bank {
    const { examples, random } = this.task;
    const groups = labels.map(({ set }) => members(set));
    if (examples.list.length <= KNOBS.guards.sample) this.sample = new Set(examples.list.keys());
    for (let draws = 0; this.sample.size < KNOBS.guards.sample && draws < 4 * KNOBS.guards.sample; draws++) {
      this.sample.add(random.pick(groups[draws % groups.length]));
    }
    const chosen = [...this.sample].sort((a, b) => a - b).map((i) => examples.list[i]);
    return this.task.bank("guards", this.rulesNow(), pointsOf(chosen), {
      goal: this.goal,
      megabytes: KNOBS.guards.megabytes,
    });
  }

  private offer(derivation: Derivation, set = valuesOf(derivation, this.task.examples.matcher.space)): void {
    const key = Buffer.from(set.buffer).toString("latin1");
    const cost = costOf(derivation);
    if (cost < (this.byTruth.get(key)?.cost ?? Infinity)) this.byTruth.set(key, { derivation, cost, set });
  }
}
