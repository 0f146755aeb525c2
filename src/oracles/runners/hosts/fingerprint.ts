// What a file of saved assumptions knows a function's code by. Such files must keep opening, so the recipe is fixed.
import { digest } from "../../../support/digest.js";
import { printTerm } from "../../../terms/printing/print.js";
import { expand } from "../../../terms/traverse.js";
import type { Code } from "../../code.js";
import type { Statement } from "./protocol.js";

export function fingerprintOf(name: string, root: Code): string {
  const known = new Map<string, string>();
  const of = (name: string, code: Code): string => {
    const key = `${code.id} ${name}`;
    if (!known.has(key)) known.set(key, digestOf(name, code, of));
    return known.get(key) as string;
  };
  return of(name, root);
}

function digestOf(name: string, code: Code, of: (name: string, code: Code) => string): string {
  const { statements, names } = sliceFor(name, code.outline.statements);
  const outside = [...names].sort().flatMap((used) => {
    const above = code.outline.free.includes(used) ? code.imports.get(used) : undefined;
    if (above) return of(used, above);
    const record = [...(code.records.get(used) ?? [])];
    return record.map(([symbol, term]) => `${symbol.name} ${printTerm(expand(term), { share: true })}`);
  });
  const mayImport = statements.some(({ kind, text }) => kind !== "constant" || /import/i.test(text));
  const imported = mayImport ? [...code.files.values()].sort() : [];
  return digest(name, code.family, ...statements.map(({ text }) => text), ...outside, ...imported);
}

interface Slice {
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
function sliceFor(name: string, all: readonly Statement[]): Slice {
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
