// The problem with guessed formulas in place of oracles. Its models are worth checking, and its refutation means nothing.
import type { OracleFunction, OracleFunctions } from "../../../oracles/oracle.js";
import { and, eq, ite } from "../../../terms/build.js";
import { fresh, type Term, type Variable } from "../../../terms/term.js";
import { children, fold, substitute, withChildren } from "../../../terms/traverse.js";
import { asApplication, inputTerms, outputTerm } from "../../analysis/applications.js";
import type { Formula } from "./conjecture.js";
import { isWithin } from "./views.js";

/** The terms with each application that is under no binder replaced, and what must hold for that to be right. */
export function withFormulas(
  terms: readonly Term[],
  formulas: ReadonlyMap<OracleFunction, Formula>,
  oracles: OracleFunctions,
): { terms: Term[]; conditions: Term[] } {
  const conditions: Term[] = [];
  const replace = (term: Term, parts: Term[]): Term => {
    const rebuilt = term.kind === "binder" ? term : withChildren(term, parts);
    const application = asApplication(rebuilt, oracles);
    const formula = application && formulas.get(application.oracle);
    return formula ? applied(formula, application.args, conditions) : rebuilt;
  };
  const done = new Map<Term, Term>();
  return {
    terms: terms.map((root) => fold(root, replace, done, (term) => (term.kind === "binder" ? [] : children(term)))),
    conditions,
  };
}

function applied({ view, body, inverse, exceptions }: Formula, args: readonly Term[], conditions: Term[]): Term {
  const { oracle, parameters, coordinates, writers } = view;
  const bindings = new Map<Variable, Term>(
    view.variables.map((x) => [x, parameters.includes(x) ? args[parameters.indexOf(x)] : fresh(x.name, x.sort)]),
  );
  conditions.push(
    ...args.map((arg, i) => eq(arg, substitute(writers[i], bindings))),
    ...coordinates.map((coordinate) => isWithin(bindings.get(coordinate.variable) as Term, coordinate)),
  );
  let value = substitute(body, bindings);
  if (inverse) {
    const result = fresh("result", value.sort);
    conditions.push(eq(result, value), substitute(inverse(result), bindings));
    value = result;
  }
  return exceptions.reduce((rest, { inputs, output }) => {
    const isHere = and(inputTerms({ oracle, inputs }).map((input, i) => eq(args[i], input)));
    return ite(isHere, outputTerm(oracle, output), rest);
  }, value);
}
