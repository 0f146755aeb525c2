// How queries and their answers enter the state.
import type { Command } from "../../language/commands/actions.js";
import type { SmtoAnswer } from "../../smto/problem.js";
import { meaningOf } from "../../synthesis/candidate.js";
import type { Candidate, SynthesisAnswer } from "../../synthesis/problem.js";
import { startsWith } from "./chain.js";
import type { Check, Outcome, Query, QueryCommand, Situation, State, Synthesis } from "./state.js";

const QUERIES: readonly Command["kind"][] = ["check-sat", "check-synth", "check-synth-next", "optimize-synth"];

export function isQuery(command: Command): command is QueryCommand {
  return QUERIES.includes(command.kind);
}

export function isCheck(query: Query): query is Check {
  return query.command.kind === "check-sat";
}

/** The query that `command` asks in `state`. */
export function queryOf(state: State, command: QueryCommand, outcome: Outcome | undefined): Query {
  const { scope, frame, options, modules, lastSynthesis } = state;
  const at = { scope, frame, options, modules };
  const kept = outcome && fits(outcome, at) ? outcome : undefined;
  if (command.kind === "check-sat") return { command, at, outcome: kept as Outcome<SmtoAnswer> | undefined };
  const excluded = command.kind === "check-synth-next" && lastSynthesis ? solutionsUpTo(lastSynthesis) : [];
  return { command, at, excluded, outcome: kept as Outcome<SynthesisAnswer> | undefined };
}

/** A synthesis query that has no solution to show withdraws the earlier ones, which may not meet its constraints. */
export function withQuery(state: State, query: Query): State {
  if (isCheck(query)) return { ...state, status: undefined, lastCheck: query, lastQuery: query };
  const solution = solutionOf(query.outcome?.answer);
  const exhausted = query.command.kind === "check-synth-next" && query.outcome;
  const standing = exhausted ? state.scope : state.scope.withoutSolutions();
  const scope = solution ? standing.withSolutions(meaningOf(solution)) : standing;
  return { ...state, scope, status: undefined, lastSynthesis: query, lastQuery: query };
}

/** Whether the check saw every assertion that is in force now. */
export function covers({ at }: Check, { frame }: State): boolean {
  return startsWith(at.frame.assertions, frame.assertions);
}

export function solutionOf(answer: Outcome["answer"]): Candidate | undefined {
  return answer && "solution" in answer ? answer.solution : undefined;
}

function solutionsUpTo({ excluded, outcome }: Synthesis): readonly Candidate[] {
  const solution = solutionOf(outcome?.answer);
  return solution ? [...excluded, solution] : excluded;
}

/** A datatype that has been declared again is another datatype, so an answer over the old one says nothing now. */
function fits({ answer }: Outcome, { scope }: Situation): boolean {
  const symbols = (answer?.kind === "sat" ? answer.model : solutionOf(answer))?.keys() ?? [];
  return [...symbols].every((symbol) => {
    const entry = symbol.key === undefined ? scope.symbol(symbol.name) : undefined;
    return !entry || !("symbol" in entry) || entry.symbol.sort === symbol.sort;
  });
}
