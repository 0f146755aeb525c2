import { normalize } from "../../../terms/algebra/normal.js";
import { and, conjuncts, eq, not } from "../../../terms/build.js";
import { bind, fresh, type Term, type Variable } from "../../../terms/term.js";
import { substitute, subterms } from "../../../terms/traverse.js";
import { variablesOf, type Clause, type Conjunct, type HornSystem } from "./horn.js";

/** The weakest conjuncts that satisfy the clauses with one premise and no head. Those must call no oracle. */
export function postconditions({ clauses }: HornSystem): Conjunct[] {
  return clauses.filter(({ premises, head }) => premises.length === 1 && !head).flatMap(postconditionOf);
}

function postconditionOf(clause: Clause): Conjunct[] {
  const [{ predicate, args }] = clause.premises;
  const names = new Map<Variable, Term>();
  for (const [i, arg] of args.entries()) if (arg.kind === "variable") names.set(arg, predicate.parameters[i]);
  const others = new Map(variablesOf(clause).flatMap((v) => (names.has(v) ? [] : [[v, fresh(v.name, v.sort)]])));
  const broken = and([clause.guard, ...args.map((arg, i) => eq(predicate.parameters[i], substitute(arg, names)))]);
  const formula = bind("forall", [...others.values()], not(substitute(broken, new Map([...names, ...others]))));
  const isQuantified = subterms(formula).some(({ kind }) => kind === "binder");
  return conjuncts(isQuantified ? formula : normalize(formula)).map((part) => ({ predicate, formula: part }));
}
