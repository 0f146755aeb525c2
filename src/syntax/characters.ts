// The characters that word processors and PDF files put in place of ASCII.

/** Unambiguous stand-ins, which are read as what they stand for. */
const STAND_INS: Readonly<Record<string, string>> = {
  "\u2212": "-",
  "\u2010": "-",
  "\u2011": "-",
  "\u2217": "*",
  "\u00ad": "",
  "\ufb00": "ff",
  "\ufb01": "fi",
  "\ufb02": "fl",
  "\ufb03": "ffi",
  "\ufb04": "ffl",
};

/** Characters that are refused by name, with what was probably meant. */
const REFUSED: Readonly<Record<string, readonly [name: string, meant?: string]>> = {
  "\u0000": ["null character"],
  "\ufffd": ["replacement character"],
  "\u2013": ["en dash", "-"],
  "\u2014": ["em dash", "-"],
  "\u2018": ["left single quotation mark", '"'],
  "\u2019": ["right single quotation mark", '"'],
  "\u00ab": ["left guillemet", '"'],
  "\u00bb": ["right guillemet", '"'],
  "\u2026": ["ellipsis"],
  "\uff08": ["full-width left parenthesis", "("],
  "\uff09": ["full-width right parenthesis", ")"],
  "\uff1b": ["full-width semicolon", ";"],
  "[": ["left square bracket", "("],
  "]": ["right square bracket", ")"],
  "{": ["left brace", "("],
  "}": ["right brace", ")"],
  "`": ["backtick"],
  "≤": ["less-than or equal to", "<="],
  "≥": ["greater-than or equal to", ">="],
  "≠": ["not equal to", "distinct"],
  "×": ["multiplication sign", "*"],
  "÷": ["division sign", "/"],
  "¬": ["not sign", "not"],
  "∧": ["logical and", "and"],
  "∨": ["logical or", "or"],
  "→": ["rightwards arrow", "=>"],
  "⇒": ["rightwards double arrow", "=>"],
  "⇔": ["left right double arrow", "="],
  "∀": ["for all", "forall"],
  "∃": ["there exists", "exists"],
};

const SPACE = /[\s\u0085\u200b\u2060\u200e\u200f]/;
const NAME_PART = /[\p{L}\p{M}\p{N}\p{Extended_Pictographic}\u2032]|\p{Join_Control}/u;

/** No-break and zero-width spaces count, as does a byte-order mark left by joining files. */
export function isUnicodeSpace(character: string): boolean {
  return SPACE.test(character);
}

export function isUnicodeNamePart(character: string): boolean {
  return NAME_PART.test(character) || character in STAND_INS;
}

export function isCurlyQuote(code: number): boolean {
  return code >= 0x201c && code <= 0x201e;
}

/** One spelling for words that look the same. */
export function normalizeWord(word: string): string {
  return Array.from(word, (character) => STAND_INS[character] ?? character)
    .join("")
    .normalize("NFC");
}

/** Why a character cannot stand outside a string, a comment or bars. */
export function refusalOf(character: string): { message: string; hint: string } {
  const [name, meant] = REFUSED[character] ?? [];
  const code = `U+${(character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0")}`;
  const shown = /\p{C}/u.test(character) ? "" : `${character} `;
  const message = `The character ${shown}(${name ? `${code}, ${name}` : code}) cannot be used here.`;
  if (meant) return { message, hint: `Write ${meant} instead.` };
  const damaged = shown === "" || character === "\ufffd";
  return {
    message,
    hint: damaged ? "Remove it, and save the text as UTF-8." : "A name between bars, |...|, may hold it.",
  };
}
