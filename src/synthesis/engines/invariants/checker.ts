import type { Solver } from "../../../solver/solver.js";
import { and, implies, not } from "../../../terms/build.js";
import { Bool } from "../../../terms/sort.js";
import { fresh, TRUE, type Term } from "../../../terms/term.js";
import { exampleOf, pointOf, type Example } from "./examples.js";
import { formulasOf, instance, type Application, type Clause, type Conjunct, type HornSystem } from "./horn.js";

export type Outcome =
  /** `needs` is enough of the premises' conjuncts, if that was asked for. */
  | { readonly kind: "holds"; readonly needs: readonly Conjunct[] }
  | { readonly kind: "broken"; readonly example: Example }
  | { readonly kind: "unknown" };

/** Checks clauses against conjuncts, with a solver that holds every guard throughout. There must be no oracles. */
export class Checker {
  private readonly selectors: ReadonlyMap<Clause, Term>;
  private readonly guards: readonly Term[];
  private readonly instances = new Map<Application, Map<Term, Term>>();

  constructor(
    readonly system: HornSystem,
    private readonly solver: Solver,
    readonly signal: AbortSignal,
  ) {
    this.selectors = new Map(system.clauses.map((clause) => [clause, fresh("clause", Bool)]));
    this.guards = [...this.selectors].map(([{ guard }, selector]) => implies(selector, guard));
  }

  /** Does the clause hold, if its premises mean `invariant` and its head means `goals`? */
  async check(clause: Clause, invariant: readonly Conjunct[], goals = invariant, wantsNeeds = false): Promise<Outcome> {
    const { premises, head } = clause;
    const goal = head && and(formulasOf(goals, head.predicate).map((formula) => this.instance(formula, head)));
    if (goal === TRUE) return { kind: "holds", needs: [] };
    const known = invariant.map(({ predicate, formula }) =>
      and(premises.flatMap((premise) => (premise.predicate === predicate ? this.instance(formula, premise) : []))),
    );
    const assertions = [...this.guards, this.selectors.get(clause) as Term, ...(goal ? [not(goal)] : [])];
    const query = wantsNeeds
      ? { assertions, assuming: known.filter((term) => term !== TRUE) }
      : { assertions: [...assertions, and(known)] };
    const answer = await this.solver.check(query, this.signal);
    if (answer.kind === "unsat")
      return { kind: "holds", needs: invariant.filter((_, i) => answer.core.includes(known[i])) };
    const example = answer.kind === "sat" ? exampleOf(clause, pointOf(clause, answer.model)) : undefined;
    return example ? { kind: "broken", example } : { kind: "unknown" };
  }

  /** Do the clauses all hold, if the premises mean `invariant` and the heads mean `goals`? */
  async allHold(clauses: readonly Clause[], invariant: readonly Conjunct[], goals = invariant): Promise<boolean> {
    for (const clause of clauses) if ((await this.check(clause, invariant, goals)).kind !== "holds") return false;
    return true;
  }

  private instance(formula: Term, application: Application): Term {
    const done = this.instances.get(application) ?? new Map<Term, Term>();
    this.instances.set(application, done);
    return done.get(formula) ?? instance(formula, application, done);
  }
}
