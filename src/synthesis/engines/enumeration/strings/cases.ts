// Splits the examples with ite where no one term is small enough for all. A set of examples is a word of bits.
import type { Production } from "../bank/rules.js";
import { bitCount } from "../goals/bitset.js";
import { build, least, Memo, type BankIndex, type Best, type Finding, type Found } from "./bank-index.js";
import { KNOBS } from "./knobs.js";

export const MOST_EXAMPLES = 30;

/** How terms without a conditional are found and judged. */
export interface Branches {
  solve(examples: readonly number[], bound: number): Finding;
  /** The set of examples that the term satisfies. */
  satisfied(found: Found): number;
}

function members(set: number): number[] {
  return Array.from({ length: MOST_EXAMPLES }, (_, example) => example).filter((example) => (set >> example) & 1);
}

export class Cases {
  private readonly plain = new Memo();
  private readonly trees = new Memo();
  /** For each set of examples, the smallest known term that satisfies just those. */
  private readonly leaves = new Map<number, Found>();

  constructor(
    private readonly index: BankIndex,
    private readonly branches: Branches,
    private readonly conditional: Production | undefined,
  ) {}

  *solve(count: number, bound: number): Finding {
    const all = 2 ** count - 1;
    const plain = yield* this.branch(all, bound);
    if (!this.conditional || (plain && plain.cost < 2 * KNOBS.caseCost)) return plain;
    const room = plain ? plain.cost - 1 : bound;
    return ((yield* this.gatherLeaves(all, room)) && (yield* this.tree(all, room, 0))) || plain;
  }

  private *branch(set: number, bound: number): Finding {
    const { branches, leaves } = this;
    return yield* this.plain.solve(set, bound, function* (best) {
      for (const [covered, leaf] of leaves) if ((set & ~covered) === 0) best.offer(leaf);
      best.offer(yield* branches.solve(members(set), best.bound));
      if (!best.found) return;
      const covered = branches.satisfied(best.found);
      if (best.found.cost < (leaves.get(covered)?.cost ?? Infinity)) leaves.set(covered, best.found);
    });
  }

  /** Solves an example alone, then with each other one that comes cheaper than a case of its own. False if one fails. */
  private *gatherLeaves(all: number, bound: number): Generator<void, boolean> {
    for (let open = all; open !== 0;) {
      let set = open & -open;
      let leaf = yield* this.branch(set, bound - KNOBS.caseCost);
      if (!leaf) return false;
      for (const example of members(open)) {
        set |= this.branches.satisfied(leaf);
        if ((set >> example) & 1) continue;
        const room: number = Math.min(leaf.cost + 2 * KNOBS.caseCost, bound - KNOBS.caseCost);
        leaf = (yield* this.branch(set | (1 << example), room)) ?? leaf;
      }
      open &= ~(set | this.branches.satisfied(leaf));
    }
    return true;
  }

  private tree(set: number, bound: number, depth: number): Finding {
    return this.trees.solve(set, bound, (best) => this.split(set, best, depth));
  }

  private *split(set: number, best: Best, depth: number): Generator<void, void> {
    best.offer(yield* this.branch(set, best.bound));
    const rule = this.conditional;
    if (!rule || best.bound <= KNOBS.caseCost) return;
    for (const { guard, inside } of yield* this.guardsFor(set, rule, KNOBS.guards[depth] ?? 1, best.bound)) {
      const room = best.bound - rule.cost - guard.cost;
      const then = yield* this.tree(inside, room - 1, depth + 1);
      const otherwise = then && (yield* this.tree(set & ~inside, room - then.cost, depth + 1));
      if (then && otherwise) best.offer(build(rule, guard, then, otherwise));
    }
  }

  /** The guards that split the set into the parts that the known leaves cover most cheaply. */
  private *guardsFor(
    set: number,
    rule: Production,
    count: number,
    bound: number,
  ): Generator<void, { guard: Found; inside: number }[]> {
    const [guards] = rule.operands;
    const seen = new Set([0, set]);
    const splits: { id: number; inside: number; score: number }[] = [];
    for (let id = 0; id < this.index.count(guards, bound - 3); id++) {
      const inside = this.index.word(guards, id, 0) & set;
      if (seen.has(inside)) continue;
      seen.add(inside).add(set & ~inside);
      const score = this.index.cost(guards, id) + this.estimate(inside) + this.estimate(set & ~inside);
      if (splits.push({ id, inside, score }) % 256 === 0) yield;
    }
    return least(splits, count, ({ score }) => score).map(({ id, inside }) => ({
      guard: this.index.term(guards, id),
      inside,
    }));
  }

  /** The cost of a greedy cover. Among equals, a set that is nearly covered by one leaf is better. */
  private estimate(set: number): number {
    let total = 0;
    while (set !== 0) {
      let [rate, chosen, cost] = [Infinity, set, 1000];
      for (const [covered, leaf] of this.leaves) {
        const own = (leaf.cost + KNOBS.caseCost) / bitCount(covered & set);
        if (own < rate) [rate, chosen, cost] = [own, covered, leaf.cost];
      }
      set &= ~chosen;
      total += cost + KNOBS.caseCost + bitCount(set);
    }
    return total;
  }
}
