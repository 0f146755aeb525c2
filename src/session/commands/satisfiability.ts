// check-sat.
import { whenStopped } from "../../smto/interim.js";
import type { Interim, Sat, SmtoAnswer, SmtoProblem } from "../../smto/problem.js";
import { solveSmto } from "../../smto/solve.js";
import { withBuiltin } from "../../solver/builtin/solvers.js";
import { Stopped } from "../../support/stop.js";
import type { Execution } from "../execution.js";
import type { SatOutput } from "../outputs.js";
import type { Options } from "../state/options.js";
import { declaredIn, satisfiabilityProblem, type Draft } from "../state/problems.js";
import type { Check, Situation } from "../state/state.js";
import { Attempt } from "./attempt.js";
import { following, inOrder, STOPS, type Started } from "./started.js";
import type { InterimEvent } from "./trace.js";
import { hasPlainSupport, supportOf } from "./trust/support.js";

/** Solves a problem that is no query of the user's, and so shows no rounds. */
export async function solveQuietly(
  draft: Draft<SmtoProblem>,
  at: Situation,
  execution: Execution,
): Promise<SmtoAnswer> {
  const attempt = await attemptSmto(draft, { ...at, options: { ...at.options, ":stepwise": false } }, execution);
  const { signal, deadline } = execution;
  const answer = (await attempt.proceed({ signal, deadline, report: () => undefined })) as SmtoAnswer | Stopped;
  signal.throwIfAborted();
  return answer instanceof Stopped ? { kind: "unknown", ...STOPS[answer.why] } : answer;
}

async function attemptSmto(
  draft: Draft<SmtoProblem>,
  at: Situation,
  execution: Execution,
): Promise<Attempt<SmtoAnswer>> {
  const { services } = execution;
  const binding = await execution.bind(at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const options: Options = at.options[":stepwise"] ? { ...at.options, ":strategy": "textbook" } : at.options;
  const isPlain = binding.oracles.size + binding.interfaces.length === 0;
  const pool = services.solvers(options);
  const solvers = isPlain && options[":strategy"] === "auto" && !options[":solver"] ? withBuiltin(pool) : pool;
  return new Attempt({
    query: "check-sat",
    statement: { formulas: [...problem.assertions, ...(problem.tracked ?? [])], objectives: problem.objectives },
    options,
    solvers,
    binding,
    supportOf: hasPlainSupport(problem) ? (answer, context) => supportOf(answer, problem, context) : undefined,
    solve(context, isGuided) {
      const keep = (interim: Interim): void => {
        const calls = binding.usage.reduce((total, usage) => total + usage.calls, 0);
        const event: InterimEvent = { kind: "progress", engine: "", text: "", calls, ...interim };
        context.emit(event);
      };
      return solveSmto(problem, { ...context, keep: isGuided ? undefined : keep });
    },
  });
}

export async function startCheck(check: Check, execution: Execution): Promise<Started> {
  const { at } = check;
  const wantCore = [":produce-unsat-cores", ":produce-unsat-assumptions"].some((key) => at.options[key] === "true");
  const draft = satisfiabilityProblem(check, wantCore);
  const problem = { ...draft.problem, previous: previousAnswer(check, execution) };
  return following(
    check,
    await attemptSmto({ ...draft, problem }, at, execution),
    (result, { interim, ...run }): SatOutput => {
      const ending = result instanceof Stopped ? whenStopped(interim, STOPS[result.why]) : result;
      const answer =
        ending.kind === "sat" ? { ...ending, model: inOrder(ending.model, declaredIn(at, ending.model)) } : ending;
      return { kind: "check-sat", answer, run };
    },
  );
}

/** The answer of the last check, if it was the same query and is one of a series of models. */
function previousAnswer({ at, command }: Check, execution: Execution): Sat | undefined {
  const last = execution.state.lastCheck;
  const priority = at.options[":opt.priority"];
  if (priority === "lex" || last?.at.frame.assertions !== at.frame.assertions) return undefined;
  const assumed = ({ assuming }: Check["command"]): string => assuming.map(({ term }) => term.id).join();
  if (!last || last.at.options[":opt.priority"] !== priority || assumed(last.command) !== assumed(command))
    return undefined;
  execution.readsModel = true;
  const answer = last.outcome?.answer;
  return answer?.kind === "sat" ? answer : undefined;
}
