// What one literal says about one integer or bit-vector variable, once the others have values.
import { app, int } from "../../terms/build.js";
import { evaluate, reduce } from "../../terms/evaluation/evaluate.js";
import type { Sort } from "../../terms/sort.js";
import type { Apply, Term, Variable } from "../../terms/term.js";
import { children, fold, freeVariables } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { signed } from "./junctions.js";

/** coefficient · x + rest, where neither integer term mentions x. */
interface Affine {
  readonly coefficient: Term;
  readonly rest: Term;
}

/** coefficient · x + rest ≥ 0, or = 0 if `exact`. A bit-vector counts as its unsigned value. */
export interface Bound extends Affine {
  readonly exact: boolean;
}

/** Both ends belong to it. A missing end is infinite. */
export interface Interval {
  readonly low?: bigint;
  readonly high?: bigint;
}

const ZERO = int(0n);
const ONE = int(1n);
const EMPTY: Interval = { low: 1n, high: 0n };

/** For each order: whether it is strict, and whether its left side is the larger. */
const ORDERS = new Map<string, readonly [strict: boolean, descending: boolean]>([
  ["<", [true, false]],
  ["<=", [false, false]],
  [">", [true, true]],
  [">=", [false, true]],
  ["bvult", [true, false]],
  ["bvule", [false, false]],
  ["bvugt", [true, true]],
  ["bvuge", [false, true]],
]);

export function isIntegral(sort: Sort): boolean {
  return sort.kind === "Int" || sort.kind === "BitVec";
}

export function boundOn(x: Variable, literal: Term): Bound | undefined {
  const { atom, positive } = signed(literal);
  if (atom.kind !== "apply" || atom.args.length !== 2 || !isIntegral(x.sort)) return undefined;
  if (atom.args.some((side) => side.sort !== x.sort)) return undefined;
  const exact = positive && atom.operator.name === "=";
  const order = exact ? [false, true] : ORDERS.get(atom.operator.name);
  if (!order) return undefined;
  const [left, right] = atom.args.map((side) => affineIn(x, side));
  if (!left || !right) return undefined;
  const [larger, smaller] = order[1] === positive ? [left, right] : [right, left];
  const gap = order[0] === positive ? ONE : ZERO;
  const coefficient = reduce(app("-", larger.coefficient, smaller.coefficient));
  return coefficient === ZERO
    ? undefined
    : { exact, coefficient, rest: reduce(app("-", larger.rest, smaller.rest, gap)) };
}

function affineIn(x: Variable, root: Term): Affine | undefined {
  if (x.sort.kind === "Int") return fold<Affine | undefined>(root, combine(x), new Map(), arithmeticOperands);
  if (root === x) return { coefficient: ONE, rest: ZERO };
  return freeVariables(root).has(x) ? undefined : { coefficient: ZERO, rest: app("bv2nat", root) };
}

function arithmeticOperands(term: Term): readonly Term[] {
  return term.kind === "apply" && ["+", "-", "*"].includes(term.operator.name) ? children(term) : [];
}

function combine(x: Variable): (term: Term, parts: (Affine | undefined)[]) => Affine | undefined {
  return (term, parts) => {
    if (term === x) return { coefficient: ONE, rest: ZERO };
    if (parts.length === 0) return freeVariables(term).has(x) ? undefined : { coefficient: ZERO, rest: term };
    if (!parts.every((part) => part !== undefined)) return undefined;
    const varying = parts.filter((part) => part.coefficient !== ZERO);
    if (varying.length === 0 && !freeVariables(term).has(x)) return { coefficient: ZERO, rest: term };
    const { name } = (term as Apply).operator;
    if (name === "*" && varying.length > 1) return undefined;
    const factors = parts.map((part) => (name !== "*" || part === (varying[0] ?? part) ? part.coefficient : part.rest));
    return { coefficient: reduce(app(name, ...factors)), rest: app(name, ...parts.map((part) => part.rest)) };
  };
}

/** All the values of an integral sort. */
export function rangeOf(sort: Sort): Interval {
  return sort.kind === "BitVec" ? { low: 0n, high: (1n << BigInt(sort.width)) - 1n } : {};
}

/** The x of the interval for which coefficient · x + rest ≥ 0, or = 0 if `exact`. */
export function narrow(interval: Interval, coefficient: bigint, rest: bigint, exact: boolean): Interval {
  if (exact) return narrow(narrow(interval, coefficient, rest, false), -coefficient, -rest, false);
  if (coefficient === 0n) return rest >= 0n ? interval : EMPTY;
  const { low, high } = interval;
  const limit = Rational.of(rest, coefficient > 0n ? coefficient : -coefficient).floor();
  if (coefficient > 0n) return low !== undefined && low >= -limit ? interval : { low: -limit, high };
  return high !== undefined && high <= limit ? interval : { low, high: limit };
}

/** Where the literals confine an integral variable, whatever the other variables are. */
export function intervalOf(x: Variable, literals: readonly Term[]): Interval {
  let interval = rangeOf(x.sort);
  for (const bound of literals.flatMap((literal) => boundOn(x, literal) ?? [])) {
    const [coefficient, rest] = [evaluate(bound.coefficient), evaluate(bound.rest)];
    if (typeof coefficient !== "bigint" || typeof rest !== "bigint") continue;
    interval = narrow(interval, coefficient, rest, bound.exact);
  }
  return interval;
}

export function widthOf({ low, high }: Interval): number {
  return low === undefined || high === undefined ? Infinity : Math.max(Number(high - low) + 1, 0);
}

/** The members of an interval, nearest to zero first, or to the end `from` if that is finite. */
export function* membersOf(interval: Interval, from?: keyof Interval): Generator<bigint> {
  const { low, high } = interval;
  const origin = (from && interval[from]) ?? 0n;
  let up = low !== undefined && low > origin ? low : origin;
  let down = high !== undefined && high < origin - 1n ? high : origin - 1n;
  for (;;) {
    const [rising, falling] = [high === undefined || up <= high, low === undefined || down >= low];
    if (!rising && !falling) return;
    yield rising && (!falling || up - origin <= origin - down) ? up++ : down--;
  }
}
