// Ways to reach the wanted texts with str.replace.
import { distance } from "fastest-levenshtein";
import type { Production } from "../bank/rules.js";
import { build, least, totalLength, type BankIndex, type Best, type Found, type Goal } from "./bank-index.js";
import { KNOBS } from "./knobs.js";

/** One replacement, whose new text is still to be found. It matters only at the examples that hold the pattern. */
export interface Edit {
  readonly subject: Found;
  readonly pattern: Found;
  readonly rest: Goal<string>;
}

/** The most promising ways to get the wanted texts from a small term by one replacement. */
export function editsOf(index: BankIndex, goal: Goal<string>, rule: Production): Edit[] {
  const { examples, wants } = goal;
  const [subjects, patterns, nonterminal] = rule.operands;
  const isNear = (id: number): boolean =>
    examples.every((example, k) => {
      const text = index.text(subjects, id, example);
      return text.length > 2 && (text[0] === wants[k][0] || text.at(-1) === wants[k].at(-1));
    });
  const edits = index.first(subjects, KNOBS.subjects.tried, KNOBS.subjects.among, isNear).flatMap((subject) => {
    const texts = index.texts(subjects, subject, examples);
    const insertion = (pattern: number, k: number): string | null | undefined =>
      insertionFor(texts[k], index.text(patterns, pattern, examples[k]), wants[k]);
    const fits = (pattern: number): boolean => examples.every((_, k) => insertion(pattern, k) !== undefined);
    return index.first(patterns, 20, KNOBS.patterns.among, fits).map((pattern) => {
      const insertions = examples.map((_, k) => insertion(pattern, k));
      const rest = {
        nonterminal,
        examples: examples.filter((_, k) => insertions[k] !== null),
        wants: insertions.filter((text) => typeof text === "string"),
      };
      return { subject: index.term(subjects, subject), pattern: index.term(patterns, pattern), rest };
    });
  });
  const helps = ({ rest }: Edit): boolean => rest.wants.length > 0 && 2 * totalLength(rest.wants) < totalLength(wants);
  const score = ({ subject, pattern, rest }: Edit): number =>
    subject.cost + pattern.cost + totalLength([...new Set(rest.wants)]);
  return least(edits.filter(helps), KNOBS.patterns.tried, score);
}

/** What must replace the pattern: null if anything will do, undefined if nothing will. */
function insertionFor(text: string, pattern: string, want: string): string | null | undefined {
  const at = text.indexOf(pattern);
  if (at < 0) return text === want ? null : undefined;
  const end = want.length - (text.length - at - pattern.length);
  const fits = end >= at && want.startsWith(text.slice(0, at)) && want.endsWith(text.slice(at + pattern.length));
  return fits && pattern !== "" ? want.slice(at, end) : undefined;
}

interface Link {
  readonly found: () => Found;
  readonly cost: number;
  readonly texts: readonly string[];
  /** The edit distance to the wanted texts. */
  readonly distance: number;
}

/** A beam search from the nearest small terms, through replacements of constants that each come nearer. */
export function* byChaining(index: BankIndex, goal: Goal<string>, best: Best): Generator<void, void> {
  const { nonterminal, examples, wants } = goal;
  const rule = index.productions(nonterminal, "str.replace", 3).find(({ operands }) => operands[0] === nonterminal);
  if (!rule) return;
  const link = (found: () => Found, cost: number, texts: string[]): Link => {
    index.effort += 20 * texts.length;
    return { found, cost, texts, distance: texts.reduce((sum, text, k) => sum + distance(text, wants[k]), 0) };
  };
  const promise = ({ cost, distance }: Link): number => cost / 3 + distance / examples.length;
  const patterns = constantsOf(index, rule.operands[1], examples, 3).filter(({ text }) => text !== "");
  const insertions = constantsOf(index, rule.operands[2], examples, 3).filter(
    ({ text, found }) => text === "" || (found.cost === 1 && wants.some((want) => want.includes(text))),
  );
  const hasBulk = (id: number): boolean => 2 * index.text(nonterminal, id, examples[0]).length >= wants[0].length;
  let beam = index
    .first(nonterminal, KNOBS.chains.starts / 4, KNOBS.chains.starts, hasBulk)
    .map((id) =>
      link(() => index.term(nonterminal, id), index.cost(nonterminal, id), index.texts(nonterminal, id, examples)),
    );
  while (beam.length > 0) {
    const next = new Map<string, Link>();
    for (const from of least(beam, KNOBS.chains.width, promise)) {
      if (from.distance === 0) best.offer(from.found());
      for (const pattern of patterns.filter(({ text }) => from.texts.some((own) => own.includes(text)))) {
        for (const insertion of insertions) {
          const cost = rule.cost + from.cost + pattern.found.cost + insertion.found.cost;
          if (cost > best.bound) continue;
          const texts = from.texts.map((text) => text.replace(pattern.text, () => insertion.text));
          const to = link(() => build(rule, from.found(), pattern.found, insertion.found), cost, texts);
          const key = JSON.stringify(to.distance < from.distance && texts);
          if (to.distance < from.distance && cost < (next.get(key)?.cost ?? Infinity)) next.set(key, to);
        }
        yield;
      }
    }
    beam = [...next.values()];
  }
}

/** The small terms that are the same at all the bank's examples. */
function constantsOf(
  index: BankIndex,
  nonterminal: number,
  [example]: readonly number[],
  size: number,
): { found: Found; text: string }[] {
  const { points } = index.bank.space;
  const isConstant = (id: number): boolean =>
    points.every((_, other) => index.word(nonterminal, id, other) === index.word(nonterminal, id, example));
  return index
    .first(nonterminal, KNOBS.chains.words, index.count(nonterminal, size), isConstant)
    .map((id) => ({ found: index.term(nonterminal, id), text: index.text(nonterminal, id, example) }));
}
