// The `auto` strategy: evaluation first, then searches on the compiled formula in a race with a steered Algorithm 1.
import { race } from "../support/stop.js";
import type { Checker } from "./consistency.js";
import { satisfy } from "./loop.js";
import { Searches } from "./methods/searches.js";
import { Spending, until } from "./methods/spending.js";
import { Steering } from "./methods/steering.js";
import { tablesFor, tabulate, type Table } from "./methods/tabulation.js";
import type { SmtoAnswer, SmtoContext } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

/** The searches run alone for this long, so that the solver is not even loaded for a problem that they find easy. */
const HEAD_START_MILLISECONDS = 150;
/** When the solver gives up, the searches go on for this long. */
const OVERTIME_MILLISECONDS = 5000;

export async function solveAutomatically(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
): Promise<SmtoAnswer> {
  const spending = new Spending(relaxation.oracles, context);
  const searches = new Searches(relaxation, spending, context);
  const solve = (signal: AbortSignal): Promise<SmtoAnswer> => {
    if (relaxation.oracles.length === 0) return satisfy(relaxation, checker, { ...context, signal });
    // A core lists single assumptions, and steps are for watching them being learnt.
    const tables = relaxation.problem.tracked || context.stepwise ? [] : tablesFor(relaxation, searches.size);
    return solveWithTables(relaxation, checker, tables, spending, { ...context, signal });
  };
  if (relaxation.problem.objectives?.length || context.stepwise) return solve(context.signal);

  const settled = await searches.evaluate();
  if (settled) return settled;
  const entrants = searches.entrants();
  if (entrants.length === 0) return solve(context.signal);

  let running = entrants.length;
  const searching = entrants.map((search) => (signal: AbortSignal) => search(signal).finally(() => running--));
  const whileSearching = (milliseconds: number, signal: AbortSignal): Promise<void> => {
    const end = performance.now() + milliseconds;
    return until(() => running === 0 || performance.now() > end, signal);
  };
  const solving = async (signal: AbortSignal): Promise<SmtoAnswer> => {
    await whileSearching(HEAD_START_MILLISECONDS, signal);
    const answer = await solve(signal);
    if (answer.kind !== "unknown") return answer;
    await whileSearching(Math.min(OVERTIME_MILLISECONDS, (context.deadline - performance.now()) / 2), signal);
    return answer;
  };
  return searches.explained((await race(context.signal, [...searching, solving])) as SmtoAnswer);
}

/** Algorithm 1, started afresh whenever an oracle has been tabulated. */
async function solveWithTables(
  relaxation: Relaxation,
  checker: Checker,
  tables: Table[],
  spending: Spending,
  context: SmtoContext,
): Promise<SmtoAnswer> {
  const emit: SmtoContext["emit"] = (event) => {
    if (event.kind === "guess") spending.record("solver", event.calls.filter(({ reused }) => !reused).length);
    context.emit(event);
  };
  const loop = (signal: AbortSignal): Promise<SmtoAnswer> => {
    const inner = { ...context, signal, emit };
    return satisfy(relaxation, checker, inner, new Steering(relaxation, spending, inner));
  };
  const define = async (signal: AbortSignal): Promise<"defined" | undefined> => {
    for (let table = tables.shift(); table; table = tables.shift()) {
      const definition = await tabulate(table, spending, { ...context, signal });
      if (!definition) continue;
      relaxation.define(table.oracle, definition);
      return "defined";
    }
    return undefined;
  };
  for (;;) {
    const outcome = await race<SmtoAnswer | "defined">(context.signal, [loop, define]);
    if (outcome !== "defined") return outcome as SmtoAnswer;
  }
}
