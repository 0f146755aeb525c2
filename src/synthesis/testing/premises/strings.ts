// Random strings, in which a program's own literals tend to occur.
import type { Random } from "../../../support/random.js";

const KNOBS = {
  /** A length is about one of these, so that most strings are short and some are long. */
  lengths: [1, 3, 3, 6, 6, 12, 40],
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
  return random.below(2 * random.pick(KNOBS.lengths) + 1);
}
