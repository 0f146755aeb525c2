// The cells and the assumptions as plain entries, to be kept where a crash of this process cannot take them down.
import type { Account } from "../../oracles/assumptions/ledger.js";
import type { Store } from "../../oracles/assumptions/store.js";
import type { Assumption } from "../../oracles/oracle.js";
import type { Heritage } from "../../oracles/registry.js";
import { decode, encode, type Encoded } from "../../terms/codec.js";
import type { Services } from "../services.js";
import { replay, type Part } from "./contribution.js";
import { TOP, viewBelow, type Cell, type Notebook } from "./notebook.js";

type Change = [key: string, entry: unknown];

type SavedCell = Omit<Cell, "contribution" | "refreshed">;

interface Layout {
  readonly serials: readonly number[];
  readonly order: readonly string[];
}

/** One oracle's account. Its assumptions are on pages, which are never rewritten. */
interface Index extends Omit<Heritage, "trusted" | "doubted"> {
  readonly pages: readonly string[];
  /** How many of the first pages are in doubt. */
  readonly doubted: number;
}

/** What has been written of an account. */
interface Written {
  index?: Index;
  store: Store;
  count: number;
}

const LAYOUT = "layout";
const INDEX = "account:";
const PAGE = "assumptions:";

export class Journal {
  private version = 0;
  /** For each cell that has been written, whether a query of its was still waiting for `%step`. */
  private readonly cells = new Map<Cell, boolean>();
  private readonly accounts = new Map<Account, Written>();
  private pages = 0;

  changes(notebook: Notebook, { registry }: Services): Change[] {
    return [...this.cellChanges(notebook), ...this.accountChanges(new Set(registry.accounts))];
  }

  /** It runs no code: the next cell does that, for the code above it. */
  restore(entries: ReadonlyMap<string, unknown>, notebook: Notebook, services: Services): void {
    const { serials = [], order } = (entries.get(LAYOUT) ?? {}) as Partial<Layout>;
    notebook.arrange({ order });
    let [state, view] = [services.initial, TOP];
    for (const serial of serials) {
      const saved = decode(entries.get(cellKey(serial)) as Encoded<SavedCell>);
      const cell = {
        ...saved,
        contribution: replay(saved, state, services.initial, saved.shown.digest === view.digest),
      };
      notebook.append(cell);
      this.cells.set(cell, false);
      [state, view] = [cell.contribution.after, viewBelow(cell, view)];
    }
    this.version = notebook.version;
    for (const [key, entry] of entries) {
      if (key.startsWith(INDEX)) this.restoreAccount(decode(entry as Encoded<Index>), entries, services);
      if (key.startsWith(PAGE)) this.pages = Math.max(this.pages, Number(key.slice(PAGE.length)) + 1);
    }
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
    for (const [account, { index }] of this.accounts) {
      if (present.has(account)) continue;
      this.accounts.delete(account);
      for (const key of index ? [INDEX + account.symbol.name, ...index.pages] : []) changes.push([key, undefined]);
    }
    for (const account of present) if (account.store.size > 0) this.write(account, changes);
    return changes;
  }

  /** An account whose store has been replaced has put all that it had in doubt. */
  private write(account: Account, changes: Change[]): void {
    const { symbol, basis, store } = account;
    const written = this.accounts.get(account) ?? { store, count: 0 };
    const pages = [...(written.index?.pages ?? [])];
    const addPage = (assumptions: readonly Assumption[]): void => {
      if (assumptions.length > 0) changes.push([pages[pages.push(PAGE + this.pages++) - 1], encode(assumptions)]);
    };
    const isReplaced = written.store !== store;
    if (!written.index) addPage([...store.doubted.values()]);
    else if (isReplaced) addPage(written.store.assumptions.slice(written.count));
    const doubted = written.index && !isReplaced ? written.index.doubted : pages.length;
    addPage(store.assumptions.slice(isReplaced ? 0 : written.count));
    const { definition, version } = basis;
    const index: Index = { symbol, definition, version, isDurable: basis.isDurable(), pages, doubted };
    const gist = (it?: Index): string =>
      `${it?.definition} ${it?.version} ${it?.isDurable} ${it?.pages.length} ${it?.doubted}`;
    if (gist(index) !== gist(written.index)) changes.push([INDEX + symbol.name, encode(index)]);
    this.accounts.set(account, { index, store, count: store.assumptions.length });
  }

  private restoreAccount(index: Index, entries: ReadonlyMap<string, unknown>, { registry }: Services): void {
    const [doubted, trusted] = [index.pages.slice(0, index.doubted), index.pages.slice(index.doubted)].map((keys) =>
      keys.flatMap((key) => decode(entries.get(key) as Encoded<Assumption[]>)),
    );
    const account = registry.adopt({ ...index, doubted, trusted });
    this.accounts.set(account, { index, store: account.store, count: account.store.assumptions.length });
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
    part.kind === "module" ? { ...part, module: { ...part.module, code: undefined } } : part,
  );
  return { serial, id, name, shown, readsModel, failedWhenRun, recording: { ...recording, parts } };
}
