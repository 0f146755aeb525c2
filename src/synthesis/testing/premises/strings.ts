// Random strings: of a regular language, or made of a program's own literals.
import type { Random } from "../../../support/random.js";
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import type { Term } from "../../../terms/term.js";
import { characterOf, codesOf } from "../../../terms/values/characters.js";

const KNOBS = {
  /** A star repeats up to one of these many times, so that most strings are short and some are long. */
  repeats: [1, 3, 3, 6, 6, 12, 40],
  /** How often a piece of a free string is one of the literals. */
  literalShare: 0.25,
};

const LOWER = "abcdefghijklmnopqrstuvwxyz";
const DIGITS = "0123456789";
const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, i) => 32 + i));
const ALPHABETS = [
  "ab",
  DIGITS,
  LOWER,
  `${LOWER}     `,
  `${LOWER}${LOWER.toUpperCase()}${DIGITS}  .,-_@/`,
  PRINTABLE,
  `${PRINTABLE}\t\néß中`,
].map((letters) => [...letters]);

/** A string of exactly this many characters, in which the literals tend to occur. */
export function randomString(length: number, literals: readonly string[], random: Random): string {
  const alphabet = random.pick(ALPHABETS);
  const quotes = literals.length > 0 && random.chance(0.5);
  const characters: string[] = [];
  while (characters.length < length) {
    const literal = quotes && random.chance(KNOBS.literalShare) ? random.pick(literals) : "";
    characters.push(...(literal || random.pick(alphabet)));
  }
  return (random.chance(0.5) ? characters.slice(0, length) : characters.slice(characters.length - length)).join("");
}

export function randomLength(random: Random): number {
  return random.below(2 * random.pick(KNOBS.repeats) + 1);
}

/** A string that is likely to match. Intersections and complements are ignored, so the caller checks. */
export function randomMatch(expression: Term, literals: readonly string[], random: Random): string {
  const anything = (length: number): string => randomString(length, literals, random);
  if (expression.kind !== "apply") return anything(randomLength(random));
  const { args, indices } = expression;
  const match = (part: Term): string => randomMatch(part, literals, random);
  const text = (part: Term): string => (evaluate(part) as string | undefined) ?? "";
  const repeated = (least: number, most = least + random.pick(KNOBS.repeats)): string =>
    Array.from({ length: least + random.below(most - least + 1) }, () => match(args[0])).join("");
  switch (expression.operator.name) {
    case "str.to_re":
      return text(args[0]);
    case "re.allchar":
      return anything(1);
    case "re.range": {
      const [first, last] = args.map((end) => codesOf(text(end)).at(0) ?? 0);
      return characterOf(first + random.below(Math.max(last - first, 0) + 1));
    }
    case "re.++":
      return args.map(match).join("");
    case "re.union":
    case "re.inter":
      return match(random.pick(args));
    case "re.diff":
      return match(args[0]);
    case "re.*":
      return repeated(0);
    case "re.+":
      return repeated(1);
    case "re.opt":
      return repeated(0, 1);
    case "re.^":
    case "re.loop":
      return repeated(indices[0], indices.at(-1));
    default:
      return anything(randomLength(random));
  }
}
