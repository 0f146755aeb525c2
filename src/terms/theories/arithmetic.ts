// Integers and reals. Sorts are strict: an Int becomes a Real only through to_real.
import { binary, infix, type NativeForm } from "../evaluation/forms.js";
import { Bool, Int } from "../sort.js";
import type { Operator } from "../term.js";
import { absolute, around, atCorners, holdsZero, ordered, type Enclosure } from "../values/enclosure.js";
import { abs, bitLength, Rational } from "../values/rational.js";
import { chained, define, mismatch, type Traits } from "./signature.js";

type Num = bigint | Rational;

const numeric = define<Num[]>;
const integer = define<bigint[]>;
const real = define<Rational[]>;

/** A product or power longer than this is left undefined: repeated squaring would soon fill the memory. */
const MAX_BITS = 1 << 20;
const HUGE = 1n << BigInt(MAX_BITS);
const MINUS_HUGE = -HUGE;

export function multiply(a: bigint, b: bigint): bigint | undefined {
  const product = a * b;
  return product < HUGE && product > MINUS_HUGE ? product : undefined;
}

/** Fractions are held to less, since each step reduces them, in quadratic time. */
const HUGE_FRACTION = 1n << 16384n;

function modest(x: Rational): Rational | undefined {
  return abs(x.numerator) < (x.denominator === 1n ? HUGE : HUGE_FRACTION) && x.denominator < HUGE_FRACTION
    ? x
    : undefined;
}

/** Euclidean: the remainder is never negative. */
export function modulo(a: bigint, b: bigint): bigint | undefined {
  if (b === 0n) return undefined;
  const rest = a % b;
  return rest < 0n ? rest + abs(b) : rest;
}

export function divide(a: bigint, b: bigint): bigint | undefined {
  if (b === 0n) return undefined;
  return a % b >= 0n ? a / b : a / b - (b > 0n ? 1n : -1n);
}

function remainder([a, b]: bigint[]): bigint | undefined {
  const rest = modulo(a, b);
  return rest !== undefined && b < 0n ? -rest : rest;
}

function raise(base: bigint, exponent: bigint, maxBits: number): bigint | undefined {
  if (exponent <= 0n) return exponent === 0n ? 1n : undefined;
  if (abs(base) <= 1n) return exponent % 2n === 0n ? abs(base) : base;
  return BigInt(bitLength(base)) * exponent > maxBits ? undefined : base ** exponent;
}

function power([base, exponent]: Num[]): Num | undefined {
  if (typeof base === "bigint") return raise(base, exponent as bigint, MAX_BITS);
  const { numerator: n, denominator } = exponent as Rational;
  if (denominator !== 1n) {
    const root = exactRoot(base, denominator);
    return root && power([root, Rational.of(n)]);
  }
  const parts = [base.numerator, base.denominator].map((part) => raise(part, abs(n), bitLength(HUGE_FRACTION)));
  const [top, bottom] = n < 0n ? parts.reverse() : parts;
  return top === undefined || !bottom ? undefined : Rational.of(top, bottom);
}

/** As in Z3, an odd root of a negative number is negative, and an even one is unspecified. */
export function exactRoot({ numerator, denominator }: Rational, degree: bigint): Rational | undefined {
  if (numerator < 0n && degree % 2n === 0n) return undefined;
  const [top, bottom] = [abs(numerator), denominator].map((part) => wholeRoot(part, degree));
  return top === undefined || !bottom ? undefined : Rational.of(numerator < 0n ? -top : top, bottom);
}

/** Newton's method, from above. */
function wholeRoot(n: bigint, degree: bigint): bigint | undefined {
  if (n <= 1n) return n;
  if (degree > bitLength(n)) return undefined;
  for (let root = 1n << (BigInt(bitLength(n)) / degree + 1n); ;) {
    const next = ((degree - 1n) * root + n / root ** (degree - 1n)) / degree;
    if (next >= root) return root ** degree === n ? root : undefined;
    root = next;
  }
}

function enclosePower([base, exponent]: readonly Enclosure[]): Enclosure | undefined {
  if (base[0] > 0) return atCorners(Math.pow)([base, exponent]);
  const [n] = exponent;
  const isNatural = n === exponent[1] && Number.isInteger(n) && n > 0;
  return isNatural ? around(...(n % 2 === 0 ? absolute(base) : base).map((x) => x ** n)) : undefined;
}

function leftFold<T>(step: (a: T, b: T) => T | undefined): (args: readonly T[]) => T | undefined {
  return (args) => {
    let result: T | undefined = args[0];
    for (let i = 1; i < args.length && result !== undefined; i++) result = step(result, args[i]);
    return result;
  };
}

function overloaded(
  onIntegers: (a: bigint, b: bigint) => bigint | undefined,
  onReals: (a: Rational, b: Rational) => Rational,
): (args: readonly Num[]) => Num | undefined {
  return leftFold<Num>((a, b) =>
    typeof a === "bigint" ? onIntegers(a, b as bigint) : modest(onReals(a, b as Rational)),
  );
}

