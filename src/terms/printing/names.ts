import { findLiteral, findOperator } from "../operators.js";
import type { Defined, Variable } from "../term.js";
import { printSymbol } from "./spelling.js";

/** What to call a free symbol. The name is quoted when it is printed. */
export type Naming = (symbol: Variable | Defined) => string;

/** Hands out names that are not in use: x, then x_1, x_2 and so on. */
export class Names {
  private readonly used = new Set<string>();
  private readonly suffixes = new Map<string, number>();

  reserve(name: string): void {
    this.used.add(printSymbol(name));
  }

  take(wanted: string): string {
    let name = wanted;
    let suffix = this.suffixes.get(wanted) ?? 0;
    while (this.used.has(printSymbol(name))) name = `${wanted}_${++suffix}`;
    this.suffixes.set(wanted, suffix);
    this.reserve(name);
    return name;
  }

  release(name: string): void {
    this.used.delete(printSymbol(name));
  }
}

/** A naming for a whole script: each symbol keeps one name, which is neither another's nor built in. */
export function uniqueNames(): Naming {
  const names = new Names();
  const given = new Map<Variable | Defined, string>();
  return (symbol) => {
    if (findOperator(symbol.name) ?? findLiteral(symbol.name)) names.reserve(symbol.name);
    const name = given.get(symbol) ?? names.take(symbol.name);
    given.set(symbol, name);
    return name;
  };
}
