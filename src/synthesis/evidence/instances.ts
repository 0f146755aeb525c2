// Consequences of the specification, built from the clauses and the real oracles. An engine only chooses the points.
import { usesOracles } from "../../smto/analysis/applications.js";
import { Grounder } from "../../smto/ground.js";
import { yieldControl } from "../../support/stop.js";
import { conjuncts } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { bind, fresh, type Substitution, type Term } from "../../terms/term.js";
import type { SynthesisProblem } from "../problem.js";
import { judgesCandidate, universalsOf } from "../specification.js";
import { computesWithDoubles, mayBeRounded } from "../testing/rounding.js";

/** The thread is yielded after so many instances. */
const SLICE = 256;

export interface Instance {
  /** Its only free symbols are the functions to synthesize and the oracles. */
  readonly formula: Term;
  /** It uses an answer to a Real that no double holds, or an answer that is a double to its last digit. */
  readonly rounded: boolean;
}

/** The clauses at the points. `open` are those with variables left, each under its quantifier. */
export async function clausesAt(
  clauses: readonly Term[],
  points: readonly Substitution[],
  problem: SynthesisProblem,
  signal: AbortSignal,
): Promise<{ closed: Term[]; open: Term[] }> {
  const usable = judgesCandidate(clauses, problem) ? clauses.filter((c) => !judgesCandidate(c, problem)) : clauses;
  const general = usable.map((clause) => ({ clause, variables: universalsOf(clause, problem) }));
  const [closed, open] = [new Set<Term>(), new Set<Term>()];
  for (const [i, point] of points.entries()) {
    if (i % SLICE === SLICE - 1) await yieldControl(signal);
    for (const { clause, variables } of general) {
      if (i > 0 && variables.length === 0) continue;
      // Only universal variables may be instantiated: a value for a function or an oracle would prove anything.
      const given = variables.flatMap((v) => (point.get(v)?.sort === v.sort ? [[v, point.get(v)!] as const] : []));
      for (const instance of conjuncts(reduce(clause, new Map(given)))) {
        const left = universalsOf(instance, problem);
        const copies = new Map(left.map((v) => [v, fresh(v.name, v.sort)]));
        if (left.length === 0) closed.add(instance);
        else if (left.every(({ sort }) => sort.kind !== "Function"))
          open.add(bind("forall", [...copies.values()], reduce(instance, copies)));
      }
    }
  }
  return { closed: [...closed], open: [...open] };
}

/** With the oracles' answers in place of their applications. One on which an oracle fails is left out. */
export async function answered(
  formulas: Iterable<Term>,
  { oracles }: SynthesisProblem,
  signal: AbortSignal,
): Promise<Instance[]> {
  const instances: Instance[] = [];
  for (const [i, formula] of [...formulas].entries()) {
    if (i % SLICE === SLICE - 1) await yieldControl(signal);
    const grounder = new Grounder(oracles, signal);
    const result = usesOracles(formula, oracles) ? await grounder.ground(formula, new Map()) : formula;
    if (grounder.failures.length > 0) continue;
    const rounded = grounder.exchanges.some(
      ({ oracle, inputs, output }) => oracle.rounds(inputs) || (computesWithDoubles(oracle) && mayBeRounded(output)),
    );
    for (const conjunct of conjuncts(result)) instances.push({ formula: conjunct, rounded });
  }
  return instances;
}
