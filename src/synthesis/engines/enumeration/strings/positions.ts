// Inverse semantics of the integer operators that make positions and lengths.
import type { Production } from "../bank/rules.js";
import {
  build,
  Memo,
  occurrences,
  type BankIndex,
  type Best,
  type Finding,
  type Found,
  type Goal,
} from "./bank-index.js";
import { KNOBS } from "./knobs.js";

/** The integers that will do at one example, as closed intervals. */
export type Allowed = readonly (readonly [low: number, high: number])[];

export const ANY: Allowed = [[-Infinity, Infinity]];

export function only(values: readonly number[]): Allowed {
  return values.map((value) => [value, value]);
}

export function shifted(allowed: Allowed, by: number): Allowed {
  return allowed.map(([low, high]) => [low + by, high + by]);
}

function allows(allowed: Allowed, value: number): boolean {
  for (let i = 0; i < allowed.length; i++) if (allowed[i][0] <= value && value <= allowed[i][1]) return true;
  return false;
}

function sizeOf(allowed: Allowed): number {
  return allowed.reduce((sum, [low, high]) => sum + high - low + 1, 0);
}

/** With one operand fixed at `x`, what the other must be. */
interface Inverse {
  readonly operator: string;
  /** The position of the fixed operand. */
  readonly fixed: 0 | 1;
  rest(allowed: Allowed, x: number): Allowed;
}

const INVERSES: readonly Inverse[] = [
  { operator: "+", fixed: 1, rest: (allowed, x) => shifted(allowed, -x) },
  { operator: "-", fixed: 1, rest: shifted },
  { operator: "-", fixed: 0, rest: (allowed, x) => allowed.map(([low, high]) => [x - high, x - low]) },
];

export class Positions {
  private readonly memo = new Memo();

  constructor(private readonly index: BankIndex) {}

  /** A small term, of at most `bound`, whose value at each example is allowed. */
  solve(goal: Goal<Allowed>, bound: number): Finding {
    const key = `${goal.nonterminal} ${goal.examples} ${goal.wants.join(";")}`;
    return this.memo.solve(key, bound, (best) => this.search(goal, best));
  }

  private *search(goal: Goal<Allowed>, best: Best): Generator<void, void> {
    best.offer(this.lookUp(goal, best.bound));
    // Whatever is smaller than a term of the bank is in the bank too.
    if (best.found || best.bound < this.index.bank.size) return;
    yield* this.byIndexOf(goal, best, (found) => found, 0);
    for (const inverse of INVERSES) {
      for (const production of this.index.productions(goal.nonterminal, inverse.operator, 2)) {
        yield* this.byArithmetic(goal, best, production, inverse);
      }
    }
  }

  private lookUp({ nonterminal, examples, wants }: Goal<Allowed>, bound: number): Found | undefined {
    const { index } = this;
    const { data, stride } = index.bank.stores[nonterminal];
    const fits = (id: number): boolean => {
      index.effort++;
      for (let k = 0; k < wants.length; k++) if (!allows(wants[k], data[id * stride + examples[k]])) return false;
      return true;
    };
    const sizes = wants.map(sizeOf);
    const pivot = sizes.indexOf(Math.min(...sizes));
    const count = index.count(nonterminal, bound);
    let end = count;
    if (sizes[pivot] > KNOBS.listed) for (let id = 0; id < end; id++) end = fits(id) ? id : end;
    for (const [low, high] of sizes[pivot] > KNOBS.listed ? [] : wants[pivot]) {
      for (let value = low; value <= high; value++) {
        const ids = index.having(nonterminal, examples[pivot], value);
        for (let i = 0; i < ids.length && ids[i] < end; i++) if (fits(ids[i])) end = ids[i];
      }
    }
    return end < count ? index.term(nonterminal, end) : undefined;
  }

  /** One operand is a small term. The other is in the bank or, beside the very smallest, a search for a pattern. */
  private *byArithmetic(goal: Goal<Allowed>, best: Best, rule: Production, inverse: Inverse): Generator<void, void> {
    const { index } = this;
    const [known, unknown] = [rule.operands[inverse.fixed], rule.operands[1 - inverse.fixed]];
    for (let id = 0; id < Math.min(KNOBS.positions.addends, index.count(known, best.bound - 2)); id++) {
      const values = goal.examples.map((example) => index.word(known, id, example));
      if (inverse.fixed === 1 && values.every((value) => value === 0)) continue;
      const rest = { ...goal, nonterminal: unknown, wants: goal.wants.map((want, k) => inverse.rest(want, values[k])) };
      const fixed = index.term(known, id);
      const join = (other: Found): Found => (inverse.fixed ? build(rule, other, fixed) : build(rule, fixed, other));
      const overhead = rule.cost + fixed.cost;
      const other = this.lookUp(rest, best.bound - overhead);
      if (other) best.offer(join(other));
      else if (id < KNOBS.positions.offsets && inverse.fixed === 1) yield* this.byIndexOf(rest, best, join, overhead);
      index.effort += 50;
      if (id % 8 === 0) yield;
    }
  }

  /** The position is an occurrence of a pattern, so the search for it must start after the occurrence before. */
  private *byIndexOf(
    goal: Goal<Allowed>,
    best: Best,
    wrap: (found: Found) => Found,
    overhead: number,
  ): Generator<void, void> {
    const { index } = this;
    const { examples, wants } = goal;
    for (const rule of index.productions(goal.nonterminal, "str.indexof", 3)) {
      const [subjects, patterns, starts] = rule.operands;
      for (let s = 0; s < Math.min(KNOBS.positions.subjects, index.count(subjects, 1)); s++) {
        for (let p = 0; p < Math.min(KNOBS.positions.patterns, index.count(patterns, 1)); p++) {
          const from: Allowed[] = [];
          for (const [k, example] of s === p && subjects === patterns ? [] : examples.entries()) {
            const allowed = startsFor(index.text(subjects, s, example), index.text(patterns, p, example), wants[k]);
            if (allowed.length === 0) break;
            from.push(allowed);
          }
          index.effort += 10;
          if (from.length < examples.length) continue;
          const bound = best.bound - overhead - rule.cost - 2;
          const start = yield* this.solve({ nonterminal: starts, examples, wants: from }, bound);
          if (start) best.offer(wrap(build(rule, index.term(subjects, s), index.term(patterns, p), start)));
        }
      }
    }
  }
}

/** Where a search for the pattern may start, if it is to find an allowed occurrence. */
function startsFor(text: string, pattern: string, allowed: Allowed): Allowed {
  const places = occurrences(text, pattern);
  return places.flatMap((at, i) => (allows(allowed, at) ? [[i === 0 ? 0 : places[i - 1] + 1, at] as const] : []));
}
