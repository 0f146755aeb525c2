// What a function's definition is made of, across the cells that it takes names from.
import type { Code } from "../../code.js";
import type { Statement } from "./protocol.js";
import { closureIn } from "./statements.js";

export interface Dependency {
  readonly code: Code;
  readonly statement: Statement;
}

/** The statements that bind `name`, those that bind what these use, and so on. */
export function dependenciesOf(name: string, code: Code, edges: "uses" | "deferred" = "uses"): Dependency[] {
  const found = new Map<Statement, Dependency>();
  const seen = new Set<string>();
  const visit = (root: string, within: Code): void => {
    if (seen.has(`${within.id} ${root}`)) return;
    seen.add(`${within.id} ${root}`);
    const { statements, names } = closureIn(root, within.outline.statements, edges);
    for (const statement of statements) found.set(statement, { code: within, statement });
    for (const used of names) {
      const above = within.imports.get(used);
      if (above && within.outline.free.includes(used)) visit(used, above);
    }
  };
  visit(name, code);
  return [...found.values()];
}

/** A name that `code` binds anew, with the functions above that go on using what it meant before. */
export interface Rebinding {
  readonly name: string;
  readonly users: readonly { readonly name: string; readonly code: Code }[];
}

/** `above` is the code of the same family. Names that are private to both of two modules are no surprise. */
export function rebindingsBy(code: Code, above: readonly Code[]): Rebinding[] {
  const own = code.outline.statements.filter(({ kind }) => kind !== "import");
  const bound = new Set(own.flatMap(({ binds }) => binds));
  const suspects = [...bound].filter((name) =>
    above.some(({ outline }) => outline.origins.some(([it]) => it === name)),
  );
  if (suspects.length === 0) return [];
  const visible = new Map(above.flatMap((it) => it.functions.map((name) => [name, it] as const)));
  const functions = [...visible]
    .filter(([name]) => !bound.has(name))
    .map(([name, owner]) => ({ name, code: owner, uses: dependenciesOf(name, owner, "deferred") }));
  const isReplaced = (name: string, { code: owner, statement }: Dependency): boolean =>
    statement.binds.includes(name) &&
    (code.names.has(name) || owner.names.has(name)) &&
    !own.some(({ text }) => text === statement.text);
  return suspects
    .map((name) => ({ name, users: functions.filter(({ uses }) => uses.some((it) => isReplaced(name, it))) }))
    .filter(({ users }) => users.length > 0);
}
