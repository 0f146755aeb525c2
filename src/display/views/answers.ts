// What the answers of all queries share: the verdict, and what it rests on.
import { code, note, row, strong, table, type Block, type Inline, type Tone } from "../document/blocks.js";
import { sentence } from "../document/words.js";
import { names } from "./formulas.js";
import { prose } from "./reference.js";

export function verdict(tone: Tone, word: string, gloss: Inline): Block {
  return { kind: "verdict", tone, word, gloss };
}

export function undecided(word: string, { reason, hint }: { reason: string; hint?: string }): Block[] {
  return [
    verdict("warning", word, `Reason: ${sentence(reason)}`),
    ...(hint ? [note("info", strong("Hint: "), prose(hint))] : []),
  ];
}

export function lemmaNote(lemmas: readonly string[] = []): Block[] {
  if (lemmas.length === 0) return [];
  const [noun, verb] = lemmas.length === 1 ? ["lemma", "is"] : ["lemmas", "are"];
  return [note("warning", `This rests on the ${noun} `, names(lemmas), `, which ${verb} taken on trust.`)];
}

export function objectives(values: readonly Inline[] = [], word = "Optimum"): Block[] {
  const label = (i: number): string => (values.length === 1 ? `${word}:` : `${word} ${i + 1}:`);
  return table(values.map((value, i) => row(label(i), code(value))));
}
