// Code that computes with doubles gives Reals only to 53 bits. A difference beyond those refutes nothing.
import type { OracleFunction, OracleFunctions } from "../../oracles/oracle.js";
import { recall, type Question } from "../../smto/analysis/applications.js";
import { requirements } from "../../smto/analysis/junctions.js";
import { signOf } from "../../terms/algebra/linear.js";
import { evaluate, reduce } from "../../terms/evaluation/evaluate.js";
import { and } from "../../terms/build.js";
import { Bool, Real } from "../../terms/sort.js";
import { FALSE, fresh, type Substitution, type Term } from "../../terms/term.js";
import { freeVariables, rewrite } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { magnitudeOf, printable } from "./numbers.js";

/** Of the largest number in a call: the error of a few operations on doubles. */
const ROUNDING_ERROR = Rational.of(1n, 1n << 50n);
/** A decimal of this many digits has used up a double, and so was most likely rounded. */
const FULL_DIGITS = 16;
const THIRD = Rational.of(1n, 3n);

export function computesWithDoubles(oracle: OracleFunction): boolean {
  return oracle.rounds([THIRD]);
}

/**
 * Whether a formula that is false at the point would not be, but for comparisons of oracles' answers whose sides are
 * within the rounding of those answers, yet not equal. `questions` are those that evaluating it put.
 */
export function failsByRounding(
  formula: Term,
  point: Substitution,
  questions: readonly Question[],
  oracles: OracleFunctions,
): boolean {
  const rounded = questions.filter(({ oracle }) => computesWithDoubles(oracle));
  const numbers = rounded.flatMap(({ oracle, inputs }) => [...inputs, oracle.known(inputs)]);
  const errors = numbers.flatMap((x) => (x instanceof Rational ? magnitudeOf(x).mul(ROUNDING_ERROR) : []));
  if (errors.length === 0) return false;
  const isClose = (atom: Term): boolean => {
    if (atom.kind !== "apply" || atom.args.length !== 2 || atom.args[0].sort !== Real) return false;
    const [left, right] = atom.args.map((side) => evaluate(side, point, recall(oracles)));
    if (!(left instanceof Rational && right instanceof Rational)) return false;
    const [gap, free] = [magnitudeOf(left.sub(right)), freeVariables(atom)];
    const asks = rounded.some(({ oracle }) => free.has(oracle.symbol));
    return asks && signOf(gap) > 0 && errors.some((error) => gap.compare(error) <= 0);
  };
  const unknownIfClose = (link: Term): Term => (isClose(link) ? fresh("close", Bool) : link);
  const isAtom = (term: Term): boolean => term.kind === "apply" && term.sort === Bool && term.args[0]?.sort === Real;
  const doubtful = rewrite(formula, (term) => (isAtom(term) ? and(requirements([term]).map(unknownIfClose)) : term));
  return reduce(doubtful, point, recall(oracles)) !== FALSE;
}

/** Whether an answer may differ from the number that the oracle's code meant. */
export function mayBeRounded(output: unknown): boolean {
  if (!(output instanceof Rational) || printable(output).compare(output) !== 0) return false;
  const double = output.toNumber();
  const digits = double.toExponential().replace(/e.*|\D/g, "").length;
  return digits >= FULL_DIGITS || Math.abs(double) >= 10 ** (FULL_DIGITS - 1);
}
