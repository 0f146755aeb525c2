// From the wanted texts down to terms of the bank, without conditionals.
import type { Production } from "../bank/rules.js";
import { build, Memo, type BankIndex, type Best, type Finding, type Found, type Goal } from "./bank-index.js";
import { cutsOf } from "./cuts.js";
import { editsOf } from "./edits.js";
import { KNOBS } from "./knobs.js";
import { only, type Positions } from "./positions.js";
import { bySlicing } from "./slices.js";

export class Texts {
  /** Once the index's effort passes this, a goal takes the first term that it finds; at twice the span, none. */
  private patience = { hurry: Infinity, stop: Infinity };
  private readonly memo = new Memo();

  constructor(
    private readonly index: BankIndex,
    private readonly positions: Positions,
  ) {}

  /** Limits the effort of the searches from now on. */
  allow(effort: number): void {
    this.patience = { hurry: this.index.effort + effort, stop: this.index.effort + 2 * effort };
  }

  /** A small term, of at most `bound`, that gives the wanted texts. */
  *solve(goal: Goal<string>, bound: number): Finding {
    if (this.index.effort > this.patience.stop) return this.lookUp(goal, bound);
    return yield* this.memo.solve(JSON.stringify(goal), bound, (best) => this.search(goal, best));
  }

  private lookUp(goal: Goal<string>, bound: number): Found | undefined {
    const words = goal.wants.map((text) => this.index.bank.space.find(text));
    return words.every((word) => word !== undefined) ? this.index.exactly({ ...goal, wants: words }, bound) : undefined;
  }

  private isSettled({ found }: Best): boolean {
    return this.index.effort > (found ? this.patience.hurry : this.patience.stop);
  }

  private *search(goal: Goal<string>, best: Best): Generator<void, void> {
    const { index } = this;
    best.offer(this.lookUp(goal, best.bound));
    // Whatever is smaller than a term of the bank is in the bank too.
    if (best.found || best.bound < index.bank.size) return;
    index.effort += 200;
    yield;
    yield* bySlicing(index, this.positions, goal, best);
    for (const rule of index.productions(goal.nonterminal, "str.from_int", 1)) yield* this.byNumeral(goal, best, rule);
    for (const rule of index.productions(goal.nonterminal, "str.++", 2)) yield* this.byJoining(goal, best, rule);
    for (const rule of index.productions(goal.nonterminal, "str.replace", 3)) yield* this.byEditing(goal, best, rule);
  }

  private *byNumeral({ examples, wants }: Goal<string>, best: Best, rule: Production): Generator<void, void> {
    if (!wants.every((want) => /^(0|[1-9]\d{0,7})$/.test(want))) return;
    const goal = { nonterminal: rule.operands[0], examples, wants: wants.map((want) => only([Number(want)])) };
    const number = yield* this.positions.solve(goal, best.bound - rule.cost);
    if (number) best.offer(build(rule, number));
  }

  private *byJoining(goal: Goal<string>, best: Best, rule: Production): Generator<void, void> {
    const { examples, wants } = goal;
    for (const cut of cutsOf(this.index, goal, rule.operands, KNOBS.cuts)) {
      if (this.isSettled(best)) return;
      const parts = [wants.map((want, k) => want.slice(0, cut[k])), wants.map((want, k) => want.slice(cut[k]))];
      const goals = parts.map((part, side) => ({ nonterminal: rule.operands[side], examples, wants: part }));
      // A part that is in the bank goes first, so that the search for the other has its true bound.
      const first = this.lookUp(goals[1], best.bound) ? 1 : 0;
      const one = yield* this.solve(goals[first], best.bound - rule.cost - 1);
      const other = one && (yield* this.solve(goals[1 - first], best.bound - rule.cost - one.cost));
      if (one && other) best.offer(first === 0 ? build(rule, one, other) : build(rule, other, one));
    }
  }

  private *byEditing(goal: Goal<string>, best: Best, rule: Production): Generator<void, void> {
    for (const { subject, pattern, rest } of this.isSettled(best) ? [] : editsOf(this.index, goal, rule)) {
      const insertion = yield* this.solve(rest, best.bound - rule.cost - subject.cost - pattern.cost);
      if (insertion) best.offer(build(rule, subject, pattern, insertion));
    }
  }
}
