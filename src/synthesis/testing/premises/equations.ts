// Solving premises for variables, so that the next state of a loop is computed and never drawn.
import { requirements, signed } from "../../../smto/analysis/junctions.js";
import { isNumeric, Linear, numeral, ONE } from "../../../terms/algebra/linear.js";
import { app, bool } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { Real } from "../../../terms/sort.js";
import { isApply, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { abs } from "../../../terms/values/rational.js";

export interface Solved {
  /** Each variable that was solved for, as a term over the others. */
  readonly definitions: Substitution;
  /** What the premises still require of the others. */
  readonly rest: readonly Term[];
}

interface Solution {
  readonly variable: Variable;
  readonly term: Term;
  /** False if the term is a quotient, which meets the equation only where it leaves no remainder. */
  readonly exact: boolean;
}

/** Every model of the premises is a model of `rest` extended by `definitions`, and conversely. */
export function solveEquations(premises: readonly Term[], unknowns: readonly Variable[]): Solved {
  const definitions = new Map<Variable, Term>();
  const open = new Set(unknowns);
  let rest = requirements(premises);
  for (;;) {
    const options = rest.flatMap((literal) => solutionsOf(literal, open).map((solution) => ({ literal, ...solution })));
    const chosen = options.find(({ exact }) => exact) ?? options.at(0);
    if (!chosen) return { definitions, rest };
    const binding = new Map([[chosen.variable, chosen.term]]);
    const others = rest.filter((literal) => literal !== chosen.literal || !chosen.exact);
    rest = requirements(others.map((literal) => reduce(literal, binding)));
    for (const [variable, term] of definitions) definitions.set(variable, reduce(term, binding));
    definitions.set(chosen.variable, chosen.term);
    open.delete(chosen.variable);
  }
}

function solutionsOf(literal: Term, open: ReadonlySet<Term>): Solution[] {
  const { atom, positive } = signed(literal);
  if (open.has(atom)) return [{ variable: atom as Variable, term: bool(positive), exact: true }];
  if (!positive || !isApply(atom, "=") || atom.args.length !== 2) return [];
  const [left, right] = atom.args;
  const direct = [atom.args, [right, left]].flatMap(([side, term]) =>
    open.has(side) && !freeVariables(term).has(side as Variable)
      ? { variable: side as Variable, term, exact: true }
      : [],
  );
  if (direct.length > 0 || !isNumeric(left.sort)) return direct;
  return linearSolutions(Linear.of(left).minus(Linear.of(right)), open);
}

/** Of sum = 0. */
function linearSolutions(sum: Linear, open: ReadonlySet<Term>): Solution[] {
  return sum.monomials.flatMap(([factor, coefficient]) => {
    const variable = factor as Variable;
    const others = sum.filter((other) => other !== factor).withConstant(sum.constant);
    if (!open.has(factor) || freeVariables(others.toTerm()).has(variable)) return [];
    if (sum.sort === Real || abs(coefficient.numerator) === 1n) {
      return { variable, term: others.times(ONE.neg().div(coefficient)).toTerm(), exact: true };
    }
    return { variable, term: app("div", others.negated().toTerm(), numeral(coefficient, sum.sort)), exact: false };
  });
}
