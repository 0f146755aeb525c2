// Algorithm 1 of the paper: satisfiability modulo oracles, in the definitional fragment.
import type { SolverAnswer } from "../solver/solver.js";
import { printTerm } from "../terms/printing/print.js";
import { FALSE, TRUE, type Substitution } from "../terms/term.js";
import { subterms } from "../terms/traverse.js";
import { usesOracles } from "./analysis/applications.js";
import { isQuantifier } from "./analysis/quantifiers.js";
import { checkConsistency, type Checker, type Consistency } from "./consistency.js";
import { Optimizer } from "./objectives.js";
import type { SmtoAnswer, SmtoContext } from "./problem.js";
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

/** Guesses a model of ρ ∧ A and checks it with the real oracles, whose answers join A, until one passes or none is left. */
export async function satisfy(
  relaxation: Relaxation,
  checker: Checker,
  context: SmtoContext,
  guide?: Guide,
): Promise<SmtoAnswer> {
  const { signal } = context;
  const optimizer = new Optimizer(relaxation);
  for (;;) {
    const guess: Guess = await (guide ? guide.guess() : relaxation.check(signal));
    if (guess.kind === "unsat") return relaxation.refuted(guess, signal);
    if (guess.kind === "unknown") return { kind: "unknown", reason: guess.reason };

    const model = new Map([...guess.model].filter(([symbol]) => !checker.oracles.has(symbol)));
    const check = await checkConsistency(relaxation.formulas, model, checker, signal);
    const progress = relaxation.learn(model, check);
    const consistent = check.residue === TRUE;
    context.emit({ kind: "guess", method: guess.method ?? "solver", model, calls: check.calls, consistent });

    const verdict = consistent ? await optimizer.verdict(satisfied(model, check), guess.optima, signal) : undefined;
    if (verdict) return verdict;
    if (!consistent && !progress) return undecided(check, checker);
    await guide?.refuted(check);
    await context.nextRound();
  }
}

function satisfied(model: Substitution, { choices, lemmas }: Consistency): SmtoAnswer & { kind: "sat" } {
  return { kind: "sat", model, ...(choices.size > 0 && { choices }), ...(lemmas.length > 0 && { lemmas }) };
}

/** The verdict on a guess that does not pass and yet teaches nothing, so that the solver would only repeat it. */
function undecided({ residue }: Consistency, { oracles }: Checker): SmtoAnswer {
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
