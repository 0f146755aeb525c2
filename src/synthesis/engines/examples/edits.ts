// The steps from an input to a part of the output. Each is given twice: on a text, for the search, and on a term.
import { app, int, ite } from "../../../terms/build.js";
import { Str } from "../../../terms/sort.js";
import { literal, type Term } from "../../../terms/term.js";
import { KNOBS } from "./knobs.js";

export interface Edit {
  readonly cost: number;
  /** It gives other characters than it gets, so only the like may follow it. */
  readonly recases?: boolean;
  run(text: string): string;
  term(text: Term): Term;
}

/** A set of characters, as ranges: "az" is from a to z. */
export class CharacterClass {
  private readonly ranges: readonly string[];

  constructor(
    private readonly ends: string,
    private readonly negated = false,
  ) {
    this.ranges = ends.match(/../gs) ?? [];
  }

  has(character: string): boolean {
    return this.ranges.some(([low, high]) => low <= character && character <= high) !== this.negated;
  }

  get complement(): CharacterClass {
    return new CharacterClass(this.ends, !this.negated);
  }

  get term(): Term {
    const ranges = this.ranges.map(([a, b]) => (a === b ? just(a) : app("re.range", text(a), text(b))));
    const union = ranges.length > 1 ? app("re.union", ...ranges) : ranges[0];
    return this.negated ? app("re.diff", app("re.allchar"), union) : union;
  }
}

export const CLASSES = ["09", "AZ", "az", "AZaz", "09AZaz"].map((ends) => new CharacterClass(ends));
const SPACE = new CharacterClass("  ");
const { cost: COST } = KNOBS;

export function text(value: string): Term {
  return literal(value, Str);
}

function just(value: string): Term {
  return app("str.to_re", text(value));
}

const length = (s: Term): Term => app("str.len", s);
const upTo = (s: Term, end: Term): Term => app("str.substr", s, int(0), end);
const from = (s: Term, start: Term): Term => app("str.substr", s, start, length(s));
const endingIn = (pattern: Term): Term => app("re.++", app("re.all"), pattern);
/** Matches are the shortest, so this leaves what follows the last one. */
const afterLast = (s: Term, pattern: Term): Term => app("str.replace_re_all", s, endingIn(pattern), text(""));

/** With no delimiter in it, a text is its own first and last field. */
function atDelimiter(delimiter: string): Edit[] {
  const [d, n] = [text(delimiter), delimiter.length];
  const extra = (n - 1) * COST.constant.mark;
  const [first, last] = [COST.delimiter.first + extra, COST.delimiter.last + extra];
  const tail = (s: string): string => s.split(delimiter).at(-1) as string;
  return [
    {
      cost: first,
      run: (s) => s.slice(0, (s + delimiter).indexOf(delimiter)),
      term: (s) => upTo(s, app("str.indexof", app("str.++", s, d), d, int(0))),
    },
    {
      cost: first,
      run: (s) => s.slice(s.indexOf(delimiter) + n),
      term: (s) => from(s, app("+", app("str.indexof", s, d, int(0)), int(n))),
    },
    { cost: last, run: tail, term: (s) => afterLast(s, just(delimiter)) },
    {
      cost: last,
      run: (s) => s.slice(0, Math.max(0, s.length - tail(s).length - n)),
      term: (s) => upTo(s, app("-", length(s), length(afterLast(s, just(delimiter))), int(n))),
    },
  ];
}

/** The runs of a class at both ends of a text, and what is left without them. */
function atClass(members: CharacterClass, cost: number): Edit[] {
  const other = members.complement.term;
  const leading = (s: string): number => {
    let n = 0;
    while (n < s.length && members.has(s[n])) n++;
    return n;
  };
  const trailing = (s: string): number => {
    let n = s.length;
    while (n > 0 && members.has(s[n - 1])) n--;
    return n;
  };
  const marked = (s: Term): Term => app("str.++", app("str.replace_re_all", s, other, text(mark)), text(mark));
  const mark = [..."0a A"].find((character) => !members.has(character)) as string;
  const end = (s: Term): Term => app("str.indexof", marked(s), text(mark), int(0));
  return [
    { cost, run: (s) => s.slice(0, leading(s)), term: (s) => upTo(s, end(s)) },
    { cost, run: (s) => s.slice(leading(s)), term: (s) => from(s, end(s)) },
    { cost: cost + 0.1, run: (s) => s.slice(trailing(s)), term: (s) => afterLast(s, other) },
    {
      cost: cost + 0.1,
      run: (s) => s.slice(0, trailing(s)),
      term: (s) => upTo(s, app("-", length(s), length(afterLast(s, other)))),
    },
  ];
}

function atCount(n: number, ragged: boolean): Edit[] {
  const { one, more, each, few } = COST.count;
  const cost = n === 1 ? one : more + n / 100 + (ragged ? each * Math.min(n, few) : 0);
  const rest = (s: Term): Term => app("-", length(s), int(n));
  return [
    { cost, run: (s) => s.slice(0, n), term: (s) => (n === 1 ? app("str.at", s, int(0)) : upTo(s, int(n))) },
    { cost: cost + 0.1, run: (s) => s.slice(n), term: (s) => from(s, int(n)) },
    { cost: cost + 0.1, run: (s) => (s.length < n ? "" : s.slice(-n)), term: (s) => from(s, rest(s)) },
    { cost: cost + 0.2, run: (s) => s.slice(0, -n), term: (s) => upTo(s, rest(s)) },
  ];
}

