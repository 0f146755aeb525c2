// The order in which enumeration gives the variables values, and what it checks after each.
import type { OracleFunctions } from "../../oracles/oracle.js";
import type { Objective } from "../../solver/solver.js";
import { isNumeric, Linear, signOf } from "../../terms/algebra/linear.js";
import { Bool } from "../../terms/sort.js";
import { isApply, type Term, type Variable } from "../../terms/term.js";
import { domainSize } from "../../terms/values/values.js";
import { unknownsIn, usesOracles } from "../analysis/applications.js";
import type { Interval } from "../analysis/bounds.js";
import { rangesOf } from "../analysis/intervals.js";
import { alternatives, requirements } from "../analysis/junctions.js";
import { consequencesOf } from "../lemmas.js";
import type { Lemma, SmtoProblem } from "../problem.js";
import { breadthOf, cluesAbout, type Domain } from "./domains.js";
import { spaceOf, type Space } from "./space.js";

const KNOBS = {
  /** A disjunction with more alternatives is not split into cases. */
  cases: 64,
  /** A sort with so few values is listed whole, with no bound on the variable. */
  smallSort: 2 ** 16,
};

export interface Step extends Domain {
  /** About how many values it takes. */
  readonly breadth: number;
  /** The requirements whose last variable this is. */
  readonly checks: readonly Term[];
}

/** Its `variables` are in the order of the steps. */
export interface Plan extends Space {
  readonly steps: readonly Step[];
}

export interface Coverage {
  /** Between them they cover every model. Undefined if some variable's values cannot be listed. */
  readonly plans?: readonly Plan[];
  /** The names of the lemmas that the plans rest on. */
  readonly lemmas: readonly string[];
  /** About how many points they have. It may be Infinity. */
  readonly size: number;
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
  const large = new Set(terms.filter((term) => term.kind === "variable" && domainSize(term.sort) > KNOBS.smallSort));
  const ties = new Map<Term, number>();
  for (const atom of terms) {
    if (atom.kind !== "apply" || atom.sort !== Bool) continue;
    const literals = atom.args.filter(({ kind }) => kind === "literal").length * (isApply(atom, "=") ? 2 : 1);
    for (const side of atom.args) if (large.has(side)) ties.set(side, (ties.get(side) ?? 0) + literals);
  }
  return ties.size === large.size && (large.size === 0 || [...ties.values()].some((count) => count >= 2));
}

/** Lemmas are used where they make the space finite, and only those that are needed for that. */
export function coverageOf(
  literals: readonly Term[],
  { oracles, lemmas = [] }: SmtoProblem,
  objective?: Objective,
): Coverage {
  const under = (some: readonly Lemma[]): Coverage => {
    const consequences = some.flatMap((lemma) => consequencesOf(lemma, literals, oracles));
    const plans = plansFor([...literals, ...consequences], oracles, objective);
    return { plans, lemmas: some.map(({ name }) => name), size: plans ? sizeOf(plans) : Infinity };
  };
  const plain = under([]);
  if (plain.size < Infinity || lemmas.length === 0 || under(lemmas).size === Infinity) return plain;
  let needed = lemmas;
  for (const lemma of lemmas) {
    const others = needed.filter((other) => other !== lemma);
    if (under(others).size < Infinity) needed = others;
  }
  return under(needed);
}

function plansFor(literals: readonly Term[], oracles: OracleFunctions, objective?: Objective): Plan[] | undefined {
  const whole = planFor(literals, oracles, objective);
  const cases = whole && sizeOf([whole]) < Infinity ? undefined : finiteCases(literals, oracles, objective);
  return cases ?? (whole && [whole]);
}

/** A negated specification is a disjunction, and often each alternative pins variables of its own. */
function finiteCases(literals: readonly Term[], oracles: OracleFunctions, objective?: Objective): Plan[] | undefined {
  const disjunction = literals.findLast((literal) => alternatives(literal).length > 1);
  if (!disjunction || alternatives(disjunction).length > KNOBS.cases) return undefined;
  const others = literals.filter((literal) => literal !== disjunction);
  const plans: Plan[] = [];
  for (const alternative of alternatives(disjunction)) {
    const plan = planFor(requirements([...others, alternative]), oracles, objective);
    if (!plan || sizeOf([plan]) === Infinity) return undefined;
    plans.push(plan);
  }
  return plans;
}

/** Takes next whichever variable has the fewest values. */
function planFor(literals: readonly Term[], oracles: OracleFunctions, objective?: Objective): Plan | undefined {
  const space = spaceOf(literals, oracles, { objective, wanted: (term) => usesOracles(term, oracles) });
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
    const listable = options.filter(({ range, breadth }) => range || breadth <= KNOBS.smallSort);
    if (listable.length === 0) return undefined;
    const next = listable.reduce((best, option) => (option.breadth < best.breadth ? option : best));
    open.delete(next.variable);
    const checks = [...unchecked].flatMap(([literal, needs]) => (isSettled(needs) ? literal : []));
    for (const literal of checks) unchecked.delete(literal);
    steps.push({ ...next, checks, from: preferredEnd(next.variable, space.objective) });
  }
  return { ...space, variables: steps.map(({ variable }) => variable), steps };
}

function preferredEnd(x: Variable, objective: Objective | undefined): keyof Interval | undefined {
  if (!objective) return undefined;
  const { goal, term } = objective;
  const coefficient = isNumeric(term.sort) ? Linear.of(term).coefficients.get(x) : undefined;
  if (!coefficient && term !== x) return undefined;
  return (!coefficient || signOf(coefficient) > 0) === (goal === "minimize") ? "low" : "high";
}
