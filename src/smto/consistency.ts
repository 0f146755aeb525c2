// The oracle consistency checker of Algorithm 1.
import type { OracleCall, OracleFunctions } from "../oracles/oracle.js";
import type { Solver } from "../solver/solver.js";
import { Diagnostic } from "../support/diagnostic.js";
import { and, app, bool, not } from "../terms/build.js";
import { isAbstract } from "../terms/datatypes.js";
import { FALSE, isApply, TRUE, type Substitution, type Term } from "../terms/term.js";
import { children, fold, freeVariables, withChildren } from "../terms/traverse.js";
import { isValue } from "../terms/values/values.js";
import { unknownsIn, usesOracles } from "./analysis/applications.js";
import { requirements } from "./analysis/junctions.js";
import { expandQuantifiers, isQuantifier, witnessCondition } from "./analysis/quantifiers.js";
import { Grounder, type Exchange, type Failure } from "./ground.js";
import type { SmtoAnswer } from "./problem.js";

const OPAQUE_SORTS = ["Function", "RegLan", "Array"];

export interface Consistency {
  /** What is left of the formulas under the model and the real oracles: true, false, or what could not be decided. */
  readonly residue: Term;
  /** The values of the objectives, if the residue is true. */
  readonly values: readonly Term[];
  readonly exchanges: readonly Exchange[];
  readonly calls: readonly OracleCall[];
  readonly failures: readonly Failure[];
  readonly choices: ReadonlyMap<Term, Term>;
  /** The lemmas by which quantifiers were decided. */
  readonly lemmas: readonly string[];
}

/** What the checker works with. `solver` has just produced the model. */
export interface Checker {
  readonly oracles: OracleFunctions;
  readonly solver: Solver;
  /** A short attempt at a smaller SMTO problem. */
  attempt(formula: Term, signal: AbortSignal): Promise<SmtoAnswer>;
}

/** Evaluates the formulas under the solver's model, with the real oracles in place of the solver's guesses at them. */
export async function checkConsistency(
  formulas: readonly Term[],
  model: Substitution,
  checker: Checker,
  signal: AbortSignal,
  objectives: readonly Term[] = [],
): Promise<Consistency> {
  const { oracles } = checker;
  const grounder = new Grounder(oracles, signal);
  const choices = new Map<Term, Term>();
  const lemmas = new Set<string>();

  const settle = async (formula: Term): Promise<Term> => {
    for (;;) {
      const residue = await grounder.ground(formula, model);
      if (residue.kind === "literal") return residue;
      formula = expandQuantifiers(residue, (term) => usesOracles(term, oracles));
      if (formula === residue) formula = replace(residue, await choose(residue, choices, checker.solver, signal));
      if (formula === residue) return residue;
    }
  };

  let residue = await settle(and(formulas));
  if (residue.kind !== "literal") {
    // What needs no oracle holds because the solver says so, even where it is beyond the evaluator.
    residue = await settle(and(requirements(formulas).filter((formula) => usesOracles(formula, oracles))));
  }
  // Deciding a quantifier takes the solver, which then forgets its choices, so the objectives cannot wait for that.
  const values: Term[] = [];
  for (const objective of residue === FALSE ? [] : objectives) values.push(await settle(objective));
  for (const quantifier of outsideBinders(residue).filter(isQuantifier)) {
    if (residue.kind === "literal" || unknownsIn(quantifier, oracles).length > 0) break;
    const condition = witnessCondition(quantifier);
    const witness = await checker.attempt(condition, signal);
    if (witness.kind === "unknown" || (witness.kind === "sat" && witness.choices)) continue;
    if (witness.kind === "sat") {
      // The witness was found in a model of its own, which may have more elements or divide by zero differently.
      const rest = await grounder.ground(condition, witness.model);
      if (quantifier.variables.some(({ sort }) => isAbstract(sort))) continue;
      if (rest !== TRUE && (await checker.attempt(not(rest), signal)).kind !== "unsat") continue;
    }
    for (const name of witness.lemmas ?? []) lemmas.add(name);
    const truth = bool((witness.kind === "sat") === (quantifier.binder === "exists"));
    residue = await grounder.ground(replace(residue, new Map([[quantifier, truth]])), model);
  }
  const open = values.find((value) => freeVariables(value).size > 0);
  if (residue === TRUE && open) residue = app("=", open, open);
  const { exchanges, calls } = grounder;
  const failures = residue.kind === "literal" ? [] : grounder.failures;
  return { residue, values, exchanges, calls, failures, choices, lemmas: [...lemmas] };
}

/** Adds the model's values for the closed terms that the evaluator leaves open, such as (div 1 0). */
async function choose(
  residue: Term,
  choices: Map<Term, Term>,
  solver: Solver,
  signal: AbortSignal,
): Promise<Map<Term, Term>> {
  const plain = new Map<Term, boolean>();
  const isPlain = (term: Term, parts: boolean[]): boolean => {
    if (term.kind === "variable" || isQuantifier(term)) return false;
    if (term.kind === "binder" || term.kind === "defined") return freeVariables(term).size === 0;
    return !parts.includes(false);
  };
  fold(residue, isPlain, plain, operands);
  const open = [...plain.keys()].filter(
    (term) => plain.get(term) && !choices.has(term) && !isValue(term) && !OPAQUE_SORTS.includes(term.sort.kind),
  );
  const values = open.length === 0 ? [] : await solver.valuesOf(open, signal).catch(noValues);
  for (const [i, value] of values.entries()) if (isValue(value)) choices.set(open[i], value);
  return choices;
}

/** Terms that the solver cannot evaluate either stay open. */
function noValues(error: unknown): Term[] {
  if (error instanceof Diagnostic && error.code === "solver-failed") return [];
  throw error;
}

function operands(term: Term): readonly Term[] {
  return term.kind === "binder" || isApply(term, "root-obj") ? [] : children(term);
}

function outsideBinders(root: Term): Term[] {
  const seen = new Map<Term, null>();
  fold(root, () => null, seen, operands);
  return [...seen.keys()];
}

function replace(root: Term, replacements: ReadonlyMap<Term, Term>): Term {
  return fold<Term>(root, withChildren, new Map(replacements));
}
