// Divide and conquer: terms that each satisfy some examples, joined by a decision tree.
import { costOf, type Derivation, type Rules } from "../bank/rules.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";
import { blendOf } from "./blend.js";
import { Conditionals } from "./conditionals.js";
import { Guards } from "./guards.js";
import { Leaves } from "./leaves.js";
import { leafConstants, thresholds } from "./mining.js";
import { learnTree } from "./tree.js";

/** Trees for a grammar with no conditional of its own. They are large, so this is a last resort. */
export function* searchByBlending(task: Task): Search {
  const [rules] = task.rules;
  const blend = yield* blendOf(rules, task.random);
  if (blend)
    yield* searchByUnification(task, new Conditionals({ ...rules, productions: [...rules.productions, blend] }));
}

export function* searchByUnification(task: Task, conditionals: Conditionals): Search {
  const unifier = new Unifier(task, conditionals);
  for (let version = -1; version < task.examples.version;) {
    version = task.examples.version;
    const attempt = unifier.solve();
    let step = attempt.next();
    for (; !step.done; step = attempt.next()) {
      yield;
      if (version < task.examples.version) break;
    }
    if (step.value) yield [step.value];
  }
}

class Unifier {
  private readonly leaves: Leaves;
  private readonly guards: Guards;
  private readonly finders: readonly Generator<boolean, never>[];

  constructor(
    task: Task,
    private readonly conditionals: Conditionals,
  ) {
    const { examples, constants } = task;
    const [fun] = task.problem.functions;

    const leaves = (this.leaves = new Leaves(task));
    this.guards = new Guards(task, conditionals.guards, () =>
      conditionals.forGuards(constants.enriched(() => thresholds(examples.list, fun, leaves.cover.choose()))),
    );
    const lean = leaves.search("leaves", () => conditionals.forLeaves(task.rules[0]), 250);
    const richRules = (): Rules => conditionals.forLeaves(constants.enriched(() => leafConstants(examples.list, fun)));
    this.finders = constants.matter ? [lean, leaves.search("leaves with constants", richRules, 100)] : [lean];
  }

  /** A tree for the present examples, which must not change meanwhile. */
  *solve(): Generator<void, Derivation | undefined> {
    const { leaves, guards } = this;
    yield* leaves.update();
    yield* guards.update();
    let best: Derivation | undefined;
    let lastStep = Infinity;
    let tried = { step: 0, leaves: -1, guards: -1, effort: 0 };
    for (let step = 0; step < lastStep; step++) {
      const noLeaves = this.finders.map((finder) => finder.next().value).every(Boolean);
      yield;
      if (!leaves.cover.complete) {
        if (noLeaves) return undefined;
        continue;
      }
      if (!guards.ended) step += yield* counted(guards.grow(() => leaves.cover.choose()));
      const exhausted = noLeaves && guards.ended;
      const changed = tried.leaves < leaves.changes || tried.guards < guards.count;
      if (exhausted && !changed) break;
      if (!changed || (!exhausted && step + 1 < lastStep && step < 1.2 * tried.step + tried.effort + 2)) continue;

      const learning = this.learn();
      let learnt = learning.next();
      let effort = 0;
      for (; !learnt.done; learnt = learning.next(), effort++) yield;
      tried = { step, leaves: leaves.changes, guards: learnt.value ? guards.count : -1, effort };
      if (!learnt.value && exhausted && guards.ended) break;
      if (!learnt.value || (best && costOf(best) <= costOf(learnt.value))) continue;
      best = learnt.value;
      const patience = Math.min(
        KNOBS.trees.patience.least + KNOBS.trees.patience.perSquare * costOf(best) ** 2,
        KNOBS.trees.patience.most,
      );
      lastStep = step + patience;
    }
    return best;
  }

  private *learn(): Generator<void, Derivation | undefined> {
    const { cover } = this.leaves;
    const learnt = yield* learnTree(cover.whole, {
      leaves: cover.parts,
      labels: cover.choose(),
      guards: this.guards.all,
      join: (guard, then, otherwise) => this.conditionals.join(guard, then, otherwise),
    });
    if ("tree" in learnt) return learnt.tree;
    this.guards.attendTo(learnt.stuck, cover.parts);
    return undefined;
  }
}

/** Passes on the steps of `work`, and says how many there were. */
function* counted(work: Generator<void, void>): Generator<void, number> {
  let steps = 0;
  for (; !work.next().done; steps++) yield;
  return steps;
}
