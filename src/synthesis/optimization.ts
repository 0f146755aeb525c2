import { within } from "../support/stop.js";
import { and, app, eq, or } from "../terms/build.js";
import type { Sort } from "../terms/sort.js";
import { FALSE, type Term } from "../terms/term.js";
import { runPortfolio } from "./portfolio.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";

/** There may be no best solution, or no proof that one is best, so the search for better ones is bounded. */
const EFFORT = { improvements: 64, millisecondsEach: 2000, milliseconds: 20_000 };

const lessThan: Partial<Record<Sort["kind"], string>> = {
  Int: "<",
  Real: "<",
  BitVec: "bvult",
  FloatingPoint: "fp.lt",
  String: "str.<",
};

/** `optimize-synth`: the best solution found, in lexicographic order. As SyGuS allows, it need not be the best there is. */
export async function optimize(problem: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  let best = await runPortfolio(problem, context);
  const until = Math.min(performance.now() + EFFORT.milliseconds, (performance.now() + 3 * context.deadline) / 4);
  for (let step = 0; step < EFFORT.improvements && "objectives" in best && performance.now() < until; step++) {
    const better = betterThan(best.objectives ?? [], problem);
    if (better === FALSE) break;
    const harder = { ...problem, constraints: [...problem.constraints, better] };
    const slice = Math.min(EFFORT.millisecondsEach, until - performance.now());
    const next = await within(slice, context.signal, (signal) => runPortfolio(harder, { ...context, signal }));
    if (next?.kind !== best.kind) break;
    best = next;
  }
  return best;
}

function betterThan(values: readonly Term[], { objectives = [] }: SynthesisProblem): Term {
  return objectives.reduceRight<Term>((later, { goal, term }, i) => {
    if (!goal) return later;
    const [low, high] = goal === "minimize" ? [term, values[i]] : [values[i], term];
    return or([less(low, high), and([eq(low, high), later])]);
  }, FALSE);
}

function less(low: Term, high: Term): Term {
  if (low.sort.kind === "Bool") return and([app("not", low), high]);
  const operator = lessThan[low.sort.kind];
  return operator ? app(operator, low, high) : FALSE;
}
