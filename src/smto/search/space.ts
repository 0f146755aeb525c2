// A problem as the searches see it: a conjunction over variables whose values can be tried one by one.
import type { OracleFunctions } from "../../oracles/oracle.js";
import type { Objective } from "../../solver/solver.js";
import { sortArguments, type Sort } from "../../terms/sort.js";
import { valueTerm, type Term, type Value, type Variable } from "../../terms/term.js";
import { substitute, subterms } from "../../terms/traverse.js";
import { fitsDouble } from "../../terms/values/float.js";
import { domainSize } from "../../terms/values/values.js";
import { oraclesIn, takesFunctions, unknownsIn } from "../analysis/applications.js";
import { solveEquations } from "../analysis/equations.js";
import { eliminate, isReplaceable } from "../analysis/pins.js";
import { isQuantifier } from "../analysis/quantifiers.js";

/** Larger problems are the solver's. */
const LIMITS = { variables: 100, terms: 20_000, requirements: 2000 };

/** Values of a space's variables, in order. */
export type Point = readonly Value[];

export interface Space {
  readonly variables: readonly Variable[];
  readonly requirements: readonly Term[];
  /** The variables that follow from the others. */
  readonly definitions: ReadonlyMap<Variable, Term>;
  /** The objective that is being optimized, over the space's variables. */
  readonly objective?: Objective;
}

/** Whether the terms can be evaluated at any values of their variables, and are few enough for that to be quick. */
export function isSearchable(literals: readonly Term[], oracles: OracleFunctions): boolean {
  if (literals.length > LIMITS.requirements) return false;
  const unknowns = unknownsIn(literals, oracles);
  if (unknowns.length > LIMITS.variables || !unknowns.every(({ sort }) => hasValues(sort))) return false;
  const terms = subterms(literals);
  return (
    terms.length <= LIMITS.terms && !terms.some(isQuantifier) && !oraclesIn(literals, oracles).some(takesFunctions)
  );
}

function hasValues(sort: Sort): boolean {
  if (sort.kind === "FloatingPoint") return fitsDouble(sort);
  return !["Function", "RegLan", "Uninterpreted"].includes(sort.kind) && sortArguments(sort).every(hasValues);
}

/** Whether its values have no parts to vary, or only finitely many. */
export function isScalar(sort: Sort): boolean {
  if (sort.kind === "FloatingPoint") return fitsDouble(sort);
  if (sort.kind === "Datatype") return domainSize(sort) < Infinity;
  return ["Bool", "Int", "Real", "BitVec", "RoundingMode"].includes(sort.kind);
}

export interface SpaceOptions {
  readonly objective?: Objective;
  /** Which terms may replace a variable that equals them. The default is all. */
  readonly wanted?: (term: Term) => boolean;
  /** Other equations are solved for a variable too, which may lose models. */
  readonly solves?: boolean;
}

/** The space in which each variable that equals a term is replaced by it. */
export function spaceOf(literals: readonly Term[], oracles: OracleFunctions, options: SpaceOptions = {}): Space {
  const { objective, wanted, solves } = options;
  const terms = objective ? [...literals, objective.term] : literals;
  const unknowns = unknownsIn(terms, oracles);
  const replaceable = isReplaceable(unknowns, terms) ? unknowns : [];
  const plain = eliminate(literals, replaceable, wanted);
  const solved = solves ? solveEquations(plain, replaceable) : plain;
  return {
    ...solved,
    variables: unknowns.filter((variable) => !solved.definitions.has(variable)),
    objective: objective && { goal: objective.goal, term: substitute(objective.term, solved.definitions) },
  };
}

/** The point as a model of the space's own variables. */
export function modelAt(variables: readonly Variable[], point: Point): Map<Variable, Term> {
  return new Map(variables.map((variable, i) => [variable, valueTerm(point[i], variable.sort)]));
}
