// Cheap points for claims that call no black box. They ignore premises: testing/ has inputs that meet those.
import type { Random } from "../../support/random.js";
import type { Sort } from "../../terms/sort.js";
import { termValue, type Term, type Value } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { randomValue, valueKey } from "../../terms/values/values.js";

const KNOBS = {
  /** So many of the first points are small, as people read counterexamples. */
  small: 24,
  /** So many repeats in a row mean that the domain is as good as exhausted. */
  patience: 200,
  /** How often a value is near another of the point's, near a literal, or small. */
  chance: { twin: 0.15, literal: 0.2, small: 0.4 },
};

/**
 * Distinct test points: small ones first, then values of every scale, mixed with the literals of `terms`, their
 * neighbours, and repeats of another coordinate, since behaviour tends to change at such places.
 */
export function* testPoints(sorts: readonly Sort[], terms: readonly Term[], random: Random): Generator<Value[]> {
  const literals = subterms(terms).filter((term) => term.kind === "literal");
  const landmarks = new Map([...new Set(sorts)].map((sort) => [sort, literals.filter((l) => l.sort === sort)]));
  const seen = new Set<string>();

  const draw = (sort: Sort, earlier: readonly Value[], attempt: number): Value => {
    if (attempt < KNOBS.small) return smallValue(sort, 1 + (attempt >> 1), random);
    const near = landmarks.get(sort) ?? [];
    const twin = random.below(sorts.length);
    if (twin < earlier.length && sorts[twin] === sort && random.chance(KNOBS.chance.twin))
      return nudged(earlier[twin], sort, random);
    if (near.length > 0 && random.chance(KNOBS.chance.literal))
      return nudged(termValue(random.pick(near)), sort, random);
    return random.chance(KNOBS.chance.small) ? smallValue(sort, attempt, random) : randomValue(sort, random);
  };

  for (let attempt = 0, repeats = 0; repeats < KNOBS.patience; attempt++) {
    const point: Value[] = [];
    for (const sort of sorts) point.push(draw(sort, point, attempt));
    const key = JSON.stringify(point.map(valueKey));
    repeats = seen.has(key) ? repeats + 1 : 0;
    if (repeats > 0) continue;
    seen.add(key);
    yield point;
  }
}

function smallValue(sort: Sort, bound: number, random: Random): Value {
  const n = BigInt(random.below(bound + 1) * (bound > 2 && random.chance(0.4) ? -1 : 1));
  if (sort.kind === "Int") return n;
  if (sort.kind === "Real") return Rational.of(n);
  return sort.kind === "BitVec" ? BigInt.asUintN(sort.width, n) : randomValue(sort, random);
}

function nudged(value: Value, sort: Sort, random: Random): Value {
  if (typeof value !== "bigint") return value;
  const moved = value + BigInt(random.below(3) - 1);
  return sort.kind === "BitVec" ? BigInt.asUintN(sort.width, moved) : moved;
}
