// SMT-LIB 2.7's sort parameters. A declaration whose signature has them is read again for each instance that is used.
import type { SExpr } from "../../syntax/sexpr.js";
import { sortParameter, uninterpretedSort, type Sort } from "../../terms/sort.js";
import type { Term } from "../../terms/term.js";
import { functionsOf, type FunctionEntry, type Scope } from "../scope.js";
import { symbolOf } from "../shapes.js";
import type { Action } from "./actions.js";
import { Elaboration, type CommandDefinition } from "./elaboration.js";

export function declareSortParameter([name]: readonly SExpr[], context: Elaboration): Action {
  const named = context.newName(name);
  context.declare({ kind: "sort", ...named, parameters: [], sort: sortParameter(named.name), isUnbound: true });
  return { kind: "define-sort", name: named.name };
}

/** Lets a command that declares one function use sort parameters. Its first `length` arguments are the signature. */
export function polymorphic(length: number, elaborate: CommandDefinition["elaborate"]): CommandDefinition["elaborate"] {
  return (args, context) => {
    const { form, scope } = context;
    const names = parametersIn(args.slice(1, length), scope);
    if (names.length === 0) return elaborate(args, context);
    const { text } = symbolOf(args[0]);
    const read = (sorts: readonly Sort[]): FunctionEntry => {
      const inner = new Elaboration(form, bound(scope.forget(text), names, sorts));
      elaborate(args, inner);
      return functionsOf(inner.scope.symbol(text))[0];
    };
    const instances = new Map<string, Term>();
    const instance = (sorts: readonly Sort[]): Term => {
      const key = sorts.map((sort) => sort.key).join();
      if (!instances.has(key)) instances.set(key, read(sorts).symbol);
      return instances.get(key) as Term;
    };
    const parameters = names.map((name) => uninterpretedSort(name, []));
    context.declare({ ...read(parameters), polymorphic: { parameters, instance } });
    return { kind: "define-fun", symbols: [] };
  };
}

function parametersIn(signature: readonly SExpr[], scope: Scope): string[] {
  const parts = [...signature];
  const names = new Set<string>();
  for (const part of parts) {
    if (part.kind === "list") for (const item of part.items) parts.push(item);
    else if (part.kind === "symbol" && scope.sort(part.text)?.isUnbound) names.add(part.text);
  }
  return [...names];
}

function bound(scope: Scope, names: readonly string[], sorts: readonly Sort[]): Scope {
  return names.reduce((inner, name, i) => inner.define({ kind: "sort", name, parameters: [], sort: sorts[i] }), scope);
}
