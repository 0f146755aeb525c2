// check-synth and its relatives.
import { Stopped } from "../../support/stop.js";
import type { Found, SynthesisAnswer } from "../../synthesis/problem.js";
import { clausesOf } from "../../synthesis/specification.js";
import { showValue } from "../../terms/printing/readable.js";
import type { Execution } from "../execution.js";
import type { Run, SynthesisOutput } from "../outputs.js";
import { initialOptions } from "../state/options.js";
import { solutionOf } from "../state/queries.js";
import { synthesisProblem } from "../state/specification.js";
import type { Synthesis } from "../state/state.js";
import { Attempt } from "./attempt.js";
import { examplesOf } from "./examples.js";
import { following, inOrder, STOPS, type Started } from "./started.js";

/** A candidate that passed so many new inputs before it failed may be the one that was meant. */
const NEARLY_RIGHT = 40;

export async function startSynthesis(query: Synthesis, execution: Execution): Promise<Started> {
  const { services } = execution;
  const { options } = query.at;
  const draft = synthesisProblem(query.at, query);
  let retained: Found | undefined;
  const settings = {
    testPoints: options[":test-points"],
    testPointsAreSet: options[":test-points"] !== initialOptions[":test-points"],
    retain: (found: Found | undefined): void => void (retained = found),
    synthesizer: services.synthesizer(options),
    engine: options[":engine"] || undefined,
    stepwise: options[":stepwise"],
  };
  const binding = await execution.bind(query.at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const { solveSynthesis } = await import("../../synthesis/solve.js");
  const symbols = problem.functions.map(({ symbol }) => symbol);
  const attempt = new Attempt<SynthesisAnswer>({
    query: "check-synth",
    statement: { formulas: clausesOf(problem), objectives: problem.objectives, functions: symbols },
    options,
    solvers: services.solvers(options),
    binding,
    solve: (context) => solveSynthesis(problem, { ...context, ...settings }),
  });
  return following(query, attempt, (result, run): SynthesisOutput => {
    let answer = result instanceof Stopped ? whenStopped(retained, result, run) : result;
    if ("solution" in answer)
      answer = { ...answer, functions: problem.functions, solution: inOrder(answer.solution, symbols) };
    const examples = examplesOf(symbols, problem.constraints, run, solutionOf(answer));
    return { kind: "check-synth", answer, examples, run };
  });
}

/** The candidate that was standing, if there was one. */
function whenStopped(retained: Found | undefined, { why }: Stopped, run: Run): SynthesisAnswer {
  if (retained) return { ...retained, stopped: STOPS[why].reason };
  const rounds = run.steps.flatMap(({ number, step }) => (step.kind === "round" ? { number, ...step } : []));
  const [closest] = rounds
    .filter(({ survived = 0 }) => survived >= NEARLY_RIGHT)
    .sort((a, b) => b.survived! - a.survived!);
  if (!closest?.counterexample) return { kind: "fail", ...STOPS[why] };
  const input = [...closest.counterexample].map(([{ name }, value]) => `${name} = ${showValue(value)}`).join(", ");
  const hint =
    `The candidate of round ${closest.number} passed ${closest.survived} inputs, and failed at ${input}. ` +
    `If such inputs cannot occur, rule them out with an assume. ${STOPS[why].hint ?? ""}`;
  return { kind: "fail", reason: STOPS[why].reason, hint: hint.trimEnd() };
}
