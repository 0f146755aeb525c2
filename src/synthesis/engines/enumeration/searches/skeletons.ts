// Terms with a distinct unknown wherever the grammar allows any constant.
import type { Random } from "../../../../support/random.js";
import { fresh, type Term, type Variable } from "../../../../terms/term.js";
import { testPoints } from "../../../verification/points.js";
import { Bank } from "../bank/bank.js";
import { derive, production, termOf, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";

export class Skeletons {
  /** In order of size. Their unknowns are the leaves that `isUnknown` accepts. */
  readonly list: Derivation[] = [];
  private readonly bank: Bank;
  private readonly unknowns = new Set<Production>();
  private readonly blanks = new Map<number, Production>();
  private readonly seen = new Set<Term>();
  private next = 0;

  constructor(
    private readonly rules: Rules,
    random: Random,
  ) {
    const parameters: Variable[] = [...rules.parameters];
    for (const head of rules.anyConstant) {
      for (let i = 0; i < KNOBS.holes.standIns; i++) {
        parameters.push(fresh("c", rules.sorts[head]));
        this.blanks.set(head, production(head, parameters[parameters.length - 1]));
        this.unknowns.add(this.blanks.get(head) as Production);
      }
    }
    const kept = rules.productions.filter(
      ({ head, meaning }) => meaning.kind !== "literal" || !rules.anyConstant.has(head),
    );
    const points = [];
    for (const point of testPoints(
      parameters.map(({ sort }) => sort),
      [],
      random,
    ))
      if (points.push(point) >= KNOBS.holes.points) break;
    const productions = [...kept, ...this.unknowns];
    this.bank = new Bank({ ...rules, parameters, productions }, points, { megabytes: KNOBS.holes.megabytes });
  }

  /** Adds one more to the list, unless there is none. */
  *extend(): Generator<void, boolean> {
    const { bank } = this;
    for (;;) {
      while (this.next >= bank.goal.stored) {
        if (bank.full || !bank.grow()) return false;
        yield;
      }
      if (this.next % 32 === 0) yield;
      const skeleton = bank.derivation(bank.goal, this.next++);
      if (this.isFoldable(skeleton)) continue;
      const key = termOf(this.filled(skeleton, ({ head }) => this.blanks.get(head) as Production));
      if (this.seen.size === this.seen.add(key).size) continue;
      this.list.push(skeleton);
      return true;
    }
  }

  /** The skeleton with another leaf for each unknown, from left to right. */
  filled({ production, children }: Derivation, fill: (unknown: Production) => Production): Derivation {
    if (this.unknowns.has(production)) return derive(fill(production));
    return derive(production, ...children.map((child) => this.filled(child, fill)));
  }

  /** Whether some operator has only unknowns as operands, where one unknown could stand for the result. */
  private isFoldable({ production, children }: Derivation): boolean {
    const { head, operator } = production;
    const constant =
      operator !== undefined && children.length > 0 && children.every((c) => this.unknowns.has(c.production));
    const isOpen = this.rules.anyConstant.has(head) || (this.rules.sorts[head].kind === "Bool" && head !== 0);
    return (constant && isOpen) || children.some((child) => this.isFoldable(child));
  }
}
