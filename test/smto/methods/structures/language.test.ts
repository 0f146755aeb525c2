// An unsat may rest on a language holding every string that satisfies the formula, so it is compared with the evaluator.
import { describe, expect, it } from "vitest";
import { languageOf } from "../../../../src/smto/methods/structures/strings/constraints.js";
import { patternOf } from "../../../../src/smto/methods/structures/strings/patterns.js";
import { Random } from "../../../../src/support/random.js";
import { compile } from "../../../../src/terms/evaluation/compile.js";
import { freeVariables } from "../../../../src/terms/traverse.js";
import { term } from "../../../support/parse.js";

const LONGEST = 4;
const ABC = '(str.in_re s (re.* (re.range "a" "c")))';

function wordsUpTo(length: number): string[] {
  return length === 0 ? [""] : ["", ...wordsUpTo(length - 1).flatMap((word) => [..."abc"].map((c) => c + word))];
}

function randomText(random: Random): string {
  return `"${Array.from({ length: random.below(3) }, () => random.pick([..."abc"])).join("")}"`;
}

function randomRegex(random: Random, depth: number): string {
  if (depth === 0)
    return random.pick([
      `(str.to_re ${randomText(random)})`,
      '(re.range "b" "c")',
      '(re.range "c" "a")',
      "re.allchar",
      "re.all",
      "re.none",
    ]);
  const inner = () => randomRegex(random, random.below(depth));
  const [n, m] = [random.below(3), random.below(4)];
  if (random.chance(0.5))
    return `(${random.pick(["re.++", "re.++", "re.union", "re.inter", "re.diff"])} ${inner()} ${inner()})`;
  return `(${random.pick(["re.*", "re.+", "re.opt", "re.comp", `(_ re.^ ${n})`, `(_ re.loop ${n} ${m})`])} ${inner()})`;
}

function randomFormula(random: Random, depth: number): string {
  const inner = () => randomFormula(random, depth - 1);
  if (depth > 0)
    return random.chance(0.3) ? `(not ${inner()})` : `(${random.pick(["and", "or", "=>"])} ${inner()} ${inner()})`;
  const s = random.pick([
    "s",
    "s",
    `(str.at s ${random.below(3)})`,
    `(str.substr s ${random.below(3)} ${1 + random.below(3)})`,
  ]);
  const text = randomText(random);
  return random.pick([
    `(str.in_re ${s} ${randomRegex(random, 3)})`,
    `(str.in_re ${s} ${randomRegex(random, 3)})`,
    `(${random.pick(["str.prefixof", "str.suffixof", "str.contains", "=", "distinct"])} ${text} ${s})`,
    `(str.contains ${s} ${text})`,
    `(${random.pick(["<", "<=", "=", ">", ">="])} (str.len ${s}) ${random.below(4)})`,
  ]);
}

function languageFor(text: string, most: number) {
  const formula = term(`(and ${ABC} ${text})`, "(declare-const s String)");
  const [s] = freeVariables(formula);
  const holds = compile(formula, [s]);
  return { language: languageOf(s, [formula], 0, most), holds: (word: string) => holds([word]) };
}

describe("the language of a formula", () => {
  it("numbers exactly the strings that satisfy it, shortest first", () => {
    const random = new Random(1);
    const words = wordsUpTo(LONGEST).sort((a, b) => a.length - b.length || a.localeCompare(b));
    for (let i = 0; i < 200; i++) {
      const text = randomFormula(random, random.below(3));
      const { language, holds } = languageFor(text, LONGEST);
      expect(
        Array.from({ length: language.size }, (_, n) => language.word(n)),
        text,
      ).toEqual(words.filter(holds));
    }
  });

  it("mends a near miss with the fewest edits", () => {
    const { language } = languageFor('(str.in_re s (re.+ (str.to_re "abc")))', Infinity);
    expect(["abcac", "abcxabc", ""].map((text) => language.nearest(text, new Random(1)))).toEqual([
      "abcabc",
      "abcabc",
      "abc",
    ]);
  });
});

describe("a pattern in an oracle's source", () => {
  it.each(["^[A-Z]{2}-\\d{3,5}$", "(?:foo|ba[rz])+\\.[^a-z]?", "\\w+@\\w+\\.(com|org)"])(
    "gives matches of %s",
    (source) => {
      const [pattern, random] = [patternOf(source), new Random(1)];
      for (let i = 0; i < 50; i++) expect(pattern(random)).toMatch(new RegExp(`^(?:${source})$`));
    },
  );
});
