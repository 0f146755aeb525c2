import { Bool } from "../terms/sort.js";
import { fresh, isApply, type Term, type Variable } from "../terms/term.js";
import { children, fold, substitute, withChildren } from "../terms/traverse.js";
import type { SynthesisProblem } from "./problem.js";

/** Connectives that are nested deeper than this are left as they are. */
const DEEPEST = 500;

/**
 * Turns the variables of each quantifier that means "for all" in the specification into variables of the problem, if
 * it governs a function to synthesize or an oracle. Tests, counterexamples and evidence can then give them values.
 */
export function withOpenQuantifiers(problem: SynthesisProblem): SynthesisProblem {
  const symbols = new Set<Term>([...problem.functions.map(({ symbol }) => symbol), ...problem.oracles.keys()]);
  const [mentions, hasWork] = [new Map<Term, boolean>(), new Map<Term, boolean>()];
  const isGoverning = (binder: Term): boolean =>
    fold(binder, (term, parts) => symbols.has(term) || parts.includes(true), mentions);
  const needsWork = (root: Term): boolean =>
    fold(root, (term, parts) => (term.kind === "binder" ? isGoverning(term) : parts.includes(true)), hasWork);
  const variables: Variable[] = [];
  const done = [new Map<Term, Term>(), new Map<Term, Term>()];

  const open = (term: Term, positive: boolean, depth: number): Term => {
    if (term.sort !== Bool || depth > DEEPEST || !needsWork(term)) return term;
    const known = done[Number(positive)];
    if (!known.has(term)) known.set(term, opened(term, positive, depth + 1));
    return known.get(term)!;
  };
  const opened = (term: Term, positive: boolean, depth: number): Term => {
    if (term.kind === "binder" && term.binder === (positive ? "forall" : "exists")) {
      const copies = new Map(term.variables.map((v) => [v, fresh(v.name, v.sort)]));
      variables.push(...copies.values());
      return open(substitute(term.body, copies), positive, depth);
    }
    const parts = children(term).map((part, i, { length }) => {
      const isSame = polarity(term, i, length);
      return isSame === undefined ? part : open(part, positive === isSame, depth);
    });
    return withChildren(term, parts);
  };

  const constraints = problem.constraints.map((constraint) => open(constraint, true, 0));
  const assumptions = problem.assumptions.map((assumption) => open(assumption, false, 0));
  if (variables.length === 0) return problem;
  return { ...problem, constraints, assumptions, variables: [...problem.variables, ...variables] };
}

/** Whether making an operand true helps to make the formula true, or false. Undefined if it may do either. */
function polarity(formula: Term, position: number, operands: number): boolean | undefined {
  if (isApply(formula, "and") || isApply(formula, "or")) return true;
  if (isApply(formula, "not")) return false;
  if (isApply(formula, "=>")) return position === operands - 1;
  return isApply(formula, "ite") && position > 0 ? true : undefined;
}
