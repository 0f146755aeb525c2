// check-synth and its relatives.
import { Stopped } from "../../support/stop.js";
import type { SynthesisAnswer } from "../../synthesis/problem.js";
import type { Execution } from "../execution.js";
import type { SynthesisOutput } from "../outputs.js";
import { solutionOf } from "../state/queries.js";
import { synthesisProblem } from "../state/specification.js";
import type { Synthesis } from "../state/state.js";
import { Attempt } from "./attempt.js";
import { examplesOf } from "./examples.js";
import { following, inOrder, STOPS, type Started } from "./started.js";

export async function startSynthesis(query: Synthesis, { services }: Execution): Promise<Started> {
  const { options } = query.at;
  const draft = synthesisProblem(query.at, query);
  const settings = {
    testPoints: options[":test-points"],
    synthesizer: services.synthesizer(options),
    engine: options[":engine"] || undefined,
    stepwise: options[":stepwise"],
  };
  const binding = services.bind(query.at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const { solveSynthesis } = await import("../../synthesis/solve.js");
  const attempt = new Attempt<SynthesisAnswer>({
    query: "check-synth",
    options,
    solvers: services.solvers(options),
    binding,
    solve: (context) => solveSynthesis(problem, { ...context, ...settings }),
  });
  const symbols = problem.functions.map(({ symbol }) => symbol);
  return following(query, attempt, (result, run): SynthesisOutput => {
    let answer: SynthesisAnswer = result instanceof Stopped ? { kind: "fail", ...STOPS[result.why] } : result;
    if ("solution" in answer) answer = { ...answer, solution: inOrder(answer.solution, symbols) };
    const examples = examplesOf(symbols, problem.constraints, run, solutionOf(answer));
    return { kind: "check-synth", answer, examples, run };
  });
}
