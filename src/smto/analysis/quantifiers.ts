// Bringing oracle applications out from under quantifiers, where that can be done exactly.
import type { OracleFunctions } from "../../oracles/oracle.js";
import { and, not, or } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { bind, fresh, valueTerm, type Binder, type Term, type Value, type Variable } from "../../terms/term.js";
import { rewrite, substitute, subterms } from "../../terms/traverse.js";
import { allValues, domainSize } from "../../terms/values/values.js";
import { usesOracles } from "./applications.js";
import { membersOf, widthOf, type Interval } from "./bounds.js";
import { rangesOf } from "./intervals.js";
import { alternatives, requirements, signed } from "./junctions.js";

/** The most instances that one formula's quantifiers are expanded into. */
const MAX_INSTANCES = 4096;

export function isQuantifier(term: Term): term is Binder & { readonly binder: "forall" | "exists" } {
  return term.kind === "binder" && term.binder !== "lambda";
}

/** An equisatisfiable formula, with fewer oracle applications under quantifiers. Its models are models of `formula`. */
export function exposeOracles(formula: Term, oracles: OracleFunctions): Term {
  const hides = (term: Term): boolean => isQuantifier(term) && usesOracles(term, oracles);
  if (!subterms(formula).some(hides)) return formula;
  return expandQuantifiers(skolemize(formula, hides), hides);
}

/** What must hold of some values of a quantifier's variables for `exists` to be true, or for `forall` to be false. */
export function witnessCondition({ binder, variables, body }: Binder): Term {
  const constants = new Map(variables.map((variable) => [variable, fresh(variable.name, variable.sort)]));
  return substitute(binder === "exists" ? body : not(body), constants);
}

function skolemize(formula: Term, wanted: (term: Term) => boolean): Term {
  if (!subterms(formula).some(wanted)) return formula;
  const { atom, positive } = signed(formula);
  if (isQuantifier(atom) && (atom.binder === "exists") === positive) return skolemize(witnessCondition(atom), wanted);
  const [all, any] = [requirements([formula]), alternatives(formula)];
  if (all.length > 1) return and(all.map((part) => skolemize(part, wanted)));
  return any.length > 1 ? or(any.map((part) => skolemize(part, wanted))) : formula;
}

/** An equivalent term, in which the wanted quantifiers with a small finite range are written out. */
export function expandQuantifiers(root: Term, wanted: (quantifier: Term) => boolean): Term {
  let allowance = MAX_INSTANCES;
  const expandAll = (term: Term): Term => rewrite(term, expand);
  const expand = (term: Term): Term => {
    if (!isQuantifier(term) || !wanted(term)) return term;
    const guards = requirements([term.binder === "exists" ? term.body : not(term.body)]);
    const ranges = rangesOf(term.variables, guards);
    for (const variable of term.variables) {
      const values = relevantValues(variable, ranges.get(variable), allowance);
      if (!values) continue;
      allowance -= values.length;
      const others = term.variables.filter((other) => other !== variable);
      const rest = bind(term.binder, others, term.body);
      const instances = values.map((value) => substitute(rest, new Map([[variable, valueTerm(value, variable.sort)]])));
      return (term.binder === "exists" ? or : and)(instances.map((instance) => expandAll(reduce(instance))));
    }
    return term;
  };
  return expandAll(root);
}

/** The values of the variable within its interval if it is integral, if there are at most `limit`. */
function relevantValues(variable: Variable, interval: Interval | undefined, limit: number): Value[] | undefined {
  if (!interval) return domainSize(variable.sort) <= limit ? [...allValues(variable.sort)] : undefined;
  return widthOf(interval) <= limit ? [...membersOf(interval)] : undefined;
}
