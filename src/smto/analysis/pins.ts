// Requirements that leave a variable only a few values, such as x = y + 1, or x = 1 ∨ x = 5.
import { bool } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, substitute, subterms } from "../../terms/traverse.js";
import { alternatives, requirements, signed } from "./junctions.js";

/** Terms without x, one of which x must equal if the formula is to hold. */
export function pinnedTo(x: Variable, formula: Term): Term[] | undefined {
  const terms = new Set<Term>();
  for (const alternative of alternatives(formula)) {
    const term = firstEquated(x, requirements([alternative]));
    if (!term) return undefined;
    terms.add(term);
  }
  return [...terms];
}

function firstEquated(x: Variable, literals: readonly Term[]): Term | undefined {
  for (const literal of literals) {
    const { atom, positive } = signed(literal);
    if (atom === x) return bool(positive);
    if (!positive || !isApply(atom, "=") || atom.args.length !== 2 || !atom.args.includes(x)) continue;
    const other = atom.args[atom.args[0] === x ? 1 : 0];
    if (other.sort === x.sort && !freeVariables(other).has(x)) return other;
  }
  return undefined;
}

/** Whether `substitute` reaches every occurrence of the variables, which it does not inside recursive definitions. */
export function isReplaceable(variables: readonly Variable[], terms: readonly Term[]): boolean {
  const hidden = freeVariables(subterms(terms).filter((term) => term.kind === "defined"));
  return !variables.some((variable) => hidden.has(variable));
}

/** A conjunction with some of its variables eliminated. */
export interface Solved {
  readonly requirements: readonly Term[];
  /** Each eliminated variable, as a term over the others. */
  readonly definitions: ReadonlyMap<Variable, Term>;
}

/** Eliminates each variable that a requirement equates with a term for which `wanted` holds. */
export function eliminate(
  formulas: readonly Term[],
  variables: readonly Variable[],
  wanted: (term: Term) => boolean = () => true,
): Solved {
  let remaining = requirements(formulas);
  const definitions = new Map<Variable, Term>();
  for (const x of isReplaceable(variables, formulas) ? variables : []) {
    const term = remaining.map((literal) => firstEquated(x, [literal])).find((found) => found && wanted(found));
    if (!term) continue;
    const binding = new Map([[x, term]]);
    const done = new Map<Term, Term>();
    remaining = requirements(remaining.map((literal) => reduce(withoutTautology(substitute(literal, binding, done)))));
    for (const [y, definition] of definitions) definitions.set(y, substitute(definition, binding, done));
    definitions.set(x, term);
  }
  return { requirements: remaining, definitions };
}

function withoutTautology(literal: Term): Term {
  return isApply(literal, "=") && literal.args.every((side) => side === literal.args[0]) ? bool(true) : literal;
}
