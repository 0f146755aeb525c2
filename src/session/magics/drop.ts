// %drop, for editors that do not tell the kernel when a cell is deleted.
import { Diagnostic } from "../../support/diagnostic.js";
import type { Execution } from "../execution.js";

/** Anywhere else a saved `%drop` would, on the next run, retract whichever cell then had that number. */
export function drop(argument: string, execution: Execution): void {
  if (!execution.request.hidesDeletions) {
    return execution.notify("info", "%drop does nothing here. Delete the cell instead, or use %undo.");
  }
  const cells = argument.split(/[\s,]+/).map((word) => {
    const name = /^\d+$/.test(word) ? `In[${word}]` : word;
    const cell = execution.position.above.find((it) => it.name === name);
    if (cell) return cell;
    throw new Diagnostic("bad-magic", `No cell ${name} is in force here.`, { hint: "%state lists those that are." });
  });
  execution.dropped.push(...cells);
  const advice = "Delete this cell too: the numbers change when the notebook is run again.";
  execution.notify("info", `Dropped ${cells.map(({ name }) => name).join(", ")}, from the next cell on. ${advice}`);
}
