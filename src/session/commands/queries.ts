// check-sat, check-synth and their relatives.
import type { Execution } from "../execution.js";
import { isCheck, queryOf, withQuery } from "../state/queries.js";
import type { Outcome, QueryCommand } from "../state/state.js";
import { startCheck } from "./satisfiability.js";
import { startSynthesis } from "./synthesis.js";

export async function ask(command: QueryCommand, outcome: Outcome, execution: Execution): Promise<void> {
  const query = queryOf(execution.state, command, outcome);
  const started = isCheck(query) ? startCheck(query, execution) : await startSynthesis(query, execution);
  if (query.at.options[":stepwise"]) {
    execution.services.stepwise.set(outcome, started);
    execution.emit({ kind: "paused", run: started.attempt.snapshot() });
  } else execution.emit(await started.proceed(execution));
  execution.state = withQuery(execution.state, query);
}
