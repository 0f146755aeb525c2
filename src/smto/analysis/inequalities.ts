// Comparisons of numbers as inequalities, and the pairs of them that make an equation with a tolerance.
import { isNumeric, Linear } from "../../terms/algebra/linear.js";
import { app } from "../../terms/build.js";
import { isApply, type Term } from "../../terms/term.js";
import { signed } from "./junctions.js";

/** lesser ≤ greater, or < if it is strict. Both are numbers of one sort; a bit-vector counts as its unsigned value. */
export interface Inequality {
  readonly lesser: Term;
  readonly greater: Term;
  readonly isStrict: boolean;
}

/** For each order: whether it is strict, and whether its left side is the greater. */
const ORDERS = new Map<string, readonly [strict: boolean, descending: boolean]>([
  ...["<", "bvult", "fp.lt"].map((name) => [name, [true, false]] as const),
  ...["<=", "bvule", "fp.leq"].map((name) => [name, [false, false]] as const),
  ...[">", "bvugt", "fp.gt"].map((name) => [name, [true, true]] as const),
  ...[">=", "bvuge", "fp.geq"].map((name) => [name, [false, true]] as const),
]);

/** Inequalities that together say what the literal does, NaN and signed zeros apart. Undefined if it is no comparison. */
export function inequalitiesOf(literal: Term): Inequality[] | undefined {
  const { atom, positive } = signed(literal);
  if (atom.kind !== "apply" || atom.args.length !== 2 || atom.operator.member) return undefined;
  const [left, right] = atom.args;
  const { name } = atom.operator;
  if (!["Int", "Real", "BitVec", "FloatingPoint"].includes(left.sort.kind)) return undefined;
  if (positive ? name === "=" || name === "fp.eq" : name === "distinct") {
    return [
      { lesser: left, greater: right, isStrict: false },
      { lesser: right, greater: left, isStrict: false },
    ];
  }
  const order = ORDERS.get(name);
  if (!order) return undefined;
  const [lesser, greater] = order[1] === positive ? [right, left] : [left, right];
  const isStrict = order[0] === positive;
  const inner = underAbsolute(lesser);
  if (!inner) return [{ lesser, greater, isStrict }];
  const below = app(greater.sort.kind === "FloatingPoint" ? "fp.neg" : "-", greater);
  return [
    { lesser: inner, greater, isStrict },
    { lesser: below, greater: inner, isStrict },
  ];
}

/** The t of |t|, which may be written with `ite`. */
function underAbsolute(term: Term): Term | undefined {
  if (isApply(term, "abs") || isApply(term, "fp.abs")) return term.args[0];
  if (!isApply(term, "ite") || !isNumeric(term.sort)) return undefined;
  const [condition, then, otherwise] = term.args;
  const [test, ...more] = inequalitiesOf(condition) ?? [];
  if (!test || more.length > 0 || test.lesser.sort !== term.sort) return undefined;
  const isZero = (form: Linear): boolean => form.isConstant && form.constant.numerator === 0n;
  const form = Linear.of(then);
  return isZero(form.plus(Linear.of(otherwise))) && isZero(form.plus(excessOf(test))) ? then : undefined;
}

/** lesser − greater, for Ints and Reals. */
export function excessOf({ lesser, greater }: Inequality): Linear {
  return Linear.of(lesser).minus(Linear.of(greater));
}

/** Whether two inequalities hold one quantity between constants. Their excesses then add up to minus the gap. */
export function areOpposite(a: Inequality, b: Inequality): boolean {
  if (a.lesser.sort !== b.lesser.sort) return false;
  if (isNumeric(a.lesser.sort)) return excessOf(a).plus(excessOf(b)).isConstant;
  const isFixed = (term: Term): boolean => (isApply(term, "fp.neg") ? term.args[0] : term).kind === "literal";
  const match = (x: Term, y: Term): boolean => x === y || (isFixed(x) && isFixed(y));
  return match(a.lesser, b.greater) && match(a.greater, b.lesser);
}
