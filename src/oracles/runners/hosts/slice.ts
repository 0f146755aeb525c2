import type { Statement } from "./protocol.js";

export interface Slice {
  /** In their order in the text. */
  readonly statements: readonly Statement[];
  /** Every name that they use, and the one asked about. */
  readonly names: ReadonlySet<string>;
}

/**
 * The statements that bear on what `name` means: those that define it, those that define what these use, and so on.
 * If any holds state, every effect might have changed that state. What comes from outside might have been changed by
 * the effects that mention it.
 */
export function sliceFor(name: string, all: readonly Statement[]): Slice {
  const defined = new Set(all.flatMap(({ kind, defines }) => (kind === "import" ? [] : defines)));
  const everything = !all.some(({ defines }) => defines.includes(name));
  // "*" stands for names that cannot be told from the text, as after `from m import *`.
  const names = new Set([name, "*"]);
  const kept = new Set<Statement>();
  let stateful = false;
  const bears = ({ kind, defines, uses }: Statement): boolean =>
    everything ||
    defines.some((defines) => names.has(defines)) ||
    (kind === "effect" && (stateful || uses.some((used) => names.has(used) && !defined.has(used))));
  for (let before = -1; before < kept.size;) {
    before = kept.size;
    for (const statement of all) {
      if (kept.has(statement) || !bears(statement)) continue;
      kept.add(statement);
      for (const used of statement.uses) names.add(used);
      stateful ||= statement.kind === "effect";
    }
  }
  return { statements: all.filter((statement) => kept.has(statement)), names };
}
