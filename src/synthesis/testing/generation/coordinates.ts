// What a test sets to special values: the oracles' arguments, and the variables that are in none of them.
import { applicationsIn } from "../../../smto/analysis/applications.js";
import type { Term, Value, Variable } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { Domain } from "../premises/domain.js";
import { Distance } from "../premises/distance.js";
import { isOrdered, toFraction } from "../numbers.js";
import type { Property } from "../property.js";

/** An input in the making. */
export interface Draft {
  readonly point: Value[];
  /** The positions that were set on purpose. */
  readonly fixed: number[];
}

export interface Coordinate {
  readonly domain: Domain;
  /** Gives it the value, unless that would undo an earlier choice. */
  set(draft: Draft, value: Value): void;
}

export function coordinatesOf({ inputs, conclusion, oracles }: Property): Coordinate[] {
  const { variables, domains, opaque, transparent } = inputs;
  const bySymbol = new Map(oracles.map((oracle) => [oracle.symbol, oracle]));
  const args = new Set(applicationsIn([...opaque, conclusion], bySymbol).flatMap(({ args }) => args));
  const isSteerable = (arg: Term): boolean =>
    arg.kind !== "variable" && isOrdered(arg.sort) && [...freeVariables(arg)].every((v) => variables.includes(v));
  const distances = [...args].filter(isSteerable).map((arg) => new Distance(arg, variables));
  const steered = distances.filter(({ positions }) => positions.length > 0);
  const isCovered = (v: Variable, i: number): boolean =>
    !args.has(v) && steered.some(({ positions }) => positions.includes(i));
  return [
    ...variables.flatMap((v, i) => (isCovered(v, i) ? [] : variableAt(i, domains[i]))),
    ...steered.map((distance) => argument(distance, new Domain(distance.term, transparent, []))),
  ];
}

function variableAt(position: number, domain: Domain): Coordinate {
  return {
    domain,
    set({ point, fixed }, value) {
      if (fixed.includes(position) || !domain.contains(value)) return;
      point[position] = value;
      fixed.push(position);
    },
  };
}

function argument(distance: Distance, domain: Domain): Coordinate {
  return {
    domain,
    set({ point, fixed }, value) {
      const position = distance.positions.find((each) => !fixed.includes(each));
      if (position === undefined) return;
      point[position] = distance.solve(point, position, toFraction(value));
      fixed.push(position);
    },
  };
}
