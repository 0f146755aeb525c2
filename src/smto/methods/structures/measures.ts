// Interval analysis for the lengths and the elements of structures, as well as for variables.
import { app, int } from "../../../terms/build.js";
import { fresh, isApply, type Term, type Variable } from "../../../terms/term.js";
import { fold, freeVariables, subterms, withChildren } from "../../../terms/traverse.js";
import { isIntegral, type Interval } from "../../analysis/bounds.js";
import { rangesOf } from "../../analysis/intervals.js";
import { requirements } from "../../analysis/junctions.js";
import { isCompound } from "./parts.js";

function isLength(term: Term): boolean {
  return isApply(term, "seq.len") || isApply(term, "str.len");
}

/** A number that is read off a structure, such as a length, an element or a field. */
function isMeasure(term: Term): boolean {
  if (term.kind !== "apply" || !isIntegral(term.sort)) return false;
  return term.args.some(({ sort }) => sort.kind === "String" || isCompound(sort));
}

/** The terms with some subterms replaced, wherever they occur. */
export function replaceIn(terms: readonly Term[], replacements: ReadonlyMap<Term, Term>): Term[] {
  const done = new Map(replacements);
  return terms.map((term) => fold(term, withChildren, done));
}

/** For each integral variable and measure in the formulas, an interval that holds its value in every model of them. */
export function measuredRanges(formulas: readonly Term[]): Map<Term, Interval> {
  const literals = requirements(formulas).filter((literal) => !subterms(literal).some(({ kind }) => kind === "binder"));
  const names = new Map<Term, Variable>();
  for (const term of subterms(literals)) if (isMeasure(term)) names.set(term, fresh("measure", term.sort));
  const lengths = [...names].flatMap(([term, name]) => (isLength(term) ? app(">=", name, int(0)) : []));
  const abstracted = [...replaceIn(literals, names), ...lengths];
  const ranges = new Map(rangesOf([...freeVariables(abstracted)], abstracted));
  for (const [term, name] of names) ranges.set(term, ranges.get(name) ?? {});
  return ranges;
}

/** The formulas that say that an Int term is in an interval. */
export function confinement(term: Term, { low, high }: Interval): Term[] {
  if (term.sort.kind !== "Int") return [];
  return [
    ...(low === undefined ? [] : [app(">=", term, int(low))]),
    ...(high === undefined ? [] : [app("<=", term, int(high))]),
  ];
}
