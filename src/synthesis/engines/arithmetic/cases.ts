// Counterexample-guided instantiation: finds terms for the outputs, of which some tuple is right at every input.
import { negate, normalize } from "../../../terms/algebra/normal.js";
import { and, eq, not } from "../../../terms/build.js";
import { valueTerm, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { substitute } from "../../../terms/traverse.js";
import { defaultValue } from "../../../terms/values/values.js";
import { project } from "./projection.js";

const MOST_CASES = 300;
/** A case that is just the model's value covers little, so a run of them is not likely to end. */
const MOST_PARTICULAR = 16;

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

/** The model's values for these variables, with the plainest value where it has none. */
export function restricted(model: Substitution, variables: readonly Variable[]): Substitution {
  return new Map(variables.map((v) => [v, model.get(v) ?? valueTerm(defaultValue(v.sort), v.sort)]));
}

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
  for (let particular = 0; cases.length < MOST_CASES && particular < MOST_PARTICULAR; report(cases.length)) {
    const found = await ask([relation, ...cases.map(isWrong)]);
    if (typeof found === "string") return { cases, complete: found === "unsat" };
    const { terms, general } = project(relation, outputs, restricted(found, [...inputs, ...outputs]));
    const domain = normalize(substitute(relation, terms));
    if (cases.some((earlier) => earlier.domain === domain)) break;
    cases.push({ outputs: terms, domain, example: restricted(found, inputs) });
    if (!general) particular++;
  }
  return { cases, complete: false };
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
  const input = restricted(missed, inputs);
  return (await ask([substitute(relation, input)])) === "unsat" ? input : undefined;
}
