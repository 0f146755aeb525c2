// Assumptions in a file. It is JSON, with the values in SMT-LIB.
import { randomUUID } from "node:crypto";
import { readFile, rename, rm, writeFile } from "node:fs/promises";
import { Diagnostic } from "../../support/diagnostic.js";
import { digest } from "../../support/digest.js";
import { decode } from "../../syntax/decode.js";
import { valueKey } from "../../terms/values/values.js";
import { describeCall } from "../describe.js";
import type { Assumption } from "../oracle.js";
import { Fault } from "../runners/runner.js";
import { printAssumption, readAssumption, signatureText, sortsOf, type Account } from "./ledger.js";
import { inputKey, type InputKey, type Store } from "./store.js";

const FORMAT = "smto-assumptions";
const VERSION = 1;

interface SavedOracle {
  readonly name: string;
  readonly signature: string;
  readonly fingerprint: string;
  /** Each holds the inputs, then the output. */
  readonly assumptions: readonly (readonly string[])[];
  /** Those that were in doubt, and stay so. */
  readonly doubted?: readonly (readonly string[])[];
  /** If the function has one, this counts in place of the fingerprint. */
  readonly version?: string;
}

export interface Saved {
  readonly saved: number;
  /** How many of them are in doubt. */
  readonly doubted: number;
}

export interface Restored {
  /** How many assumptions were new. */
  readonly loaded: number;
  /** The oracles in the file that are not declared. */
  readonly skipped: readonly string[];
}

/** Afterwards the file is whole, or as it was. */
export async function saveAssumptions(path: string, accounts: readonly Account[]): Promise<Saved> {
  const oracles: SavedOracle[] = accounts
    .filter(({ store }) => store.size > 0)
    .map(({ symbol, fingerprint, basis, store }) => ({
      name: symbol.name,
      signature: signatureText(symbol.sort),
      fingerprint: fingerprint(),
      assumptions: store.assumptions.map((assumption) => printAssumption(assumption, symbol)),
      doubted:
        store.doubted.size > 0 ? [...store.doubted.values()].map((it) => printAssumption(it, symbol)) : undefined,
      version: basis.version,
    }));
  const text = JSON.stringify({ format: FORMAT, version: VERSION, checksum: checksumOf(oracles), oracles });
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await writeFile(draft, `${text}\n`, { flush: true });
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw new Diagnostic("unwritable-file", `Cannot write ${path} (${(error as NodeJS.ErrnoException).code}).`);
  }
  const sum = (count: (store: Store) => number): number => accounts.reduce((all, { store }) => all + count(store), 0);
  return { saved: sum(({ size }) => size), doubted: sum(({ doubted }) => doubted.size) };
}

/** Adds the file's assumptions to these accounts: all of them, or none. Whoever loads a file vouches for it. */
export async function restoreAssumptions(path: string, accounts: readonly Account[]): Promise<Restored> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new Diagnostic("unreadable-file", `Cannot read ${path} (${error.code}).`);
  });
  const refuse = (reason: string, hint?: string): never => {
    throw new Diagnostic("bad-assumptions", `${path} was not loaded: ${reason}.`, { hint });
  };
  const oracles = parse(decode(bytes), refuse);
  const accountOf = ({ name }: SavedOracle): Account | undefined => accounts.find(({ symbol }) => symbol.name === name);
  const skipped = oracles.filter((saved) => !accountOf(saved)).map(({ name }) => name);
  if (skipped.length > 0 && skipped.length === oracles.length) {
    refuse(`none of its oracles (${skipped.join(", ")}) is declared`, "Declare the oracles first, with their code.");
  }
  const additions = oracles.flatMap((saved) => {
    const account = accountOf(saved);
    if (!account) return [];
    const [news, doubted] = [saved.assumptions, saved.doubted ?? []].map((rows) =>
      newsFor(account, saved, rows, refuse),
    );
    return [{ store: account.store, news, doubted }];
  });
  for (const { store, news, doubted } of additions) {
    for (const [key, assumption] of doubted) store.doubted.set(key, assumption);
    for (const [key, assumption] of news) store.add(key, assumption);
    if (doubted.size > 0) store.cause = "they were in doubt when they were saved";
  }
  return { loaded: additions.reduce((sum, { news, doubted }) => sum + news.size + doubted.size, 0), skipped };
}

type Refuse = (reason: string, hint?: string) => never;

/** A damaged answer would look like any other, and lead to wrong verdicts. */
function checksumOf(oracles: unknown): string {
  return digest(JSON.stringify(oracles));
}

function parse(text: string, refuse: Refuse): readonly SavedOracle[] {
  let file: Record<string, unknown>;
  try {
    file = Object(JSON.parse(text));
  } catch {
    return refuse("it is not JSON, or is cut short");
  }
  const { format, version, checksum, oracles } = file;
  if (format !== FORMAT) refuse("it is not a file of assumptions", "Such a file comes from %assumptions save.");
  if (version !== VERSION) refuse(`its format has version ${JSON.stringify(version)}, and only ${VERSION} can be read`);
  const whole = Array.isArray(oracles) && oracles.every(isSavedOracle) && checksum === checksumOf(oracles);
  if (whole && new Set(oracles.map(({ name }) => name)).size === oracles.length) return oracles;
  return refuse("it is damaged, or has been edited");
}

function isSavedOracle(given: unknown): given is SavedOracle {
  const { name, signature, fingerprint, assumptions, doubted = [] } = Object(given) as Record<string, unknown>;
  const areTexts = (row: unknown): boolean => Array.isArray(row) && row.every((item) => typeof item === "string");
  return (
    areTexts([name, signature, fingerprint]) &&
    [assumptions, doubted].every((rows) => Array.isArray(rows) && rows.every(areTexts))
  );
}

function differenceOf({ symbol, basis, fingerprint }: Account, saved: SavedOracle): string | undefined {
  if (signatureText(symbol.sort) !== saved.signature) return "signature";
  if (basis.version && saved.version) return basis.version === saved.version ? undefined : "version";
  return fingerprint() === saved.fingerprint ? undefined : "code";
}

function newsFor(
  account: Account,
  saved: SavedOracle,
  rows: SavedOracle["assumptions"],
  refuse: Refuse,
): Map<InputKey, Assumption> {
  const { symbol, store } = account;
  const change = differenceOf(account, saved);
  if (change) refuse(`the ${change} of ${symbol.name} has changed since it was saved`);
  const sorts = sortsOf(symbol);
  const news = new Map<InputKey, Assumption>();
  try {
    for (const texts of rows) {
      if (texts.length !== sorts.length) refuse(`an assumption about ${symbol.name} has ${texts.length} values`);
      const assumption = readAssumption(texts, symbol);
      const key = inputKey(assumption.inputs);
      const position = store.find(key);
      const known = position === undefined ? news.get(key) : store.assumptions[position];
      if (!known) news.set(key, assumption);
      else if (rows === saved.assumptions && valueKey(known.output) !== valueKey(assumption.output)) {
        const call = describeCall(symbol.name, assumption.inputs, sorts);
        refuse(`it contradicts an earlier answer to ${call}`, "An oracle function must always give the same answer.");
      }
    }
  } catch (error) {
    if (error instanceof Fault) refuse(`it ${error.message}`);
    throw error;
  }
  return news;
}
