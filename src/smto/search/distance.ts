// How far a point is from satisfying a formula, as a term that compiles like any other. It is 0 exactly where the formula holds.
import { and, ite, not } from "../../terms/build.js";
import { Float64, type Sort } from "../../terms/sort.js";
import { apply, isTerm, literal, type Operator, type Term, type Value } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { alternatives, requirements, signed } from "../analysis/junctions.js";

const KNOBS = {
  /** What any false atom costs, so that a strict inequality is not met by a gap of 0. */
  falsehood: 0.01,
  /** The most that an atom's gap adds, which is more than the logarithm of any double. */
  farthest: 1000,
  /** Connectives that are nested deeper count as atoms. */
  depth: 12,
};

const ORDERS = /^(<|<=|>|>=|bvu(lt|le|gt|ge)|fp\.(lt|leq|gt|geq))$/;
const SIGNED_ORDERS = /^bvs(lt|le|gt|ge)$/;
const ZERO = literal(0, Float64);

/** The value as a number, roughly. NaN if it is none. */
export function magnitudeOf(value: Value): number {
  if (value instanceof Rational) return value.toNumber();
  return typeof value === "string" || isTerm(value) ? NaN : Number(value);
}

/** Logarithmic, so that no atom drowns out the others. */
export function scaled(gap: number): number {
  return Math.min(Math.log1p(Math.abs(gap)), KNOBS.farthest) || (gap === 0 ? 0 : KNOBS.farthest);
}

function measure(name: string, evaluate: (args: readonly Value[], sort: Sort) => number): Operator {
  const key = `distance:${name}`;
  const sort = (): Sort => Float64;
  return { name: key, key, signature: "", doc: "", sort, evaluate: (args, term) => evaluate(args, term.args[0].sort) };
}

/** a − b, rounded only at the end. For strings, how many letters differ. */
export function difference(a: Value, b: Value): number {
  if (a instanceof Rational && b instanceof Rational) {
    const [x, y] = [a.toNumber(), b.toNumber()];
    return Math.abs(x - y) > 1e-6 * Math.abs(x) ? x - y : a.sub(b).toNumber();
  }
  if (typeof a === "bigint" && typeof b === "bigint") return Number(a - b);
  if (typeof a !== "string" || typeof b !== "string") return magnitudeOf(a) - magnitudeOf(b);
  return [...a].filter((letter, i) => letter !== b[i]).length + Math.max(b.length - a.length, 0);
}

const total = measure("total", (parts) => (parts as number[]).reduce((a, b) => a + b));
const nearest = measure("nearest", (parts) => Math.min(...(parts as number[])));
const gap = measure("gap", ([a, b]) => KNOBS.falsehood + scaled(difference(a, b)));
const signedGap = measure("signed gap", (sides, sort) => {
  const [a, b] = sides.map((side) => BigInt.asIntN(sort.kind === "BitVec" ? sort.width : 0, side as bigint));
  return KNOBS.falsehood + scaled(difference(a, b));
});
const differingBits = measure("differing bits", ([a, b]) => {
  const bits = ((a as bigint) ^ (b as bigint)).toString(2).replaceAll("0", "").length;
  return KNOBS.falsehood + scaled(bits) + scaled(difference(a, b)) / 8;
});

/** Sums over a conjunction, and takes the least over a disjunction. `guards` tells which formulas must be evaluated lazily. */
export function distanceTo(formula: Term, guards: (formula: Term) => boolean): Term {
  const done = new Map<Term, Term>();
  const distance = (part: Term, depth: number): Term => {
    const known = done.get(part) ?? measured(part, depth);
    done.set(part, known);
    return known;
  };
  const measured = (part: Term, depth: number): Term => {
    const [all, any] = depth < KNOBS.depth ? [requirements([part]), alternatives(part)] : [[], []];
    const within = (parts: Term[]): Term[] => parts.map((inner) => distance(inner, depth + 1));
    if (any.length > 1) return ite(part, ZERO, apply(nearest, within(any)));
    if (all.length < 2) return ite(part, ZERO, shortfall(part));
    const sum = (parts: Term[]): Term => apply(total, within(parts));
    if (!guards(part)) return sum(all);
    const stages = byCalls(all);
    return inOrder(stages.map(and), stages.map(sum));
  };
  return distance(formula, 0);
}

/** Runs of conjuncts in which only the first makes new calls, as the two sides of a tolerance do. */
function byCalls(conjuncts: readonly Term[]): Term[][] {
  const [stages, seen] = [[] as Term[][], new Set<Term>()];
  for (const conjunct of conjuncts) {
    const before = seen.size;
    for (const term of subterms(conjunct)) if (term.kind === "call") seen.add(term);
    if (seen.size > before || stages.length === 0) stages.push([conjunct]);
    else stages[stages.length - 1].push(conjunct);
  }
  return stages;
}

/** Stops at the first false conjunct, and charges the most for each one after it. */
function inOrder(conjuncts: readonly Term[], distances: readonly Term[]): Term {
  return conjuncts.reduceRight((rest, conjunct, i) => {
    const skipped = literal((conjuncts.length - 1 - i) * KNOBS.farthest, Float64);
    return ite(not(conjunct), apply(total, [distances[i], skipped]), rest);
  }, ZERO);
}

/** The distance of a literal that is false. */
function shortfall(formula: Term): Term {
  const { atom, positive } = signed(formula);
  if (atom.kind === "apply" && atom.args.length === 2) {
    const { name } = atom.operator;
    if (ORDERS.test(name)) return apply(gap, atom.args);
    if (SIGNED_ORDERS.test(name)) return apply(signedGap, atom.args);
    const equates = positive ? name === "=" || name === "fp.eq" : name === "distinct";
    if (equates) return apply(atom.args[0].sort.kind === "BitVec" ? differingBits : gap, atom.args);
  }
  return literal(1, Float64);
}
