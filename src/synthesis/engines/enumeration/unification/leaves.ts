// Terms that each satisfy some of the examples. They are sought on a sample of those that are served worst so far.
import type { Bank } from "../bank/bank.js";
import { costOf, type Derivation, type Rules } from "../bank/rules.js";
import { countOf, emptySet, fullSet, has, members } from "../goals/bitset.js";
import { Cover, Frontier } from "../goals/cover.js";
import { Matcher, pointsOf } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";
import type { Task } from "../task.js";
import { layoutOf } from "../vectors/space.js";

export class Leaves {
  cover = new Cover(emptySet(0));
  /** Rises whenever the cover improves. */
  changes = 0;

  constructor(private readonly task: Task) {}

  /** Takes in the examples that have been added. */
  *update(): Generator<void, void> {
    const { parts } = this.cover;
    this.cover = new Cover(fullSet(this.task.examples.list.length));
    for (const [i, { derivation }] of parts.entries()) {
      this.offer(derivation);
      if (i % 8 === 7) yield;
    }
  }

  /** Searches for as long as it is resumed. With no terms left it yields true, and waits for other examples. */
  *search(purpose: string, rulesNow: () => Rules, megabytes: number): Generator<boolean, never> {
    const { examples } = this.task;
    for (let allowance = KNOBS.trees.leafSteps; ;) {
      const sample = this.leastCovered();
      const chosen = sample.map((i) => examples.list[i]);
      const { version } = examples;
      const bank = this.task.bank(purpose, rulesNow(), pointsOf(chosen), { megabytes });
      const matcher = new Matcher(bank.space, chosen, bank.goal.sort);
      const seen = new Frontier();
      for (let changes = -1, spent = false; !spent;) {
        if (bank.grow()) yield* this.scan(bank, matcher, seen);
        yield bank.ended;
        if (changes !== this.changes) spent = !this.cover.complete && !sample.some((i) => has(this.cover.missing, i));
        changes = this.changes;
        if (spent || (bank.steps < allowance && !bank.ended)) continue;
        if (!bank.ended) allowance *= 3;
        const strays = bank.ended ? [] : this.leastCovered().filter((i) => !sample.includes(i));
        spent = 2 * strays.length > sample.length || version < examples.version;
      }
    }
  }

  private offer(derivation: Derivation): void {
    const set = this.task.examples.satisfiedBy(derivation);
    if (this.cover.add({ derivation, cost: costOf(derivation), set })) this.changes++;
  }

  /** Only a term that does something new on the sample is tried on all the examples. */
  private *scan(bank: Bank, matcher: Matcher, seen: Frontier): Generator<boolean, void> {
    const { goal } = bank;
    const satisfied = emptySet(bank.space.size);
    for (let id = goal.fresh; id < goal.count; id++) {
      if (!matcher.mark(goal.data, id * goal.stride, satisfied) || seen.covers(satisfied)) continue;
      seen.add(satisfied);
      this.offer(bank.derivation(goal, id));
      yield false;
    }
  }

  /** The examples whose most general leaf satisfies the fewest. */
  private leastCovered(): number[] {
    const { examples, random, rules } = this.task;
    const service = examples.list.map(() => random.float());
    for (const { set } of this.cover.choose().toReversed()) {
      const count = countOf(set);
      for (const i of members(set)) service[i] = Math.max(service[i], count + (service[i] % 1));
    }
    const size =
      layoutOf(rules[0].sorts[0]).kind === "slices" ? KNOBS.trees.leafSample.sliced : KNOBS.trees.leafSample.other;
    return [...service.keys()].sort((a, b) => service[a] - service[b]).slice(0, size);
  }
}
