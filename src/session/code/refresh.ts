// Commands are checked again when the cells above them change. Code has to run again, which this does, quietly.
import { within } from "../../support/stop.js";
import { applyPart, type Part, type Program } from "../cells/contribution.js";
import { TOP, viewBelow, type Cell } from "../cells/notebook.js";
import { leftOut, namesOf, Position, recheck } from "../cells/position.js";
import { Execution } from "../execution.js";
import type { Notice } from "../outputs.js";
import type { Services } from "../services.js";
import { circumstancesOf, environmentOf, runProgram } from "./modules.js";

/** Code that failed may have been saved by that from running for ever. It gets this long when it is tried again. */
const RETRY_MILLISECONDS = 60_000;

/** Afterwards the code in the cells above `place` is what a fresh run would leave. Yields the cells that ran again. */
export async function refresh(
  cells: readonly Cell[],
  place: number,
  services: Services,
  signal: AbortSignal,
): Promise<Cell[]> {
  services.poll();
  const rerun: Cell[] = [];
  let [state, view] = [services.initial, TOP];
  for (let i = 0; i < place; i++) {
    const cell = cells[i];
    const isFresh = cell.refreshed?.state === state && cell.refreshed.revision === services.revision;
    if (!isFresh && !cell.recording.fault && cell.recording.parts.some(({ kind }) => kind === "module")) {
      const position = new Position(cells, i, cell.id, services.initial);
      const parts = await refreshed(cell, (inner) => new Execution(services, position, {}, inner), signal);
      if (parts) {
        cell.recording = { parts };
        recheck(cell, state, view, services.initial);
        rerun.push(cell);
      }
      cell.refreshed = { state, revision: services.revision };
    }
    if (cell.contribution.before !== state) recheck(cell, state, view, services.initial);
    [state, view] = [cell.contribution.after, viewBelow(cell, view)];
  }
  return rerun;
}

/** Code with effects may be slow, or write files, so its running again is no secret. */
export function rerunNotices(rerun: readonly Cell[]): Notice[] {
  const hasEffects = (part: Part): boolean => part.kind === "module" && !part.fault && !part.module.code?.inert;
  const [cells, failed] = [
    rerun.filter(({ recording }) => recording.parts.some(hasEffects)),
    rerun.filter((cell) => cell.contribution.fault && !cell.failedWhenRun),
  ];
  const notices = failed.map((cell): Notice => ({ kind: "notice", level: "warning", message: leftOut(cell) }));
  const message = `The code in ${namesOf(cells)} ran again quietly, as something under it had changed.`;
  return cells.length > 0 ? [{ kind: "notice", level: "info", message }, ...notices] : notices;
}

/** The cell's parts, if any of its code has had to run again. */
async function refreshed(
  cell: Cell,
  begin: (signal: AbortSignal) => Execution,
  signal: AbortSignal,
): Promise<Part[] | undefined> {
  const execution = begin(signal);
  const { initial } = execution.services;
  const current = cell.shown.digest === execution.position.view.digest;
  const parts = [...cell.recording.parts];
  const last = parts.findLastIndex(({ kind }) => kind === "module");
  for (const [i, part] of parts.slice(0, last + 1).entries()) {
    if (part.kind === "module" && isOutdated(part, execution)) {
      const again = await within(part.fault ? RETRY_MILLISECONDS : Infinity, signal, (inner) =>
        runProgram(part.module.origin, Object.assign(begin(inner), { state: execution.state }), true),
      );
      parts[i] = again?.program ?? { ...part, ranUnder: circumstancesOf(part.module.identity, execution) };
    }
    try {
      if (i < last) execution.state = applyPart(execution.state, parts[i], initial, current);
    } catch {
      // The cell no longer checks, which `recheck` finds too.
      break;
    }
  }
  return parts.some((part, i) => part !== cell.recording.parts[i]) ? parts : undefined;
}

function isOutdated({ module: { code, identity }, fault, ranUnder }: Program, execution: Execution): boolean {
  if (fault) return ranUnder !== circumstancesOf(identity, execution);
  if (ranUnder !== undefined && ranUnder !== execution.position.view.digest) return true;
  return !code || !execution.services.registry.isCurrent(code, environmentOf(execution.state));
}
