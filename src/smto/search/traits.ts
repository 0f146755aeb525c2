// What the methods look at to see whether a space suits them.
import { isApply, type Term } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { signed } from "../analysis/junctions.js";
import type { Space } from "./space.js";

/** The fewest distinct variables that make an order worth searching as one. */
const LEAST_GROUP = 4;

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
  return groups.filter(({ length }) => length >= LEAST_GROUP);
}

/** Whether points are better or worse by degrees, by way of an objective or of an oracle's numeric result. */
export function hasSlope({ requirements, objective }: Space): boolean {
  const isNumber = ({ kind, sort }: Term): boolean =>
    kind === "call" && !["Bool", "BitVec", "String"].includes(sort.kind);
  return objective !== undefined || subterms(requirements).some(isNumber);
}
