// Making an invariant small. Every step keeps it an invariant, so shrinking can stop at any moment.
import { disjuncts, or } from "../../../terms/build.js";
import { size } from "../../../terms/traverse.js";
import type { Checker } from "./checker.js";
import type { Conjunct } from "./horn.js";

/** Unsat cores drop conjuncts quickly, but pay no heed to their sizes. So few are better tried one by one. */
const FEW = 20;

/** Yields ever smaller solutions of the clauses, starting from one. */
export async function* shrinking(checker: Checker, solution: readonly Conjunct[]): AsyncGenerator<readonly Conjunct[]> {
  let invariant = solution.length > FEW ? await inductiveCore(checker, solution.toSorted(bySize)) : solution;
  yield invariant;
  for (let before = Infinity; weight(invariant) < before;) {
    before = weight(invariant);
    for (const conjunct of invariant.toSorted(bySize).reverse()) {
      const others = invariant.filter((other) => other !== conjunct);
      if (await checker.allHold(affected(checker, conjunct, "premises"), others)) yield (invariant = others);
    }
    for (let conjunct of invariant) {
      for (const disjunct of disjuncts(conjunct.formula)) {
        const stronger = {
          ...conjunct,
          formula: or(disjuncts(conjunct.formula).filter((other) => other !== disjunct)),
        };
        const next = invariant.map((other) => (other === conjunct ? stronger : other));
        if (
          disjunct === conjunct.formula ||
          !(await checker.allHold(affected(checker, conjunct, "head"), next, [stronger]))
        )
          continue;
        conjunct = stronger;
        yield (invariant = next);
      }
    }
  }
}

function bySize(a: Conjunct, b: Conjunct): number {
  return size(a.formula) - size(b.formula);
}

function weight(invariant: readonly Conjunct[]): number {
  return invariant.reduce((sum, { formula }) => sum + size(formula), 0);
}

/** The clauses that have the conjunct's predicate on this side, those with no head first as they are quick to check. */
function affected(
  { system }: Checker,
  { predicate }: Conjunct,
  side: "premises" | "head",
): Checker["system"]["clauses"] {
  return system.clauses
    .filter((clause) => [clause[side]].flat().some((application) => application?.predicate === predicate))
    .sort((a, b) => Number(Boolean(a.head)) - Number(Boolean(b.head)));
}

/** The conjuncts that unsat cores show the conclusions to rest on, those that they rest on, and so on. */
async function inductiveCore(checker: Checker, invariant: readonly Conjunct[]): Promise<readonly Conjunct[]> {
  const { clauses } = checker.system;
  const core = new Set<Conjunct>();
  let goals: Conjunct[] = [];
  for (let due = clauses.filter(({ head }) => !head); due.length > 0;) {
    const needs = new Set<Conjunct>();
    for (const clause of due) {
      const outcome = await checker.check(clause, invariant, goals, true);
      if (outcome.kind !== "holds") return invariant;
      for (const conjunct of outcome.needs) needs.add(conjunct);
    }
    goals = [...needs].filter((conjunct) => !core.has(conjunct));
    for (const conjunct of goals) core.add(conjunct);
    due = goals.length > 0 ? clauses.filter(({ premises, head }) => head && premises.length > 0) : [];
  }
  return invariant.filter((conjunct) => core.has(conjunct));
}