function trimming(): Edit {
  const [, start, , end] = atClass(SPACE, 0);
  return { cost: COST.delimiter.class, run: (s) => end.run(start.run(s)), term: (s) => end.term(start.term(s)) };
}

function padding(width: number): Edit {
  return {
    cost: COST.rewrite,
    run: (s) => s.padStart(width, "0"),
    term: (s) => app("str.++", upTo(text("0".repeat(width)), app("-", int(width), length(s))), s),
  };
}

function replacing(part: string, by: string): Edit {
  return {
    cost: COST.rewrite + (part + by).length * COST.constant.mark,
    run: (s) => s.split(part).join(by),
    term: (s) => app("str.replace_all", s, text(part), text(by)),
  };
}

function keeping(members: CharacterClass): Edit {
  return {
    cost: COST.rewrite + 0.2,
    run: (s) => [...s].filter((character) => members.has(character)).join(""),
    term: (s) => app("str.replace_re_all", s, members.complement.term, text("")),
  };
}

/** SMT-LIB has no operator for this. One character is moved by its code, and a longer text letter by letter. */
function recasing([low, high]: string, by: number): Edit[] {
  const moved = (letter: string): string => String.fromCharCode(letter.charCodeAt(0) + by);
  const letters = Array.from({ length: 26 }, (_, i) => String.fromCharCode(low.charCodeAt(0) + i));
  const pattern = new RegExp(`[${low}-${high}]`, "g");
  const run = (s: string): string => s.replace(pattern, moved);
  const shifted = (s: Term): Term =>
    app("str.from_code", app(by < 0 ? "-" : "+", app("str.to_code", s), int(Math.abs(by))));
  return [
    {
      cost: COST.rewrite,
      recases: true,
      run: (s) => (s.length === 1 ? run(s) : s),
      term: (s) => ite(app("str.in_re", s, app("re.range", text(low), text(high))), shifted(s), s),
    },
    {
      cost: COST.rewrite + 0.1,
      recases: true,
      run,
      term: (s) => letters.reduce((rest, letter) => app("str.replace_all", rest, text(letter), text(moved(letter))), s),
    },
  ];
}

export function isMark(character: string): boolean {
  return !/[\p{L}\p{N}]/u.test(character);
}

/** The punctuation of the texts, that which most of them have first. */
export function marksOf(texts: readonly string[]): string[] {
  const spread = (mark: string): number => texts.filter((s) => s.includes(mark)).length;
  const marks = [...new Set(texts.join(""))].filter(isMark);
  return marks.sort((a, b) => spread(b) - spread(a)).slice(0, KNOBS.delimiters.marks);
}

/** The words and runs of punctuation that at least two of the texts have, the most widespread first. */
export function sharedWords(texts: readonly string[]): string[] {
  const wordsOf = (s: string): string[] => s.match(/\p{L}{2,}|[^\p{L}\p{N}]{2,}/gu) ?? [];
  const spread = (word: string): number => texts.filter((s) => s.includes(word)).length;
  const shared = [...new Set(texts.flatMap(wordsOf))].filter((word) => spread(word) > 1);
  return shared.sort((a, b) => spread(b) - spread(a)).slice(0, KNOBS.delimiters.words);
}

/** The edits that these examples give a use for, the cheapest first. */
export function editsFor(inputs: readonly string[], outputs: readonly string[]): Edit[] {
  const [all, wanted] = [inputs.join(""), outputs.join("")];
  const [marks, words] = [marksOf(inputs), sharedWords(inputs)];
  const classes = CLASSES.filter((members) => [...all].some((character) => members.has(character)));
  const longest = Math.min(KNOBS.count, Math.max(...inputs.map((s) => s.length)) - 1);
  const ragged = inputs.some(({ length }) => length !== inputs[0].length);
  const count = (s: string, part: string): number => s.split(part).length;
  const lost = [...marks, ...words].filter((part) => count(wanted, part) < count(all, part));
  const gained = [...marksOf(outputs), ...sharedWords(outputs)].filter(
    (part) => count(wanted, part) > count(all, part),
  );
  const recased = (letters: RegExp, other: RegExp): boolean => letters.test(all) && other.test(wanted);
  return [
    ...[...marks, ...words].flatMap(atDelimiter),
    ...classes.flatMap((members, i) =>
      [members, members.complement].flatMap((c) => atClass(c, COST.delimiter.class + i / 100)),
    ),
    ...[SPACE, new CharacterClass("00")].flatMap((filler) => atClass(filler, COST.delimiter.class + 0.1)),
    ...Array.from({ length: Math.max(longest, 0) }, (_, n) => atCount(n + 1, ragged)).flat(),
    ...lost.flatMap((part) => ["", ...gained].map((by) => replacing(part, by))),
    ...classes.map(keeping),
    trimming(),
    ...(count(wanted, "0") > count(all, "0") ? KNOBS.widths.map(padding) : []),
    ...marks.map((mark) => keeping(new CharacterClass(mark + mark))),
    ...(recased(/[a-z]/, /[A-Z]/) ? recasing("az", -32) : []),
    ...(recased(/[A-Z]/, /[a-z]/) ? recasing("AZ", 32) : []),
  ].sort((a, b) => a.cost - b.cost);
}
