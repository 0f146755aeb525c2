// What the methods look at to see whether a space suits them.
import { isApply, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { usesOracles } from "../analysis/applications.js";
import { areOpposite, inequalitiesOf, type Inequality } from "../analysis/inequalities.js";
import { signed } from "../analysis/junctions.js";
import type { Search } from "./search.js";
import type { Space } from "./space.js";

const KNOBS = {
  /** The fewest distinct variables that make an order worth searching as one. */
  leastGroup: 4,
  /** The points that a population needs, for each coordinate, before it does better than restarted descents. */
  populationCalls: 250,
};

/** The positions of each set of variables that must all differ, whether that is said at once or pair by pair. */
export function distinctGroups({ variables, requirements }: Space): number[][] {
  const positionsOf = (terms: readonly Term[]): number[] =>
    terms.map((term) => variables.findIndex((variable) => variable === term)).filter((position) => position >= 0);
  const rivals = variables.map(() => new Set<number>());
  for (const { atom, positive } of requirements.map(signed)) {
    const differ = positive ? isApply(atom, "distinct") : isApply(atom, "=") && atom.args.length === 2;
    const positions = differ && atom.kind === "apply" ? positionsOf(atom.args) : [];
    for (const i of positions) for (const j of positions) if (i !== j) rivals[i].add(j);
  }
  const groups: number[][] = [];
  for (const i of variables.keys()) {
    const group = groups.find((members) => members.every((member) => rivals[i].has(member)));
    if (group) group.push(i);
    else groups.push([i]);
  }
  return groups.filter(({ length }) => length >= KNOBS.leastGroup);
}

/** The pairs of inequalities that hold a quantity between constants, and are hard to meet. */
export function equationsOf({ requirements }: Space, { oracles, used }: Search): [Inequality, Inequality][] {
  const isHard = (literal: Term): boolean => used.length === 0 || usesOracles(literal, oracles);
  const all = requirements.filter(isHard).flatMap((literal) => inequalitiesOf(literal) ?? []);
  const isBound = ({ lesser, greater }: Inequality): boolean =>
    [lesser.kind, greater.kind].sort().join() === "literal,variable";
  return all.flatMap((a, i) =>
    all
      .slice(0, i)
      .filter((b) => !isBound(a) && areOpposite(a, b))
      .map((b): [Inequality, Inequality] => [a, b]),
  );
}

/** Whether a limit on calls leaves a population of this many coordinates enough generations to learn from. */
export function affordsGenerations({ budget, used }: Search, dimension: number): boolean {
  return budget.isRationed && budget.allowance >= KNOBS.populationCalls * dimension * used.length;
}

/** Whether points are better or worse by degrees, by way of an objective or of an oracle's numeric result. */
export function hasSlope({ requirements, objective }: Space): boolean {
  const isNumber = ({ kind, sort }: Term): boolean =>
    kind === "call" && !["Bool", "BitVec", "String"].includes(sort.kind);
  return objective !== undefined || subterms(requirements).some(isNumber);
}
