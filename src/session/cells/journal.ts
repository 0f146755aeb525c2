// The cells and the assumptions as plain entries, to be kept where a crash of this process cannot take them down.
import type { Account } from "../../oracles/assumptions/ledger.js";
import type { Assumption } from "../../oracles/oracle.js";
import { decode, encode, type Encoded } from "../../terms/codec.js";
import type { Variable } from "../../terms/term.js";
import { faultOf } from "../fault.js";
import type { Services } from "../services.js";
import type { Origin } from "../state/module.js";
import type { State } from "../state/state.js";
import { applyPart, replay, type Part, type Recording } from "./contribution.js";
import { loadModule } from "./modules.js";
import { TOP, viewBelow, type Cell, type Notebook } from "./notebook.js";

type Change = [key: string, entry: unknown];

type SavedPart = Exclude<Part, { kind: "module" }> | { readonly kind: "module"; readonly origin: Origin };

interface SavedCell extends Omit<Cell, "contribution" | "recording"> {
  readonly recording: Omit<Recording, "parts"> & { readonly parts: readonly SavedPart[] };
}

interface Layout {
  readonly serials: readonly number[];
  readonly order: readonly string[];
}

/** Some of one oracle's assumptions. */
interface Page {
  readonly symbol: Variable;
  readonly fingerprint: string;
  readonly assumptions: readonly Assumption[];
}

const LAYOUT = "layout";
const PAGE = "assumptions:";

export class Journal {
  private version = 0;
  /** For each cell that has been written, whether a query of its was still waiting for `%step`. */
  private readonly cells = new Map<Cell, boolean>();
  private readonly accounts = new Map<Account, { written: number; readonly keys: string[] }>();
  private pages = 0;

  changes(notebook: Notebook, { registry }: Services): Change[] {
    return [...this.cellChanges(notebook), ...this.accountChanges(new Set(registry.accounts))];
  }

  async restore(entries: ReadonlyMap<string, unknown>, notebook: Notebook, services: Services): Promise<void> {
    const { serials = [], order } = (entries.get(LAYOUT) ?? {}) as Partial<Layout>;
    notebook.arrange({ order });
    let [state, view] = [services.initial, TOP];
    for (const serial of serials) {
      const saved = decode(entries.get(cellKey(serial)) as Encoded<SavedCell>);
      const current = saved.shown.digest === view.digest;
      const revived = { ...saved, recording: await revive(saved.recording, state, services, current) };
      const cell = { ...revived, contribution: replay(revived, state, services.initial, current) };
      notebook.append(cell);
      this.cells.set(cell, false);
      [state, view] = [cell.contribution.after, viewBelow(cell, view)];
    }
    this.version = notebook.version;
    for (const [key, entry] of entries) if (key.startsWith(PAGE)) this.restorePage(key, entry, services);
  }

  private cellChanges(notebook: Notebook): Change[] {
    if (notebook.version === this.version) return [];
    this.version = notebook.version;
    const present = new Set(notebook.cells);
    const changes: Change[] = [];
    for (const cell of this.cells.keys()) {
      if (!present.has(cell) && this.cells.delete(cell)) changes.push([cellKey(cell.serial), undefined]);
    }
    for (const cell of present) {
      if (this.cells.get(cell) === false) continue;
      this.cells.set(cell, isWaiting(cell));
      changes.push([cellKey(cell.serial), encode(savedCell(cell))]);
    }
    const layout: Layout = { serials: notebook.cells.map(({ serial }) => serial), order: notebook.order };
    return [...changes, [LAYOUT, layout]];
  }

  private accountChanges(present: ReadonlySet<Account>): Change[] {
    const changes: Change[] = [];
    for (const [account, { keys }] of this.accounts) {
      if (present.has(account)) continue;
      this.accounts.delete(account);
      for (const key of keys) changes.push([key, undefined]);
    }
    for (const account of present) {
      const { symbol, fingerprint, store } = account;
      const assumptions = store.assumptions.slice(this.accounts.get(account)?.written);
      if (assumptions.length === 0) continue;
      const key = PAGE + this.pages++;
      this.note(account, key);
      changes.push([key, encode<Page>({ symbol, fingerprint, assumptions })]);
    }
    return changes;
  }

  private restorePage(key: string, entry: unknown, { registry }: Services): void {
    const { symbol, fingerprint, assumptions } = decode(entry as Encoded<Page>);
    this.note(registry.adopt(symbol, fingerprint, assumptions), key);
    this.pages = Math.max(this.pages, Number(key.slice(PAGE.length)) + 1);
  }

  private note(account: Account, key: string): void {
    const keys = this.accounts.get(account)?.keys ?? [];
    keys.push(key);
    this.accounts.set(account, { written: account.store.assumptions.length, keys });
  }
}

function cellKey(serial: number): string {
  return `cell:${serial}`;
}

function isWaiting({ recording, failedWhenRun }: Cell): boolean {
  const waits = (part: Part): boolean => part.kind === "commands" && part.outcomes.some(({ answer }) => !answer);
  return !failedWhenRun && recording.parts.some(waits);
}

function savedCell({ serial, id, name, shown, readsModel, failedWhenRun, recording }: Cell): SavedCell {
  const parts = recording.parts.map((part) =>
    part.kind === "module" ? { kind: part.kind, origin: part.module.origin } : part,
  );
  return { serial, id, name, shown, readsModel, failedWhenRun, recording: { ...recording, parts } };
}

/** Runs a cell's code again, with its output muted. */
async function revive(
  saved: SavedCell["recording"],
  state: State,
  services: Services,
  current: boolean,
): Promise<Recording> {
  if (saved.fault) return { parts: [], fault: saved.fault };
  const parts: Part[] = [];
  try {
    for (const part of saved.parts) {
      if (part.kind !== "module") {
        parts.push(part);
        continue;
      }
      const seen = parts.reduce((above, earlier) => applyPart(above, earlier, services.initial, current), state);
      parts.push({
        kind: "module",
        module: await loadModule(part.origin, seen, services, new AbortController().signal),
      });
    }
    return { parts };
  } catch (error) {
    return { parts: [], fault: faultOf(error) };
  }
}
