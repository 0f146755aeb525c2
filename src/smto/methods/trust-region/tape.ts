// Terms in doubles. It is approximate and serves only to choose points, which are then judged exactly.
import { compile } from "../../../terms/evaluation/compile.js";
import { Bool } from "../../../terms/sort.js";
import type { Term } from "../../../terms/term.js";
import { fold } from "../../../terms/traverse.js";
import { magnitudeOf } from "../../search/distance.js";
import type { Space } from "../../search/space.js";
import { decode, type Coordinate } from "../../numeric/coordinates.js";
import type { Vector } from "../../numeric/vectors.js";

type Operation = (...args: number[]) => number;

const chained =
  (holds: (a: number, b: number) => boolean): Operation =>
  (...args) =>
    Number(args.every((arg, i) => i === 0 || holds(args[i - 1], arg)));
const remainder = (a: number, b: number): number => a - Math.abs(b) * Math.floor(a / Math.abs(b));
const FUNCTIONS = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log sqrt abs min max".split(" ");

/** Truth values are 0 and 1. A float's rounding mode comes first, and is ignored. */
const OPERATIONS = new Map<string, Operation>([
  ...FUNCTIONS.map((name) => [name, Math[name as "max"]] as const),
  ["+", (...args) => args.reduce((a, b) => a + b)],
  ["-", (...args) => (args.length === 1 ? -args[0] : args.reduce((a, b) => a - b))],
  ["*", (...args) => args.reduce((a, b) => a * b)],
  ["/", (...args) => args.reduce((a, b) => a / b)],
  ["^", Math.pow],
  ["mod", remainder],
  ["div", (...args) => args.reduce((a, b) => (a - remainder(a, b)) / b)],
  ["pi", () => Math.PI],
  ["euler", () => Math.E],
  ["to_real", (a) => a],
  ["bv2nat", (a) => a],
  ["to_int", Math.floor],
  ["ite", (condition, then, otherwise) => (condition >= 0.5 ? then : otherwise)],
  ["not", (p) => 1 - p],
  ["and", Math.min],
  ["or", Math.max],
  ["=>", (...args) => args.reduceRight((conclusion, premise) => Math.max(1 - premise, conclusion))],
  ["=", chained((a, b) => a === b)],
  ["distinct", (...args) => Number(new Set(args).size === args.length)],
  ["<", chained((a, b) => a < b)],
  ["<=", chained((a, b) => a <= b)],
  [">", chained((a, b) => a > b)],
  [">=", chained((a, b) => a >= b)],
  ["fp.add", (_, a, b) => a + b],
  ["fp.sub", (_, a, b) => a - b],
  ["fp.mul", (_, a, b) => a * b],
  ["fp.div", (_, a, b) => a / b],
  ["fp.sqrt", (_, a) => Math.sqrt(a)],
  ["fp.neg", (a) => -a],
  ["fp.abs", Math.abs],
  ["fp.to_real", (a) => a],
]);

export function isQuantity({ sort }: Term): boolean {
  return ["Int", "Real", "BitVec", "FloatingPoint"].includes(sort.kind);
}

/** Evaluates many terms together, at a place `x` and with given values `y` for the parts that only oracles know. */
export class Tape {
  /** The largest parts that use oracles and that it cannot look into, in the order of `y`. */
  readonly outputs: Term[] = [];
  private readonly slots = new Map<Term, number>();
  private readonly steps: ((x: Vector, y: Vector) => number)[] = [];
  private readonly values: number[] = [];

  constructor(
    private readonly space: Space,
    private readonly coordinates: readonly Coordinate[],
    private readonly asks: (term: Term) => boolean,
  ) {}

  /** Where `run` leaves the value of a number or a truth value. */
  slotOf(root: Term): number {
    const add = (term: Term, operands: number[]): number => this.steps.push(this.stepFor(term, operands)) - 1;
    return fold(root, add, this.slots, (term) => (term.kind === "apply" && this.operationOf(term) ? term.args : []));
  }

  /** The result is overwritten by the next run. */
  run(x: Vector, y: Vector): Vector {
    const { steps, values } = this;
    for (let i = 0; i < steps.length; i++) values[i] = steps[i](x, y);
    return values;
  }

  /** A number that hangs on an oracle's truth value is modelled as a whole. */
  private operationOf(term: Term): Operation | undefined {
    if (term.kind !== "apply" || term.operator.member) return undefined;
    const fits = (arg: Term): boolean =>
      isQuantity(arg) || arg.sort.kind === "RoundingMode" || (arg.sort === Bool && this.isTransparent(arg));
    return term.args.every(fits) ? OPERATIONS.get(term.operator.name) : undefined;
  }

  private isTransparent(formula: Term): boolean {
    return !this.asks(formula) || this.operationOf(formula) !== undefined;
  }

  private stepFor(term: Term, operands: readonly number[]): (x: Vector, y: Vector) => number {
    const { values, coordinates } = this;
    const operation = this.operationOf(term);
    if (operation && operands.length === 2) return () => operation(values[operands[0]], values[operands[1]]);
    if (operation) return () => operation(...operands.map((slot) => values[slot]));
    if (term.kind === "literal") {
      const value = magnitudeOf(term.value);
      return () => value;
    }
    if (this.asks(term)) {
      const position = this.outputs.push(term) - 1;
      return (_, y) => y[position];
    }
    const position = this.space.variables.findIndex((variable) => variable === term);
    if (position >= 0) return valueAlong(coordinates[position], position);
    const exact = compile(term, this.space.variables);
    return (x) => magnitudeOf(exact(decode(coordinates, x)) ?? NaN);
  }
}

/** Between the entries of a list, the value goes in a straight line. */
function valueAlong({ values, high }: Coordinate, position: number): (x: Vector) => number {
  const numbers = values?.map(magnitudeOf);
  if (!numbers) return (x) => x[position];
  return (x) => {
    const below = Math.max(Math.min(Math.floor(x[position]), high - 1), 0);
    return numbers[below] + (x[position] - below) * ((numbers[below + 1] ?? numbers[below]) - numbers[below]);
  };
}
