// What constraints say about single states of a predicate: the examples of ICE learning.
import { requirements } from "../../smto/analysis/junctions.js";
import { bool } from "../../terms/build.js";
import { evaluate, reduce, type Lookup } from "../../terms/evaluation/evaluate.js";
import { isApply, valueTerm, type Call, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, rewrite, subterms } from "../../terms/traverse.js";
import { defaultValue, isValue } from "../../terms/values/values.js";
import { isCheap } from "./numbers.js";

/** The steps that a run of the loop is followed for, and the instances that are tried of a clause at each. */
const STEPS = 120;
const INSTANCES = 4;
/** A specification of more clauses is a list of examples, or too large to follow. */
const CLAUSES = 12;

/** A state is the predicate's application to values. */
export type Fact =
  | { readonly kind: "positive" | "negative"; readonly state: Call }
  | { readonly kind: "implication"; readonly state: Call; readonly next: Call };

export function applicationsOf(symbol: Variable, formula: Term): Call[] {
  return subterms(formula).filter((term): term is Call => term.kind === "call" && term.callee === symbol);
}

/** The formula, if these applications had these truth values. */
export function supposing(formula: Term, applications: readonly Term[], ...truths: boolean[]): Term {
  return rewrite(formula, (term) => (applications.includes(term) ? bool(truths[applications.indexOf(term)]) : term));
}

/** Formulas with no variables say which states are in, which are out, and which bring others with them. */
export function factsOf(symbol: Variable, formulas: readonly Term[]): Fact[] {
  return requirements(formulas).flatMap((formula): Fact[] => {
    const states = applicationsOf(symbol, formula);
    if (states.length > 2 || !states.every(({ args }) => args.every(isValue))) return [];
    const forbids = (...truths: boolean[]): boolean => evaluate(supposing(formula, states, ...truths)) === false;
    const [state, other] = states;
    if (!state) return [];
    if (!other)
      return forbids(false) ? [{ kind: "positive", state }] : forbids(true) ? [{ kind: "negative", state }] : [];
    if (forbids(true, false)) return [{ kind: "implication", state, next: other }];
    return forbids(false, true) ? [{ kind: "implication", state: other, next: state }] : [];
  });
}

/** Initial states and the steps that follow, as far as the clauses give them by equations. Each is an instance of one. */
export function simulated(symbol: Variable, clauses: readonly Term[], lookup: Lookup): Fact[] {
  const uses = clauses
    .slice(0, CLAUSES)
    .filter(isCheap)
    .map((clause) => ({ clause, applications: applicationsOf(symbol, clause) }));
  const factsIn = (formula: Term): Fact[] => factsOf(symbol, instancesOf(formula, lookup, { left: INSTANCES }));
  const facts = uses
    .flatMap(({ clause, applications }) => (applications.length === 1 ? factsIn(clause) : []))
    .filter(({ kind }) => kind === "positive");
  const reached = new Set(facts.map(({ state }) => state));
  const transitions = uses.filter(({ applications }) => applications.length === 2);
  for (const state of reached) {
    if (facts.length > STEPS) break;
    for (const { clause, applications } of transitions) {
      const source = applications.find(({ args }) => args.every((arg) => arg.kind === "variable"));
      if (!source) continue;
      const here = new Map(source.args.map((arg, i) => [arg as Variable, state.args[i]]));
      for (const fact of factsIn(reduce(clause, here, lookup))) {
        if (fact.kind !== "implication" || fact.state !== state) continue;
        facts.push(fact);
        reached.add(fact.next);
      }
    }
  }
  return facts;
}

/** Gives each variable the values that equations suggest for it, or else the plainest. */
function instancesOf(formula: Term, lookup: Lookup, budget: { left: number }): Term[] {
  const free = [...freeVariables(formula)].filter(({ sort }) => sort.kind !== "Function");
  if (free.length === 0) return budget.left-- > 0 ? [formula] : [];
  const equations = subterms(formula).flatMap((term) => {
    const sides = isApply(term, "=") ? term.args : [];
    const [variable, value] = [free.find((v) => sides.includes(v)), sides.find(isValue)];
    return variable && value ? [{ variable, value }] : [];
  });
  const variable = equations[0]?.variable ?? free[0];
  const values = equations.filter((equation) => equation.variable === variable).map(({ value }) => value);
  return [...new Set(values.length > 0 ? values : [valueTerm(defaultValue(variable.sort), variable.sort)])].flatMap(
    (value) =>
      budget.left > 0 ? instancesOf(reduce(formula, new Map([[variable, value]]), lookup), lookup, budget) : [],
  );
}
