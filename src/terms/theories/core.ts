import type { Operator, Value } from "../term.js";
import { allTrue, equalValues } from "../values/equality.js";
import { COMMUTATIVE, define } from "./signature.js";

const logical = define<boolean[]>;

function allEqual(args: readonly Value[]): boolean | undefined {
  if (args.length === 2) return equalValues(args[0], args[1]);
  return allTrue(args.slice(1).map((arg, i) => equalValues(args[i], arg)));
}

function allDistinct(args: readonly Value[]): boolean | undefined {
  let verdict: true | undefined = true;
  for (let i = 1; i < args.length; i++) {
    for (let j = 0; j < i; j++) {
      const equal = equalValues(args[i], args[j]);
      if (equal) return false;
      if (equal === undefined) verdict = undefined;
    }
  }
  return verdict;
}

export const core: readonly Operator[] = [
  logical("(not Bool) Bool", "Negation.", ([p]) => !p),
  logical("(and Bool+) Bool", "True if every argument is.", (ps) => !ps.includes(false), COMMUTATIVE),
  logical("(or Bool+) Bool", "True if some argument is.", (ps) => ps.includes(true), COMMUTATIVE),
  logical(
    "(xor Bool Bool+) Bool",
    "True if an odd number of the arguments are.",
    (ps) => ps.reduce((p, q) => p !== q),
    COMMUTATIVE,
  ),
  logical("(=> Bool Bool+) Bool", "Implication: if all the other arguments hold, so does the last.", (ps) =>
    ps.reduceRight((q, p) => !p || q),
  ),
  define("(= T T+) Bool", "True if all the arguments are the same value.", allEqual, COMMUTATIVE),
  define("(distinct T+) Bool", "True if no two arguments are the same value.", allDistinct, COMMUTATIVE),
  define<Value[]>("(ite Bool T T) T", "If the first argument holds then the second, else the third.", ([c, a, b]) =>
    c ? a : b,
  ),
];
