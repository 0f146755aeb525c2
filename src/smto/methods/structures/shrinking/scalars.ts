// The passes of shrinking that make numbers and characters plainer.
import { Int, Str } from "../../../../terms/sort.js";
import { FALSE, literal, type Term } from "../../../../terms/term.js";
import { roundNumber } from "../../../../terms/values/float.js";
import { abs, Rational } from "../../../../terms/values/rational.js";
import { magnitudeOf } from "../../../search/distance.js";
import { compareTerms, mapLeaves, replaced, replacedAll, scalarOf, type Node, type Values } from "../parts.js";
import type { Shrinker } from "./shrinker.js";
import { letterOfRank, rankOfLetter } from "./simplicity.js";

const KNOBS = {
  /** Each integer is changed together with so many of the next ones. */
  partners: 3,
  /** The decimal places to which a fraction is rounded. */
  places: [0, 1, 2, 3, 6],
};

/** The plainest of each class, to be tried before any other. */
const PLAIN_LETTERS = ["0", "a", "A", " "];

type Put = (term: Term) => Values;

function everywhere(values: Values, change: (leaf: Term) => Term): Values {
  return values.map((value) => mapLeaves(value, change));
}

function integersOf(shrinker: Shrinker): Node[] {
  return shrinker.nodes.filter(({ term }) => term.sort === Int && term.kind === "literal");
}

function integer(term: Term): bigint {
  return scalarOf(term) as bigint;
}

/** Changes all the integers at once, in ways that keep their order: by rank, by an offset, by a factor. */
export async function renumber(shrinker: Shrinker): Promise<void> {
  const distinct = (): Term[] => [...new Set(integersOf(shrinker).map(({ term }) => term))].sort(compareTerms);
  const mapped = (values: Values, change: (n: bigint) => bigint): Values =>
    everywhere(values, (leaf) => (leaf.sort === Int ? literal(change(integer(leaf)), Int) : leaf));
  const ranked = distinct().map(integer);
  if (ranked.length < 2) return;
  await shrinker.attempt(mapped(shrinker.values, (n) => BigInt(ranked.indexOf(n))));
  await shrinker.attempt(mapped(shrinker.values, (n) => -n));
  const { values } = shrinker;
  const first =
    integersOf(shrinker)
      .map(({ term }) => integer(term))
      .find((n) => n !== 0n) ?? 0n;
  const sign = first < 0n ? -1n : 1n;
  await shrinker.lower(abs(first), (size) => mapped(values, (n) => n - first + sign * size));
  for (let halves = true; halves;) halves = await shrinker.attempt(mapped(shrinker.values, (n) => n / 2n));
}

/** Scalars that are equal may have to stay so. */
export async function lowerDuplicates(shrinker: Shrinker): Promise<void> {
  const leaves = shrinker.nodes.flatMap(({ term }) => (term.kind === "literal" ? term : []));
  for (const term of new Set(leaves.filter((leaf, i) => leaves.indexOf(leaf) < i))) {
    const { values } = shrinker;
    await lowerScalar(shrinker, term, (other) => everywhere(values, (leaf) => (leaf === term ? other : leaf)));
  }
  const letters = leaves.flatMap(({ sort, value }) => (sort === Str ? [...(value as string)] : []));
  for (const letter of new Set(letters.filter((one, i) => letters.indexOf(one) < i))) {
    const { values } = shrinker;
    const put = (other: string): Values =>
      everywhere(values, (leaf) =>
        leaf.sort === Str ? literal((scalarOf(leaf) as string).split(letter).join(other), Str) : leaf,
      );
    await lowerLetter(shrinker, letter, put);
  }
}

export async function lowerEach(shrinker: Shrinker): Promise<void> {
  for (const { path, term } of shrinker.walk()) {
    const { values } = shrinker;
    await lowerScalar(shrinker, term, (other) => replaced(values, path, other));
  }
}

/** Two integers fall together, which keeps their difference, or one falls as the other rises, which keeps their sum. */
export async function lowerPairs(shrinker: Shrinker): Promise<void> {
  for (let i = 0; i < integersOf(shrinker).length && !shrinker.isOver(); i++) {
    for (let j = i + 1; j <= i + KNOBS.partners; j++) {
      for (const direction of [1n, -1n]) {
        const [{ values }, first, second] = [shrinker, integersOf(shrinker).at(i), integersOf(shrinker).at(j)];
        if (!first || !second) break;
        const [a, b] = [integer(first.term), integer(second.term)];
        await shrinker.lower(abs(a), (size) => {
          const lowered = a < 0n ? -size : size;
          return replacedAll(values, [
            [first.path, literal(lowered, Int)],
            [second.path, literal(b + direction * (lowered - a), Int)],
          ]);
        });
      }
    }
  }
}

async function lowerScalar(shrinker: Shrinker, term: Term, put: Put): Promise<void> {
  const [value, { sort }] = [scalarOf(term), term];
  if (value === true) await shrinker.attempt(put(FALSE));
  if (typeof value === "bigint") await lowerInteger(shrinker, value, (n) => put(literal(n, sort)));
  if (sort === Str) await lowerText(shrinker, value as string, (text) => put(literal(text, sort)));
  if (typeof value !== "number" && !(value instanceof Rational)) return;
  const number = (x: number): Values =>
    put(literal(sort.kind === "FloatingPoint" ? roundNumber(x, sort) : Rational.parse(String(x)), sort));
  const x = magnitudeOf(value);
  if (!Number.isFinite(x)) return void (await shrinker.attempt(number(0)));
  if (Number.isInteger(x)) return lowerInteger(shrinker, BigInt(x), (n) => number(Number(n)));
  for (const scale of KNOBS.places.map((places) => 10 ** places)) {
    for (const round of [Math.trunc, (y: number) => Math.trunc(y) + Math.sign(y)]) {
      if (await shrinker.attempt(number(round(x * scale) / scale + 0))) return;
    }
  }
}

async function lowerInteger(shrinker: Shrinker, n: bigint, put: (n: bigint) => Values): Promise<void> {
  const sign = n < 0n && !(await shrinker.attempt(put(-n))) ? -1n : 1n;
  await shrinker.lower(abs(n), (size) => put(sign * size));
  if (abs(n) > 1n) await shrinker.attempt(put(sign * (1n - abs(n))));
}

async function lowerText(shrinker: Shrinker, text: string, put: (text: string) => Values): Promise<void> {
  let letters = [...text];
  for (let i = 0; i < letters.length && !shrinker.isOver(); i++) {
    const before = letters;
    const made = new Map<Values, string[]>();
    await lowerLetter(shrinker, letters[i], (other) => {
      const values = put(before.with(i, other).join(""));
      made.set(values, before.with(i, other));
      return values;
    });
    letters = made.get(shrinker.values) ?? letters;
  }
}

async function lowerLetter(shrinker: Shrinker, letter: string, put: (letter: string) => Values): Promise<void> {
  for (const plain of PLAIN_LETTERS) if (await shrinker.attempt(put(plain))) return;
  await shrinker.lower(rankOfLetter(letter), (rank) => put(letterOfRank(rank)));
}
