// What the oracle-free requirements say of each variable alone. Values are made to fit it, so that few are rejected.
import { app, int } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { isApply, literal, termValue, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, subterms } from "../../../terms/traverse.js";
import { isValue } from "../../../terms/values/values.js";
import { isIntegral, membersOf, rangeOf, widthOf, type Interval } from "../../analysis/bounds.js";
import { hull, rangeIn } from "../../analysis/intervals.js";
import { requirements, signed } from "../../analysis/junctions.js";
import { magnitudeOf } from "../../search/distance.js";
import { MEMBER } from "./instances.js";
import { measuredRanges, replaceIn } from "./measures.js";
import { compareTerms, partsOf } from "./parts.js";
import { languageOf } from "./strings/constraints.js";
import type { Language } from "./strings/language.js";

const KNOBS = {
  /** The most keys of an array that an index with a range stands for. */
  keys: 64,
  /** The length at which the elements of a sequence with no bound are looked at. */
  typicalLength: 8,
};

/** Limits on a number. Integers have the interval, and Reals and floats the doubles. */
export interface Limits extends Interval {
  readonly below?: number;
  readonly above?: number;
}

export interface Outline {
  /** The lengths that a string or a sequence has in any model. */
  readonly least: number;
  readonly most: number;
  /** The limits of a number, or those that are typical of a list's elements. */
  readonly limits: Limits;
  /** The keys at which an array is read. */
  readonly keys: readonly Term[];
  /** Distinct elements that a sequence has in any model. */
  readonly members: readonly Term[];
  readonly language?: Language;
}

export const UNCONSTRAINED: Outline = { least: 0, most: Infinity, limits: {}, keys: [], members: [] };

/** `literals` are free of oracles. `terms` are all that a point is judged by. */
export function outlinesOf(
  variables: readonly Variable[],
  literals: readonly Term[],
  terms: readonly Term[],
): Outline[] {
  const ranges = measuredRanges(literals);
  const mentions = literals.map((literal) => freeVariables(literal));
  return variables.map((x): Outline => {
    const own = literals.filter((_, i) => mentions[i].has(x));
    if (x.sort.kind === "Array") {
      const limits = elementLimits(x, own);
      return { ...UNCONSTRAINED, limits, keys: keysOf(x, terms, ranges) };
    }
    if (x.sort.kind !== "Seq" && x.sort.kind !== "String")
      return { ...UNCONSTRAINED, limits: limitsOf(x, own, ranges) };
    const { low = 0, high = Infinity } = ranges.get(lengthTerm(x)) ?? {};
    const [least, most] = [Number(low), Number(high)];
    if (x.sort.kind === "String") return { ...UNCONSTRAINED, least, most, language: languageOf(x, own, least, most) };
    const members = requiredMembers(x, own);
    const typical = Math.min(Math.max(least, KNOBS.typicalLength), most);
    const limits = elementLimits(x, atLength(x, typical, own));
    return { least: Math.max(least, members.length), most, limits, keys: [], members };
  });
}

/** Whether the sequence can only be its required members in some order. */
export function isPermutation({ members, most }: Outline): boolean {
  return members.length > 0 && members.length === most;
}

function lengthTerm(x: Variable): Term {
  return app(x.sort.kind === "String" ? "str.len" : "seq.len", x);
}

/** What the literals say if the sequence has this length. */
export function atLength(x: Variable, length: number, literals: readonly Term[]): Term[] {
  return requirements(replaceIn(literals, new Map([[lengthTerm(x), int(length)]])).map((literal) => reduce(literal)));
}

function requiredMembers(x: Variable, literals: readonly Term[]): Term[] {
  const contained = literals.flatMap((l) =>
    isApply(l, "seq.contains") && l.args[0] === x && isValue(l.args[1]) ? l.args[1] : [],
  );
  return [...new Set(contained.flatMap(partsOf))].filter(({ kind }) => kind === "literal");
}

function isElementOf(x: Variable, term: Term): boolean {
  if (term.kind !== "apply" || term.args[0] !== x) return false;
  return term.operator === MEMBER || isApply(term, "seq.nth") || (isApply(term, "select") && term.sort.kind !== "Bool");
}

/** A set's members are looked at as if each position had one. */
function elementLimits(x: Variable, literals: readonly Term[]): Limits {
  const present = subterms(literals).filter(
    (term) => isApply(term, "select") && term.sort.kind === "Bool" && isElementOf(x, term.args[1]),
  );
  const supposed = requirements(
    replaceIn(literals, new Map(present.map((term) => [term, literal(true, term.sort)]))).map((l) => reduce(l)),
  );
  const ranges = measuredRanges(supposed);
  const all = subterms(supposed)
    .filter((term) => isElementOf(x, term))
    .map((element) => limitsOf(element, supposed, ranges))
    .filter((limits) => Object.values(limits).some((end) => end !== undefined));
  // What holds of one element or two says little of the others.
  if (all.length < 3) return {};
  const widest = (ends: (number | undefined)[], pick: (...ends: number[]) => number): number | undefined =>
    ends.every((end) => end !== undefined) ? pick(...ends) : undefined;
  return {
    ...hull(all),
    below: widest(
      all.map(({ below }) => below),
      Math.min,
    ),
    above: widest(
      all.map(({ above }) => above),
      Math.max,
    ),
  };
}

function limitsOf(term: Term, literals: readonly Term[], ranges: ReadonlyMap<Term, Interval>): Limits {
  if (isIntegral(term.sort)) return ranges.get(term) ?? rangeOf(term.sort);
  let [below, above] = [-Infinity, Infinity];
  for (const { atom, positive } of literals.map(signed)) {
    const order = atom.kind === "apply" && /^(?:(<=?|fp\.lt|fp\.leq)|>=?|fp\.gt|fp\.geq)$/.exec(atom.operator.name);
    if (!order || atom.args.length !== 2) continue;
    const [smaller, larger] = Boolean(order[1]) === positive ? atom.args : atom.args.toReversed();
    if (smaller === term && larger.kind === "literal") above = Math.min(above, magnitudeOf(termValue(larger)));
    if (larger === term && smaller.kind === "literal") below = Math.max(below, magnitudeOf(termValue(smaller)));
  }
  return { below: Number.isFinite(below) ? below : undefined, above: Number.isFinite(above) ? above : undefined };
}

function keysOf(x: Variable, terms: readonly Term[], ranges: ReadonlyMap<Term, Interval>): Term[] {
  const indices = subterms(terms).flatMap((term) =>
    isApply(term, "select") && term.args[0] === x ? term.args[1] : [],
  );
  const keys = indices.flatMap((index) => {
    if (isValue(index)) return index;
    const range = isIntegral(index.sort) ? rangeIn(index, ranges) : {};
    return widthOf(range) <= KNOBS.keys ? [...membersOf(range)].map((n) => literal(n, index.sort)) : [];
  });
  return [...new Set(keys)].sort(compareTerms);
}
