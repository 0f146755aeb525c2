// From conjuncts to an answer that reads well.
import { comparisonOf, comparisonTerm, negate } from "../../../terms/algebra/normal.js";
import { and, app, disjuncts, not, or } from "../../../terms/build.js";
import { isApply, type Term } from "../../../terms/term.js";
import { size } from "../../../terms/traverse.js";

/** Writes s ≤ c ∧ s ≥ c as s = c, and s < c ∨ s > c as s ≠ c. */
function mergingBounds(operands: readonly Term[], isConjunction: boolean): Term[] {
  const merged = new Set(operands);
  const sense = (term: Term): Term => (isConjunction ? term : negate(term));
  for (const operand of merged) {
    const bound = comparisonOf(operand) && comparisonOf(sense(operand));
    if (bound?.relation !== "<=") continue;
    const opposite = sense(comparisonTerm({ difference: bound.difference.negated(), relation: "<=" }));
    if (!merged.delete(opposite)) continue;
    merged.delete(operand);
    merged.add(sense(comparisonTerm({ ...bound, relation: "=" })));
  }
  return [...merged];
}

/** As an implication, if that saves negations. */
function disjunction(operands: readonly Term[]): Term {
  const merged = mergingBounds(operands, false);
  const premise = and(merged.filter((term) => isApply(term, "not")).map(not));
  const rest = merged.filter((term) => !isApply(term, "not"));
  const forms = [or(merged), rest.length > 0 ? app("=>", premise, or(rest)) : not(premise)];
  return size(forms[1]) < size(forms[0]) ? forms[1] : forms[0];
}

/** The conjunction of formulas in normal form, with the disjuncts that they share factored out. */
export function conjunction(formulas: readonly Term[]): Term {
  const clauses = formulas.map(disjuncts);
  const parts: Term[] = [];
  for (let rest = clauses; ;) {
    const shared = mostShared(rest);
    if (!shared) return and(mergingBounds([...rest.map(disjunction), ...parts], true));
    const sharing = rest.filter((clause) => clause.includes(shared));
    const common = sharing[0].filter((term) => sharing.every((clause) => clause.includes(term)));
    const remainder = conjunction(sharing.map((clause) => or(clause.filter((term) => !common.includes(term)))));
    parts.push(disjunction([...common, ...disjuncts(remainder)]));
    rest = rest.filter((clause) => !clause.includes(shared));
  }
}

/** The disjunct whose repeats take the most room. */
function mostShared(clauses: readonly (readonly Term[])[]): Term | undefined {
  const waste = new Map<Term, number>();
  for (const term of clauses.flat()) waste.set(term, waste.has(term) ? (waste.get(term) as number) + size(term) : 0);
  return [...waste].filter(([, room]) => room > 0).sort((a, b) => b[1] - a[1])[0]?.[0];
}
