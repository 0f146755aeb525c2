// Random strings and changes to them, made of the words, numbers and patterns that the formula and the oracles mention.
import type { Random } from "../../../../support/random.js";
import { Str } from "../../../../terms/sort.js";
import type { Scalar } from "../../../../terms/term.js";
import { characterOf, codeOf, MAX_CODE } from "../../../../terms/values/characters.js";
import { Rational } from "../../../../terms/values/rational.js";
import { landmarks } from "../../../../terms/values/special.js";
import { editList, gapIn } from "../lists.js";
import { COMMON_FORMATS, isPattern, patternOf, type Pattern } from "./patterns.js";

const KNOBS = {
  /** A longer literal is prose, and no part of an input. */
  longestWord: 200,
};

const [DIGITS, LOWER, UPPER] = ["0123456789", "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
const PUNCTUATION = " !\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";
const SPACES = " \t\n\r";
/** Controls, and characters that case, normalization, width or an encoding treat specially. */
const UNUSUAL = "\0\x0b\x0c\x1c\x7f\x85\xa0\xad²½ßéÿİıŉǅ\u0301Σς٣\u200b\u2028\u212a中ﬁ\ufeff\ufffd１😀";
const CLASSES = [DIGITS, LOWER, UPPER, PUNCTUATION, SPACES, UNUSUAL].map((letters) => [...letters]);
const NUMERAL_SYSTEMS = [LOWER, UPPER, `${DIGITS}abcdef`, `${DIGITS}ABCDEF`, DIGITS + LOWER, DIGITS + UPPER];
const SEPARATORS = [...".,-:/ _;=+\n"];
/** The ways in which one character is escaped, from its code in two hexadecimal digits. */
const ESCAPES = ["%_", "%_", "\\x_", "\\u00_", "&#x_;", "=_"];
const IDIOMS = ["../", "./", "//", "\\", "--", "::", "\r\n", "0x", "e9", "nan", "inf", "null", "true"];
const BRACKETS = ["()", "[]", "{}", "<>", '""', "''"];

export class Texts {
  /** The literals, with each number spelt in the usual ways. */
  private readonly words: readonly string[];
  private readonly letters: readonly string[];
  /** The strings among the literals, in the order in which they are written. */
  private readonly texts: readonly string[];
  private readonly numerals: readonly string[];
  private readonly patterns: readonly Pattern[];
  private alphabet: readonly string[] = CLASSES[0];

  /** Those of `literals` that come first are used most. */
  constructor(
    literals: readonly Scalar[],
    private readonly random: Random,
  ) {
    const texts = literals.filter((text) => typeof text === "string").filter((t) => t && t.length <= KNOBS.longestWord);
    this.words = [
      ...new Set(literals.flatMap((one) => (texts.includes(one as string) ? wordsIn(one as string) : spellings(one)))),
    ];
    this.texts = texts;
    this.numerals = [
      "0",
      "0",
      "1",
      ...this.words.filter((word) => /^\d{1,4}$/.test(word) && literals.includes(BigInt(word))),
    ];
    this.letters = [...new Set(texts.flatMap((text) => [...text]))];
    this.patterns = texts.filter(isPattern).map(patternOf);
  }

  /** Chooses another alphabet. A few letters at a time make repeats and rare combinations likely (swarm testing). */
  restyle(): void {
    const { random, letters } = this;
    const some = (): readonly string[] => {
      const all = letters.length > 0 && random.chance(0.4) ? letters : random.pick(CLASSES);
      return random.chance(0.35) ? all : Array.from({ length: 1 + random.below(3) }, () => random.pick(all));
    };
    // The class of a letter that is mentioned, such as the digits after a numeric prefix.
    const kindred = letters.length > 0 && random.chance(0.2) ? classOf(random.pick(letters)) : undefined;
    this.alphabet = kindred ?? Array.from({ length: 1 + random.below(3) }, some).flat();
  }

  letter(): string {
    return this.random.pick(this.alphabet);
  }

  /** A string of about this length, unless it follows a pattern. */
  draw(length: number): string {
    const { random, numerals } = this;
    const text = this.compose(length);
    if (!random.chance(0.25)) return text;
    // The fields of a date, an address or a version are often valid, or special, only at a bound.
    return text.replace(/\d+/g, (digits) =>
      random.chance(0.3) ? digits : random.pick(numerals).padStart(random.chance(0.5) ? digits.length : 0, "0"),
    );
  }

  private compose(length: number): string {
    const { random, patterns } = this;
    const run = (count: number, part: () => string): string[] => Array.from({ length: count }, part);
    if (patterns.length > 0 && random.chance(0.3)) return random.pick(patterns)(random);
    switch (random.below(8)) {
      case 0:
        return this.token();
      case 1:
      case 2:
        return random.pick(COMMON_FORMATS)(random);
      case 3: {
        const tokens = run(2 + random.below(4), () => this.token());
        return run(1 + (length >> 1), () => random.pick(tokens)).join("");
      }
      case 4: {
        const width = 1 + random.below(4);
        const field = random.pick([
          () => this.token(),
          () => this.numeral(),
          () => run(width, () => this.letter()).join(""),
        ]);
        return run(2 + random.below(2 + (length >> 1)), field).join(
          random.chance(0.7) ? random.pick(SEPARATORS) : this.letter(),
        );
      }
      default:
        return run(length, () => this.letter()).join("");
    }
  }

  /** `step` changes a number that the text spells. */
  mutate(text: string, step: (n: bigint) => bigint): string {
    const { random } = this;
    const letters = [...text];
    const [at, gap] = [random.below(letters.length), gapIn(letters, random)];
    const fresh = (): string =>
      letters.length > 0 && random.chance(0.25) ? kin(random.pick(letters), random) : this.letter();
    switch (letters.length === 0 ? 0 : random.below(14)) {
      case 0:
        return letters.toSpliced(gap, 0, this.token()).join("");
      case 1:
        return replaceOne(text, /[a-z]+|\d+|[^]/giu, random, () => this.token());
      case 2:
      case 3:
        return letters.with(at, kin(letters[at], random)).join("");
      case 4:
        return letters.with(at, shifted(letters[at], step)).join("");
      case 5:
      case 6:
        return replaceOne(text, /\d{1,40}/g, random, (digits) => renumbered(digits, step));
      case 7: {
        const [open, close] = random.pick(BRACKETS);
        return letters.toSpliced(Math.max(at, gap), 0, close).toSpliced(Math.min(at, gap), 0, open).join("");
      }
      case 8: {
        const digits = random.pick(NUMERAL_SYSTEMS.filter((system) => system.includes(letters[at]))) ?? DIGITS;
        return replaceOne(text, new RegExp(`[${digits}]{1,24}`, "g"), random, (run) => counted(run, digits, step));
      }
      case 9:
        return letters.with(at, escaped(letters[at], random)).join("");
      default:
        return editList(letters, "length", random, fresh).join("");
    }
  }

  private token(): string {
    const { random, words, texts } = this;
    // A program that compares its input piece by piece names the pieces in order.
    if (texts.length > 1 && random.chance(0.1)) {
      const start = random.chance(0.5) ? 0 : random.below(texts.length);
      return texts.slice(start, start + 2 + random.below(7)).join("");
    }
    if (words.length > 0 && random.chance(0.6)) return words[Math.floor(words.length * random.float() ** 2)];
    if (random.chance(0.25)) return random.pick(random.chance(0.7) ? (landmarks(Str) as string[]) : IDIOMS);
    return random.chance(0.3) ? this.numeral() : random.chance(0.4) ? random.pick(SEPARATORS) : this.letter();
  }

  private numeral(): string {
    return String(this.random.below(10 ** (1 + this.random.below(4))));
  }
}

function wordsIn(text: string): string[] {
  const encodings = /^[ -~]{2,}$/.test(text)
    ? [btoa(text), [...text].map(hexOf).join(""), encodeURIComponent(text)]
    : [];
  return [text, ...(text.match(/\w{2,}/g) ?? []), ...encodings];
}

function hexOf(letter: string): string {
  return codeOf(letter).toString(16).padStart(2, "0");
}

function escaped(letter: string, random: Random): string {
  return random.pick(ESCAPES).replace("_", hexOf(letter));
}

function classOf(letter: string): readonly string[] | undefined {
  return CLASSES.find((letters) => letters.includes(letter));
}

function spellings(value: Scalar): string[] {
  if (value instanceof Rational) return [String(value.toNumber())];
  if (typeof value !== "bigint") return typeof value === "number" ? [String(value)] : [];
  if (value < 0n) return spellings(-value).map((text) => `-${text}`);
  const hex = value.toString(16);
  return value < 16n ? [`${value}`] : [`${value}`, hex, `0x${hex}`, value.toString(8), value.toString(2)];
}

/** Another letter of the same class, or the same in the other case. */
function kin(letter: string, random: Random): string {
  const other = /[a-z]/.test(letter) ? letter.toUpperCase() : /[A-Z]/.test(letter) ? letter.toLowerCase() : letter;
  if (other !== letter && random.chance(0.15)) return other;
  return random.pick(classOf(letter) ?? random.pick(CLASSES));
}

function shifted(letter: string, step: (n: bigint) => bigint): string {
  const code = Number(step(BigInt(codeOf(letter))));
  const isText = code >= 0 && code <= MAX_CODE && (code < 0xd800 || code > 0xdfff);
  return isText ? characterOf(code) : letter;
}

/** Leading zeros are kept, as they belong to a field of fixed width. */
function renumbered(digits: string, step: (n: bigint) => bigint): string {
  return String(step(BigInt(digits))).padStart(digits[0] === "0" ? digits.length : 0, "0");
}

/** Reads the run as a numeral with these digits, so that a step carries from one letter to the next. */
function counted(run: string, digits: string, step: (n: bigint) => bigint): string {
  const base = BigInt(digits.length);
  const size = base ** BigInt(run.length);
  const number = [...run].reduce((n, letter) => n * base + BigInt(digits.indexOf(letter)), 0n);
  const stepped = step(number);
  const moved = ((stepped % size) + size) % size;
  // Letters alone have no zero: after zz comes aaa.
  const carry = stepped < size ? "" : digits[Number((stepped / size - (digits[0] === "0" ? 0n : 1n)) % base)];
  return (
    carry + Array.from(run, (_, i) => digits[Number((moved / base ** BigInt(run.length - 1 - i)) % base)]).join("")
  );
}

function replaceOne(text: string, pattern: RegExp, random: Random, replacement: (match: string) => string): string {
  const match = random.pick([...text.matchAll(pattern)]);
  return match ? text.slice(0, match.index) + replacement(match[0]) + text.slice(match.index + match[0].length) : text;
}
