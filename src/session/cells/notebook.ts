import type { Placement } from "../requests.js";
import type { State } from "../state/state.js";
import { hasQuery, type Contribution, type Recording } from "./contribution.js";

export interface Cell {
  /** Counts the cells that the session has run. */
  readonly serial: number;
  readonly id?: string;
  readonly name: string;
  recording: Recording;
  /** What its outputs were made from. */
  readonly shown: View;
  /** Whether its outputs show the model of a query in another cell. */
  readonly readsModel: boolean;
  readonly failedWhenRun: boolean;
  contribution: Contribution;
  /** The state above it, and the revision of the watched files, for which its code was last found up to date. */
  refreshed?: { readonly state: State; readonly revision: number };
}

/** A summary of the cells above some place. */
export interface View {
  /** A hash of their effects, in order. */
  readonly digest: number;
  /** The serial number of the nearest of them that ran a query. */
  readonly query?: number;
}

export const TOP: View = { digest: 0 };

/** The cells that have been run, from top to bottom. */
export class Notebook {
  /** Changes whenever the cells or their order do. */
  version = 0;
  private list: Cell[] = [];
  /** The position of each id in the last order that was given. */
  private ranks = new Map<string, number>();

  /** `discard` hears of each cell that leaves. */
  constructor(private readonly discard: (cell: Cell) => void) {}

  get cells(): readonly Cell[] {
    return this.list;
  }

  /** The last order that was given. */
  get order(): readonly string[] {
    return [...this.ranks.keys()];
  }

  /** Takes in a request's deletions and order. Cells that no order has listed go last. */
  arrange({ order, deleted = [] }: Placement): void {
    const gone = new Set(deleted.filter((id) => !order?.includes(id)));
    if (order && !this.follows(order)) {
      const ranks = new Map(order.map((id, rank) => [id, rank]));
      for (const id of this.ranks.keys()) if (!ranks.has(id)) gone.add(id);
      this.ranks = ranks;
      this.version++;
      this.list.sort((a, b) => this.rankOf(a.id) - this.rankOf(b.id));
    }
    if (gone.size > 0) this.remove((cell) => cell.id !== undefined && gone.has(cell.id));
  }

  /** The position that the cell with this id has, or will have. */
  placeOf(id: string | undefined): number {
    if (id === undefined) return this.list.length;
    const known = this.list.findLastIndex((cell) => cell.id === id);
    return known >= 0 ? known : this.list.findLastIndex((cell) => this.rankOf(cell.id) <= this.rankOf(id)) + 1;
  }

  /** Puts a cell in its place, and in place of its last run. */
  put(cell: Cell): void {
    const place = this.placeOf(cell.id);
    const replaces = cell.id !== undefined && this.list[place]?.id === cell.id;
    this.version++;
    this.list.splice(place, Number(replaces), cell).forEach(this.discard);
  }

  /** Adds a cell at the bottom, whatever the order says. */
  append(cell: Cell): void {
    this.list.push(cell);
  }

  remove(test: (cell: Cell) => boolean): void {
    const leaving = new Set(this.list.filter(test));
    this.list = this.list.filter((cell) => !leaving.has(cell));
    this.version++;
    leaving.forEach(this.discard);
  }

  /** The ids of the cells whose outputs were made from other cells than are above them now. */
  stale(): string[] {
    const ids: string[] = [];
    let view = TOP;
    for (const cell of this.list) {
      const changed = cell.shown.digest !== view.digest || (cell.readsModel && cell.shown.query !== view.query);
      if (changed && cell.id !== undefined) ids.push(cell.id);
      view = viewBelow(cell, view);
    }
    return ids;
  }

  private follows(order: readonly string[]): boolean {
    return order.length === this.ranks.size && order.every((id, rank) => this.ranks.get(id) === rank);
  }

  private rankOf(id: string | undefined): number {
    return (id === undefined ? undefined : this.ranks.get(id)) ?? this.ranks.size;
  }
}

export function viewBelow({ serial, contribution, recording }: Cell, above: View): View {
  const queries = !contribution.fault && hasQuery(recording);
  if (contribution.effect === 0 && !queries) return above;
  const digest = contribution.effect === 0 ? above.digest : mix(above.digest, contribution.effect);
  return { digest, query: queries ? serial : above.query };
}

function mix(digest: number, effect: number): number {
  return Math.imul(digest ^ (digest >>> 15), 0x2c1b3c6d) ^ effect;
}
