// The ways to see a term as an application of a given operator. Terms go in and come out in normal form.
import { isNumeric, Linear, numeral, ONE, signOf, ZERO } from "../../terms/algebra/linear.js";
import {
  comparisonOf,
  comparisonTerm,
  negate,
  normalize,
  operandsOf,
  operatorName,
  type Comparison,
} from "../../terms/algebra/normal.js";
import { and, app, ite } from "../../terms/build.js";
import { Bool, Int, type Sort } from "../../terms/sort.js";
import { apply, FALSE, TRUE, type Apply, type Term } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";

/** The leaves of the grammar that a goal is to be put in. */
export interface Leaves {
  readonly numbers: readonly Rational[];
  readonly variables: readonly Term[];
}

type Pair = readonly [Linear, Linear];
type Decomposer = (goal: Term, pattern: Apply, leaves: Leaves) => (readonly Term[])[];

const TWO = Rational.of(2n);

function terms(pairs: readonly Pair[]): Term[][] {
  return pairs.map((pair) => pair.map((form) => form.toTerm()));
}

function firstMonomial(form: Linear): Linear {
  const [[first]] = form.monomials;
  return form.filter((factor) => factor === first);
}

/** Parts worth taking off a form, so that what remains is simpler. */
function summandsOf(form: Linear, { numbers }: Leaves): Linear[] {
  const constant = (k: Rational): Linear => Linear.constant(k, form.sort);
  const half = (k: Rational): Rational => Rational.of(k.div(TWO).floor());
  if (form.isConstant) {
    const distance = (k: Rational): Rational => (signOf(k) < 0 ? k.neg() : k);
    const size = distance(form.constant);
    // Where the grammar has no zero, a number and its opposite make one.
    if (signOf(size) === 0)
      return numbers
        .filter((k) => k.denominator === 1n)
        .slice(0, 1)
        .map(constant);
    const closer = numbers.filter(
      (k) => distance(form.constant.sub(k)).compare(size) < 0 && size.compare(distance(k).mul(Rational.of(8n))) <= 0,
    );
    return [half(form.constant), ...closer.filter((k) => form.sort !== Int || k.denominator === 1n)].map(constant);
  }
  if (signOf(form.constant) !== 0) return [form.withConstant(ZERO), firstMonomial(form)];
  if (form.coefficients.size > 1) return [firstMonomial(form), form.sides()[0]];
  const [[factor, k]] = form.monomials;
  return [Linear.of(factor).times(half(k))];
}

function zeroOf(sort: Sort): Linear {
  return Linear.constant(ZERO, sort);
}

const sum: Decomposer = (goal, _, leaves) => {
  const form = Linear.of(goal);
  const parts = [...summandsOf(form, leaves), zeroOf(goal.sort)];
  return terms(
    parts.flatMap((part): Pair[] => [
      [part, form.minus(part)],
      [form.minus(part), part],
    ]),
  );
};

const difference: Decomposer = (goal, _, leaves) => {
  const form = Linear.of(goal);
  const minuends = [form.sides()[0], form, zeroOf(goal.sort), ...summandsOf(form, leaves)];
  if (form.isConstant) {
    // One leaf less another, as in x - x where the grammar has no zero.
    const numbers = leaves.numbers.map((k) => numeral(k, goal.sort));
    const known = [...numbers, ...leaves.variables.filter((v) => v.sort === goal.sort)].map((leaf) => Linear.of(leaf));
    minuends.push(...known.filter((leaf) => isLeaf(leaf.minus(form), leaves)));
  }
  return terms(minuends.map((minuend) => [minuend, minuend.minus(form)]));
};

function isLeaf(form: Linear, { numbers, variables }: Leaves): boolean {
  return form.isConstant ? numbers.some((k) => k.compare(form.constant) === 0) : variables.includes(form.toTerm());
}

const product: Decomposer = (goal, _, { variables, numbers }) => {
  const form = Linear.of(goal);
  const whole = (part: Linear): boolean => goal.sort !== Int || part.constant.denominator === 1n;
  const divisors = form.isConstant
    ? numbers.filter((k) => k.denominator === 1n && signOf(k) > 0)
    : [form.content, form.content.neg()];
  const pairs = [...divisors, ONE, ONE.neg()].map((k): Pair => [Linear.constant(k, goal.sort), form.times(ONE.div(k))]);
  if (form.isConstant && signOf(form.constant) === 0) {
    pairs.push(...variables.filter((v) => v.sort === goal.sort).map((v): Pair => [form, Linear.of(v)]));
  }
  return terms(
    pairs
      .filter(([, rest]) => whole(rest))
      .flatMap(([k, rest]): Pair[] => [
        [k, rest],
        [rest, k],
      ]),
  );
};

