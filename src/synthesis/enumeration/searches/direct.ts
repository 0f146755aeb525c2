// The search for one term that satisfies all the examples. Its bank is keyed on a sample of them, which grows as needed.
import type { Bank } from "../bank/bank.js";
import { costOf, type Derivation, type Rules } from "../bank/rules.js";
import { Matcher, pointsOf, type Example } from "../goals/examples.js";
import { NO_TERM_FITS, type Search, type Task } from "../task.js";
import { layoutOf } from "../vectors/space.js";
import { Completions } from "./inverses.js";

/** An answer that may not be the smallest waits so many steps for a smaller one. */
const PATIENCE = 25;
/** A bank that took more steps than this is too dear to rebuild for one more example. */
const CHEAP_STEPS = 10;
const MOST_HITS = 8;

export function* searchDirectly(task: Task, rules: Rules, purpose: string, megabytes: number): Search {
  for (const sample: Example[] = []; ;) {
    const bank = task.bank(purpose, rules, pointsOf(sample), { megabytes });
    const matcher = new Matcher(bank.space, [...sample], bank.goal.sort);
    const outcome = yield* scan(task, bank, matcher);
    if (!outcome) return bank.saturated ? NO_TERM_FITS : undefined;
    let failed = task.examples.failedBy(outcome);
    if (failed.length === 0) {
      yield [outcome];
      failed = task.examples.failedBy(outcome);
    }
    if (failed.length === 0) return;
    widen(sample, failed, bank, task);
  }
}

/** Yields a term that satisfies all the examples or, failing that, one that shows the sample to be too small. */
function* scan(task: Task, bank: Bank, matcher: Matcher): Generator<void, Derivation | undefined> {
  const { goal } = bank;
  const completions = matcher.target && new Completions(bank, matcher.target);
  let best: Derivation | undefined;
  let wrong: Derivation | undefined;
  let lastStep = Infinity;
  while (bank.steps < lastStep && !(best && costOf(best) <= bank.size) && bank.grow()) {
    const id = matcher.first(goal.data, goal.stride, goal.fresh, goal.count);
    const whole = id < 0 ? undefined : bank.derivation(goal, id);
    if (whole) return best && task.examples.failedBy(whole).length > 0 ? best : whole;
    for (const hit of completions?.fresh(MOST_HITS) ?? []) {
      if (best && costOf(best) <= costOf(hit)) continue;
      if (task.examples.failedBy(hit).length > 0) wrong = hit;
      else best = hit;
      lastStep = Math.min(lastStep, best ? bank.steps + PATIENCE : 1.2 * bank.steps);
    }
    yield;
  }
  return best ?? wrong;
}

/** The first failures come singly, so that a grammar which is hopeless at a point or two is seen to be. */
function widen(sample: Example[], failed: readonly Example[], bank: Bank, { examples, random }: Task): void {
  const chosen = new Set([...sample, sample.length === 0 ? failed[0] : random.pick(failed)]);
  const sliced = bank.shelves.every(({ sort }) => layoutOf(sort).kind === "slices");
  let wanted = bank.steps > CHEAP_STEPS ? Math.ceil(1.25 * chosen.size) : chosen.size;
  if (sliced && wanted > 3) wanted = 32 * Math.ceil(wanted / 32);
  for (let draws = 0; chosen.size < wanted && draws < 4 * wanted; draws++) {
    chosen.add(random.pick(draws % 2 === 0 ? failed : examples.list));
  }
  sample.splice(0, sample.length, ...chosen);
}
