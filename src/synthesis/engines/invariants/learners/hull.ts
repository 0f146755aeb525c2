// The equations that hold in a set of states: Karr's affine hull, over numbers, their products, or bit-vectors.
import { numeral } from "../../../../terms/algebra/linear.js";
import { normalize } from "../../../../terms/algebra/normal.js";
import { app, eq, int } from "../../../../terms/build.js";
import { compile } from "../../../../terms/evaluation/compile.js";
import { Real, type SortOf } from "../../../../terms/sort.js";
import { literal, type Term, type Value, type Variable } from "../../../../terms/term.js";
import { gcd, Rational } from "../../../../terms/values/rational.js";

/** Terms of one sort, among which linear equations are sought. */
export interface Space {
  /** A few states satisfy many polynomials by chance, so its equations count only once so many further states have. */
  readonly confirmations?: number;
  /** The terms' values and then 1, all times a factor that makes them whole. */
  point(values: readonly Value[]): bigint[];
  /** row[0]·term[0] + … + row[n-1]·term[n-1] + row[n] = 0 */
  equation(row: readonly bigint[]): Term;
  /** That term i is `example` modulo `modulus`, or what of that is cheap to say. */
  congruence(i: number, modulus: bigint, example: bigint): Term[];
}

function pointOf(terms: readonly Term[], parameters: readonly Variable[]): Space["point"] {
  const coordinates = terms.map((term) => compile(term, parameters));
  if (terms[0].sort !== Real) return (values) => [...coordinates.map((coordinate) => coordinate(values) as bigint), 1n];
  return (values) => {
    const fractions = coordinates.map((coordinate) => coordinate(values) as Rational);
    const scale = fractions.reduce((lcm, { denominator }) => (lcm * denominator) / gcd(lcm, denominator), 1n);
    return [...fractions.map(({ numerator, denominator }) => numerator * (scale / denominator)), scale];
  };
}

/** The terms are all Ints or all Reals. */
export function numberSpace(terms: readonly Term[], parameters: readonly Variable[]): Space {
  const { sort } = terms[0];
  const number = (n: bigint): Term => numeral(Rational.of(n), sort);
  return {
    point: pointOf(terms, parameters),
    equation(row) {
      const multiples = terms.flatMap((term, i) => (row[i] === 0n ? [] : app("*", number(row[i]), term)));
      return normalize(eq(app("+", ...multiples, number(row[terms.length])), number(0n)));
    },
    congruence: (i, modulus, example) =>
      sort !== Real && terms[i].kind === "variable"
        ? [eq(app("mod", terms[i], int(modulus)), int(((example % modulus) + modulus) % modulus))]
        : [],
  };
}

/** What holds of bit-vectors as unsigned numbers also holds in their own arithmetic. */
export function vectorSpace(terms: readonly Term[], parameters: readonly Variable[]): Space {
  const sort = terms[0].sort as SortOf<"BitVec">;
  const vector = (n: bigint): Term => literal(BigInt.asUintN(sort.width, n), sort);
  const multiple = (c: bigint, i: number): Term =>
    i === terms.length ? vector(c) : c === 1n ? terms[i] : app("bvmul", vector(c), terms[i]);
  const positivePart = (row: readonly bigint[]): Term => {
    const [first = vector(0n), ...rest] = row.flatMap((c, i) => (c > 0n ? multiple(c, i) : []));
    return rest.reduce((sum, summand) => app("bvadd", sum, summand), first);
  };
  return {
    point: pointOf(terms, parameters),
    equation: (row) => eq(positivePart(row), positivePart(row.map((c) => -c))),
    congruence(i, modulus, example) {
      const mask = (modulus & -modulus) - 1n;
      return mask > 0n ? [eq(app("bvand", terms[i], vector(mask)), vector(example & mask))] : [];
    },
  };
}

export class Hull {
  private readonly origin: readonly bigint[];
  /** A basis of the equations. */
  private rows: (readonly bigint[])[];
  /** For each term, the greatest common divisor of the differences between its values. */
  private strides: readonly bigint[];
  /** The states since the equations last changed. */
  private confirmed = 0;

  constructor(
    private readonly space: Space,
    first: readonly Value[],
    findsCongruences: boolean,
  ) {
    const point = space.point(first);
    this.origin = point.slice(0, -1);
    this.rows = this.origin.map((x, i) => [...this.origin.map((_, j) => (i === j ? point.at(-1)! : 0n)), -x]);
    this.strides = this.origin.map(() => (findsCongruences ? 0n : 1n));
  }

  /** Whether its formulas have changed. */
  add(values: readonly Value[]): boolean {
    const point = this.space.point(values);
    const before = this.strides;
    this.strides = before.map((stride, i) => gcd(stride, point[i] - this.origin[i]));
    const grew = this.mend(point);
    this.confirmed = grew ? 0 : this.confirmed + 1;
    return (
      grew || this.confirmed === this.space.confirmations || this.strides.some((stride, i) => stride !== before[i])
    );
  }

  formulas(): Term[] {
    const { space, rows, strides, origin } = this;
    if (this.confirmed < (space.confirmations ?? 0)) return [];
    const congruences = strides.flatMap((stride, i) => (stride > 1n ? space.congruence(i, stride, origin[i]) : []));
    return [...rows.map((row) => space.equation(row)), ...congruences];
  }

  /** Spends the sparsest equation that the point breaks on mending the others. False if it breaks none. */
  private mend(point: readonly bigint[]): boolean {
    const errors = this.rows.map((row) => point.reduce((sum, x, i) => sum + row[i] * x, 0n));
    const weight = (i: number): number => this.rows[i].filter((c) => c !== 0n).length;
    const broken = errors.flatMap((error, i) => (error === 0n ? [] : i));
    if (broken.length === 0) return false;
    const pivot = broken.reduce((best, i) => (weight(i) < weight(best) ? i : best));
    const mended = (row: readonly bigint[], i: number): readonly bigint[] =>
      errors[i] === 0n ? row : coprime(row.map((c, j) => c * errors[pivot] - this.rows[pivot][j] * errors[i]));
    this.rows = this.rows.flatMap((row, i) => (i === pivot ? [] : [mended(row, i)]));
    return true;
  }
}

function coprime(row: readonly bigint[]): bigint[] {
  const divisor = row.reduce(gcd, 0n);
  return row.map((c) => c / divisor);
}
