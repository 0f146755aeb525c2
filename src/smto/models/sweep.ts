// One pass of enumeration that goes on past each model. Solving afresh for each would walk the same points again and again.
import { race } from "../../support/stop.js";
import type { Substitution, Variable } from "../../terms/term.js";
import { requirements } from "../analysis/junctions.js";
import { testLemmas } from "../lemmas.js";
import { enumerate } from "../methods/enumeration.js";
import type { Exhaustion } from "../methods/method.js";
import { coverageByNumbers } from "../methods/structures/finite.js";
import type { SmtoContext, SmtoProblem } from "../problem.js";
import type { Plan } from "../search/plan.js";
import { Prober } from "../search/prober.js";
import { until } from "../search/scheduler.js";
import { Search } from "../search/search.js";

const KNOBS = {
  /** Milliseconds. It gives way to the solver after this long with no new values, or as long as it took to find the last. */
  patience: 1000,
  /** Without oracles, a space of more points is the solver's. */
  plainPoints: 2 ** 17,
};

export interface Collector {
  /** The variables whose values are listed. */
  readonly names: readonly Variable[];
  readonly isFull: boolean;
  /** Takes a model, and tells whether its values are new. */
  add(model: Substitution): boolean;
}

/** Yields an exhaustion only if the collector has been given every value that its variables have in any model. */
export async function sweep(
  problem: SmtoProblem,
  collector: Collector,
  context: SmtoContext,
): Promise<Exhaustion | undefined> {
  const start = performance.now();
  let lastNew = start;
  const emit: SmtoContext["emit"] = (event) => {
    if (event.kind === "guess" && event.consistent && collector.add(event.model)) lastNew = performance.now();
    context.emit(event);
  };
  const search = new Search(problem, requirements(problem.assertions), { ...context, emit, keep: undefined });
  const coverage = search.coverage.plans ? search.coverage : coverageByNumbers(search);
  if (!coverage?.plans) return undefined;
  const calls = coverage.size * search.used.length;
  const isSuitable = search.isPlain
    ? coverage.size <= KNOBS.plainPoints
    : !context.frugal || calls <= search.budget.allowance;
  if (!isSuitable) return undefined;

  testLemmas(problem.lemmas ?? [], problem.oracles);
  const isStale = (): boolean => performance.now() - lastNew > Math.max(KNOBS.patience, lastNew - start);
  const ending = await race<Exhaustion | "open">(context.signal, [
    async (signal) => {
      const prober = new Prober("enumeration", search, { opening: 0, share: 1 }, signal);
      return (await prober.during(() => enumerate(prober, coverage))) ?? "open";
    },
    (signal) => until(() => collector.isFull || isStale(), signal).then(() => "open"),
  ]);
  testLemmas(problem.lemmas ?? [], problem.oracles);
  // A variable that a plan leaves out keeps one value, which is enough to find a model but not to find them all.
  const isVaried = (plan: Plan): boolean =>
    collector.names.every((x) => plan.variables.includes(x) || plan.definitions.has(x));
  return ending !== "open" && !collector.isFull && coverage.plans.every(isVaried) ? ending : undefined;
}
