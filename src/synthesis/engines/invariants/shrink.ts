// Making an invariant small. Every step keeps it an invariant, so shrinking can stop at any moment.
import { disjuncts, or } from "../../../terms/build.js";
import { size } from "../../../terms/traverse.js";
import type { Checker } from "./checker.js";
import type { Lemma } from "./horn.js";

/** Unsat cores drop lemmas quickly, but pay no heed to their sizes. So few are better tried one by one. */
const FEW = 20;

/** Yields ever smaller solutions of the clauses, starting from one. */
export async function* shrinking(checker: Checker, solution: readonly Lemma[]): AsyncGenerator<readonly Lemma[]> {
  let lemmas = solution.length > FEW ? await inductiveCore(checker, solution.toSorted(bySize)) : solution;
  yield lemmas;
  for (let before = Infinity; weight(lemmas) < before;) {
    before = weight(lemmas);
    for (const lemma of lemmas.toSorted(bySize).reverse()) {
      const others = lemmas.filter((other) => other !== lemma);
      if (await checker.allHold(affected(checker, lemma, "premises"), others)) yield (lemmas = others);
    }
    for (let lemma of lemmas) {
      for (const disjunct of disjuncts(lemma.formula)) {
        const stronger = { ...lemma, formula: or(disjuncts(lemma.formula).filter((other) => other !== disjunct)) };
        const next = lemmas.map((other) => (other === lemma ? stronger : other));
        if (disjunct === lemma.formula || !(await checker.allHold(affected(checker, lemma, "head"), next, [stronger])))
          continue;
        lemma = stronger;
        yield (lemmas = next);
      }
    }
  }
}

function bySize(a: Lemma, b: Lemma): number {
  return size(a.formula) - size(b.formula);
}

function weight(lemmas: readonly Lemma[]): number {
  return lemmas.reduce((sum, { formula }) => sum + size(formula), 0);
}

/** The clauses that have the lemma's predicate on this side, those with no head first as they are quick to check. */
function affected({ system }: Checker, { predicate }: Lemma, side: "premises" | "head"): Checker["system"]["clauses"] {
  return system.clauses
    .filter((clause) => [clause[side]].flat().some((application) => application?.predicate === predicate))
    .sort((a, b) => Number(Boolean(a.head)) - Number(Boolean(b.head)));
}

/** The lemmas that unsat cores show the conclusions to rest on, those that they rest on, and so on. */
async function inductiveCore(checker: Checker, lemmas: readonly Lemma[]): Promise<readonly Lemma[]> {
  const { clauses } = checker.system;
  const core = new Set<Lemma>();
  let goals: Lemma[] = [];
  for (let due = clauses.filter(({ head }) => !head); due.length > 0;) {
    const needs = new Set<Lemma>();
    for (const clause of due) {
      const outcome = await checker.check(clause, lemmas, goals, true);
      if (outcome.kind !== "holds") return lemmas;
      for (const lemma of outcome.needs) needs.add(lemma);
    }
    goals = [...needs].filter((lemma) => !core.has(lemma));
    for (const lemma of goals) core.add(lemma);
    due = goals.length > 0 ? clauses.filter(({ premises, head }) => head && premises.length > 0) : [];
  }
  return lemmas.filter((lemma) => core.has(lemma));
}
