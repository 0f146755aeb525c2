import type { Derivation } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import { countCommon, difference, isEmpty, isSubset, type Bitset } from "./bitset.js";

/** A term with a set that it accounts for: the examples that it satisfies, or the bits that it supplies. */
export interface Part {
  readonly derivation: Derivation;
  readonly cost: number;
  readonly set: Bitset;
}

/** Parts that are to cover a set between them. None is kept that another does at least as well as, as cheaply. */
export class Cover {
  /** The cheapest first. */
  parts: Part[] = [];
  missing: Bitset;

  constructor(readonly whole: Bitset) {
    this.missing = whole;
  }

  get complete(): boolean {
    return isEmpty(this.missing) && this.parts.length > 0;
  }

  /** Says whether the part was kept. */
  add(part: Part): boolean {
    const beats = (a: Part, b: Part): boolean => a.cost <= b.cost && isSubset(b.set, a.set);
    if (this.parts.some((other) => beats(other, part))) return false;
    this.parts = [...this.parts.filter((other) => !beats(part, other)), part].sort((a, b) => a.cost - b.cost);
    this.missing = difference(this.missing, part.set);
    if (this.parts.length > KNOBS.examples.parts) this.thin();
    return true;
  }

  /** A few parts that cover all that can be covered: greedily, then without those that later ones made needless. */
  choose(): Part[] {
    let chosen: Part[] = [];
    for (let left = difference(this.whole, this.missing); !isEmpty(left);) {
      const gains = this.parts.map(({ set, cost }) => countCommon(set, left) / Math.sqrt(cost + 2));
      const best = this.parts[gains.indexOf(Math.max(...gains))];
      chosen.push(best);
      left = difference(left, best.set);
    }
    for (const part of chosen.toReversed()) {
      const others = chosen.filter((other) => other !== part);
      if (isEmpty(others.reduce((own, { set }) => difference(own, set), part.set))) chosen = others;
    }
    return chosen;
  }

  private thin(): void {
    const worth = ({ set, cost }: Part): number => countCommon(set, set) / cost;
    const best = this.parts.toSorted((a, b) => worth(b) - worth(a)).slice(0, KNOBS.examples.parts / 2);
    const kept = new Set([...best, ...this.choose()]);
    this.parts = this.parts.filter((part) => kept.has(part));
  }
}

/** The maximal sets seen so far. */
export class Frontier {
  private sets: Bitset[] = [];

  covers(set: Bitset): boolean {
    const { sets } = this;
    for (let i = 0; i < sets.length; i++) {
      if (!isSubset(set, sets[i])) continue;
      [sets[i >> 1], sets[i]] = [sets[i], sets[i >> 1]];
      return true;
    }
    return false;
  }

  add(set: Bitset): void {
    this.sets = [...this.sets.filter((other) => !isSubset(other, set)).slice(0, KNOBS.examples.parts), set.slice()];
  }
}
