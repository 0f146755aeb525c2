// Functions whose values are mostly irrational. Each has an exact value where it is rational, and elsewhere an enclosure.
import type { Operator, Term } from "../term.js";
import { absolute, around, atCorners, holdsZero, type Enclosure } from "../values/enclosure.js";
import { Rational } from "../values/rational.js";
import { exactRoot } from "./arithmetic.js";
import { define } from "./signature.js";

type Form = (x: Enclosure) => Enclosure | undefined;

/** Outside its domain the function gives NaN, and so no enclosure. */
function monotone(f: (x: number) => number): Form {
  return ([low, high]) => around(f(low), f(high));
}

/** For a function whose slope is never beyond ±1. */
function gentle(f: (x: number) => number): Form {
  return ([low, high]) => {
    const radius = (high - low) * 2;
    return atCorners((a, b) => a + b)([around(f(low)) as Enclosure, [-radius, radius]]);
  };
}

const [sine, cosine] = [gentle(Math.sin), gentle(Math.cos)];

function tangent(x: Enclosure): Enclosure | undefined {
  const [top, bottom] = [sine(x), cosine(x)];
  return top && bottom && !holdsZero(bottom) ? atCorners((a, b) => a / b)([top, bottom]) : undefined;
}

/** By Lindemann's theorem, such a function has a rational value at only one rational argument. */
function transcendental(name: string, doc: string, form: Form, [at, value] = [0n, 0n]): Operator {
  const evaluate = ([x]: Rational[]): Rational | undefined =>
    x.compare(Rational.of(at)) === 0 ? Rational.of(value) : undefined;
  return define(`(${name} Real) Real`, doc, evaluate, { enclose: ([x]) => form(x) });
}

export const realFunctions: readonly Operator[] = [
  define<Rational[]>("(sqrt Real) Real", "The square root. Below 0 it is unspecified.", ([x]) => exactRoot(x, 2n), {
    enclose: ([x]) => monotone(Math.sqrt)(x),
  }),
  transcendental("exp", "The exponential function.", monotone(Math.exp), [0n, 1n]),
  transcendental("log", "The natural logarithm. At 0 and below it is unspecified.", monotone(Math.log), [1n, 0n]),
  transcendental("sin", "The sine of an angle in radians.", sine),
  transcendental("cos", "The cosine of an angle in radians.", cosine, [0n, 1n]),
  transcendental("tan", "The tangent of an angle in radians.", tangent),
  transcendental("asin", "The inverse of sin.", monotone(Math.asin)),
  transcendental("acos", "The inverse of cos.", monotone(Math.acos), [1n, 0n]),
  transcendental("atan", "The inverse of tan.", monotone(Math.atan)),
  transcendental("sinh", "The hyperbolic sine.", monotone(Math.sinh)),
  transcendental("cosh", "The hyperbolic cosine.", (x) => monotone(Math.cosh)(absolute(x)), [0n, 1n]),
  transcendental("tanh", "The hyperbolic tangent.", monotone(Math.tanh)),
  transcendental("asinh", "The inverse of sinh.", monotone(Math.asinh)),
  transcendental("acosh", "The inverse of cosh.", monotone(Math.acosh), [1n, 0n]),
  transcendental("atanh", "The inverse of tanh.", monotone(Math.atanh)),
  define("pi Real", "The ratio of a circle's circumference to its diameter.", undefined, {
    enclose: () => around(Math.PI),
  }),
  define("euler Real", "The base of natural logarithms.", undefined, { enclose: () => around(Math.E) }),
];

export function isTranscendental(term: Term): boolean {
  return term.kind === "apply" && term.operator.name !== "sqrt" && realFunctions.includes(term.operator);
}
