// Engines that turn a problem into a simpler one, have the portfolio solve that, and translate its solution back.
import { lambda, type Term, type Variable } from "../../../terms/term.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import { independentParts } from "../../independence.js";
import type { Candidate, SynthesisAnswer, SynthesisContext, SynthesisProblem } from "../../problem.js";
import { judgesCandidate } from "../../specification.js";
import type { Engine, Proposal } from "../engine.js";

export interface Reduction {
  readonly simpler: SynthesisProblem;
  /** From a solution of that, a body for each function that it no longer has. It need not be in the grammar. */
  restore(solution: Candidate): ReadonlyMap<Variable, Term>;
}

export type Solve = (problem: SynthesisProblem, context: SynthesisContext) => Promise<SynthesisAnswer>;

/** A reduction may lose solutions, so that the simpler problem has none proves nothing. */
export function byReduction(
  name: string,
  reduce: (problem: SynthesisProblem) => Reduction | undefined,
  solve: Solve,
): Engine {
  return {
    name,
    start(problem, context) {
      const { interfaces, excluded, weights, objectives, constraints } = problem;
      if (context.stepwise || interfaces.length > 0 || excluded?.length || weights?.length || objectives)
        return undefined;
      const reduction = reduce(problem);
      if (!reduction || judgesCandidate(constraints, problem)) return undefined;
      let proposals = 0;
      return {
        propose: async () =>
          proposals++ === 0
            ? solveBy(reduction, problem, context, solve)
            : gaveUp("the solution that was derived was turned down"),
        close() {},
      };
    },
  };
}

function gaveUp(reason: string): Proposal {
  return { kind: "gave-up", reason };
}

async function solveBy(
  { simpler, restore }: Reduction,
  { functions }: SynthesisProblem,
  context: SynthesisContext,
  solve: Solve,
): Promise<Proposal> {
  const parts = simpler.functions.length > 0 ? independentParts(simpler) : [];
  // The rounds would speak of functions that the user never declared. The whole is still to be tested afterwards.
  const quiet = { ...context, engine: undefined, retain: undefined, emit() {}, share: 1 / (4 * parts.length) };
  const solution = new Map<Variable, Term>();
  let lookupTable: boolean | undefined;
  for (const part of parts) {
    const answer = await solve(part, quiet);
    if (answer.kind === "fail" || answer.kind === "infeasible") return gaveUp(answer.reason);
    for (const [symbol, definition] of answer.solution) solution.set(symbol, definition);
    lookupTable ||= answer.lookupTable;
  }
  const bodies = restore(solution);
  const candidate = new Map<Variable, Term>();
  for (const fun of functions) {
    const derived = bodies.get(fun.symbol);
    const body = derived && (await reconstruct(derived, fun, context));
    const definition = derived ? body && lambda(fun.parameters, body) : solution.get(fun.symbol);
    if (!definition)
      return gaveUp(`a solution for ${fun.symbol.name} was derived, but no way to write it in its grammar`);
    candidate.set(fun.symbol, definition);
  }
  return { kind: "candidate", candidate, lookupTable };
}
