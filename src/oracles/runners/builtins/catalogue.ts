// Oracles that need no code.
import type { Sort } from "../../../terms/sort.js";
import type { Value } from "../../../terms/term.js";
import { Rational } from "../../../terms/values/rational.js";
import { isPrime, isSquare } from "./integers.js";
import { isStable, spectralRadius } from "./matrices.js";

interface Builtin {
  readonly usage: string;
  readonly doc: string;
  readonly takes: { readonly what: string; accepts(sorts: readonly Sort[]): boolean };
  readonly takesDoubles?: boolean;
  compute(inputs: readonly Value[]): boolean | number;
}

const LARGEST_ORDER = 12;

const INTEGER: Builtin["takes"] = {
  what: "one Int or bit-vector",
  accepts: (sorts) => sorts.length === 1 && (sorts[0].kind === "Int" || sorts[0].kind === "BitVec"),
};

const MATRIX: Builtin["takes"] = {
  what: `the entries of a square matrix of up to ${LARGEST_ORDER} rows, as Ints, Reals or floats`,
  accepts: (sorts) =>
    Number.isInteger(Math.sqrt(sorts.length)) &&
    sorts.length > 0 &&
    sorts.length <= LARGEST_ORDER ** 2 &&
    sorts.every(({ kind }) => kind === "Int" || kind === "Real" || kind === "FloatingPoint"),
};

export const BUILTINS: Readonly<Record<string, Builtin>> = {
  isprime: {
    usage: "(declare-oracle-fun p (Int) Bool isprime)",
    doc: "Whether a number is prime. Exact below 3.3e24; above that, a Miller-Rabin test with 25 bases.",
    takes: INTEGER,
    compute: ([n]) => isPrime(n as bigint),
  },
  issquare: {
    usage: "(declare-oracle-fun p (Int) Bool issquare)",
    doc: "Whether a number is one of the squares 0, 1, 4, 9 and so on.",
    takes: INTEGER,
    compute: ([n]) => isSquare(n as bigint),
  },
  istriangle: {
    usage: "(declare-oracle-fun p (Int) Bool istriangle)",
    doc: "Whether a number is one of the triangular numbers 0, 1, 3, 6 and so on.",
    takes: INTEGER,
    compute: ([n]) => isSquare(8n * (n as bigint) + 1n),
  },
  "spectral-radius": {
    usage: "(declare-oracle-fun rho (Real Real Real Real) Real spectral-radius)",
    doc: "The largest magnitude of an eigenvalue of a square matrix, given row by row. Computed with doubles.",
    takes: MATRIX,
    takesDoubles: true,
    compute: (entries) => spectralRadius(rowsOf(entries.map(approximately))),
  },
  isstable: {
    usage: "(declare-oracle-fun stable (Real Real Real Real) Bool isstable)",
    doc: "Whether every eigenvalue of a square matrix, given row by row, lies strictly inside the unit circle. Exact.",
    takes: MATRIX,
    compute: (entries) =>
      entries.every((entry) => typeof entry !== "number" || Number.isFinite(entry)) &&
      isStable(rowsOf(entries.map(exactly))),
  },
};

function rowsOf<T>(entries: readonly T[]): T[][] {
  const order = Math.sqrt(entries.length);
  return Array.from({ length: order }, (_, row) => entries.slice(row * order, (row + 1) * order));
}

function approximately(entry: Value): number {
  return entry instanceof Rational ? entry.toNumber() : Number(entry);
}

function exactly(entry: Value): Rational {
  if (entry instanceof Rational) return entry;
  return typeof entry === "number" ? Rational.fromNumber(entry) : Rational.of(entry as bigint);
}
