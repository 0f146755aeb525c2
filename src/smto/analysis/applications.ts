// Applications of oracle functions: finding them in terms, and stating what is known of them.
import type { Assumption, OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { eq } from "../../terms/build.js";
import type { Lookup } from "../../terms/evaluation/evaluate.js";
import { signatureOf } from "../../terms/sort.js";
import { call, valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { children, fold, freeVariables, subterms } from "../../terms/traverse.js";

/** One input of one oracle. */
export interface Question {
  readonly oracle: OracleFunction;
  readonly inputs: readonly Value[];
}

/** θ(args), where `term` is the whole. */
export interface Application {
  readonly oracle: OracleFunction;
  readonly args: readonly Term[];
  readonly term: Term;
}

/** Answers from the stored assumptions alone. */
export function recall(oracles: OracleFunctions): Lookup {
  return (symbol, inputs) => oracles.get(symbol)?.known(inputs);
}

export function asApplication(term: Term, oracles: OracleFunctions): Application | undefined {
  const [head, args] = term.kind === "call" ? [term.callee, term.args] : [term, []];
  const oracle = head.kind === "variable" && term.sort.kind !== "Function" ? oracles.get(head) : undefined;
  return oracle && { oracle, args, term };
}

/** Every application in the terms, innermost first, those under binders included. */
export function applicationsIn(terms: Term | readonly Term[], oracles: OracleFunctions): Application[] {
  return subterms(terms).flatMap((term) => asApplication(term, oracles) ?? []);
}

/** The applications that are under no binder, innermost first. */
export function exposedApplications(terms: readonly Term[], oracles: OracleFunctions): Application[] {
  const found = new Map<Term, Application | undefined>();
  const outside = (term: Term): readonly Term[] => (term.kind === "binder" ? [] : children(term));
  for (const root of terms) fold(root, (term) => asApplication(term, oracles), found, outside);
  return [...found.values()].filter((application) => application !== undefined);
}

/** The oracles that the terms use, also through recursive definitions. */
export function oraclesIn(terms: Term | readonly Term[], oracles: OracleFunctions): OracleFunction[] {
  return oracles.size === 0 ? [] : [...freeVariables(terms)].flatMap((symbol) => oracles.get(symbol) ?? []);
}

export function usesOracles(terms: Term | readonly Term[], oracles: OracleFunctions): boolean {
  return oraclesIn(terms, oracles).length > 0;
}

/** The free variables that a model must give values. */
export function unknownsIn(terms: Term | readonly Term[], oracles: OracleFunctions): Variable[] {
  return [...freeVariables(terms)].filter((symbol) => !oracles.has(symbol));
}

export function takesFunctions(oracle: OracleFunction): boolean {
  return signatureOf(oracle.symbol.sort).parameters.some((sort) => sort.kind === "Function");
}

export function inputTerms({ oracle, inputs }: Question): Term[] {
  return signatureOf(oracle.symbol.sort).parameters.map((sort, i) => valueTerm(inputs[i], sort));
}

export function outputTerm(oracle: OracleFunction, output: Value): Term {
  return valueTerm(output, signatureOf(oracle.symbol.sort).result);
}

export function questionTerm(question: Question): Term {
  return call(question.oracle.symbol, inputTerms(question));
}

/** The formula θ(inputs) = output. */
export function assumptionTerm(oracle: OracleFunction, { inputs, output }: Assumption): Term {
  return eq(questionTerm({ oracle, inputs }), outputTerm(oracle, output));
}