/** The differences d such that the goal says `d relation 0`. */
function differences(goal: Term, relation: Comparison["relation"], sort: Sort): Linear[] {
  if (goal.kind === "literal") {
    const candidates = [ZERO, ONE, ONE.neg()].map((k) => Linear.constant(k, sort));
    return candidates.filter((d) => comparisonTerm({ difference: d, relation }) === goal);
  }
  const said = comparisonOf(goal);
  if (said?.difference.sort !== sort) return [];
  const d = said.difference;
  if (said.relation === relation) return relation === "=" ? [d, d.negated()] : [d];
  return sort === Int && said.relation === "<=" && relation === "<" ? [d.withConstant(d.constant.sub(ONE))] : [];
}

function comparison(relation: Comparison["relation"], flipped: boolean): Decomposer {
  return (goal, { args: [{ sort }] }, { variables }) => {
    if (!isNumeric(sort)) return [];
    const pairs = differences(goal, relation, sort).flatMap((d): Pair[] => {
      const [positive] = d.sides();
      const anchors = d.isConstant ? variables.filter((v) => v.sort === sort).slice(0, 1) : [];
      const lefts = [
        positive,
        positive.withConstant(ZERO),
        positive.withConstant(d.constant),
        d,
        d.withConstant(ZERO),
        Linear.constant(d.constant, sort),
        zeroOf(sort),
      ];
      return [...lefts, ...anchors.map((v) => Linear.of(v))].map((left) => [left, left.minus(d)]);
    });
    return terms(pairs).map((pair) => (flipped ? pair.reverse() : pair));
  };
}

/** The goal as a conjunction of two formulas, other than itself. */
function conjunctions(goal: Term): Term[][] {
  const [name, args] = [operatorName(goal), operandsOf(goal)];
  if (name === "and")
    return [
      [args[0], and(args.slice(1))],
      [and(args.slice(1)), args[0]],
    ];
  if (name === "ite")
    return [[app("=>", args[0], args[1]), app("or", args[0], args[2])].map((part) => normalize(part))];
  if (name === "=" && args.length === 2 && args[0].sort === Bool)
    return conjunctions(app("ite", args[0], args[1], negate(args[1])));
  if (name === "not" && operatorName(args[0]) === "xor") return conjunctions(app("=", ...operandsOf(args[0])));
  const said = comparisonOf(goal);
  if (said?.relation !== "=") return [];
  return [[said.difference, said.difference.negated()].map((d) => comparisonTerm({ difference: d, relation: "<=" }))];
}

function disjunctions(goal: Term): Term[][] {
  const split = conjunctions(negate(goal)).map((pair) => pair.map(negate));
  const said = comparisonOf(goal);
  if (said?.relation !== "<=") return split;
  const sides = said.difference.sides().map((side) => side.toTerm());
  const parts = [normalize(app("<", ...sides)), normalize(app("=", ...sides))];
  // Over Int, the strict part could be split again without end.
  return operatorName(goal).endsWith("=") && parts[0] !== goal && signOf(said.difference.constant) === 0 ? [parts] : [];
}

/** The same choice, made first on a test that has no connective in it. */
function onAtom(test: Term, then: Term, otherwise: Term): Term[] {
  const [both] = conjunctions(test);
  if (both) return onAtom(both[0], ite(both[1], then, otherwise), otherwise);
  return conjunctions(negate(test)).length > 0 ? onAtom(negate(test), otherwise, then) : [test, then, otherwise];
}

const choice: Decomposer = (goal) => {
  const plain =
    goal.sort === Bool
      ? [
          [goal, TRUE, FALSE],
          [negate(goal), FALSE, TRUE],
        ]
      : [];
  const [test, yes, no] = operatorName(goal) === "ite" ? operandsOf(goal) : [goal, TRUE, FALSE];
  if (yes.sort !== goal.sort) return [[TRUE, goal, goal]];
  const oriented = (condition: Term, then: Term, otherwise: Term): Term[][] => [
    [condition, then, otherwise],
    ...conjunctions(condition)
      .slice(0, 1)
      .flatMap(([first, rest]) => {
        const inner = ite(rest, then, otherwise);
        return [
          [first, inner, otherwise],
          [negate(first), otherwise, inner],
        ];
      }),
  ];
  const [atom, holds, fails] = onAtom(test, yes, no);
  const atomic = [
    [atom, holds, fails],
    [negate(atom), fails, holds],
  ];
  return [...plain, ...oriented(test, yes, no), ...oriented(negate(test), no, yes), ...atomic];
};

