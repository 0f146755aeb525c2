// Which constants a bank starts with, where the grammar allows any.
import type { Sort } from "../../../../terms/sort.js";
import { valueTerm, type Term, type Value } from "../../../../terms/term.js";
import { children, subterms } from "../../../../terms/traverse.js";
import { Rational } from "../../../../terms/values/rational.js";
import { allValues, defaultValue, domainSize } from "../../../../terms/values/values.js";
import type { SynthesisProblem } from "../../../problem.js";
import { KNOBS } from "../knobs.js";
import { production, type Rules } from "./rules.js";

/** The specification's literals by sort, the most used first. */
export type Landmarks = ReadonlyMap<Sort, readonly Term[]>;

export function landmarksOf({ assumptions, constraints }: SynthesisProblem): Landmarks {
  const uses = new Map<Term, number>();
  for (const term of subterms([...assumptions, ...constraints.slice(0, KNOBS.rules.seeds.constraints)])) {
    for (const child of children(term)) if (child.kind === "literal") uses.set(child, (uses.get(child) ?? 0) + 1);
  }
  const landmarks = new Map<Sort, Term[]>();
  for (const [literal] of [...uses].sort(([, a], [, b]) => b - a)) {
    landmarks.set(literal.sort, [...(landmarks.get(literal.sort) ?? []), literal].slice(0, KNOBS.rules.seeds.dear));
  }
  return landmarks;
}

/** `n` as a value of a numeric sort. */
function numeral(n: bigint, sort: Sort): Value[] {
  if (sort.kind === "BitVec") return [BigInt.asUintN(sort.width, n)];
  if (sort.kind === "FloatingPoint") return typeof defaultValue(sort) === "number" ? [Number(n)] : [];
  return sort.kind === "Int" ? [n] : sort.kind === "Real" ? [Rational.of(n)] : [];
}

/** Likely constants of a sort, with their costs. */
export function seedsOf(sort: Sort, landmarks: Landmarks): Map<Term, number> {
  const seeds = new Map<Term, number>();
  const offer = (cost: number, values: Iterable<Value>): void => {
    for (const term of [...values].map((value) => valueTerm(value, sort))) seeds.set(term, seeds.get(term) ?? cost);
  };
  const numerals = (...ns: bigint[]): Value[] => ns.flatMap((n) => numeral(n, sort));
  const literals = landmarks.get(sort) ?? [];
  offer(1, [
    defaultValue(sort),
    ...numerals(1n),
    ...(literals.length < KNOBS.rules.seeds.dear ? literals.slice(0, KNOBS.rules.seeds.cheap) : []),
  ]);
  if (domainSize(sort) <= KNOBS.rules.seeds.listed) offer(sort.kind === "BitVec" ? 2 : 1, allValues(sort));
  offer(2, numerals(-1n, 2n, sort.kind === "BitVec" ? BigInt(sort.width - 1) : 2n));
  offer(literals.length < KNOBS.rules.seeds.dear ? 2 : 3, literals);
  for (const literal of literals.slice(0, KNOBS.rules.seeds.cheap)) {
    if (literal.kind === "literal" && typeof literal.value === "bigint") {
      offer(3, numerals(literal.value - 1n, literal.value + 1n, -literal.value));
    }
  }
  return seeds;
}

/** The rules with likely constants added. Where those are all that a sort has, nothing is left open. */
export function withSeeds(rules: Rules, landmarks: Landmarks): Rules {
  const open = [...rules.anyConstant];
  const leaves = open.flatMap((head) =>
    [...seedsOf(rules.sorts[head], landmarks)].map(([term, cost]) => production(head, term, [], [], cost)),
  );
  const anyConstant = new Set(open.filter((head) => domainSize(rules.sorts[head]) > KNOBS.rules.seeds.listed));
  return { ...rules, productions: [...rules.productions, ...leaves], anyConstant };
}
