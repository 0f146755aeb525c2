// Shrinking, as in Hypothesis: passes that each try one kind of simplification, repeated until none finds a simpler model.
import { and } from "../../../../terms/build.js";
import { termValue, type Substitution } from "../../../../terms/term.js";
import { withDefaults } from "../../../../terms/values/values.js";
import type { Prober } from "../../../search/prober.js";
import { layoutOf } from "../layout.js";
import type { Values } from "../parts.js";
import { lowerDuplicates, lowerEach, lowerPairs, renumber } from "./scalars.js";
import { deleteJointly, deleteRuns, dropEntries, prune, reorder } from "./shapes.js";
import { Shrinker } from "./shrinker.js";

const KNOBS = {
  /** It ends after so many calls: many if they are cheap, few if they are slow or rationed. */
  calls: { cheap: 3000, costly: 24 },
  /** It also ends after this many milliseconds, or half of those that are left. */
  milliseconds: { cheap: 2000, costly: 30_000 },
};

/** The second group costs more and helps less often, so it runs only once the first is stuck. */
const PASSES = [
  [deleteRuns, prune, dropEntries, renumber, lowerDuplicates, lowerEach],
  [reorder, deleteJointly, lowerPairs],
];

export async function shrink(model: Substitution, prober: Prober): Promise<void> {
  const layout = layoutOf(prober.search);
  if (!layout) return;
  const { space, cheap, oracular } = layout;
  const holds = prober.compile(and([...cheap, ...oracular]), space.variables);
  const isFeasible = prober.compile(and(cheap), space.variables);
  const isModel = async (values: Values): Promise<boolean> => {
    const point = values.map(termValue);
    if (prober.tick()) await prober.rest();
    return isFeasible(point) === true && (await prober.resolve(holds, [point]))[0] === true;
  };
  const shrinker = new Shrinker([...withDefaults(model, space.variables).values()], isModel, limitFor(prober));
  for (let group = 0; group < PASSES.length;) {
    const start = shrinker.values;
    for (const pass of PASSES[group]) await pass(shrinker);
    if (shrinker.values === start) group++;
    else if (await prober.guess(space, shrinker.values.map(termValue))) group = 0;
    else return;
  }
}

function limitFor(prober: Prober): () => boolean {
  const { budget, context } = prober.search;
  const kind = budget.isCheap ? "cheap" : "costly";
  const calls = Math.min(KNOBS.calls[kind], budget.allowance - prober.search.used.length);
  const now = performance.now();
  const end = now + Math.min(KNOBS.milliseconds[kind], (context.deadline - now) / 2);
  return () => prober.calls >= calls || performance.now() > end;
}
