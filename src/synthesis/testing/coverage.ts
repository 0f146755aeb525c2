// What a test has covered, as a count and as one line for people.
import { count } from "../../language/shapes.js";
import { and } from "../../terms/build.js";
import { printInfix, showValue } from "../../terms/printing/readable.js";
import { valueTerm, type Value, type Variable } from "../../terms/term.js";
import { lengthOf } from "../../terms/values/characters.js";
import { Rational } from "../../terms/values/rational.js";
import { valueKey } from "../../terms/values/values.js";
import type { Point } from "./premises/inputs.js";
import { fromFraction, isOrdered, toFraction } from "./numbers.js";
import type { Property, Trial } from "./property.js";

/** Variables, and characters of a number or a premise. */
const SHOWN = { variables: 6, digits: 12, premise: 60 };

export class Coverage {
  /** How many of the inputs took a new call. */
  fresh = 0;
  private readonly passed = new Set<string>();
  private readonly ranges = new Map<Variable, [least: Rational, most: Rational]>();
  private readonly close = new Set<string>();
  private readonly unanswered = new Set<string>();

  /** The distinct inputs that met the premises and passed. */
  get inputs(): number {
    return this.passed.size;
  }

  add(variables: readonly Variable[], { point, outcome, isNew }: Trial, key = keyOf(variables, point)): void {
    if (outcome === "rounding") this.close.add(key);
    if (outcome === "unanswered" && isNew) this.unanswered.add(key);
    if (outcome !== "passed" || this.passed.has(key)) return;
    this.passed.add(key);
    if (isNew) this.fresh++;
    for (const [i, variable] of variables.entries()) {
      const x = measure(point[i], variable);
      const range = x && this.ranges.get(variable);
      if (x && !range) this.ranges.set(variable, [x, x]);
      if (range && x.compare(range[0]) < 0) range[0] = x;
      if (range && x.compare(range[1]) > 0) range[1] = x;
    }
  }

  /** Such as "n from 0 to 3.7e19". `unmet` are the properties whose premises no input was found to meet. */
  describe(unmet: readonly Property[]): string {
    const ranges = [...this.ranges].sort(([a], [b]) => a.id - b.id).map(([v, ends]) => describeRange(v, ends));
    const more = ranges.length - SHOWN.variables;
    const premises = new Set(unmet.map(({ inputs }) => abridged(printInfix(and(inputs.opaque)))));
    return [
      [...ranges.slice(0, SHOWN.variables), ...(more > 0 ? [`and ${count(more, "more variable")}`] : [])].join(", "),
      this.close.size > 0 ? `${count(this.close.size, "other input")} agreed only up to the rounding of doubles` : "",
      this.unanswered.size > 0 ? `${count(this.unanswered.size, "other input")} got no answer` : "",
      ...[...premises].map((premise) => `no input was found with ${premise}`),
    ]
      .filter(Boolean)
      .join("; ");
  }
}

/** The same for the same values of the same variables, in any order. */
export function keyOf(variables: readonly Variable[], point: Point): string {
  return variables
    .map(({ id }, i) => `${id}=${valueKey(point[i])}`)
    .sort()
    .join();
}

function measure(value: Value, { sort }: Variable): Rational | undefined {
  if (sort.kind === "String") return Rational.of(BigInt(lengthOf(value as string)));
  if (typeof value === "number") return Number.isFinite(value) ? Rational.fromNumber(value) : undefined;
  return isOrdered(sort) ? toFraction(value) : undefined;
}

function describeRange({ name, sort }: Variable, ends: readonly Rational[]): string {
  if (sort.kind === "String") return `${name} of ${ends.join(" to ")} characters`;
  const show = (x: Rational): string => {
    const text = isOrdered(sort) ? showValue(valueTerm(fromFraction(x, sort), sort)) : `${x.toNumber()}`;
    if (sort.kind === "BitVec") return abridged(text.split(" ")[0]);
    return text.length > SHOWN.digits ? x.toNumber().toPrecision(2).replace("e+", "e") : text;
  };
  return `${name} from ${ends.map(show).join(" to ")}`;
}

function abridged(text: string): string {
  return text.length > SHOWN.premise ? `${text.slice(0, SHOWN.premise)}…` : text;
}
