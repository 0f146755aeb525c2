// The order in which enumeration gives the variables values, and what it checks after each.
import type { OracleFunctions } from "../../oracles/oracle.js";
import { Bool } from "../../terms/sort.js";
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { domainSize } from "../../terms/values/values.js";
import { unknownsIn, usesOracles } from "../analysis/applications.js";
import type { Interval } from "../analysis/bounds.js";
import { rangesOf } from "../analysis/intervals.js";
import { alternatives, requirements } from "../analysis/junctions.js";
import { breadthOf, cluesAbout, type Clue } from "./domains.js";
import { spaceOf, type Space } from "./space.js";

/** A disjunction with more alternatives is not split into cases. */
const MAX_CASES = 64;
const SMALL_SORT = 2 ** 16;

export interface Step {
  readonly variable: Variable;
  /** Set if the variable is integral. */
  readonly range?: Interval;
  readonly clues: readonly Clue[];
  /** About how many values it takes. */
  readonly breadth: number;
  /** The requirements whose last variable this is. */
  readonly checks: readonly Term[];
}

/** Its `variables` are in the order of the steps. */
export interface Plan extends Space {
  readonly steps: readonly Step[];
}

/** About how many points the plans have. */
export function sizeOf(plans: readonly Plan[]): number {
  const sizes = plans.map(({ steps }) => steps.reduce((size, { breadth }) => size * Math.max(breadth, 1), 1));
  return sizes.reduce((a, b) => a + b, 0);
}

/**
 * A glance at all the subterms, which spares most formulas the planning: each variable of a large sort must be a side of
 * some atom, and one of them must be tied to literals.
 */
export function maySpanLittle(terms: readonly Term[]): boolean {
  const large = new Set(terms.filter((term) => term.kind === "variable" && domainSize(term.sort) > SMALL_SORT));
  const ties = new Map<Term, number>();
  for (const atom of terms) {
    if (atom.kind !== "apply" || atom.sort !== Bool) continue;
    const literals = atom.args.filter(({ kind }) => kind === "literal").length * (isApply(atom, "=") ? 2 : 1);
    for (const side of atom.args) if (large.has(side)) ties.set(side, (ties.get(side) ?? 0) + literals);
  }
  return ties.size === large.size && (large.size === 0 || [...ties.values()].some((count) => count >= 2));
}

/** Plans that between them cover every model of the literals. Undefined if some variable's values cannot be listed. */
export function plansFor(literals: readonly Term[], oracles: OracleFunctions): Plan[] | undefined {
  const whole = planFor(literals, oracles);
  const cases = whole && sizeOf([whole]) < Infinity ? undefined : finiteCases(literals, oracles);
  return cases ?? (whole && [whole]);
}

/** A negated specification is a disjunction, and often each alternative pins variables of its own. */
function finiteCases(literals: readonly Term[], oracles: OracleFunctions): Plan[] | undefined {
  const disjunction = literals.findLast((literal) => alternatives(literal).length > 1);
  if (!disjunction || alternatives(disjunction).length > MAX_CASES) return undefined;
  const others = literals.filter((literal) => literal !== disjunction);
  const plans: Plan[] = [];
  for (const alternative of alternatives(disjunction)) {
    const plan = planFor(requirements([...others, alternative]), oracles);
    if (!plan || sizeOf([plan]) === Infinity) return undefined;
    plans.push(plan);
  }
  return plans;
}

/** Takes next whichever variable has the fewest values. */
function planFor(literals: readonly Term[], oracles: OracleFunctions): Plan | undefined {
  const space = spaceOf(literals, oracles, (term) => usesOracles(term, oracles));
  const cheap = space.requirements.filter((literal) => !usesOracles(literal, oracles));
  const ranges = rangesOf(space.variables, cheap);
  const unchecked = new Map(space.requirements.map((literal) => [literal, unknownsIn(literal, oracles)]));
  const open = new Map(
    space.variables.map((x) => [x, cheap.flatMap((l) => (unchecked.get(l)?.includes(x) ? cluesAbout(x, l) : []))]),
  );
  const isSettled = (needs: readonly Variable[]): boolean => !needs.some((variable) => open.has(variable));

  const steps: Step[] = [];
  while (open.size > 0) {
    const options = [...open].map(([variable, all]) => {
      const [range, clues] = [ranges.get(variable), all.filter(({ needs }) => isSettled(needs))];
      return { variable, range, clues, breadth: breadthOf(variable, range, clues) };
    });
    const listable = options.filter(({ range, breadth }) => range || breadth <= SMALL_SORT);
    if (listable.length === 0) return undefined;
    const next = listable.reduce((best, option) => (option.breadth < best.breadth ? option : best));
    open.delete(next.variable);
    const checks = [...unchecked].flatMap(([literal, needs]) => (isSettled(needs) ? literal : []));
    for (const literal of checks) unchecked.delete(literal);
    steps.push({ ...next, checks });
  }
  return { ...space, variables: steps.map(({ variable }) => variable), steps };
}
