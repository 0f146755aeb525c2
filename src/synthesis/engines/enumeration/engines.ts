import type { Engine } from "../engine.js";
import { circuitDeducer } from "./circuits/deducer.js";
import { searchByDeduction, type Deducer } from "./deducer.js";
import { Enumerator, type Method } from "./enumerator.js";
import { centring } from "./searches/centring.js";
import { DirectSearch } from "./searches/direct.js";
import { searchWithHoles } from "./searches/holes.js";
import { searchByLifting, suitsLifting } from "./searches/lifting.js";
import { searchTuples } from "./searches/tuples.js";
import { searchInsideWrapper } from "./searches/wrappers.js";
import { stringDeducer } from "./strings/deducer.js";
import { Task } from "./task.js";
import { Conditionals } from "./unification/conditionals.js";
import { searchByBlending, searchByUnification } from "./unification/unify.js";

/** The direct search has the thread to itself for this many steps, since what it finds is smallest. */
const HEAD_START = 30;
/** Decision trees start sooner: having found one, they wait for a smaller answer. */
const TREE_DELAY = 8;
/** Constants can fit a few examples by chance, so terms without any get this many steps first. */
const LIFTING_DELAY = 150;
/** The solver is slow to start, so it is left alone for this many. */
const SOLVER_DELAY = 1000;
/** Methods whose answers are hard to read wait for this many. */
const LAST_RESORT = 1500;

const deducers: readonly Deducer[] = [stringDeducer, circuitDeducer];

function byExamples({ pointwise, passedOver }: Task): boolean {
  return pointwise && !passedOver;
}

const holes: Method = {
  share: 1,
  delay: SOLVER_DELAY,
  suits: ({ rules }) => rules.some(({ anyConstant }) => anyConstant.size > 0),
  start: searchWithHoles,
};

const methods: readonly Method[] = [
  {
    share: 1,
    applies: byExamples,
    start: (task) => centring(task, new DirectSearch(task, task.rules[0], "direct", 400).run()),
  },
  { share: 1, applies: (task) => !byExamples(task), start: searchTuples },
  {
    share: 2,
    delay: TREE_DELAY,
    applies: byExamples,
    suits: ({ rules }) => new Conditionals(rules[0]).exist,
    start: (task) => centring(task, searchByUnification(task, new Conditionals(task.rules[0]))),
  },
  {
    share: 2,
    delay: LAST_RESORT,
    applies: byExamples,
    suits: ({ rules }) => !new Conditionals(rules[0]).exist,
    start: searchByBlending,
  },
  { share: 2, delay: HEAD_START, applies: byExamples, start: searchInsideWrapper },
  {
    share: 1,
    delay: TREE_DELAY,
    applies: byExamples,
    suits: ({ constants }) => constants.standing.length > 0,
    start: (task) =>
      centring(task, new DirectSearch(task, task.constants.enriched(), "direct with constants", 150).run()),
  },
  ...deducers.map((deducer) => ({
    share: deducer.share,
    delay: HEAD_START,
    applies: byExamples,
    suits: ({ rules }: Task) => deducer.suits(rules[0]),
    start: (task: Task) => searchByDeduction(task, deducer),
  })),
  ...[0, 1, 2].map((shifts) => ({
    share: shifts < 2 ? 1.5 : 0.5,
    delay: LIFTING_DELAY,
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
