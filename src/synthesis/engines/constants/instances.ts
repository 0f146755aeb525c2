// Eliminating the universal variables that a clause's premises pin to a few values.
import { intervalOf, isIntegral, membersOf, widthOf } from "../../../smto/analysis/bounds.js";
import { requirements } from "../../../smto/analysis/junctions.js";
import { eliminate, isReplaceable, pinnedTo } from "../../../smto/analysis/pins.js";
import { and, not } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { FALSE, valueTerm, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { allValues, domainSize } from "../../../terms/values/values.js";

const MAX_INSTANCES = 512;
/** A variable that is bounded but not pinned is written out only if it has this few values. */
const MAX_RANGE = 16;

/** Clauses that together say the same as ∀ variables. clause, with as few of the variables as is practical. */
export function instancesOf(clause: Term, variables: readonly Variable[]): Term[] {
  if (!isReplaceable(variables, [clause])) return [clause];
  // Each case is a conjunction that describes some of the counterexamples.
  const expand = (conjunction: readonly Term[], allowance: number): Term[] => {
    const literals = eliminate(conjunction, variables).requirements;
    if (literals.includes(FALSE)) return [];
    const present = freeVariables(literals);
    for (const x of variables.filter((variable) => present.has(variable))) {
      const values = valuesOf(x, literals);
      if (!values || values.length > allowance) continue;
      return values.flatMap((value) => {
        const instance = reduce(substitute(and(literals), new Map([[x, value]])));
        return expand([instance], allowance / values.length);
      });
    }
    return [not(and(literals))];
  };
  return expand(requirements([not(clause)]), MAX_INSTANCES);
}

function valuesOf(x: Variable, literals: readonly Term[]): Term[] | undefined {
  const pinned = literals.map((literal) => pinnedTo(x, literal)).find((terms) => terms !== undefined);
  if (pinned) return pinned;
  const interval = isIntegral(x.sort) ? intervalOf(x, literals) : undefined;
  if ((interval ? widthOf(interval) : domainSize(x.sort)) > MAX_RANGE) return undefined;
  return [...(interval ? membersOf(interval) : allValues(x.sort))].map((value) => valueTerm(value, x.sort));
}
