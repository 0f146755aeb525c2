// Steering one variable until a numeric term has a wanted value.
import { ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { app } from "../../../terms/build.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import { Bool, type Sort } from "../../../terms/sort.js";
import type { Term, Value, Variable } from "../../../terms/term.js";
import { freeVariables, subterms } from "../../../terms/traverse.js";
import { Rational } from "../../../terms/values/rational.js";
import { fromFraction, isOrdered, printable, toFraction } from "../numbers.js";

const KNOBS = {
  /** One step of Newton's method solves a linear term, and this many solve most others. */
  steps: 12,
  /** Bits. Wider vectors are not steered bit by bit. */
  widest: 128,
};

const COMPARISONS = /^(=|distinct|[<>]=?|bv[us][lg][te])$/;

/** A term of sort Int, Real or BitVec over the variables of a point, such as the branch distance of a comparison. */
export class Distance {
  readonly sort: Sort;
  /** The positions of the variables that can steer it. */
  readonly positions: readonly number[];
  private readonly read: Compiled;

  constructor(
    readonly term: Term,
    private readonly variables: readonly Variable[],
  ) {
    const free = freeVariables(term);
    this.sort = term.sort;
    this.positions = variables.flatMap((v, i) => (free.has(v) && isOrdered(v.sort) ? i : []));
    this.read = compile(term, variables);
  }

  /** The difference between the sides of each comparison in the terms, where the variables alone decide it. */
  static ofComparisons(terms: readonly Term[], variables: readonly Variable[]): Distance[] {
    const differences = subterms(terms).flatMap((atom) => {
      if (atom.kind !== "apply" || atom.sort !== Bool || !COMPARISONS.test(atom.operator.name)) return [];
      if (!isOrdered(atom.args[0].sort) || ![...freeVariables(atom)].every((v) => variables.includes(v))) return [];
      const minus = atom.args[0].sort.kind === "BitVec" ? "bvsub" : "-";
      return atom.args.slice(1).map((right, i) => app(minus, atom.args[i], right));
    });
    const distances = [...new Set(differences)].map((difference) => new Distance(difference, variables));
    return distances.filter(({ positions }) => positions.length > 0);
  }

  /** A value for the variable at `position` that brings the term to `target`, or as near as the steps came. */
  solve(point: readonly Value[], position: number, target: Rational): Value {
    const { sort } = this.variables[position];
    const trial = point.slice();
    const errorAt = (value: Value): Rational | undefined => {
      trial[position] = value;
      const reading = this.read(trial);
      return reading === undefined ? undefined : this.wrapped(toFraction(reading).sub(target));
    };
    if (sort.kind === "BitVec") return solveVector(point[position] as bigint, sort.width, errorAt);
    let x = toFraction(point[position]);
    for (let step = 0; step < KNOBS.steps; step++) {
      const error = errorAt(fromFraction(x, sort));
      if (!error || signOf(error) === 0) break;
      const slope = errorAt(fromFraction(x.add(ONE), sort))?.sub(error) ?? ZERO;
      const moved = x.sub(signOf(slope) === 0 ? error : error.div(slope));
      const next = sort.kind === "Real" ? printable(moved) : Rational.of(moved.floor());
      if (next.compare(x) === 0) break;
      x = next;
    }
    return fromFraction(x, sort);
  }

  private wrapped(error: Rational): Rational {
    return this.sort.kind === "BitVec" ? Rational.of(BigInt.asIntN(this.sort.width, error.numerator)) : error;
  }
}

/** Sums and masks yield to one addition. Otherwise bits are flipped, lowest first, while that mends the lowest error. */
function solveVector(start: bigint, width: number, errorAt: (value: bigint) => Rational | undefined): bigint {
  const error = (value: bigint): bigint => errorAt(value)?.floor() ?? 1n;
  const first = error(start);
  const shifted = [start - first, start + first].map((value) => BigInt.asUintN(width, value));
  const solved = shifted.find((value) => error(value) === 0n);
  if (solved !== undefined) return solved;
  let [best, least] = [start, first];
  for (let bit = 0; bit < Math.min(width, KNOBS.widest) && least !== 0n; bit++) {
    const flipped = best ^ (1n << BigInt(bit));
    const next = error(flipped);
    if (next === 0n || (next & -next) > (least & -least)) [best, least] = [flipped, next];
  }
  return best;
}
