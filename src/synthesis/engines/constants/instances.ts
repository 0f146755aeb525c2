// Eliminating the universal variables that a clause's premises pin to a few values.
import { intervalOf, isIntegral, membersOf, widthOf } from "../../../smto/analysis/bounds.js";
import { requirements } from "../../../smto/analysis/junctions.js";
import { eliminate, isReplaceable, pinnedTo } from "../../../smto/analysis/pins.js";
import { and, not } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { FALSE, valueTerm, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { allValues, domainSize } from "../../../terms/values/values.js";

const KNOBS = {
  /** Of one clause. Beyond so many, counterexamples bring in the ones that matter. */
  instances: 512,
  /** A variable that is bounded but not pinned is written out only if it has this few values. */
  range: 16,
};

/** A clause with terms for some of its variables. */
export interface Instance {
  readonly clause: Term;
  /** Its terms may mention the variables that are left. */
  readonly point: Substitution;
}

/** Clauses that together say the same as ∀ variables. clause, with as few of the variables as is practical. */
export function instancesOf(clause: Term, variables: readonly Variable[]): Instance[] {
  if (!isReplaceable(variables, [clause])) return [{ clause, point: new Map() }];
  // Each case is a conjunction that describes some of the counterexamples.
  const expand = (conjunction: readonly Term[], earlier: Substitution, allowance: number): Instance[] => {
    const { requirements: literals, definitions } = eliminate(conjunction, variables);
    if (literals.includes(FALSE)) return [];
    const point = composed(earlier, definitions);
    const present = freeVariables(literals);
    for (const x of variables.filter((variable) => present.has(variable))) {
      const values = valuesOf(x, literals);
      if (!values || values.length > allowance) continue;
      return values.flatMap((value) => {
        const binding = new Map([[x, value]]);
        return expand(
          [reduce(substitute(and(literals), binding))],
          composed(point, binding),
          allowance / values.length,
        );
      });
    }
    return [{ clause: not(and(literals)), point }];
  };
  return expand(requirements([not(clause)]), new Map(), KNOBS.instances);
}

/** The substitution that does `first`, and then `second`. */
export function composed(first: Substitution, second: Substitution): Substitution {
  const done = new Map<Term, Term>();
  return new Map([...second, ...[...first].map(([x, term]) => [x, substitute(term, second, done)] as const)]);
}

function valuesOf(x: Variable, literals: readonly Term[]): Term[] | undefined {
  const pinned = literals.map((literal) => pinnedTo(x, literal)).find((terms) => terms !== undefined);
  if (pinned) return pinned;
  const interval = isIntegral(x.sort) ? intervalOf(x, literals) : undefined;
  if ((interval ? widthOf(interval) : domainSize(x.sort)) > KNOBS.range) return undefined;
  return [...(interval ? membersOf(interval) : allValues(x.sort))].map((value) => valueTerm(value, x.sort));
}
