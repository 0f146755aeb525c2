// What some constraints on one unknown ask of it.
import { middle } from "../../../terms/algebra/approximation.js";
import { isolate } from "../../../terms/algebra/isolation.js";
import { isNumeric, ONE, signOf } from "../../../terms/algebra/linear.js";
import { comparisonOf, normalize, operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { and, app, conjuncts } from "../../../terms/build.js";
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import { Int } from "../../../terms/sort.js";
import type { Term, Value } from "../../../terms/term.js";
import { rewrite, subterms } from "../../../terms/traverse.js";
import { Rational } from "../../../terms/values/rational.js";

export interface Target {
  readonly output: Value;
  /** Any number within this distance of the output will do too. */
  readonly tolerance?: Rational;
}

/** Of a range of Reals this part is used, since its ends may not belong to it. */
const INTERIOR = Rational.of(999_999n, 1_000_000n);

/** Values that satisfy the constraints: the one of an equation, those of a range, or the end of a half-line. */
export function targetOf(constraints: readonly Term[], unknown: Term): Target | undefined {
  for (const constraint of constraints) {
    const solved = isolate(constraint, unknown);
    const output = solved && evaluate(solved);
    if (output !== undefined) return { output };
  }
  const range = isNumeric(unknown.sort) ? rangeOf(constraints, unknown) : undefined;
  const [low, high] = [range?.low ?? range?.high, range?.high ?? range?.low];
  if (!low || !high || low.compare(high) > 0) return undefined;
  const centre = unknown.sort === Int ? Rational.of(middle(low, high).floor()) : middle(low, high);
  const tolerance = centre.sub(low).mul(unknown.sort === Int ? ONE : INTERIOR);
  return { output: unknown.sort === Int ? centre.numerator : centre, ...(signOf(tolerance) > 0 && { tolerance }) };
}

function rangeOf(constraints: readonly Term[], unknown: Term): { low?: Rational; high?: Rational } | undefined {
  const range: { low?: Rational; high?: Rational } = {};
  let strict = false;
  for (const atom of conjuncts(normalize(and(constraints.flatMap(bothSigns))))) {
    const said = comparisonOf(atom);
    const k = said?.difference.coefficients.get(unknown);
    if (!said || !k || said.difference.coefficients.size > 1) return undefined;
    const end = said.difference.constant.neg().div(k);
    if ((said.relation === "=" || signOf(k) > 0) && !(range.high && range.high.compare(end) < 0)) range.high = end;
    if ((said.relation === "=" || signOf(k) < 0) && !(range.low && range.low.compare(end) > 0)) range.low = end;
    strict ||= said.relation === "<";
  }
  if (!strict || (range.low && range.high)) return range;
  return range.low ? { low: range.low.add(ONE) } : { high: range.high?.sub(ONE) };
}

/** An upper bound on |t|, however it is spelt, bounds both t and -t. */
function bothSigns(constraint: Term): Term[] {
  const inner = subterms(constraint).find(
    (term) => ["abs", "ite"].includes(operatorName(term)) && isNumeric(term.sort),
  );
  if (!inner) return [constraint];
  const [first, ...branches] = operandsOf(inner);
  const choices = branches.length > 0 ? branches : [first, app("-", first)];
  return choices.map((choice) => rewrite(constraint, (term) => (term === inner ? choice : term)));
}
