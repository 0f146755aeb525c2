// Counterexample-guided instantiation: finds terms for the outputs, of which some tuple is right at every input.
import { negate, normalize } from "../../../terms/algebra/normal.js";
import { and, eq, not } from "../../../terms/build.js";
import type { Substitution, Term, Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import { KNOBS } from "./knobs.js";
import { project } from "./projection.js";

export interface Case {
  readonly outputs: Substitution;
  /** The relation with these outputs: where they are right. */
  readonly domain: Term;
  /** An input in the domain. */
  readonly example: Substitution;
}

export interface Cover {
  readonly cases: readonly Case[];
  /** Whether every input at which some outputs are right is in the domain of a case. */
  readonly complete: boolean;
}

/** A model of the formulas, "unsat" if there is none, or "unknown". */
export type Ask = (formulas: readonly Term[], milliseconds?: number) => Promise<Substitution | "unsat" | "unknown">;

/**
 * That the case is wrong, for use beside the relation. The right outputs are then not the case's: that follows,
 * but a solver that has to find it out can take exponential time.
 */
export function isWrong(choice: Case): Term {
  return and([not(isChosen(choice)), negate(choice.domain)]);
}

/** That the relation's outputs are the case's. */
export function isChosen({ outputs }: Case): Term {
  return and([...outputs].map(([output, term]) => eq(output, term)));
}

export async function findCover(
  relation: Term,
  inputs: readonly Variable[],
  outputs: readonly Variable[],
  ask: Ask,
  report: (cases: number) => void,
): Promise<Cover> {
  const cases: Case[] = [];
  for (
    let particular = 0;
    cases.length < KNOBS.cover.cases && particular < KNOBS.cover.particular;
    report(cases.length)
  ) {
    const found = await uncovered(relation, outputs, cases, ask);
    if (typeof found === "string") return { cases, complete: found === "unsat" };
    const { terms, general } = project(relation, outputs, withDefaults(found, [...inputs, ...outputs]));
    const domain = normalize(substitute(relation, terms));
    if (cases.some((earlier) => earlier.domain === domain)) break;
    cases.push({ outputs: terms, domain, example: withDefaults(found, inputs) });
    if (!general) particular++;
  }
  return { cases, complete: false };
}

/**
 * Right outputs at an input that no case suits. That there are none can be far harder to show than that each right
 * output is some case's, and a case too many does no harm.
 */
async function uncovered(
  relation: Term,
  outputs: readonly Variable[],
  cases: readonly Case[],
  ask: Ask,
): ReturnType<Ask> {
  const outside = [relation, ...cases.map(isWrong)];
  const found = await ask(outside, KNOBS.cover.milliseconds);
  if (found !== "unknown") return found;
  // Unless equations force the outputs, there is always another.
  const isForced = (model: Substitution): boolean =>
    project(relation, outputs, withDefaults(model, [...freeVariables(relation), ...outputs])).forced;
  const other = await ask([relation, ...cases.map((choice) => not(isChosen(choice)))], KNOBS.cover.milliseconds);
  return other === "unsat" || (other !== "unknown" && isForced(other)) ? other : ask(outside);
}

/** An input at which no outputs are right, if the first that is found outside the cases is one. */
export async function findImpossibleInput(
  relation: Term,
  inputs: readonly Variable[],
  cases: readonly Case[],
  ask: Ask,
): Promise<Substitution | undefined> {
  const missed = await ask(cases.map(({ domain }) => negate(domain)));
  if (typeof missed === "string") return undefined;
  const input = withDefaults(missed, inputs);
  return (await ask([substitute(relation, input)])) === "unsat" ? input : undefined;
}
