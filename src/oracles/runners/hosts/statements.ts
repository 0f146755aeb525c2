import type { Statement } from "./protocol.js";

/** Through these, code can reach a name that it does not spell out. */
const REFLECTIVE = ["eval", "exec", "globals", "locals", "vars", "Function", "evaluate"];

export interface Closure {
  /** In their order in the text. */
  readonly statements: readonly Statement[];
  /** Every name that they use, and the one asked about. */
  readonly names: ReadonlySet<string>;
}

/** The statements of one text that bind `root`, those that bind what these use, and so on. */
export function closureIn(root: string, all: readonly Statement[], edges: "uses" | "deferred" = "uses"): Closure {
  // "*" stands for names that cannot be told from the text, as after `from m import *`.
  const names = new Set([root, "*"]);
  const kept = new Set<Statement>();
  for (const name of names) {
    const isReflective = edges === "uses" && REFLECTIVE.includes(name);
    for (const statement of all) {
      if (!isReflective && !statement.binds.includes(name)) continue;
      kept.add(statement);
      for (const used of statement[edges]) names.add(used);
    }
  }
  return { statements: all.filter((statement) => kept.has(statement)), names };
}
