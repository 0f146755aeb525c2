// Quantifiers over the positions of a structure, written out so that a point can be scored against them.
import { and, not, or } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { Bool, Int, type Sort, type SortOf } from "../../../terms/sort.js";
import {
  apply,
  bind,
  isApply,
  literal,
  termValue,
  valueTerm,
  type Binder,
  type Operator,
  type Term,
  type Variable,
} from "../../../terms/term.js";
import { children, fold, freeVariables, substitute, subterms, withChildren } from "../../../terms/traverse.js";
import { allValues, defaultValue, domainSize } from "../../../terms/values/values.js";
import { isIntegral, membersOf, rangeOf, widthOf, type Interval } from "../../analysis/bounds.js";
import { requirements } from "../../analysis/junctions.js";
import { isQuantifier } from "../../analysis/quantifiers.js";
import { confinement, measuredRanges } from "./measures.js";
import { partsOf } from "./parts.js";

const KNOBS = {
  /** The values that each variable takes at most, when one, two, three or more are quantified within each other. */
  values: [64, 20, 8, 4],
  /** The same, where that is only a window on a longer range. */
  window: [32, 16, 8, 4],
  /** Instances in all. Further quantifiers are left as they are. */
  instances: 4000,
};

/** `(member S j)`: the set's member at a position, or else some value of the right sort. */
export const MEMBER: Operator = {
  name: "member",
  key: "instances:member",
  signature: "",
  doc: "",
  sort: ([set]) => (set as SortOf<"Array">).index,
  evaluate([set, position], { sort }) {
    const member = partsOf(set as Term).at(Number(position));
    return member ? termValue(member) : defaultValue(sort);
  },
};

export interface Instances {
  readonly literals: readonly Term[];
  /** Those of `literals` that hold in every model. Any other may also exclude models with longer structures. */
  readonly implied: readonly Term[];
  /** Positions past this many are not looked at. Infinity if all are. */
  readonly window: number;
}

export function instancesOf(literals: readonly Term[]): Instances {
  if (!subterms(literals).some(isQuantifier)) return { literals, implied: literals, window: Infinity };
  const expander = new Expander(measuredRanges(literals));
  const expansions = literals.map((literal) => expander.expandLiteral(literal));
  return {
    literals: requirements(expansions.map(({ term }) => term)),
    implied: requirements(expansions.flatMap(({ term, isImplied }) => (isImplied ? term : []))),
    window: expander.window,
  };
}

/** 1 where a formula is asserted, -1 where it is denied, 0 where it may be either. */
type Polarity = number;

class Expander {
  window = Infinity;
  private allowance = KNOBS.instances;
  private isImplied = true;
  /** For each term, how many variables are quantified within each other in it. */
  private readonly depths = new Map<Term, number>();
  private readonly done = new Map<string, Term>();

  constructor(private readonly ranges: ReadonlyMap<Term, Interval>) {}

  expandLiteral(literal: Term): { term: Term; isImplied: boolean } {
    this.isImplied = true;
    this.done.clear();
    return { term: this.expand(literal, 1, 0), isImplied: this.isImplied };
  }

  /** `outer` counts the variables that have been instantiated around the term. */
  private expand(term: Term, polarity: Polarity, outer: number): Term {
    if (this.depthOf(term) === 0 || (term.kind === "binder" && !isQuantifier(term))) return term;
    const key = `${term.id} ${polarity}`;
    const inner = (part: Term, i: number): Term => this.expand(part, polarity * polarityAt(term, i), outer);
    const result =
      this.done.get(key) ??
      (isQuantifier(term) ? this.instantiate(term, polarity, outer) : withChildren(term, children(term).map(inner)));
    this.done.set(key, result);
    return result;
  }

  private instantiate(quantifier: Binder, polarity: Polarity, outer: number): Term {
    const { binder, variables, body } = quantifier;
    const [x, ...others] = variables;
    const level = Math.min(outer + this.depthOf(quantifier), KNOBS.values.length) - 1;
    const range = isIntegral(x.sort) ? this.rangeOf(x, binder === "exists" ? body : not(body)) : undefined;
    const isWhole = (range ? widthOf(range) : domainSize(x.sort)) <= KNOBS.values[level];
    const values = isWhole ? everyValue(x.sort, range) : this.someValues(x, range, body, KNOBS.window[level]);
    if ((!isWhole && values.length === 0) || (this.allowance -= values.length) < 0) return quantifier;
    this.isImplied &&= isWhole || polarity === (binder === "forall" ? 1 : -1);
    const rest = bind(binder, others, body);
    const instances = values.map((value) =>
      this.expand(reduce(substitute(rest, new Map([[x, value]]))), polarity, outer + 1),
    );
    return (binder === "exists" ? or : and)(instances);
  }

  private rangeOf(x: Variable, condition: Term): Interval {
    const facts = subterms(condition).flatMap((term) => confinement(term, this.ranges.get(term) ?? {}));
    return measuredRanges([condition, ...facts]).get(x) ?? rangeOf(x.sort);
  }

  /** The members of the sets in which x is looked up, or else the values nearest to its lower end. */
  private someValues(x: Variable, range: Interval | undefined, body: Term, count: number): Term[] {
    this.window = Math.min(this.window, count);
    const own = freeVariables(bind("forall", [x], body));
    const sets = subterms(body)
      .flatMap((term) => (isApply(term, "select") && term.sort === Bool && term.args[1] === x ? term.args[0] : []))
      .filter((set) => [...freeVariables(set)].every((v) => own.has(v)));
    const positions = Array.from({ length: count }, (_, i) => BigInt(i));
    if (sets.length > 0) return sets.flatMap((set) => positions.map((i) => apply(MEMBER, [set, literal(i, Int)])));
    if (!range) return [];
    // Where nothing bounds an index from below, -1 stands for those at which an array has its fallback.
    const first = range.low ?? (range.high !== undefined && range.high < 0n ? range.high - BigInt(count - 1) : -1n);
    return positions.map((i) => literal(first + i, x.sort)).filter((_, i) => i < widthOf(range));
  }

  private depthOf(root: Term): number {
    const deepest = (term: Term, depths: number[]): number =>
      depths.reduce((a, b) => Math.max(a, b), 0) + (isQuantifier(term) ? term.variables.length : 0);
    return fold(root, deepest, this.depths);
  }
}

function everyValue(sort: Sort, range: Interval | undefined): Term[] {
  return [...(range ? membersOf(range, "low") : allValues(sort))].map((value) => valueTerm(value, sort));
}

function polarityAt(term: Term, position: number): Polarity {
  if (isApply(term, "=>")) return position === term.args.length - 1 ? 1 : -1;
  if (isApply(term, "not")) return -1;
  return isApply(term, "and") || isApply(term, "or") ? 1 : 0;
}
