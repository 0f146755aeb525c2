import type { Engine } from "../engine.js";
import { searchByDeduction, type Deducer } from "./deducer.js";
import { Enumerator, type Method } from "./enumerator.js";
import { searchDirectly } from "./searches/direct.js";
import { searchTuples } from "./searches/tuples.js";
import { Task } from "./task.js";

/** The direct search has the thread to itself for this many steps, since what it finds is smallest. */
const HEAD_START = 60;

const deducers: readonly Deducer[] = [];

function byExamples({ pointwise, passedOver }: Task): boolean {
  return pointwise && !passedOver;
}

const methods: readonly Method[] = [
  { share: 1, applies: byExamples, start: (task) => searchDirectly(task, task.rules[0], "direct", 300) },
  { share: 1, applies: (task) => !byExamples(task), start: searchTuples },
  ...deducers.map((deducer) => ({
    share: deducer.share,
    delay: HEAD_START,
    applies: (task: Task) => byExamples(task) && deducer.suits(task.rules[0]),
    start: (task: Task) => searchByDeduction(task, deducer),
  })),
];

function engine(name: string, methods: readonly Method[], instantiates: boolean): Engine {
  return {
    name,
    start: (problem, context) =>
      problem.functions.length > 0
        ? new Enumerator(name, new Task(problem, context), methods, instantiates)
        : undefined,
  };
}

/** Bottom-up enumeration with observational equivalence, smallest first, on nothing but the synthesis formula. */
export const plainEnumeration = engine(
  "plain enumeration",
  [{ share: 1, applies: () => true, start: searchTuples }],
  false,
);

export const enumeration = engine("enumeration", methods, true);
