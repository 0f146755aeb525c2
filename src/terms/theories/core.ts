import { binary, chainedCircuit, infix } from "../evaluation/forms.js";
import type { Operator, Value } from "../term.js";
import { ordered } from "../values/enclosure.js";
import { allTrue, equalValues } from "../values/equality.js";
import { fitsDouble } from "../values/float.js";
import { define, type Traits } from "./signature.js";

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

/** `=` and `distinct` of two values that `===` or `Object.is` can compare. */
function equality(equal: boolean): Traits {
  const symbol = equal ? "===" : "!==";
  return {
    commutative: true,
    native: (args, { args: [{ sort }] }) => {
      if (args.length !== 2) return undefined;
      if (sort.kind === "FloatingPoint" && fitsDouble(sort)) return `${equal ? "" : "!"}Object.is(${args.join()})`;
      return ["Bool", "Int", "BitVec", "String"].includes(sort.kind) ? infix(symbol)(args) : undefined;
    },
    word: binary((a, b) => `+(${a} ${symbol} ${b})`),
    pair: binary((a, b) => [`+(((${a[0]} ^ ${b[0]}) | (${a[1]} ^ ${b[1]})) ${symbol} 0)`]),
    circuit: (c, args) => {
      const pairs = args.flatMap((a, i) => args.slice(equal ? Math.max(i - 1, 0) : 0, i).map((b) => c.differ(b, a)[0]));
      return [c.not(c.any(equal ? pairs : c.flip(pairs)))];
    },
  };
}

function gate(name: "and" | "or" | "xor", symbol: string): Traits {
  return { commutative: true, word: infix(symbol), circuit: chainedCircuit((c, a, b) => c.each(name, a, b)) };
}

/** The compiler writes `and`, `or`, `=>` and `ite` itself, as they leave some arguments unevaluated. */
export const core: readonly Operator[] = [
  logical("(not Bool) Bool", "Negation.", ([p]) => !p, {
    native: ([p]) => `!${p}`,
    word: ([p]) => `${p} ^ 1`,
    circuit: (c, [p]) => c.flip(p),
  }),
  logical("(and Bool+) Bool", "True if every argument is.", (ps) => !ps.includes(false), gate("and", "&")),
  logical("(or Bool+) Bool", "True if some argument is.", (ps) => ps.includes(true), gate("or", "|")),
  logical(
    "(xor Bool Bool+) Bool",
    "True if an odd number of the arguments are.",
    (ps) => ps.reduce((p, q) => p !== q),
    {
      ...gate("xor", "^"),
      native: infix("!=="),
    },
  ),
  logical(
    "(=> Bool Bool+) Bool",
    "Implication: if all the other arguments hold, so does the last.",
    (ps) => ps.reduceRight((q, p) => !p || q),
    {
      word: (ps) => ps.reduceRight((q, p) => `(${p} ^ 1) | ${q}`),
      circuit: (c, ps) => ps.reduceRight((q, p) => c.each("or", c.flip(p), q)),
    },
  ),
  define("(= T T+) Bool", "True if all the arguments are the same value.", allEqual, {
    ...equality(true),
    enclose: (args) => ordered(args, () => false),
  }),
  define("(distinct T+) Bool", "True if no two arguments are the same value.", allDistinct, {
    ...equality(false),
    enclose: (args) => (args.length === 2 ? ordered(args, () => true) : undefined),
  }),
  define<Value[]>(
    "(ite Bool T T) T",
    "If the first argument holds then the second, else the third.",
    ([c, a, b]) => (c ? a : b),
    {
      word: ([c, a, b]) => `${c} ? ${a} : ${b}`,
      pair: ([[c], a, b]) => a.map((_, i) => `${c} ? ${a[i]} : ${b[i]}`),
      circuit: (c, [[condition], a, b]) => c.choose(condition, a, b),
    },
  ),
];
