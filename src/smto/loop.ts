// Algorithm 1 of the paper: satisfiability modulo oracles, in the definitional fragment.
import type { SolverAnswer } from "../solver/solver.js";
import { printTerm } from "../terms/printing/print.js";
import { FALSE, TRUE, type Substitution, type Term } from "../terms/term.js";
import { subterms } from "../terms/traverse.js";
import { usesOracles } from "./analysis/applications.js";
import { isQuantifier } from "./analysis/quantifiers.js";
import { checkConsistency, type Checker, type Consistency } from "./consistency.js";
import { failedCall } from "./ground.js";
import type { Sat, SmtoAnswer, SmtoContext, SmtoEvent } from "./problem.js";
import type { Relaxation } from "./relaxation.js";

const LONGEST_QUOTATION = 120;

/** An answer to SMT(ρ ∧ A), with the name of the method that chose among its models. */
export type Guess = SolverAnswer & { readonly method?: string };

/** Where `auto` departs from the printed algorithm. Neither step can change a verdict, only how soon it comes. */
export interface Guide {
  guess(): Promise<Guess>;
  /** Learns more from a guess that the oracles refuted. */
  refuted(check: Consistency): Promise<void>;
}

/** A model that the oracles agree with. */
export interface Confirmed {
  readonly kind: "sat";
  readonly answer: Sat;
  /** Those of the objectives. */
  readonly values: readonly Term[];
  /** What the solver took for the optimum of ρ ∧ A. */
  readonly claim?: string;
  /** Its check added to A. */
  readonly isInstructive: boolean;
}

export type Verdict = Confirmed | Exclude<SmtoAnswer, Sat>;

/** Guesses a model of ρ ∧ A and checks it with the real oracles, whose answers join A, until one passes or none is left. */
export async function satisfy(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
  guide?: Guide,
): Promise<Verdict> {
  const { signal } = context;
  for (;;) {
    const guess: Guess = await (guide ? guide.guess() : relaxation.guess(signal));
    if (guess.kind === "unsat") return relaxation.refuted(guess, signal);
    if (guess.kind === "unknown") return { kind: "unknown", reason: guess.reason };

    const model = new Map([...guess.model].filter(([symbol]) => !checker.oracles.has(symbol)));
    const check = await checkConsistency(relaxation.formulas, model, checker, signal, relaxation.objectives);
    const progress = relaxation.learn(model, check);
    context.emit(roundOf(guess, model, check));

    if (check.residue === TRUE) {
      const answer = satisfied(model, check);
      return { kind: "sat", answer, values: check.values, claim: guess.optima?.[0], isInstructive: progress };
    }
    if (!progress) return undecided(check, checker);
    await guide?.refuted(check);
    await context.nextRound();
  }
}

function roundOf({ method = "solver" }: Guess, model: Substitution, check: Consistency): SmtoEvent {
  const { residue, calls, failures } = check;
  const doubt = residue.kind !== "literal" && { failed: failures.map(failedCall) };
  return { kind: "guess", method, model, calls, consistent: residue === TRUE, ...doubt };
}

function satisfied(model: Substitution, { choices, lemmas }: Consistency): Sat {
  return { kind: "sat", model, ...(choices.size > 0 && { choices }), ...(lemmas.length > 0 && { lemmas }) };
}

/** The verdict on a guess that does not pass and yet teaches nothing, so that the solver would only repeat it. */
function undecided({ residue }: Consistency, { oracles }: Checker): Verdict {
  if (residue === FALSE) {
    return { kind: "unknown", reason: "the solver's model fails when evaluated, and no oracle's answer rules it out" };
  }
  const text = printTerm(residue);
  const quotation = text.length > LONGEST_QUOTATION ? `${text.slice(0, LONGEST_QUOTATION)}…` : text;
  if (!subterms(residue).some((term) => isQuantifier(term) && usesOracles(term, oracles))) {
    return { kind: "unknown", reason: `the solver's model could not be checked, as ${quotation} has no value` };
  }
  return {
    kind: "unknown",
    reason: `an oracle is applied under a quantifier with too many values to ask about: ${quotation}`,
    hint: "Bound the quantified variables to a small range, or state a lemma about the oracle.",
  };
}
