import type { Notice } from "../outputs.js";
import { startsWith } from "../state/chain.js";
import type { QueryCommand, State } from "../state/state.js";
import { replay } from "./contribution.js";
import { TOP, viewBelow, type Cell, type View } from "./notebook.js";

const MOST_NAMES = 4;

/** What a cell at some place in the notebook has above and below it. */
export class Position {
  readonly state: State;
  readonly view: View;
  readonly above: readonly Cell[];
  private readonly below: readonly Cell[];

  /** Checks again each cell above whose own position have changed. `id` is that of the cell at `place`. */
  constructor(cells: readonly Cell[], place: number, id: string | undefined, initial: State) {
    this.above = cells.slice(0, place);
    this.below = cells.slice(place).filter((cell) => id === undefined || cell.id !== id);
    let [state, view] = [initial, TOP];
    for (const cell of this.above) {
      if (cell.contribution.before !== state) recheck(cell, state, view, initial);
      state = cell.contribution.after;
      view = viewBelow(cell, view);
    }
    [this.state, this.view] = [state, view];
  }

  /** What a query here leaves out or takes in that the outputs on the page do not show. */
  caveats(command: QueryCommand): Notice[] {
    const [part, what] =
      command.kind === "check-sat"
        ? (["assertions", "assertions"] as const)
        : (["specification", "constraints"] as const);
    const later = this.below.filter(({ contribution: { before, after } }) => {
      return after.frame[part] !== before.frame[part] && !startsWith(before.frame[part], after.frame[part]);
    });
    const turned = this.above.filter((cell) => cell.failedWhenRun !== (cell.contribution.fault !== undefined));
    const messages = turned.map((cell) =>
      cell.contribution.fault ? leftOut(cell) : `${cell.name} failed when it ran, but it checks now and is in force.`,
    );
    const notices = messages.map((message): Notice => ({ kind: "notice", level: "warning", message }));
    if (later.length === 0) return notices;
    const message = `This leaves out the ${what} in later cells: ${namesOf(later)}.`;
    return [...notices, { kind: "notice", level: "info", message }];
  }
}

/** Works out what the cell contributes below this state. */
export function recheck(cell: Cell, state: State, view: View, initial: State): void {
  cell.contribution = replay(cell, state, initial, cell.shown.digest === view.digest);
}

export function leftOut({ name, contribution }: Cell): string {
  return `${name} no longer checks, so it is left out: ${contribution.fault?.message}`;
}

export function namesOf(cells: readonly Cell[]): string {
  const names = cells.slice(0, MOST_NAMES).map(({ name }) => name);
  return names.join(", ") + (cells.length > MOST_NAMES ? ` and ${cells.length - MOST_NAMES} more` : "");
}
