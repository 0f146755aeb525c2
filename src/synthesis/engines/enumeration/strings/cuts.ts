// Where to cut the wanted texts of a str.++ in two.
import { least, totalLength, type BankIndex, type Goal } from "./bank-index.js";
import { KNOBS } from "./knobs.js";

/** For each example, the length of the left part. */
export type Cut = readonly number[];

/**
 * The most promising cuts: after a bank term that starts every text, before one that ends every text, and before a
 * small one that every text holds. `breadth` is how many of each kind.
 */
export function cutsOf(index: BankIndex, goal: Goal<string>, operands: readonly number[], breadth: number): Cut[] {
  const { wants } = goal;
  const prefixes = affixes(index, { ...goal, nonterminal: operands[0] }, "start", breadth);
  const suffixes = affixes(index, { ...goal, nonterminal: operands[1] }, "end", breadth);
  const cuts = [
    ...prefixes,
    ...suffixes.map((lengths) => lengths.map((length, k) => wants[k].length - length)),
    ...atDelimiters(index, { ...goal, nonterminal: operands[1] }, breadth),
  ];
  const isProper = (cut: Cut): boolean => cut.some((at) => at > 0) && cut.some((at, k) => at < wants[k].length);
  return [...new Map(cuts.filter(isProper).map((cut) => [cut.join(), cut])).values()];
}

/** The lengths of the terms that are at one end of every text, and cover most for their size. */
function affixes(index: BankIndex, goal: Goal<string>, side: "start" | "end", count: number): Cut[] {
  const { nonterminal, examples, wants } = goal;
  const longest = wants.reduce((best, { length }, k) => (length > wants[best].length ? k : best), 0);
  const isAffix = (id: number): boolean => {
    index.effort += 2;
    return examples.every((example, k) => {
      const text = index.text(nonterminal, id, example);
      return side === "start" ? wants[k].startsWith(text) : wants[k].endsWith(text);
    });
  };
  const found: { texts: string[]; cost: number }[] = [];
  for (let length = 1; length <= wants[longest].length; length++) {
    const affix = side === "start" ? wants[longest].slice(0, length) : wants[longest].slice(-length);
    const ids = index.having(nonterminal, examples[longest], index.bank.space.find(affix));
    for (let i = 0, kept = 0; i < ids.length && kept < Math.min(examples.length, 4); i++) {
      if (!isAffix(ids[i])) continue;
      found.push({ texts: index.texts(nonterminal, ids[i], examples), cost: index.cost(nonterminal, ids[i]) });
      kept++;
    }
  }
  const score = ({ texts, cost }: (typeof found)[number]): number =>
    KNOBS.costWeight * cost - totalLength(texts) / examples.length;
  return least(found, count, score).map(({ texts }) => texts.map(({ length }) => length));
}

function atDelimiters(index: BankIndex, { nonterminal, examples, wants }: Goal<string>, count: number): Cut[] {
  const isInside = (id: number): boolean =>
    examples.every((example, k) => {
      const text = index.text(nonterminal, id, example);
      return text !== "" && wants[k].includes(text, 1);
    });
  return index
    .first(nonterminal, count, Math.min(KNOBS.delimiters, index.count(nonterminal, 1)), isInside)
    .map((id) => {
      const texts = index.texts(nonterminal, id, examples);
      return wants.map((want, k) => want.indexOf(texts[k], 1));
    });
}
