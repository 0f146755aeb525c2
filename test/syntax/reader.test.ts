import { Readable } from "node:stream";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Diagnostic } from "../../src/support/diagnostic.js";
import { cursorAt } from "../../src/syntax/cursor.js";
import { decode, decodeStream } from "../../src/syntax/decode.js";
import { limits } from "../../src/syntax/limits.js";
import { completeness, read, readStream, type SExpr } from "../../src/syntax/reader.js";
import { printSExpr } from "../../src/syntax/sexpr.js";

const forms = (text: string) => [...read({ name: "test", text })];
const shape = (sexpr: SExpr): unknown =>
  sexpr.kind === "list" ? sexpr.items.map(shape) : `${sexpr.kind} ${sexpr.text}`;

async function collect<T>(items: AsyncIterable<T>) {
  const all: T[] = [];
  for await (const item of items) all.push(item);
  return all;
}

function pieces<T extends { length: number; slice(start: number, end: number): T }>(whole: T, size: number) {
  const count = Math.ceil(whole.length / size);
  return Readable.from(Array.from({ length: count }, (_, i) => whole.slice(i * size, (i + 1) * size)));
}

describe("the reader", () => {
  it("tells the kinds of atom apart", () => {
    expect(forms('(f :k 12 1.5 #xfF #b01 "a""b;" |x y| -3) ; rest').map(shape)).toEqual([
      [
        "symbol f",
        "keyword :k",
        "numeral 12",
        "decimal 1.5",
        "hexadecimal #xfF",
        "binary #b01",
        'string a"b;',
        "symbol x y",
        "symbol -3",
      ],
    ]);
  });

  it.each([
    ["a no-break space", "(+\u00a01\u202f2)", "(+ 1 2)"],
    ["a Unicode minus", "(\u2212 1)", "(- 1)"],
    ["curly quotes", "(echo \u201chi\u201d)", '(echo "hi")'],
    ["a ligature", "(de\ufb01ne-fun)", "(define-fun)"],
    ["a decomposed accent", "cafe\u0301", "caf\u00e9"],
    ["CRLF, also in a string", '; c\r\n(a "x\r\ny")\r\n', '(a "x\ny")'],
    ["bare CR", "; c\r(a)", "(a)"],
  ])("reads %s", (_, text, plain) => expect(forms(text).map(shape)).toEqual(forms(plain).map(shape)));

  it.each([
    ["(a)", "complete", 0],
    ["(a (b", "incomplete", 2],
    ['(echo "a)', "incomplete", 1],
    ["(a))", "invalid", 0],
  ])("finds %s %s", (text, status, depth) => expect(completeness(text)).toEqual({ status, depth }));

  it("knows what is around a cursor", () => {
    expect(cursorAt("(assert (bvad", 13)).toMatchObject({
      word: "bvad",
      lists: [{ before: ["assert"] }, { before: [] }],
    });
    expect(cursorAt('(echo "a b")', 8).inText).toBe(true);
  });

  const fragments = [
    "(",
    "(",
    ")",
    ")",
    " ",
    "\n",
    "\r\n",
    '"',
    '""',
    "|",
    ";",
    "a",
    "12",
    ".",
    "#x",
    "#b1",
    ":",
    "é",
    "😀",
    "\u201c",
    "\u00ad",
    "[",
    "\0",
  ];
  const texts = fc.array(fc.constantFrom(...fragments), { maxLength: 24, size: "max" }).map((parts) => parts.join(""));

  async function outcome(work: () => SExpr[] | Promise<SExpr[]>) {
    try {
      return (await work()).map(shape);
    } catch (error) {
      if (!(error instanceof Diagnostic)) throw error;
      expect(error.hint).toBeTruthy();
      return `${error.code} at ${error.span?.start}`;
    }
  }

  it("reads any text, or says where it cannot, the same in pieces as whole", () =>
    fc.assert(
      fc.asyncProperty(texts, fc.integer({ min: 1, max: 5 }), async (text, size) => {
        const whole = await outcome(() => forms(text));
        const chunks = decodeStream(pieces(Buffer.from(`    ${text}`.replaceAll("\0", "[")), size));
        const expected = await outcome(() => forms(`    ${text}`.replaceAll("\0", "[")));
        expect(await outcome(() => collect(readStream("test", chunks)))).toEqual(expected);
        if (Array.isArray(whole)) expect(forms(forms(text).map(printSExpr).join(" ")).map(shape)).toEqual(whole);
      }),
      { seed: 1, numRuns: 1000 },
    ));
});

describe("decoding", () => {
  const text = '(echo "naïve “€”")';
  const utf16 = Buffer.from(text, "utf16le");
  const utf32 = Buffer.from(Uint32Array.from([0xfeff, ...Array.from(text, (c) => c.charCodeAt(0))]).buffer);

  it.each([
    ["UTF-8", Buffer.from(text)],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16LE", utf16],
    ["UTF-16BE", Buffer.from(utf16).swap16()],
    ["UTF-16LE with a mark", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16BE with a mark", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["UTF-32", utf32],
    ["Windows-1252", Buffer.from('(echo "na\xefve \x93\x80\x94")', "latin1")],
    ["UTF-8 with a stray byte", Buffer.concat([Buffer.from('(echo "na\xefve ', "latin1"), Buffer.from('“€”")')])],
  ])("reads %s, whole and in pieces", async (_, bytes) => {
    expect(decode(bytes)).toBe(text);
    expect((await collect(decodeStream(pieces(bytes, 17)))).join("")).toBe(text);
  });

  it("refuses a file beyond the limit of size", () => {
    expect(() => decode(new Uint8Array(limits.size.most + 1))).toThrow(/limit of 268,435,456 characters/);
  });
});
