// The values that one variable can take, given those of the variables before it.
import { app } from "../../terms/build.js";
import { compile } from "../../terms/evaluation/compile.js";
import { isApply, type Term, type Value, type Variable } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import { abs } from "../../terms/values/rational.js";
import { allValues, domainSize, valueKey } from "../../terms/values/values.js";
import { boundOn, membersOf, narrow, widthOf, type Bound, type Interval } from "../analysis/bounds.js";
import { pinnedTo } from "../analysis/pins.js";
import type { Point } from "./space.js";

const KNOBS = {
  /** Trial division takes some tens of milliseconds up to here. */
  largestFactored: 2n ** 44n,
  /** How many divisors a product is expected to have, before its value is known. */
  divisors: 24,
};

/** What one oracle-free requirement says about a variable, once those that it `needs` have values. */
export type Clue = { readonly needs: readonly Variable[] } & (
  | { readonly kind: "pinned"; readonly terms: readonly Term[] }
  | { readonly kind: "bound"; readonly bound: Bound }
  /** The variable times all the `cofactors` times some integer is `product`. */
  | { readonly kind: "divisor"; readonly product: Term; readonly cofactors: readonly Term[] }
);

export interface Domain {
  readonly variable: Variable;
  /** Set if the variable is integral. */
  readonly range?: Interval;
  readonly clues: readonly Clue[];
  /** The end of its range that the objective prefers. */
  readonly from?: keyof Interval;
}

/** Every value that can lead to a model is listed. `wide` marks a list that may be too long to finish. */
export interface Listing {
  readonly values: Iterable<Value>;
  readonly wide?: boolean;
}

export function cluesAbout(x: Variable, literal: Term): Clue[] {
  const needing = (...terms: Term[]): Variable[] => [...freeVariables(terms)];
  const terms = pinnedTo(x, literal);
  const bound = boundOn(x, literal);
  const clues: Clue[] = [];
  if (terms) clues.push({ kind: "pinned", terms, needs: needing(...terms) });
  if (bound) clues.push({ kind: "bound", bound, needs: needing(bound.coefficient, bound.rest) });
  if (x.sort.kind !== "Int" || !isApply(literal, "=") || literal.args.length !== 2) return clues;
  for (const [side, product] of [literal.args, literal.args.toReversed()]) {
    const factors = factorsOf(side);
    if (factors.length < 2 || !factors.includes(x) || side.sort !== x.sort || product.sort !== x.sort) continue;
    clues.push({ kind: "divisor", product, cofactors: factors.filter((f) => f !== x), needs: needing(product) });
  }
  return clues;
}

function factorsOf(term: Term): readonly Term[] {
  return isApply(term, "*") ? term.args.flatMap(factorsOf) : [term];
}

/** About how many values the clues leave. */
export function breadthOf(x: Variable, range: Interval | undefined, clues: readonly Clue[]): number {
  const breadths = clues.map((clue) => {
    if (clue.kind === "pinned") return clue.terms.length;
    if (clue.kind === "bound") return clue.bound.exact ? 1 : Infinity;
    const { product } = clue;
    return product.kind !== "literal" || isFactorable(product.value) ? KNOBS.divisors : Infinity;
  });
  return Math.min(range ? widthOf(range) : domainSize(x.sort), ...breadths);
}

/** Lists the variable's values at a point of the `earlier` variables. Undefined if they cannot be listed there. */
export function lister(
  { variable: x, range, clues, from }: Domain,
  earlier: readonly Variable[],
): (point: Point) => Listing | undefined {
  const valueOf = (term: Term): ((point: Point) => Value | undefined) => compile(term, earlier);
  const isKnown = (term: Term): boolean => [...freeVariables(term)].every((v) => earlier.includes(v));
  const pins = clues
    .flatMap((clue) => (clue.kind === "pinned" ? [clue.terms] : []))
    .sort((a, b) => a.length - b.length);
  const pinned = pins[0]?.map(valueOf);
  const bounds = clues.flatMap((clue) => {
    if (clue.kind !== "bound") return [];
    return { exact: clue.bound.exact, coefficient: valueOf(clue.bound.coefficient), rest: valueOf(clue.bound.rest) };
  });
  const multiples = clues.flatMap((clue) => {
    if (clue.kind !== "divisor") return [];
    const known = clue.cofactors.filter(isKnown);
    return valueOf(known.length === 0 ? clue.product : app("div", clue.product, ...known));
  });

  return (point) => {
    const values = pinned?.map((term) => term(point));
    if (values?.every((value) => value !== undefined)) return { values: distinct(values) };
    if (!range) return domainSize(x.sort) < Infinity ? { values: allValues(x.sort), wide: true } : undefined;
    let interval = range;
    for (const bound of bounds) {
      const [coefficient, rest] = [bound.coefficient(point), bound.rest(point)];
      if (typeof coefficient !== "bigint" || typeof rest !== "bigint") continue;
      interval = narrow(interval, coefficient, rest, bound.exact);
    }
    const multiple = widthOf(interval) > KNOBS.divisors && multiples.map((term) => term(point)).find(isFactorable);
    return multiple ? { values: divisorsOf(multiple as bigint) } : { values: membersOf(interval, from), wide: true };
  };
}

function distinct(values: Value[]): Iterable<Value> {
  return values.length < 2 ? values : new Map(values.map((value) => [valueKey(value), value])).values();
}

function isFactorable(n: Value | undefined): boolean {
  return typeof n === "bigint" && n !== 0n && abs(n) <= KNOBS.largestFactored;
}

/** The positive ones in ascending order, then their negatives. */
function divisorsOf(multiple: bigint): bigint[] {
  const n = Number(abs(multiple));
  const small: number[] = [];
  for (let d = 1; d * d <= n; d++) if (n % d === 0) small.push(d);
  const positive = [...new Set([...small, ...small.toReversed().map((d) => n / d)])].map(BigInt);
  return [...positive, ...positive.map((d) => -d)];
}
