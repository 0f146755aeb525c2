import { printDeclarations, printSort, printTerm } from "../../terms/printing/print.js";
import { signatureOf, type Sort } from "../../terms/sort.js";
import { valueTerm, variable, type Value, type Variable } from "../../terms/term.js";
import { expand } from "../../terms/traverse.js";
import type { Assumption } from "../oracle.js";
import { valueOfText } from "../text.js";
import { inputKey, Store } from "./store.js";

/** What one oracle function has said, and the code and signature that it holds for. */
export interface Account {
  readonly symbol: Variable;
  readonly fingerprint: string;
  readonly store: Store;
}

/** The stores of a session, by the names of their oracle functions. */
export class Ledger {
  readonly accounts = new Map<string, Account>();

  /** The oracle's store. If its code or signature is not what it was, a new one, and `onNotice` is told. */
  storeOf(symbol: Variable, fingerprint: string, onNotice?: (message: string) => void): Store {
    const old = this.accounts.get(symbol.name);
    if (old?.symbol === symbol && old.fingerprint === fingerprint) return old.store;
    const account = { symbol, fingerprint, store: new Store() };
    this.accounts.set(symbol.name, account);
    const count = old?.store.assumptions.length;
    if (!old || !count) return account.store;
    const change = differenceOf(account, signatureText(old.symbol.sort), old.fingerprint);
    const lost = count === 1 ? "1 assumption was" : `${count} assumptions were`;
    if (change) onNotice?.(`The ${change} of ${symbol.name} has changed, so its ${lost} dropped.`);
    else carryOver(old, account);
    return account.store;
  }

  clear(name?: string): number {
    const dropped = [...this.accounts.values()].filter(({ symbol }) => name === undefined || symbol.name === name);
    for (const { symbol } of dropped) this.accounts.delete(symbol.name);
    return dropped.reduce((sum, { store }) => sum + store.assumptions.length, 0);
  }
}

/** A datatype that is declared again is another sort, with other values, though they are written the same. */
function carryOver(from: Account, to: Account): void {
  for (const old of from.store.assumptions) {
    const assumption = readAssumption(printAssumption(old, from.symbol), to.symbol);
    to.store.add(inputKey(assumption.inputs), assumption);
  }
}

export function differenceOf(
  account: Account,
  signature: string,
  fingerprint: string,
): "signature" | "code" | undefined {
  if (signatureText(account.symbol.sort) !== signature) return "signature";
  return account.fingerprint === fingerprint ? undefined : "code";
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
