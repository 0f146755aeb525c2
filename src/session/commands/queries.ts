// check-sat, check-synth and their relatives.
import type { SmtoAnswer, SmtoProblem } from "../../smto/problem.js";
import { solveSmto } from "../../smto/solve.js";
import { Stopped, type StopReason } from "../../support/stop.js";
import type { SynthesisAnswer } from "../../synthesis/problem.js";
import type { Substitution, Term, Variable } from "../../terms/term.js";
import { isCheck, queryOf, solutionOf, withQuery } from "../state/queries.js";
import { Attempt } from "./attempt.js";
import { examplesOf } from "./examples.js";
import type { Execution } from "../execution.js";
import type { Options } from "../state/options.js";
import type { Output, Run, SatOutput, SynthesisOutput } from "../outputs.js";
import { declaredIn, satisfiabilityProblem, synthesisProblem, type Draft } from "../state/problems.js";
import type { Check, Outcome, Query, QueryCommand, Situation, Synthesis } from "../state/state.js";

/** A query that has been set up. */
export interface Started {
  readonly attempt: Attempt<unknown>;
  /** Runs it to its end, or for one round under `:stepwise`. Once it has ended, this gives the same output again. */
  proceed(execution: Execution): Promise<Output>;
}

const STOPS: Record<StopReason, { reason: string; hint?: string }> = {
  timeout: { reason: "the time limit was reached", hint: "Allow more time, or bound the variables." },
  interrupted: { reason: "interrupted", hint: "What the oracles said is kept, so another run starts further on." },
  "oracle-budget": { reason: "the budget of oracle calls is spent", hint: "Raise :max-oracle-calls, or run it again." },
  cancelled: { reason: "the query was cancelled" },
};

export async function ask(command: QueryCommand, outcome: Outcome, execution: Execution): Promise<void> {
  const query = queryOf(execution.state, command, outcome);
  const started = isCheck(query) ? startCheck(query, execution) : await startSynthesis(query, execution);
  if (query.at.options[":stepwise"]) {
    execution.resources.stepwise.set(outcome, started);
    execution.emit({ kind: "paused", run: started.attempt.snapshot() });
  } else execution.emit(await started.proceed(execution));
  execution.state = withQuery(execution.state, query);
}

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
  const { resources } = execution;
  const binding = resources.bind(at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const options: Options = at.options[":stepwise"] ? { ...at.options, ":strategy": "textbook" } : at.options;
  const solvers = resources.solvers(options);
  return new Attempt({
    query: "check-sat",
    options,
    solvers,
    binding,
    solve: (context) => solveSmto(problem, context),
  });
}

function startCheck(check: Check, execution: Execution): Started {
  const { at } = check;
  const wantCore = [":produce-unsat-cores", ":produce-unsat-assumptions"].some((key) => at.options[key] === "true");
  const attempt = attemptSmto(satisfiabilityProblem(check, wantCore), at, execution);
  return following(check, attempt, (result, run): SatOutput => {
    if (result instanceof Stopped) return { kind: "check-sat", answer: { kind: "unknown", ...STOPS[result.why] }, run };
    const answer = result.kind === "sat" ? { ...result, model: inOrder(result.model, declaredIn(at)) } : result;
    return { kind: "check-sat", answer, run };
  });
}

async function startSynthesis(query: Synthesis, { resources }: Execution): Promise<Started> {
  const { options } = query.at;
  const draft = synthesisProblem(query.at, query);
  const settings = {
    testPoints: options[":test-points"],
    synthesizer: resources.synthesizer(options),
    engine: options[":engine"] || undefined,
    stepwise: options[":stepwise"],
  };
  const binding = resources.bind(query.at, draft.symbols, draft.interfaces);
  const problem = { ...draft.problem, oracles: binding.oracles, interfaces: binding.interfaces };
  const { solveSynthesis } = await import("../../synthesis/solve.js");
  const attempt = new Attempt<SynthesisAnswer>({
    query: "check-synth",
    options,
    solvers: resources.solvers(options),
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

function following<Answer>(
  query: Query,
  attempt: Attempt<Answer>,
  conclude: (result: Answer | Stopped, run: Run) => SatOutput | SynthesisOutput,
): Started {
  let output: SatOutput | SynthesisOutput | undefined;
  async function proceed(execution: Execution): Promise<Output> {
    if (output) return output;
    const result = await attempt.proceed(execution);
    if (result === undefined) return { kind: "paused", run: attempt.snapshot() };
    output = conclude(result, attempt.snapshot());
    (query.outcome as Outcome).answer = output.answer;
    return output;
  }
  return { attempt, proceed };
}

function inOrder(values: Substitution, symbols: readonly Variable[]): Substitution {
  return new Map(symbols.filter((symbol) => values.has(symbol)).map((symbol) => [symbol, values.get(symbol) as Term]));
}
