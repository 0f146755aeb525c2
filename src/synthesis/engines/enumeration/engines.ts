import type { Engine } from "../engine.js";
import { circuitDeducer } from "./circuits/deducer.js";
import { searchByDeduction, type Deducer } from "./deducer.js";
import { Enumerator, type Method } from "./enumerator.js";
import { KNOBS } from "./knobs.js";
import { centring } from "./searches/centring.js";
import { DirectSearch } from "./searches/direct.js";
import { searchWithHoles } from "./searches/holes.js";
import { searchByLifting, suitsLifting } from "./lifting/search.js";
import { searchTuples } from "./searches/tuples.js";
import { searchInsideWrapper } from "./searches/wrappers.js";
import { stringDeducer } from "./strings/deducer.js";
import { Task } from "./task.js";
import { Conditionals } from "./unification/conditionals.js";
import { searchByBlending, searchByUnification } from "./unification/unify.js";

const { megabytes } = KNOBS.direct;

const deducers: readonly Deducer[] = [stringDeducer, circuitDeducer];

function byExamples({ pointwise, passedOver }: Task): boolean {
  return pointwise && !passedOver;
}

const holes: Method = {
  share: 1,
  delay: KNOBS.schedule.solver,
  suits: ({ rules }) => rules.some(({ anyConstant }) => anyConstant.size > 0),
  start: searchWithHoles,
};

const methods: readonly Method[] = [
  {
    share: 1,
    applies: byExamples,
    start: (task) => centring(task, new DirectSearch(task, task.rules[0], "direct", megabytes.plain).run()),
  },
  { share: 1, applies: (task) => !byExamples(task), start: searchTuples },
  {
    share: 2,
    delay: KNOBS.schedule.trees,
    applies: byExamples,
    suits: ({ rules }) => new Conditionals(rules[0]).exist,
    start: (task) => centring(task, searchByUnification(task, new Conditionals(task.rules[0]))),
  },
  {
    share: 2,
    delay: KNOBS.schedule.lastResort,
    applies: byExamples,
    suits: ({ rules }) => !new Conditionals(rules[0]).exist,
    start: searchByBlending,
  },
  { share: 2, delay: KNOBS.schedule.headStart, applies: byExamples, start: searchInsideWrapper },
  {
    share: 1,
    delay: KNOBS.schedule.trees,
    applies: byExamples,
    suits: ({ constants }) => constants.standing.length > 0,
    start: (task) =>
      centring(
        task,
        new DirectSearch(task, task.constants.enriched(), "direct with constants", megabytes.enriched).run(),
      ),
  },
  {
    share: 1,
    delay: KNOBS.schedule.lastResort,
    applies: byExamples,
    suits: ({ quoted }) => quoted.length > 0,
    start(task) {
      const rules = { ...task.rules[0], productions: [...task.rules[0].productions, ...task.quoted] };
      return new DirectSearch(task, rules, "direct with quotations", megabytes.enriched).run();
    },
  },
  ...deducers.map((deducer) => ({
    share: deducer.share,
    delay: KNOBS.schedule.headStart,
    applies: byExamples,
    suits: ({ rules }: Task) => deducer.suits(rules[0]),
    start: (task: Task) => searchByDeduction(task, deducer),
  })),
  ...[0, 1, 2].map((shifts) => ({
    share: shifts < 2 ? 1.5 : 0.5,
    delay: KNOBS.schedule.lifting,
    applies: byExamples,
    suits: suitsLifting,
    start: (task: Task) => searchByLifting(task, shifts),
  })),
  { ...holes, start: (task) => centring(task, searchWithHoles(task)) },
];

function engine(name: string, methods: readonly Method[], instantiates: boolean): Engine {
  return {
    name,
    start(problem, context) {
      if (problem.functions.length === 0) return undefined;
      let current: { enumerator: Enumerator; patterns: number } | undefined;
      return {
        propose(formula, { forbidden }) {
          // The banks have merged terms that a new pattern may tell apart.
          if (current?.patterns !== forbidden.length) {
            current?.enumerator.close();
            const task = new Task(problem, context, forbidden);
            current = { enumerator: new Enumerator(name, task, methods, instantiates), patterns: forbidden.length };
          }
          return current.enumerator.propose(formula);
        },
        close: () => current?.enumerator.close(),
      };
    },
  };
}

/** Bottom-up enumeration with observational equivalence, smallest first, on nothing but the synthesis formula. */
export const plainEnumeration = engine("plain enumeration", [{ share: 1, start: searchTuples }, holes], false);

export const enumeration = engine("enumeration", methods, true);
