// Programming by example over strings. Each stage has a larger bank, and allows a larger answer.
import { Bool, Int, Str } from "../../../../terms/sort.js";
import type { Value } from "../../../../terms/term.js";
import type { Bank } from "../bank/bank.js";
import { valuesOf, type Derivation, type Rules } from "../bank/rules.js";
import type { Deducer, Deduction } from "../deducer.js";
import { Space } from "../vectors/space.js";
import { BankIndex, Best, build, type Finding } from "./bank-index.js";
import { Cases, MOST_EXAMPLES, type Branches } from "./cases.js";
import { byChaining } from "./edits.js";
import { KNOBS } from "./knobs.js";
import { only, Positions } from "./positions.js";
import { Texts } from "./texts.js";

interface Stage {
  /** How many terms the bank has made. */
  readonly terms: number;
  /** The largest answer that is accepted. */
  readonly bound: number;
  /** For one branch, in the index's units. */
  readonly effort: number;
}

export const stringDeducer: Deducer = {
  name: "strings",
  share: 8,
  suits: ({ sorts, productions }) =>
    (sorts[0] === Str || sorts[0] === Int) && productions.some(({ operator }) => operator?.startsWith("str.")),
  deduce,
};

function* deduce(goal: Deduction): Generator<void, Derivation | undefined> {
  const { rules, points, outputs } = goal;
  const plain = { ...rules, productions: rules.productions.filter(({ operator }) => operator !== "ite") };
  let sample = spread([...points.keys()], KNOBS.sample.first);
  let index: BankIndex | undefined;
  for (let stage = 0; stage < KNOBS.stages.length && sample.length > 0;) {
    const chosen = sample.map((example) => points[example]);
    index ??= new BankIndex(goal.bank(plain, chosen, { megabytes: 200 }), rules);
    yield* grow(index.bank, KNOBS.stages[stage].terms);
    const wanted = sample.map((example) => outputs[example]);
    const cases = new Cases(index, branchesFor(index, wanted, KNOBS.stages[stage]), conditionalOf(rules));
    const found = yield* cases.solve(sample.length, KNOBS.stages[stage].bound);
    if (!found) {
      stage++;
      continue;
    }
    const failed = failedBy(found.derivation, goal);
    if (failed.length === 0) return found.derivation;
    const added = spread(failed, KNOBS.sample.added).filter((example) => !sample.includes(example));
    if (added.length === 0) return undefined;
    // The examples that refuted answers stay longest.
    sample = [...sample, ...added].slice(-MOST_EXAMPLES);
    index = undefined;
  }
  return undefined;
}

function* grow(bank: Bank, terms: number): Generator<void, void> {
  while (bank.made < terms && !bank.full && bank.grow()) yield;
}

function spread<T>(items: readonly T[], count: number): T[] {
  const length = Math.min(count, items.length);
  return Array.from({ length }, (_, i) => items[Math.floor((i * items.length) / length)]);
}

function conditionalOf({ productions, sorts }: Rules): Rules["productions"][number] | undefined {
  return productions.find(
    ({ head, operator, operands: [guard, then, otherwise] }) =>
      operator === "ite" && sorts[guard] === Bool && head === 0 && then === 0 && otherwise === 0,
  );
}

function failedBy(derivation: Derivation, { rules, points, outputs }: Deduction): number[] {
  const space = new Space(rules.parameters, points);
  const values = valuesOf(derivation, space);
  return [...points.keys()].filter((example) => space.read(rules.sorts[0], values, 0, example) !== outputs[example]);
}

function branchesFor(index: BankIndex, outputs: readonly Value[], { effort }: Stage): Branches {
  const { space, goal } = index.bank;
  const target = space.encode(goal.sort, (example) => outputs[example]);
  const positions = new Positions(index);
  const texts = new Texts(index, positions);

  function* solve(examples: readonly number[], bound: number): Finding {
    const wanted = { nonterminal: 0, examples, wants: examples.map((example) => `${outputs[example]}`) };
    const best = new Best(bound);
    texts.allow(effort);
    if (goal.sort === Str) {
      best.offer(yield* texts.solve(wanted, bound));
      if (best.bound > index.bank.size) yield* byChaining(index, wanted, best);
      return best.found;
    }
    best.offer(yield* positions.solve({ ...wanted, wants: examples.map((example) => only([target[example]])) }, bound));
    for (const rule of wanted.wants.some((want) => want[0] === "-") ? [] : index.productions(0, "str.to_int", 1)) {
      const numeral = yield* texts.solve({ ...wanted, nonterminal: rule.operands[0] }, best.bound - rule.cost);
      if (numeral) best.offer(build(rule, numeral));
    }
    return best.found;
  }

  const satisfied: Branches["satisfied"] = (found) =>
    index.wordsOf(found).reduce((set, word, example) => set | (+(word === target[example]) << example), 0);
  return { solve, satisfied };
}
