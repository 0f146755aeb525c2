import { Stopped, within } from "../support/stop.js";
import { independentParts } from "./independence.js";
import { withDefinitionalOracles } from "./interfaces/definitional.js";
import { optimize } from "./optimization.js";
import { runPortfolio } from "./portfolio.js";
import type { Found, SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";
import { withOpenQuantifiers } from "./quantifiers.js";

/** Milliseconds for finding a candidate that fits the stored answers, once the budget of calls is spent. */
const OFFLINE = 3000;

/** Solves a synthesis problem modulo its oracles. Throws the reason of the context's signal when that aborts. */
export async function solveSynthesis(stated: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  const problem = withOpenQuantifiers(withDefinitionalOracles(stated, context.signal));
  if (problem.objectives) return optimize(problem, context);
  let standing: Found | undefined;
  const retain = (found: Found | undefined): void => {
    standing = found;
    context.retain?.(found);
  };
  try {
    return await solveByParts(problem, { ...context, retain });
  } catch (error) {
    if (isOverBudget(error) && !standing) context.retain?.(await solveOffline(problem, context));
    throw error;
  }
}

/** The budget may end between two candidates, although the answers that it paid for settle on a good one. */
async function solveOffline(problem: SynthesisProblem, context: SynthesisContext): Promise<Found | undefined> {
  const isTestable = problem.variables.length > 0 && problem.interfaces.length === 0;
  if (context.strategy !== "auto" || context.stepwise || !isTestable) return undefined;
  // A new map, so that the tester counts only the counterexamples from here on.
  const anew = { ...problem, oracles: new Map(problem.oracles) };
  const run = (signal: AbortSignal) => runPortfolio(anew, { ...context, signal, offline: true, retain: undefined });
  try {
    const answer = await within(OFFLINE, context.signal, run);
    return answer?.kind === "tested" ? answer : undefined;
  } catch (error) {
    if (isOverBudget(error)) return undefined;
    throw error;
  }
}

function isOverBudget(error: unknown): boolean {
  return error instanceof Stopped && error.why === "oracle-budget";
}

async function solveByParts(problem: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  const parts = context.strategy === "auto" ? independentParts(problem) : [problem];
  const found: Found[] = [];
  for (const part of parts) {
    const left = parts.length - found.length;
    const retain = (last: Found | undefined): void => context.retain?.(last && together([...found, last], problem));
    const answer = await runPortfolio(part, { ...context, share: 1 / left, retain: left === 1 ? retain : undefined });
    if (answer.kind === "infeasible" || answer.kind === "fail") return answer;
    found.push(answer);
  }
  return together(found, problem);
}

/** The whole is proved only if every part is. */
function together(parts: readonly Found[], { functions }: SynthesisProblem): Found {
  const position = new Map(functions.map(({ symbol }, i) => [symbol, i]));
  const definitions = parts.flatMap((part) => [...part.solution]);
  const solution = new Map(definitions.sort(([f], [g]) => (position.get(f) ?? 0) - (position.get(g) ?? 0)));
  const engine = [...new Set(parts.map((part) => part.engine))].join(", ");
  const common = { solution, engine, lookupTable: parts.some((part) => part.lookupTable) || undefined };
  const least = parts.filter((part) => part.kind === "tested").sort((a, b) => a.inputs - b.inputs);
  if (least.length > 0) return { ...least[0], ...common };
  const lemmas = new Set(parts.flatMap((part) => (part.kind === "solved" ? part.lemmas : [])));
  return { kind: "solved", ...common, lemmas: [...lemmas] };
}
