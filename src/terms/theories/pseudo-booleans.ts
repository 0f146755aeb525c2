// Z3's constraints on how many of some Booleans hold. The first index is the bound, and any others are weights.
import { Bool } from "../sort.js";
import type { Apply, Operator } from "../term.js";
import { COMMUTATIVE, define, mismatch, type Traits } from "./signature.js";

/** The total weight of the true arguments, less the bound. */
function excess(args: readonly boolean[], { indices }: Apply): bigint {
  return args.reduce((total, holds, i) => (holds ? total + BigInt(indices[i + 1] ?? 1) : total), -BigInt(indices[0]));
}

const WEIGHTED: Traits = {
  result: (args, indices) =>
    indices.length === args.length + 1
      ? Bool
      : mismatch(`needs ${args.length + 1} indices: the bound, then a weight for each argument`),
};

const count = define<boolean[]>;

export const pseudoBooleans: readonly Operator[] = [
  count(
    "((_ at-most k) Bool+) Bool",
    "True if at most k arguments are.",
    (ps, term) => excess(ps, term) <= 0n,
    COMMUTATIVE,
  ),
  count(
    "((_ at-least k) Bool+) Bool",
    "True if at least k arguments are.",
    (ps, term) => excess(ps, term) >= 0n,
    COMMUTATIVE,
  ),
  count(
    "((_ pble k weight+) Bool+) Bool",
    "The true arguments weigh at most k.",
    (ps, term) => excess(ps, term) <= 0n,
    WEIGHTED,
  ),
  count(
    "((_ pbge k weight+) Bool+) Bool",
    "The true arguments weigh at least k.",
    (ps, term) => excess(ps, term) >= 0n,
    WEIGHTED,
  ),
  count(
    "((_ pbeq k weight+) Bool+) Bool",
    "The true arguments weigh exactly k.",
    (ps, term) => excess(ps, term) === 0n,
    WEIGHTED,
  ),
];
