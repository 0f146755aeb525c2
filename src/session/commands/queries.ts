// check-sat, check-synth and their relatives.
import type { Execution } from "../execution.js";
import { isCheck, queryOf, withQuery } from "../state/queries.js";
import type { Outcome, QueryCommand } from "../state/state.js";
import { startCheck } from "./satisfiability.js";
import { startSynthesis } from "./synthesis.js";
import { queryCaveats, unseenCaveats } from "./trust/caveats.js";

export async function ask(command: QueryCommand, outcome: Outcome, execution: Execution): Promise<void> {
  const query = queryOf(execution.state, command, outcome);
  const started = await (isCheck(query) ? startCheck(query, execution) : startSynthesis(query, execution));
  if (query.at.options[":stepwise"]) {
    execution.services.stepwise.set(outcome, started);
    execution.emit({ kind: "paused", run: started.attempt.snapshot() });
  } else execution.emit(await started.proceed(execution));
  const unseen = execution.request.hidesDeletions ? unseenCaveats(query, execution.outputs.at(-1)) : [];
  for (const notice of [...queryCaveats(query, execution.state), ...unseen]) execution.remark(notice);
  execution.state = withQuery(execution.state, query);
}
