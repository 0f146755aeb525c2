import { independentParts } from "./independence.js";
import { withDefinitionalOracles } from "./interfaces/definitional.js";
import { optimize } from "./optimization.js";
import { runPortfolio } from "./portfolio.js";
import type { SynthesisAnswer, SynthesisContext, SynthesisProblem } from "./problem.js";

type Found = Extract<SynthesisAnswer, { kind: "solved" | "tested" }>;

/** Solves a synthesis problem modulo its oracles. Throws the reason of the context's signal when that aborts. */
export async function solveSynthesis(stated: SynthesisProblem, context: SynthesisContext): Promise<SynthesisAnswer> {
  const problem = withDefinitionalOracles(stated, context.signal);
  if (problem.objectives) return optimize(problem, context);
  const found: Found[] = [];
  for (const part of context.strategy === "auto" ? independentParts(problem) : [problem]) {
    const answer = await runPortfolio(part, context);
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
  const tested = parts.flatMap((part) => (part.kind === "tested" ? part.inputs : []));
  if (tested.length > 0) return { kind: "tested", solution, engine, inputs: Math.min(...tested) };
  const lemmas = new Set(parts.flatMap((part) => (part.kind === "solved" ? part.lemmas : [])));
  return { kind: "solved", solution, engine, lemmas: [...lemmas] };
}
