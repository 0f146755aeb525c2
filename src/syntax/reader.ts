// Text to S-expressions. The reader keeps its own stack, and holds one top-level form at a time.
import { Diagnostic, positionOf, type Source, type Span } from "../support/diagnostic.js";
import { normalizeWord, refusalOf } from "./characters.js";
import { checkLimit } from "./limits.js";
import { Scanner, type TokenKind } from "./scanner.js";
import { excerpt, headOf, type Atom, type List, type SExpr } from "./sexpr.js";

export type { Atom, List, SExpr } from "./sexpr.js";

/** The top-level forms of a text. A fault is thrown when it is reached, after the forms before it. */
export function read(source: Source): Generator<SExpr> {
  return new Reader(source).feed(source.text, true);
}

/** The forms of a text that arrives in pieces, each as soon as it is whole. Spans count from the start of the stream. */
export async function* readStream(name: string, chunks: AsyncIterable<string>): AsyncGenerator<SExpr> {
  const source = { name, text: "" };
  const reader = new Reader(source);
  for await (const chunk of chunks) {
    source.text += chunk;
    yield* reader.feed(chunk, false);
  }
  yield* reader.feed("", true);
}

/** "incomplete" if more text could still mend it. `depth` is the number of lists left open. */
export function completeness(text: string): { status: "complete" | "incomplete" | "invalid"; depth: number } {
  const reader = new Reader({ name: "", text });
  try {
    for (const forms = reader.feed(text, true); !forms.next().done;);
    return { status: "complete", depth: 0 };
  } catch (error) {
    if (!(error instanceof Diagnostic)) throw error;
    return { status: error.code === "unclosed" ? "incomplete" : "invalid", depth: reader.depth };
  }
}

interface OpenList extends List {
  readonly items: SExpr[];
  end: number;
}

class Reader {
  private readonly open: OpenList[] = [];
  /** The end of the last piece, if a token there may go on in the next. */
  private unread = "";
  /** The offset of `unread` in the source. */
  private base = 0;
  private nodes = 0;
  private previous?: Span;

  constructor(private readonly source: Source) {}

  get depth(): number {
    return this.open.length;
  }

  *feed(piece: string, last: boolean): Generator<SExpr> {
    const scanner = new Scanner(this.unread + piece);
    const { text } = scanner;
    checkLimit("size", this.base + text.length);
    for (let kind = scanner.next(); kind; kind = scanner.next()) {
      if (!last && scanner.end === text.length && kind !== "close") break;
      const form = this.take(kind, scanner);
      if (form) yield form;
    }
    this.unread = text.slice(scanner.start);
    this.base += scanner.start;
    if (last && this.depth > 0) throw unclosedList(this.open);
  }

  /** Returns a top-level form if this token ends one. */
  private take(kind: TokenKind, scanner: Scanner): SExpr | undefined {
    const { source, open } = this;
    const start = this.base + scanner.start;
    const end = this.base + scanner.end;
    if (kind === "comment") return undefined;
    if (kind === "open") {
      open.push({ kind: "list", source, start, end, items: [] });
      checkLimit("nesting", open.length, open[open.length - 1]);
      return undefined;
    }
    const done = kind === "close" ? this.close(end) : atom(kind, scanner, source, start, end);
    if (open.length === 0) {
      this.nodes = 0;
      return (this.previous = done);
    }
    checkLimit("commandSize", ++this.nodes, open[0]);
    open[open.length - 1].items.push(done);
    return undefined;
  }

  private close(end: number): List {
    const list = this.open.pop();
    if (!list) throw strayParenthesis({ source: this.source, start: end - 1, end }, this.previous);
    list.end = end;
    return list;
  }
}

function atom(token: TokenKind, scanner: Scanner, source: Source, start: number, end: number): Atom {
  const written = scanner.text.slice(scanner.start, scanner.end);
  if (token === "word") {
    const text = scanner.ascii ? written : normalizeWord(written);
    const kind = kindOfWord(text);
    if (!kind) throw badLiteral({ source, start, end });
    const word = { kind, source, start, end, text };
    if (kind !== "symbol" && kind !== "keyword") checkLimit("numeral", text.length, word);
    return word;
  }
  if (token === "invalid") {
    const { message, hint } = refusalOf(written);
    throw new Diagnostic("bad-character", message, { span: { source, start, end }, hint });
  }
  if (token === "unterminated") throw unclosedText(written[0], { source, start, end: start + 1 });
  const contents = written.slice(1, -1).replaceAll("\r\n", "\n");
  return token === "string"
    ? { kind: "string", source, start, end, text: contents.replaceAll('""', '"') }
    : { kind: "symbol", source, start, end, text: contents.normalize("NFC") };
}

function kindOfWord(word: string): Atom["kind"] | undefined {
  const first = word[0];
  if (first === ":") return "keyword";
  if (first === "#") return /^#x[\da-f]+$/i.test(word) ? "hexadecimal" : /^#b[01]+$/i.test(word) ? "binary" : undefined;
  if (first < "0" || first > "9") return "symbol";
  return /^\d+$/.test(word) ? "numeral" : /^\d+\.\d*$/.test(word) ? "decimal" : "symbol";
}

function badLiteral(span: Span): Diagnostic {
  const hint = "Bit-vectors are written like #b0101 or #x1f, and comments start with a semicolon.";
  return new Diagnostic("bad-literal", `${excerpt(span)} is not a bit-vector literal.`, { span, hint });
}

function unclosedText(opener: string, span: Span): Diagnostic {
  const [what, hint] =
    opener === "|"
      ? ["quoted symbol", "End it with another |."]
      : ["string", 'End it with ". Inside a string, write "" for a quotation mark.'];
  return new Diagnostic("unclosed", `This ${what} never ends.`, { span, hint });
}

function strayParenthesis(span: Span, previous?: Span): Diagnostic {
  const hint =
    previous && `Remove it, or look for a ) too many in ${excerpt(previous)} on line ${positionOf(previous).line}.`;
  return new Diagnostic("unbalanced", "This ) closes nothing.", { span, hint: hint ?? "Remove it." });
}

/** A list that starts a line inside an open list is probably the next command, so the fault is before it. */
function unclosedList(open: readonly List[]): Diagnostic {
  const [outermost] = open;
  const startsLine = ({ source, start }: Span): boolean => /[\r\n]/.test(source.text[start - 1]);
  const next = open
    .flatMap((list) => [list, ...list.items])
    .find((item) => item !== outermost && headOf(item) && startsLine(item));
  const missing = open.length === 1 ? "1 closing parenthesis" : `${open.length} closing parentheses`;
  const hint = `Add ${missing}${next ? `, probably before line ${positionOf(next).line}` : ""}.`;
  const span = { source: outermost.source, start: outermost.start, end: outermost.start + 1 };
  return new Diagnostic("unclosed", "This ( is never closed.", { span, hint });
}
