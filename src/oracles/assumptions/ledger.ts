import { printDeclarations, printSort, printTerm } from "../../terms/printing/print.js";
import { signatureOf, type Sort } from "../../terms/sort.js";
import { valueTerm, variable, type Value, type Variable } from "../../terms/term.js";
import { expand } from "../../terms/traverse.js";
import type { Assumption } from "../oracle.js";
import { valueOfText } from "../text.js";
import type { Basis } from "./basis.js";
import { inputKey, Store } from "./store.js";

/** What one oracle function has said, and what that rests on. */
export interface Account {
  readonly symbol: Variable;
  basis: Basis;
  /** What a file of saved assumptions knows its code by. */
  fingerprint(): string;
  store: Store;
}

/** The stores of a session, by the names of their oracle functions. */
export class Ledger {
  readonly accounts = new Map<string, Account>();

  /**
   * The oracle's store. If it has become another function, that is a new one, and `onNotice` is told. If it only may
   * have, what it has said is in doubt.
   */
  storeOf(now: Omit<Account, "store">, onNotice?: (message: string) => void): Store {
    const { symbol, basis } = now;
    const old = this.accounts.get(symbol.name);
    const change = old && differenceOf(old, now);
    if (old && change && old.store.size > 0) {
      const lost = old.store.size === 1 ? "1 assumption was" : `${old.store.size} assumptions were`;
      onNotice?.(`The ${change} of ${symbol.name} has changed, so its ${lost} dropped.`);
    }
    const kept = change ? undefined : old;
    const cause = kept && doubtAbout(kept.basis, basis);
    const account = kept?.symbol === symbol ? kept : { ...now, store: kept ? carriedOver(kept, symbol) : new Store() };
    Object.assign(account, now, cause && { store: account.store.inDoubt(cause) });
    this.accounts.set(symbol.name, account);
    return account.store;
  }

  clear(name?: string): number {
    const dropped = [...this.accounts.values()].filter(({ symbol }) => name === undefined || symbol.name === name);
    for (const { symbol } of dropped) this.accounts.delete(symbol.name);
    return dropped.reduce((sum, { store }) => sum + store.size, 0);
  }
}

function differenceOf(old: Account, now: Omit<Account, "store">): "signature" | "version" | "code" | undefined {
  if (old.symbol !== now.symbol && signatureText(old.symbol.sort) !== signatureText(now.symbol.sort))
    return "signature";
  if (old.basis.version && now.basis.version) return old.basis.version === now.basis.version ? undefined : "version";
  return old.basis.definition === now.basis.definition ? undefined : "code";
}

function doubtAbout(old: Basis, now: Basis): string | undefined {
  if (old.version) return now.version ? undefined : "its version was taken away";
  return now.doubts?.(old);
}

/** A datatype that is declared again is another sort, with other values, though they are written the same. */
function carriedOver({ store: old, symbol: from }: Account, to: Variable): Store {
  const store = new Store();
  const translated = (said: Assumption): Assumption => readAssumption(printAssumption(said, from), to);
  for (const said of [...old.doubted.values()].map(translated)) store.doubted.set(inputKey(said.inputs), said);
  for (const said of old.assumptions.map(translated)) store.add(inputKey(said.inputs), said);
  store.cause = old.cause;
  return store;
}

/** The sort, after the declarations of the sorts in it. */
export function signatureText(sort: Sort): string {
  return [...printDeclarations([variable("f", sort)]).slice(0, -1), printSort(sort)].join(" ");
}

export function sortsOf(symbol: Variable): Sort[] {
  const { parameters, result } = signatureOf(symbol.sort);
  return [...parameters, result];
}

/** The inputs, then the output, in SMT-LIB. */
export function printAssumption({ inputs, output }: Assumption, symbol: Variable): string[] {
  const sorts = sortsOf(symbol);
  return [...inputs, output].map((value, i) => printTerm(expand(valueTerm(value, sorts[i])), { share: true }));
}

/** The inverse of `printAssumption`. Throws a Fault if a text is no value of its sort. */
export function readAssumption(texts: readonly string[], symbol: Variable): Assumption {
  const inputs = sortsOf(symbol).map((sort, i) => valueOfText(texts[i], sort, "holds"));
  const output = inputs.pop() as Value;
  return { inputs, output };
}
