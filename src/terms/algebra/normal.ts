// A normal form that is also short: sums collected, comparisons reduced, negations pushed down to the atoms.
import { and, app, bool, conjuncts, disjuncts, eq, ite, not, or } from "../build.js";
import { evaluate } from "../evaluation/evaluate.js";
import { Bool, Int } from "../sort.js";
import { FALSE, isApply, TRUE, valueTerm, type Apply, type Term } from "../term.js";
import { fold, rewrite } from "../traverse.js";
import { Rational } from "../values/rational.js";
import { isNumeric, Linear, ONE, signOf, ZERO } from "./linear.js";

/** `difference relation 0`. Over Int the relation is never "<". */
export interface Comparison {
  readonly difference: Linear;
  readonly relation: "<=" | "<" | "=";
}

/** The name of a theory's operator, or "" if the term does not apply one. */
export function operatorName(term: Term): string {
  return term.kind === "apply" && !term.operator.member ? term.operator.name : "";
}

export function operandsOf(term: Term): readonly Term[] {
  return term.kind === "apply" ? term.args : [];
}

const RELATIONS = new Map<string, readonly [Comparison["relation"], flipped: boolean]>([
  ["<=", ["<=", false]],
  ["<", ["<", false]],
  [">=", ["<=", true]],
  [">", ["<", true]],
  ["=", ["=", false]],
]);

function compared(name: string, left: Term, right: Term): Comparison | undefined {
  const entry = RELATIONS.get(name);
  if (!entry || !isNumeric(left.sort)) return undefined;
  const [relation, flipped] = entry;
  const difference = Linear.of(flipped ? right : left).minus(Linear.of(flipped ? left : right));
  if (relation !== "<" || left.sort !== Int) return { difference, relation };
  return { difference: difference.withConstant(difference.constant.add(ONE)), relation: "<=" };
}

/** What an atom says, if it compares two numbers. */
export function comparisonOf(atom: Term): Comparison | undefined {
  const args = operandsOf(atom);
  return args.length === 2 ? compared(operatorName(atom), args[0], args[1]) : undefined;
}

/** The atom in normal form that says this. */
export function comparisonTerm({ difference, relation }: Comparison): Term {
  const sign = signOf(difference.constant);
  if (difference.isConstant) return bool(relation === "=" ? sign === 0 : relation === "<" ? sign < 0 : sign <= 0);
  const backwards = relation === "=" && signOf(difference.monomials[0][1]) < 0;
  const reduced = difference.times((backwards ? ONE.neg() : ONE).div(difference.content));
  if (difference.sort !== Int) return written(relation, reduced);
  if (relation === "=") return reduced.constant.denominator === 1n ? written("=", reduced) : FALSE;
  const constant = Rational.of(-reduced.constant.neg().floor());
  return signOf(constant) > 0
    ? written("<", reduced.withConstant(constant.sub(ONE)))
    : written("<=", reduced.withConstant(constant));
}

/** Variables stand on the left, and a constant that would stand alone on the right. */
function written(relation: string, difference: Linear): Term {
  const [left, right] = difference.sides();
  if (!left.isConstant && !right.isConstant) return app(relation, left.toTerm(), right.toTerm());
  const facing = left.isConstant ? difference.negated() : difference;
  const bound = Linear.constant(facing.constant.neg(), facing.sort);
  return app(
    left.isConstant ? relation.replace("<", ">") : relation,
    facing.withConstant(ZERO).toTerm(),
    bound.toTerm(),
  );
}

/** Whether a term in normal form only combines other formulas. */
export function isConnective(term: Term): term is Apply & { readonly sort: typeof Bool } {
  return term.sort === Bool && ["and", "or", "not", "ite"].includes(operatorName(term));
}

const negations = new WeakMap<Term, Term>();

function negated(term: Term, parts: Term[]): Term {
  const name = operatorName(term);
  if (name === "and" || name === "or") return (name === "and" ? or : and)(parts);
  if (name === "ite") return app("ite", operandsOf(term)[0], parts[0], parts[1]);
  const comparison = comparisonOf(term);
  if (!comparison || comparison.relation === "=") return not(term);
  const [left, right] = operandsOf(term);
  return normalComparison({ "<=": ">", "<": ">=", ">=": "<", ">": "<=" }[name] as string, left, right);
}

/** The normal form of the negation of a formula that is in normal form. */
export function negate(root: Term): Term {
  const operands = (term: Term): readonly Term[] => {
    if (negations.has(term) || !isConnective(term) || operatorName(term) === "not") return [];
    return operatorName(term) === "ite" ? term.args.slice(1) : term.args;
  };
  const combine = (term: Term, parts: Term[]): Term => {
    const negation = negations.get(term) ?? negated(term, parts);
    negations.set(term, negation);
    return negation;
  };
  return negations.get(root) ?? fold(root, combine, new Map(), operands);
}

function normalComparison(name: string, left: Term, right: Term): Term {
  const comparison = compared(name, left, right);
  if (comparison) return comparisonTerm(comparison);
  if (left.sort !== Bool || (left.kind !== "literal" && right.kind !== "literal")) return eq(left, right);
  const [fixed, other] = left.kind === "literal" ? [left, right] : [right, left];
  return fixed === TRUE ? other : negate(other);
}

function junction(name: "and" | "or", args: readonly Term[]): Term {
  const operands = new Set(args.flatMap(name === "and" ? conjuncts : disjuncts));
  const clash = [...operands].some((operand) => !isConnective(operand) && operands.has(negate(operand)));
  return clash ? bool(name === "or") : (name === "and" ? and : or)(operands);
}

function choice([condition, then, otherwise]: readonly Term[]): Term {
  if (isApply(condition, "not")) return choice([condition.args[0], otherwise, then]);
  if (then.sort !== Bool) return ite(condition, then, otherwise);
  if (then === TRUE) return junction("or", [condition, otherwise]);
  if (then === FALSE) return junction("and", [negate(condition), otherwise]);
  if (otherwise === TRUE) return junction("or", [negate(condition), then]);
  return otherwise === FALSE ? junction("and", [condition, then]) : ite(condition, then, otherwise);
}

/** `distinct` is spelt out for at most this many arguments. */
const MOST_DISTINCT = 12;

/** The normal form of a term whose arguments are in normal form. */
function step(term: Term): Term {
  const [name, args] = [operatorName(term), operandsOf(term)];
  if (name === "not") return negate(args[0]);
  if (name === "and" || name === "or") return junction(name, args);
  if (name === "=>") return junction("or", [...args.slice(0, -1).map(negate), args[args.length - 1]]);
  if (name === "ite") return choice(args);
  if (RELATIONS.has(name))
    return junction(
      "and",
      args.slice(1).map((arg, i) => normalComparison(name, args[i], arg)),
    );
  if (name === "distinct" && args.length <= MOST_DISTINCT) {
    return junction(
      "and",
      args.flatMap((a, i) => args.slice(i + 1).map((b) => negate(normalComparison("=", a, b)))),
    );
  }
  const value = name && args.every((arg) => arg.kind === "literal") ? evaluate(term) : undefined;
  if (value !== undefined) return valueTerm(value, term.sort);
  return name && isNumeric(term.sort) ? Linear.of(term).toTerm() : term;
}

/** An equivalent term. Linear terms and comparisons that are equal by algebra alone become the same term. */
export function normalize(term: Term, done?: Map<Term, Term>): Term {
  return rewrite(term, step, done);
}