const sum = overloaded(
  (a, b) => a + b,
  (a, b) => a.add(b),
);
const difference = overloaded(
  (a, b) => a - b,
  (a, b) => a.sub(b),
);
const product = overloaded(multiply, (a, b) => a.mul(b));
const quotient = leftFold<Rational>((a, b) => (b.numerator === 0n ? undefined : modest(a.div(b))));

function negate(x: Num): Num {
  return typeof x === "bigint" ? -x : x.neg();
}

function compare(a: Num, b: Num): number {
  return typeof a === "bigint" ? (a < (b as bigint) ? -1 : a === b ? 0 : 1) : a.compare(b as Rational);
}

/** Reals have no fast forms. */
function onInts(native: NativeForm): NativeForm {
  return (args, use, link) => (use.args[0].sort === Int ? native(args, use, link) : undefined);
}

function calling(step: (a: bigint, b: bigint) => bigint | undefined): Traits {
  return {
    native: onInts((args, _, link) => (args.length === 2 ? `${link(step)}(${args.join()})` : undefined)),
    partial: true,
  };
}

function comparison(name: string, relation: string, holds: (order: number) => boolean): Operator {
  return numeric(
    `(${name} Num Num+) Bool`,
    `True if each argument is ${relation} the next.`,
    (args) => chained(args, (a, b) => holds(compare(a, b))),
    {
      native: onInts(binary((a, b) => `${a} ${name} ${b}`)),
      word: binary((a, b) => `+(${a} ${name} ${b})`),
      enclose: (args) => ordered(args, holds),
    },
  );
}

export const arithmetic: readonly Operator[] = [
  numeric("(+ Num+) Num", "Addition.", sum, {
    commutative: true,
    native: onInts(infix("+")),
    word: infix("+"),
    enclose: atCorners((a, b) => a + b),
  }),
  numeric(
    "(- Num+) Num",
    "Subtraction or, with one argument, negation.",
    (args) => (args.length === 1 ? negate(args[0]) : difference(args)),
    {
      native: onInts((args) => (args.length === 1 ? `-${args[0]}` : args.join(" - "))),
      word: (args) => (args.length === 1 ? `0 - ${args[0]}` : args.join(" - ")),
      enclose: (args) => atCorners((a, b) => a - b)(args.length === 1 ? [[0, 0], ...args] : args),
    },
  ),
  numeric("(* Num+) Num", "Multiplication.", product, {
    commutative: true,
    ...calling(multiply),
    word: infix("*"),
    enclose: atCorners((a, b) => a * b),
  }),
  real("(/ Real Real+) Real", "Division of reals. Division by zero is unspecified.", quotient, {
    enclose: (args) => (args.slice(1).some(holdsZero) ? undefined : atCorners((a, b) => a / b)(args)),
  }),
  integer("(div Int Int+) Int", "Integer division, such that the remainder is never negative.", leftFold(divide), {
    ...calling(divide),
    word: binary((a, b) => `Math.floor(${a} / Math.abs(${b})) * Math.sign(${b})`),
  }),
  integer("(mod Int Int) Int", "The remainder of div, which is never negative.", ([a, b]) => modulo(a, b), {
    ...calling(modulo),
    word: ([a, b]) => `${a} - Math.floor(${a} / Math.abs(${b})) * Math.abs(${b})`,
  }),
  integer("(rem Int Int) Int", "As mod, but with the sign of the divisor.", remainder),
  numeric(
    "(abs Num) Num",
    "Absolute value.",
    ([x]) => ((typeof x === "bigint" ? x : x.numerator) < 0n ? negate(x) : x),
    {
      native: onInts(([a]) => `${a} < 0n ? -${a} : ${a}`),
      word: ([a]) => `Math.abs(${a})`,
      enclose: ([x]) => absolute(x),
    },
  ),
  numeric("(^ Num Num) Num", "The first argument to the power of the second. (^ 0 0) is 1.", power, {
    enclose: enclosePower,
  }),
  comparison("<", "less than", (order) => order < 0),
  comparison("<=", "at most", (order) => order <= 0),
  comparison(">", "greater than", (order) => order > 0),
  comparison(">=", "at least", (order) => order >= 0),
  integer("(to_real Int) Real", "The same number, as a real.", ([n]) => Rational.of(n)),
  real("(to_int Real) Int", "The greatest integer that is not above the argument.", ([x]) => x.floor()),
  real("(is_int Real) Bool", "True of a whole number.", ([x]) => x.denominator === 1n),
  integer(
    "((_ divisible n) Int) Bool",
    "True of a multiple of n.",
    ([a], { indices }) => a % BigInt(indices[0]) === 0n,
    {
      result: (_, [n]) => (n > 0 ? Bool : mismatch("needs an index above 0")),
    },
  ),
];
