// Equations solved for a variable, so that a search moves only among the points that satisfy them.
import { isNumeric, Linear, ONE } from "../../terms/algebra/linear.js";
import { app, eq } from "../../terms/build.js";
import { Int } from "../../terms/sort.js";
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, substitute } from "../../terms/traverse.js";
import { abs } from "../../terms/values/rational.js";
import { eliminate, type Solved } from "./pins.js";

/**
 * Solves each equation that it can for one of the variables. Models may be lost where a divisor is zero, so no proof
 * may rest on the result.
 */
export function solveEquations(start: Solved, variables: readonly Variable[]): Solved {
  let { requirements } = start;
  const definitions = new Map(start.definitions);
  for (;;) {
    const open = variables.filter((x) => !definitions.has(x));
    const solutions = requirements.map((literal) => solutionOf(literal, open));
    const index = solutions.findIndex(Boolean);
    if (index < 0) return { requirements, definitions };
    const [x, term] = solutions[index] as [Variable, Term];
    const next = eliminate([eq(x, term), ...requirements.toSpliced(index, 1)], [x]);
    if (!next.definitions.has(x)) return { requirements, definitions };
    for (const [y, definition] of definitions) definitions.set(y, substitute(definition, next.definitions));
    definitions.set(x, next.definitions.get(x) as Term);
    requirements = next.requirements;
  }
}

/** Prefers a variable that occurs linearly, and of those the one that the others move least. */
function solutionOf(literal: Term, variables: readonly Variable[]): [Variable, Term] | undefined {
  if (!isApply(literal, "=") || literal.args.length !== 2 || !isNumeric(literal.args[0].sort)) return undefined;
  const difference = Linear.of(literal.args[0]).minus(Linear.of(literal.args[1]));
  if (difference.isConstant) return undefined;
  const form = difference.times(ONE.div(difference.content));
  const weight = ([, k]: (typeof form.monomials)[number]): bigint => abs(k.numerator);
  const monomials = form.monomials.sort((a, b) => Number(weight(b) - weight(a)));
  const isLinear = ([factor]: (typeof monomials)[number]): boolean => factor.kind === "variable";
  for (const [factor, k] of [...monomials.filter(isLinear), ...monomials.filter((m) => !isLinear(m))]) {
    const parts = isApply(factor, "*") ? factor.args : [factor];
    const rest = form.filter((other) => other !== factor).withConstant(form.constant);
    if (form.sort === Int && (parts.length > 1 || abs(k.numerator) !== 1n || rest.constant.denominator !== 1n))
      continue;
    for (const [i, x] of parts.entries()) {
      if (x.kind !== "variable" || !variables.includes(x) || x.sort !== form.sort) continue;
      const [cofactors, value] = [parts.toSpliced(i, 1), rest.times(ONE.div(k).neg()).toTerm()];
      if (
        freeVariables([value, ...cofactors]).has(x) ||
        (cofactors.length > 0 && rest.isConstant && rest.constant.numerator === 0n)
      )
        continue;
      return [x, cofactors.length > 0 ? app("/", value, ...cofactors) : value];
    }
  }
  return undefined;
}
