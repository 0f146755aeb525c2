// Z3's Spacer, a property-directed model checker for Horn clauses.
import type { Query, Solver } from "../../../solver/solver.js";
import { normalize } from "../../../terms/algebra/normal.js";
import { and, conjuncts } from "../../../terms/build.js";
import { bind, type Substitution, type Term } from "../../../terms/term.js";
import { freeVariables, instantiate, subterms } from "../../../terms/traverse.js";
import { formulaOf, formulasOf, instance, type Clause, type Conjunct, type HornSystem } from "./horn.js";

export type Finding =
  | { readonly kind: "invariant"; readonly invariant: readonly Conjunct[] }
  /** The points of the steps that reach a state which is ruled out. Spacer does not give them. */
  | { readonly kind: "infeasible"; readonly trace?: readonly Substitution[] };

/** `facts` must be preserved by the clauses. Spacer may assume them, and they are part of its answer. */
export async function spacer(
  system: HornSystem,
  facts: readonly Conjunct[],
  options: Query["parameters"],
  solver: Solver,
  signal: AbortSignal,
): Promise<Finding | undefined> {
  const symbols = new Set(system.predicates.map(({ symbol }) => symbol));
  const closed = (clause: Clause): Term => {
    const known = clause.premises.map((premise) => instance(and(formulasOf(facts, premise.predicate)), premise));
    const formula = formulaOf({ ...clause, guard: and([...known, clause.guard]) });
    return bind(
      "forall",
      [...freeVariables(formula)].filter((v) => !symbols.has(v)),
      formula,
    );
  };
  // Spacer then replays its own counterexample.
  const parameters = { ...options, "fp.validate": true };
  const answer = await solver.check({ assertions: system.clauses.map(closed), logic: "HORN", parameters }, signal);
  if (answer.kind === "unknown") return undefined;
  if (answer.kind === "unsat") return { kind: "infeasible" };
  const invariant = [...facts];
  for (const predicate of system.predicates) {
    const definition = answer.model.get(predicate.symbol);
    let body = definition ? instantiate(definition, predicate.parameters) : and([]);
    if (isQuantified(body)) body = await solver.simplify(body, signal, { eliminateQuantifiers: true });
    if (isQuantified(body)) return undefined;
    invariant.push(...conjuncts(normalize(body)).map((formula) => ({ predicate, formula })));
  }
  return { kind: "invariant", invariant };
}

function isQuantified(formula: Term): boolean {
  return subterms(formula).some(({ kind }) => kind === "binder");
}
