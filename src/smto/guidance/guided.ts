// Algorithm 1 as `auto` runs it: steered, and started afresh whenever an oracle has been tabulated.
import { race } from "../../support/stop.js";
import type { Checker } from "../consistency.js";
import { decide } from "../decide.js";
import type { SmtoAnswer, SmtoContext } from "../problem.js";
import type { Relaxation } from "../relaxation.js";
import { until } from "../search/scheduler.js";
import type { Search } from "../search/search.js";
import { Steering } from "./steering.js";
import { gridsFor, tabulate, type InputGrid } from "./tabulation.js";

const KNOBS = {
  /** Milliseconds. The methods run alone at first, so that the solver is not even loaded for what they find easy. */
  headStart: 150,
  /** When the solver gives up, the methods go on until they have made no progress for this time, and these calls. */
  overtime: { milliseconds: 5000, calls: 100 },
};

/** If the solver gives up, or runs into inputs on which an oracle fails, the methods may yet succeed. */
export async function solveBesideMethods(
  relaxation: Relaxation,
  checker: Checker,
  search: Search,
  signal: AbortSignal,
): Promise<SmtoAnswer> {
  const start = performance.now() + KNOBS.headStart;
  await until(() => search.scheduler.isEmpty || performance.now() > start, signal);
  try {
    const answer = await solveGuided(relaxation, checker, search, signal);
    if (answer.kind === "unknown") await overtime(search, signal);
    return answer;
  } catch (error) {
    if (relaxation.failureOf(error)?.oracle.assumptions.length) await overtime(search, signal);
    throw error;
  }
}

function overtime(search: Search, signal: AbortSignal): Promise<void> {
  const { scheduler, budget, context, incumbent } = search;
  const since = performance.now();
  scheduler.solverGaveUp();
  return until(() => {
    const last = Math.max(since, search.lastProgress);
    const patience = KNOBS.overtime.milliseconds + KNOBS.overtime.calls * (budget.cost ?? 0);
    const isOver = performance.now() - last > Math.min(patience, (context.deadline - last) / 2);
    return scheduler.isEmpty || (isOver && !incumbent?.best);
  }, signal);
}

export async function solveGuided(
  relaxation: Relaxation,
  checker: Checker,
  search: Search,
  parent: AbortSignal,
): Promise<SmtoAnswer> {
  if (relaxation.oracles.length === 0) return decide(relaxation, checker, { ...search.context, signal: parent });
  // A core lists single assumptions, and steps are for watching them being learnt.
  const isTabulated = !relaxation.problem.tracked && !search.context.stepwise;
  const grids = isTabulated ? gridsFor(relaxation, search.coverage.size) : [];
  for (;;) {
    const outcome = await race<SmtoAnswer | "defined">(parent, [
      (signal) => steer(relaxation, checker, search, signal),
      (signal) => defineNext(grids, relaxation, search, signal),
    ]);
    if (outcome !== "defined") return outcome as SmtoAnswer;
  }
}

function steer(relaxation: Relaxation, checker: Checker, search: Search, signal: AbortSignal): Promise<SmtoAnswer> {
  const emit: SmtoContext["emit"] = (event) => {
    if (event.kind === "guess") search.scheduler.solverGuessed(event.calls.filter(({ reused }) => !reused).length);
    search.context.emit(event);
  };
  const context = { ...search.context, signal, emit };
  return decide(relaxation, checker, context, new Steering(relaxation, search, context));
}

/** Takes grids off the list until one of them has been tabulated. */
async function defineNext(
  grids: InputGrid[],
  relaxation: Relaxation,
  search: Search,
  signal: AbortSignal,
): Promise<"defined" | undefined> {
  for (let grid = grids.shift(); grid; grid = grids.shift()) {
    const definition = await tabulate(grid, search, { ...search.context, signal });
    if (!definition) continue;
    relaxation.define(grid.oracle, definition);
    return "defined";
  }
  return undefined;
}
