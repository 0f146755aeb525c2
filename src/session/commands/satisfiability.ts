// check-sat.
import type { SmtoAnswer, SmtoProblem } from "../../smto/problem.js";
import { solveSmto } from "../../smto/solve.js";
import { Stopped } from "../../support/stop.js";
import type { Execution } from "../execution.js";
import type { SatOutput } from "../outputs.js";
import type { Options } from "../state/options.js";
import { declaredIn, satisfiabilityProblem, type Draft } from "../state/problems.js";
import type { Check, Situation } from "../state/state.js";
import { Attempt } from "./attempt.js";
import { following, inOrder, STOPS, type Started } from "./started.js";

/** Solves a problem that is no query of the user's, and so shows no rounds. */
export async function solveQuietly(
  draft: Draft<SmtoProblem>,
  at: Situation,
  execution: Execution,
): Promise<SmtoAnswer> {
  const attempt = attemptSmto(draft, { ...at, options: { ...at.options, ":stepwise": false } }, execution);
  const { signal, deadline } = execution;
  const answer = (await attempt.proceed({ signal, deadline, report: () => undefined })) as SmtoAnswer | Stopped;
  signal.throwIfAborted();
  return answer instanceof Stopped ? { kind: "unknown", ...STOPS[answer.why] } : answer;
}

function attemptSmto(draft: Draft<SmtoProblem>, at: Situation, execution: Execution): Attempt<SmtoAnswer> {
  const { services } = execution;
  const binding = services.bind(at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const options: Options = at.options[":stepwise"] ? { ...at.options, ":strategy": "textbook" } : at.options;
  const solvers = services.solvers(options);
  return new Attempt({
    query: "check-sat",
    options,
    solvers,
    binding,
    solve: (context) => solveSmto(problem, context),
  });
}

export function startCheck(check: Check, execution: Execution): Started {
  const { at } = check;
  const wantCore = [":produce-unsat-cores", ":produce-unsat-assumptions"].some((key) => at.options[key] === "true");
  const attempt = attemptSmto(satisfiabilityProblem(check, wantCore), at, execution);
  return following(check, attempt, (result, run): SatOutput => {
    if (result instanceof Stopped) return { kind: "check-sat", answer: { kind: "unknown", ...STOPS[result.why] }, run };
    const answer = result.kind === "sat" ? { ...result, model: inOrder(result.model, declaredIn(at)) } : result;
    return { kind: "check-sat", answer, run };
  });
}
