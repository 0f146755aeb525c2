import { app, bool } from "../build.js";
import { Bool, Int } from "../sort.js";
import type { Term } from "../term.js";
import { subterms } from "../traverse.js";
import { isNumeric, Linear, ONE } from "./linear.js";
import { operandsOf, operatorName } from "./normal.js";

/** The one operand that gives an operation its result, from that and the other operand. */
const INVERSES: Readonly<Record<string, ((result: Term, other: Term, position: number) => Term) | undefined>> = {
  not: (result) => app("not", result),
  xor: (result, other) => app("xor", result, other),
  bvnot: (result) => app("bvnot", result),
  bvneg: (result) => app("bvneg", result),
  bvxor: (result, other) => app("bvxor", result, other),
  bvadd: (result, other) => app("bvsub", result, other),
  bvsub: (result, other, position) => (position === 0 ? app("bvadd", result, other) : app("bvsub", other, result)),
};

/** The operand at `position` for which `term` has this result, if there is always exactly one. */
export function inverted(term: Term, position: number, result: Term): Term | undefined {
  const args = operandsOf(term);
  return args.length <= 2 ? INVERSES[operatorName(term)]?.(result, args[1 - position], position) : undefined;
}

/** A term t without `unknown` such that the formula says just `unknown` = t. The unknown may be any subterm. */
export function isolate(formula: Term, unknown: Term): Term | undefined {
  const holds = (term: Term): boolean => subterms(term).includes(unknown);
  const solve = (subject: Term, value: Term): Term | undefined => {
    if (subject === unknown) return value;
    const args = operandsOf(subject);
    const position = args.findIndex(holds);
    if (position < 0 || args.slice(position + 1).some(holds)) return undefined;
    if (operatorName(subject) === "=" && args.length === 2) {
      const other = args[1 - position];
      if (value === bool(true)) return solve(args[position], other);
      return other.sort === Bool ? solve(args[position], app("=", other, value)) : undefined;
    }
    if (isNumeric(subject.sort)) return solveLinear(subject, value);
    const operand = inverted(subject, position, value);
    return operand && solve(args[position], operand);
  };
  const solveLinear = (subject: Term, value: Term): Term | undefined => {
    const form = Linear.of(subject);
    const [factor, k] = form.monomials.find(([part]) => holds(part)) ?? [subject, ONE];
    if (factor === subject || (subject.sort === Int && k.mul(k).compare(ONE) !== 0)) return undefined;
    const rest = form.minus(Linear.of(factor).times(k));
    return holds(rest.toTerm()) ? undefined : solve(factor, Linear.of(value).minus(rest).times(ONE.div(k)).toTerm());
  };
  return solve(formula, bool(true));
}
