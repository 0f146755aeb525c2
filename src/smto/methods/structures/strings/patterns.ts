// Examples of the patterns that programmers write: regular expressions in the syntax of Python and JavaScript, and the
// formats of strftime. An example is only a guess at an input, so what is hard to honour, such as a lookahead, is skipped.
import type { Random } from "../../../../support/random.js";

export type Pattern = (random: Random) => string;

const KNOBS = {
  /** A repetition takes at most so many more than its least, and never more than `most`. */
  repeats: { extra: 6, most: 64 },
};

const PRINTABLE = Array.from({ length: 95 }, (_, i) => String.fromCharCode(32 + i));
const CONTROLS: Record<string, string> = { n: "\n", t: "\t", r: "\r", f: "\f", v: "\v", 0: "\0" };

const DIRECTIVES: Record<string, string> = {
  Y: "(19|20)\\d\\d",
  y: "\\d\\d",
  m: "(0[1-9]|1[0-2])",
  d: "(0[1-9]|[12]\\d|3[01])",
  H: "([01]\\d|2[0-3])",
  I: "(0[1-9]|1[0-2])",
  M: "[0-5]\\d",
  S: "[0-5]\\d",
  f: "\\d{6}",
  j: "[0-2]\\d[1-9]",
  p: "[AP]M",
  z: "[+-]0\\d00",
  a: "(Mon|Tue|Wed|Thu|Fri|Sat|Sun)",
  b: "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)",
};

/** The kinds of text that parsers and validators most often take. A black box gives no hint of them until one fits. */
export const COMMON_FORMATS: readonly Pattern[] = [
  "[+-]?\\d+(\\.\\d+)?([eE][+-]?\\d)?",
  "0x[0-9a-f]+|0b[01]+|0o[0-7]+|#[0-9a-f]{6}",
  "([0-9a-f]{8}){1,5}",
  "[A-Za-z0-9+/]{4}([A-Za-z0-9+/]{4})*([A-Za-z0-9+/]{2}==)?",
  "\\d{8,16}",
  "[A-Z]{1,3}-?\\d{2,20}",
  "M?C{0,3}L?X{0,3}(IX|IV|V?I{0,3})",
  "%Y-%m-%d|%Y-%m-%d[T ]%H:%M:%S(Z|\\+0\\d:00)?",
  "%d/%m/%Y|%m/%d/%Y|%d\\.%m\\.%Y|%a, %d %b %Y %H:%M:%S %z",
  "%H:%M(:%S)?|(\\d\\d?h)?\\d\\d?m(\\d\\d?s)?|\\d+ ?[kMG]B?",
  "v?\\d\\.\\d\\d?(\\.\\d\\d?)?(-[a-z]+)?",
  "1?\\d?\\d(\\.1?\\d?\\d){3}(/[12]?\\d|/3[0-2]|:\\d{2,4})?",
  "[0-9a-f]{1,4}(:[0-9a-f]{1,4}){7}|([0-9a-f]{1,4}:){1,3}:[0-9a-f]{1,4}",
  "[0-9a-f]{2}(:[0-9a-f]{2}){5}",
  "[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}",
  "\\+?\\d{3}-\\d{3}-\\d{4}",
  "[a-z]+(\\.[a-z]+)?@[a-z]+\\.(com|org)",
  "(https?|ftp|file)://([a-z]+@)?[a-z]+\\.(com|org)(:\\d{2,4})?(/[a-z]*)*(\\?[a-z]=\\w+)?(#[a-z]+)?",
  "/?(([a-z]+|\\.|\\.\\.)/)*[a-z]+(\\.[a-z]{1,3})?",
  "[a-z]+=\\w*([&;,][a-z]+=\\w*)*",
  '\\[(\\d+(, ?\\d+)*)?\\]|\\{"[a-z]+": ?(\\d+|"[a-z]*"|true|null|\\[\\])\\}',
  "<[a-z]>[a-z]*</[a-z]>|&(amp|lt|#\\d\\d);|(%[2-7][0-9A-F])+",
  "(\\d+|\\(\\d[-+*/]\\d\\))([-+*/](\\d+|\\(\\d[-+*/]\\d\\)))*",
  "[A-Z]?[a-z]+( [A-Z]?[a-z]+)*\\.?",
].map(patternOf);

/** Whether a literal of a program seems to be a pattern. */
export function isPattern(text: string): boolean {
  return /\\[dws]|\[.+\]|\{\d+(,\d*)?\}|\w\|\w|\.[*+]|%[YymdHM]/.test(text);
}

export function patternOf(text: string): Pattern {
  const source = text.replace(/%([a-zA-Z])/g, (whole, letter: string) => DIRECTIVES[letter] ?? whole);
  const tokens = source.match(/\\x[\da-f]{2}|\\.|\[\^?(?:\\.|[^\]])+\]|\(\?(?:P?<\w+>|<?[=!]|\w*:?)|\{\d*,?\d*\}|./gis);
  return choice(tokens ?? []);
}

/** Takes tokens up to the end of the group. */
function choice(tokens: string[]): Pattern {
  const branches: Pattern[][] = [[]];
  for (let token = tokens.shift(); token !== undefined && token !== ")"; token = tokens.shift()) {
    if (token === "|") branches.push([]);
    else branches[branches.length - 1].push(repeated(element(token, tokens), tokens));
  }
  return (random) => random.pick(branches).reduce((text, part) => text + part(random), "");
}

function element(token: string, tokens: string[]): Pattern {
  if (token[0] === "(") {
    const group = choice(tokens);
    return /[=!]$/.test(token) ? () => "" : group;
  }
  const letters = lettersOf(token);
  return (random) => random.pick(letters) ?? "";
}

function lettersOf(token: string): readonly string[] {
  if (/^(\^|\$|\\[AZbB])$/.test(token)) return [];
  if (token[0] === "\\" && token[1] in CONTROLS) return [CONTROLS[token[1]]];
  if (token.length === 1 && token !== ".") return [token];
  try {
    const matcher = new RegExp(`^${token}$`);
    return [...PRINTABLE, ...token].filter((letter) => matcher.test(letter));
  } catch {
    return [token];
  }
}

function repeated(body: Pattern, tokens: string[]): Pattern {
  const written = { "*": "{0,}", "+": "{1,}", "?": "{0,1}" }[tokens[0]] ?? tokens[0];
  const [, from, comma, to] = /^\{(\d*)(,?)(\d*)\}$/.exec(written ?? "") ?? [];
  if (from === undefined) return body;
  tokens.splice(0, tokens[1] === "?" ? 2 : 1);
  const least = Math.min(Number(from), KNOBS.repeats.most);
  const most = Math.min(!comma ? least : to ? Number(to) : least + KNOBS.repeats.extra, KNOBS.repeats.most);
  return (random) => {
    let text = "";
    const count = least + Math.floor((most - least + 1) * random.float() ** (to ? 1 : 2));
    for (let i = 0; i < count && text.length <= KNOBS.repeats.most; i++) text += body(random);
    return text;
  };
}
