import { isCurlyQuote, isUnicodeNamePart, isUnicodeSpace } from "./characters.js";

/** A word is a simple symbol, a keyword or a number. "unterminated" is a string or a quoted symbol that never ends. */
export type TokenKind = "open" | "close" | "word" | "quoted" | "string" | "comment" | "unterminated" | "invalid";

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
}

const [LF, CR, QUOTE, OPEN, CLOSE, SEMICOLON, BAR] = [...'\n\r"();|'].map((character) => character.charCodeAt(0));
const ASCII = 128;

function asciiTable(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: ASCII }, (_, code) => Number(pattern.test(String.fromCharCode(code))));
}

// Beyond SMT-LIB's characters, a word may hold those of paths (\ :) and of primed names (').
const WORD = asciiTable(/[\w~!@$%^&*+=<>.?/:#',\\-]/);
const SPACE = asciiTable(/\s/);

/** Splits any text into tokens, without failing and without allocating. `next` moves on; the fields describe the token. */
export class Scanner {
  start = 0;
  end = 0;
  /** The word has no character beyond ASCII. */
  ascii = true;

  constructor(readonly text: string) {}

  next(): TokenKind | undefined {
    const { text } = this;
    const start = (this.start = this.afterSpace(this.end));
    if (start >= text.length) return undefined;
    this.end = start + 1;
    const code = text.charCodeAt(start);
    if (code === OPEN) return "open";
    if (code === CLOSE) return "close";
    if (code === SEMICOLON) return this.comment();
    if (code === BAR) return this.closedAt(text.indexOf("|", start + 1), "quoted");
    if (code === QUOTE) return this.closedAt(this.closingQuote(), "string");
    if (isCurlyQuote(code)) return this.closedAt(this.closingCurlyQuote(), "string");
    return this.word();
  }

  private afterSpace(at: number): number {
    const { text } = this;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < ASCII ? !SPACE[code] : !isUnicodeSpace(text[at])) break;
    }
    return at;
  }

  private comment(): TokenKind {
    const { text } = this;
    while (this.end < text.length && text.charCodeAt(this.end) !== LF && text.charCodeAt(this.end) !== CR) this.end++;
    return "comment";
  }

  private closingQuote(): number {
    let at = this.text.indexOf('"', this.start + 1);
    while (at >= 0 && this.text.charCodeAt(at + 1) === QUOTE) at = this.text.indexOf('"', at + 2);
    return at;
  }

  private closingCurlyQuote(): number {
    for (let at = this.start + 1; at < this.text.length; at++) {
      const code = this.text.charCodeAt(at);
      if (code === QUOTE || isCurlyQuote(code)) return at;
    }
    return -1;
  }

  private closedAt(last: number, kind: TokenKind): TokenKind {
    this.end = last < 0 ? this.text.length : last + 1;
    return last < 0 ? "unterminated" : kind;
  }

  private word(): TokenKind {
    const { text } = this;
    let at = this.start;
    this.ascii = true;
    while (at < text.length) {
      const code = text.charCodeAt(at);
      if (code < ASCII) {
        if (!WORD[code]) break;
        at++;
      } else {
        const character = this.characterAt(at);
        if (!isUnicodeNamePart(character)) break;
        this.ascii = false;
        at += character.length;
      }
    }
    this.end = at > this.start ? at : at + this.characterAt(at).length;
    return at > this.start ? "word" : "invalid";
  }

  private characterAt(at: number): string {
    return String.fromCodePoint(this.text.codePointAt(at) ?? 0);
  }
}

export function* tokenize(text: string): Generator<Token> {
  const scanner = new Scanner(text);
  for (let kind = scanner.next(); kind; kind = scanner.next()) yield { kind, start: scanner.start, end: scanner.end };
}
