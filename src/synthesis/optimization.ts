import { within } from "../support/stop.js";
import { and, app, eq, or } from "../terms/build.js";
import type { Sort } from "../terms/sort.js";
import { FALSE, type Term } from "../terms/term.js";
import { runPortfolio } from "./portfolio.js";
import type { Found, Infeasible, SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";

/** There may be no best solution, or no proof that one is best, so the search for better ones is bounded. */
const KNOBS = { improvements: 64, millisecondsEach: 2000, milliseconds: 20_000 };

const lessThan: Partial<Record<Sort["kind"], string>> = {
  Int: "<",
  Real: "<",
  BitVec: "bvult",
  FloatingPoint: "fp.lt",
  String: "str.<",
};

/**
 * `optimize-synth`: the best solution found, in lexicographic order. As SyGuS allows, it need not be the best there is.
 * It is optimal only if asking for a better one is infeasible.
 */
export async function optimize(problem: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  const retain = (found: Found | undefined): void => context.retain?.(found && { ...found, optimal: false });
  const first = await runPortfolio(problem, { ...context, retain });
  if (!("solution" in first)) return first;
  let best = first;
  const until = Math.min(performance.now() + KNOBS.milliseconds, (performance.now() + 3 * context.deadline) / 4);
  for (let step = 0; step < KNOBS.improvements && performance.now() < until; step++) {
    retain(best);
    const better = betterThan(best.objectives ?? [], problem);
    if (better === FALSE) return { ...best, optimal: isOrdered(problem) };
    const next = await improved(problem, better, Math.min(KNOBS.millisecondsEach, until - performance.now()), context);
    if (next?.kind === "infeasible") return proved(best, next, problem);
    if (!next || next.kind === "fail" || (next.kind === "tested" && best.kind === "solved")) break;
    best = next;
  }
  return { ...best, optimal: false };
}

function improved(
  problem: SynthesisProblem,
  better: Term,
  milliseconds: number,
  context: SynthesisContext,
): Promise<SynthesisAnswer | undefined> {
  const harder = { ...problem, constraints: [...problem.constraints, better] };
  const deadline = performance.now() + milliseconds;
  return within(milliseconds, context.signal, (signal) =>
    runPortfolio(harder, { ...context, signal, deadline, retain: undefined }),
  );
}

/** An optimum is not claimed on the strength of a rounded Real or a forbidden term, and one that rests on lemmas names them. */
function proved(best: Found, { rounded, forbidden, lemmas = [] }: Infeasible, problem: SynthesisProblem): Found {
  const optimal = !rounded && !forbidden && isOrdered(problem);
  if (best.kind === "tested") return { ...best, optimal: optimal && lemmas.length === 0 };
  return { ...best, optimal, lemmas: [...new Set([...best.lemmas, ...lemmas])] };
}

function isOrdered({ objectives = [] }: SynthesisProblem): boolean {
  return objectives.every(({ goal, term }) => !goal || term.sort.kind === "Bool" || term.sort.kind in lessThan);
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