const BINARY: Readonly<Record<string, Decomposer | undefined>> = {
  "+": sum,
  "-": difference,
  "*": product,
  "<=": comparison("<=", false),
  "<": comparison("<", false),
  ">=": comparison("<=", true),
  ">": comparison("<", true),
  "=": comparison("=", false),
  distinct: (goal, pattern, leaves) => comparison("=", false)(negate(goal), pattern, leaves),
  and: (goal) => [...conjunctions(goal), [goal, goal], [goal, TRUE], [TRUE, goal]],
  or: (goal) => [...disjunctions(goal), [goal, goal], [goal, FALSE], [FALSE, goal]],
  "=>": (goal) => disjunctions(goal).map(([first, rest]) => [negate(first), rest]),
};

/** Bit-vector comparisons: a < b, b > a, not a >= b, not b <= a. */
const ORDERS = ["bvu", "bvs"].map((family) => ["lt", "gt", "ge", "le"].map((relation) => family + relation));

function reordered(goal: Term, name: string): (readonly Term[])[] {
  const negative = operatorName(goal) === "not";
  const atom = negative ? operandsOf(goal)[0] : goal;
  const family = ORDERS.find((names) => names.includes(name) && names.includes(operatorName(atom)));
  if (!family) return [];
  const change = family.indexOf(name) ^ family.indexOf(operatorName(atom));
  return change >= 2 === negative ? [change & 1 ? operandsOf(atom).toReversed() : operandsOf(atom)] : [];
}

const ASSOCIATIVE = new Set(["*", "xor", "bvadd", "bvmul", "bvand", "bvor", "bvxor", "str.++", "concat"]);

function asWritten(goal: Term, { operator, indices }: Apply): (readonly Term[])[] {
  if (goal.kind !== "apply" || goal.operator !== operator || goal.indices.join() !== indices.join()) return [];
  const { args } = goal;
  const nests = args.length > 2 && ASSOCIATIVE.has(operatorName(goal));
  return [
    args,
    ...(operator.commutative ? [args.toReversed()] : []),
    ...(nests ? [[args[0], apply(operator, args.slice(1))]] : []),
  ];
}

/** An operator with more than two arguments is seen as a binary one that is nested to the right. */
function spread(goal: Term, pattern: Apply, leaves: Leaves, arity: number): (readonly Term[])[] {
  const pairs = BINARY[pattern.operator.name]?.(goal, pattern, leaves) ?? [];
  if (arity === 2) return pairs;
  return pairs.flatMap(([first, rest]) => spread(rest, pattern, leaves, arity - 1).map((more) => [first, ...more]));
}

const MOST_SPREAD = 4;

function rewritten(goal: Term, pattern: Apply, leaves: Leaves): (readonly Term[])[] {
  const [name, arity] = [operatorName(pattern), pattern.args.length];
  if (name === "ite") return choice(goal, pattern, leaves);
  if (name === "not") return [[negate(goal)]];
  if (name === "-" && arity === 1) return [[Linear.of(goal).negated().toTerm()]];
  const spreads = arity === 2 || (arity > 2 && arity <= MOST_SPREAD && ["+", "and", "or"].includes(name));
  return spreads && name ? [...spread(goal, pattern, leaves, arity), ...reordered(goal, name)] : [];
}

/** Lists of arguments to which the pattern's operator can be applied to give a term equivalent to the goal. */
export function decompositions(goal: Term, pattern: Apply, leaves: Leaves): (readonly Term[])[] {
  const fits = (args: readonly Term[]): boolean =>
    args.length === pattern.args.length && args.every((arg, i) => arg.sort === pattern.args[i].sort);
  const found = [...asWritten(goal, pattern), ...rewritten(goal, pattern, leaves)].filter(fits);
  return [...new Map(found.map((args) => [args.map((arg) => arg.id).join(), args])).values()];
}
