// Inverse semantics of str.substr and str.at.
import type { Production } from "../bank/rules.js";
import { build, occurrences, type BankIndex, type Best, type Finding, type Found, type Goal } from "./bank-index.js";
import { KNOBS } from "./knobs.js";
import { ANY, only, shifted, type Allowed, type Positions } from "./positions.js";

/** Cuts the wanted texts out of a small term that holds them. */
export function* bySlicing(
  index: BankIndex,
  positions: Positions,
  goal: Goal<string>,
  best: Best,
): Generator<void, void> {
  const { nonterminal, examples, wants } = goal;
  const characters = wants.every(({ length }) => length <= 1) ? index.productions(nonterminal, "str.at", 2) : [];
  for (const rule of [...characters, ...index.productions(nonterminal, "str.substr", 3)]) {
    const [subjects, starts] = rule.operands;
    const holds = (id: number): boolean => examples.every((e, k) => index.text(subjects, id, e).includes(wants[k]));
    for (const id of index.first(subjects, KNOBS.sources.tried, KNOBS.sources.among, holds)) {
      const source = index.term(subjects, id);
      const texts = index.texts(subjects, id, examples);
      const hasLength = rule.holes.length === 3;
      const places = wants.map((want, k) =>
        want ? only(occurrences(texts[k], want)) : hasLength ? ANY : outside(texts[k]),
      );
      const room = (): number => best.bound - rule.cost - source.cost;
      const start = yield* positions.solve({ nonterminal: starts, examples, wants: places }, room() - +hasLength);
      if (!start) continue;
      const length = hasLength && (yield* lengthFor(index, positions, rule, goal, texts, start, room() - start.cost));
      if (length !== undefined) best.offer(build(rule, source, start, ...(length ? [length] : [])));
    }
  }
}

function outside(text: string): Allowed {
  return [
    [-Infinity, -1],
    [text.length, Infinity],
  ];
}

/** A length is found by itself, or as the distance from the start to an end. */
function* lengthFor(
  index: BankIndex,
  positions: Positions,
  rule: Production,
  { examples, wants }: Goal<string>,
  texts: readonly string[],
  start: Found,
  bound: number,
): Finding {
  const [, starts, nonterminal] = rule.operands;
  const words = index.wordsOf(start);
  const lengths = wants.map(({ length }, k): Allowed => {
    const [at, end] = [words[examples[k]], texts[k].length];
    if (length === 0) return at < 0 || at >= end ? ANY : [[-Infinity, 0]];
    return [[length, at + length === end ? Infinity : length]];
  });
  const direct = yield* positions.solve({ nonterminal, examples, wants: lengths }, bound);
  const minus = index.productions(nonterminal, "-", 2).find(({ operands }) => operands[1] === starts);
  if (!minus) return direct;
  const ends = lengths.map((allowed, k) => shifted(allowed, words[examples[k]]));
  const room = (direct ? direct.cost - 1 : bound) - minus.cost - start.cost;
  const end = yield* positions.solve({ nonterminal: minus.operands[0], examples, wants: ends }, room);
  return end ? build(minus, end, start) : direct;
}
