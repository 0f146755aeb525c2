import { fractionOf, ONE, ZERO } from "../../../terms/algebra/linear.js";
import { comparisonOf, isConnective, negate, operatorName } from "../../../terms/algebra/normal.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import { Bool, Int } from "../../../terms/sort.js";
import { termValue, type Substitution, type Term, type Value, type Variable } from "../../../terms/term.js";
import { subterms } from "../../../terms/traverse.js";
import type { Rational } from "../../../terms/values/rational.js";
import { valueKey } from "../../../terms/values/values.js";

/** The atoms of a formula in normal form, those in the conditions of its terms included, and their negations. */
export function literalsOf(formula: Term): Term[] {
  const isAtom = (term: Term): boolean => term.sort === Bool && term.kind !== "literal" && !isConnective(term);
  return [
    ...new Set(
      subterms(formula)
        .filter(isAtom)
        .flatMap((atom) => [atom, negate(atom)]),
    ),
  ];
}

/** Inputs, known by number, and the truth of formulas at them. */
export class Samples {
  private readonly points: (readonly Value[])[] = [];
  private readonly keys = new Set<string>();
  private readonly columns = new Map<Term, boolean[]>();
  private readonly compiled = new Map<Term, Compiled>();

  constructor(private readonly inputs: readonly Variable[]) {}

  get count(): number {
    return this.points.length;
  }

  /** Adds an input and its neighbours, next to it and just across each literal, which tell what matters there. False if it was known. */
  add(input: Substitution, literals: readonly Term[]): boolean {
    const point = this.inputs.map((v) => termValue(input.get(v) as Term));
    const isNew = this.keep(point);
    for (const literal of literals) for (const neighbour of this.across(literal, point)) this.keep(neighbour);
    point.forEach((value, i) => {
      if (this.inputs[i].sort === Int) for (const step of [1n, -1n]) this.keep(point.with(i, (value as bigint) + step));
    });
    return isNew;
  }

  /** Whether the formula is true, at each sample. */
  truth(formula: Term): readonly boolean[] {
    const column = this.columns.get(formula) ?? [];
    if (column.length === this.count) return column;
    this.columns.set(formula, column);
    const at = this.evaluator(formula);
    for (let i = column.length; i < this.count; i++) column.push(at(i));
    return column;
  }

  private evaluator(formula: Term): (sample: number) => boolean {
    if (!isConnective(formula)) {
      const atom = this.code(formula);
      return (i) => atom(this.points[i]) === true;
    }
    const parts = formula.args.map((arg) => this.truth(arg));
    switch (operatorName(formula)) {
      case "and":
        return (i) => parts.every((part) => part[i]);
      case "or":
        return (i) => parts.some((part) => part[i]);
      case "not":
        return (i) => !parts[0][i];
      default:
        return (i) => parts[parts[0][i] ? 1 : 2][i];
    }
  }

  private code(term: Term): Compiled {
    const code = this.compiled.get(term) ?? compile(term, this.inputs);
    this.compiled.set(term, code);
    return code;
  }

  private keep(point: readonly Value[]): boolean {
    const size = this.keys.size;
    if (this.keys.add(point.map(valueKey).join()).size === size) return false;
    this.points.push(point);
    return true;
  }

  /** The points that differ in one variable, by as little as makes a false literal true. */
  private *across(literal: Term, point: readonly Value[]): Generator<readonly Value[]> {
    if (this.code(literal)(point) !== false) return;
    const negative = operatorName(literal) === "not";
    const atom = negative ? negate(literal) : literal;
    if (atom.kind === "variable") yield point.with(this.inputs.indexOf(atom), !negative);
    const said = comparisonOf(atom);
    const value = said && this.code(said.difference.toTerm())(point);
    if (!said || value === undefined) return;
    const excess = fractionOf(value as bigint | Rational).add(negative || said.relation === "<" ? ONE : ZERO);
    for (const [factor, k] of said.difference.coefficients) {
      const position = this.inputs.indexOf(factor as Variable);
      if (position < 0) continue;
      const moved = fractionOf(point[position] as bigint | Rational).sub(excess.div(k));
      const whole = k.numerator > 0n ? moved.floor() : -moved.neg().floor();
      yield point.with(position, factor.sort === Int ? whole : moved);
    }
  }
}
