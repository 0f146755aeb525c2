import type { Random } from "../../../../support/random.js";
import { conjuncts } from "../../../../terms/build.js";
import { reduce } from "../../../../terms/evaluation/evaluate.js";
import type { Sort } from "../../../../terms/sort.js";
import { valueTerm, type Substitution, type Term, type Value } from "../../../../terms/term.js";
import { subterms } from "../../../../terms/traverse.js";
import { allValues, defaultValue, domainSize } from "../../../../terms/values/values.js";
import type { SynthesisProblem } from "../../../problem.js";
import { clausesOf, judgesCandidate, universalsOf } from "../../../specification.js";
import { testPoints } from "../../../verification/points.js";
import { KNOBS } from "../knobs.js";
import { product } from "../product.js";

const SAMPLED_SORTS: readonly Sort["kind"][] = ["Bool", "Int", "Real", "BitVec", "String"];

/**
 * Ground instances of the specification, at every point if there are few. They cost no oracle call and no solver,
 * and spare the rounds in which they would have come back as counterexamples.
 */
export function* instancesOf(
  problem: SynthesisProblem,
  random: Random,
): Generator<{ point: Substitution; instances: Term[] }> {
  if (problem.oracles.size > 0 || problem.interfaces.length > 0 || problem.variables.length === 0) return;
  const clauses = clausesOf(problem).filter((c) => universalsOf(c, problem).length > 0 && !judgesCandidate(c, problem));
  const variables = universalsOf(clauses, problem);
  const sorts = variables.map(({ sort }) => sort);
  if (sorts.length === 0 || !sorts.every(({ kind }) => SAMPLED_SORTS.includes(kind))) return;

  const effort = subterms(clauses).length;
  const domain = sorts.reduce((count, sort) => count * domainSize(sort), 1);
  const listed = domain <= Math.min(KNOBS.examples.instances.listed, KNOBS.examples.instances.listingEffort / effort);
  let left = listed
    ? domain
    : Math.min(KNOBS.examples.instances.sampled, KNOBS.examples.instances.samplingEffort / effort);
  for (const values of listed ? product(sorts.map((sort) => [...allValues(sort)])) : sampled(sorts, clauses, random)) {
    if (--left < 0) return;
    const point = new Map(variables.map((v, i) => [v, valueTerm(values[i], v.sort)]));
    yield { point, instances: clauses.flatMap((clause) => conjuncts(reduce(clause, point))) };
  }
}

/** The plainest point comes first: few values can be made from it, so a hopeless grammar is soonest seen there. */
function* sampled(sorts: readonly Sort[], clauses: readonly Term[], random: Random): Generator<Value[]> {
  yield sorts.map((sort) => defaultValue(sort));
  yield* testPoints(sorts, clauses, random);
}
