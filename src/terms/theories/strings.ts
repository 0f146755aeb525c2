import { infix } from "../evaluation/forms.js";
import type { Operator } from "../term.js";
import { characterOf, codeOf, codesOf, lengthOf, MAX_CODE, sliceOf } from "../values/characters.js";
import { chained, define } from "./signature.js";

/** A longer result is left undefined: repeated doubling would soon fill the memory. */
export const MAX_LENGTH = 1 << 24;

const text = define<string[]>;

export function join(parts: readonly string[], separator = ""): string | undefined {
  let joined = parts[0];
  for (let i = 1; i < parts.length && joined.length <= MAX_LENGTH; i++) joined += separator + parts[i];
  return joined.length <= MAX_LENGTH ? joined : undefined;
}

function substring(s: string, start: bigint, count: bigint): string {
  return start < 0n || count <= 0n ? "" : sliceOf(s, Number(start), Number(start + count));
}

function indexOf([s, part, start]: [string, string, bigint]): bigint {
  if (start < 0n || start > lengthOf(s)) return -1n;
  const found = s.indexOf(part, sliceOf(s, 0, Number(start)).length);
  return BigInt(found < 0 ? -1 : lengthOf(s.slice(0, found)));
}

function replace([s, part, by]: string[]): string | undefined {
  const at = s.indexOf(part);
  return at < 0 ? s : join([s.slice(0, at), by, s.slice(at + part.length)]);
}

function precedes(s: string, t: string): boolean {
  const [a, b] = [codesOf(s), codesOf(t)];
  const at = a.findIndex((code, i) => code !== b[i]);
  return at < 0 ? a.length < b.length : at < b.length && a[at] < b[at];
}

export const strings: readonly Operator[] = [
  text("(str.++ String+) String", "Concatenation.", (parts) => join(parts), { word: infix("+") }),
  text("(str.len String) Int", "The number of characters.", ([s]) => BigInt(lengthOf(s)), {
    word: ([s]) => `${s}.length`,
  }),
  text("(str.< String String+) Bool", "Dictionary order, by code point.", (args) => chained(args, precedes)),
  text("(str.<= String String+) Bool", "Dictionary order, or equality.", (args) =>
    chained(args, (s, t) => !precedes(t, s)),
  ),
  define<[string, bigint]>(
    "(str.at String Int) String",
    'The character at a position from 0, or "".',
    ([s, i]) => substring(s, i, 1n),
    { word: ([s, i]) => `${i} < 0 || ${i} >= ${s}.length ? "" : ${s}[${i}]` },
  ),
  define<[string, bigint, bigint]>(
    "(str.substr String Int Int) String",
    'From a position, at most so many characters; "" out of range.',
    (args) => substring(...args),
    { word: ([s, i, n]) => `${i} < 0 || ${n} <= 0 ? "" : ${s}.slice(${i}, ${i} + ${n})` },
  ),
  text("(str.prefixof String String) Bool", "True if the second starts with the first.", ([t, s]) => s.startsWith(t), {
    word: ([t, s]) => `+${s}.startsWith(${t})`,
  }),
  text("(str.suffixof String String) Bool", "True if the second ends with the first.", ([t, s]) => s.endsWith(t), {
    word: ([t, s]) => `+${s}.endsWith(${t})`,
  }),
  text("(str.contains String String) Bool", "True if the second occurs in the first.", ([s, t]) => s.includes(t), {
    word: ([s, t]) => `+${s}.includes(${t})`,
  }),
  define(
    "(str.indexof String String Int) Int",
    "Where the second first occurs in the first, from a position on; or -1.",
    indexOf,
    { word: ([s, t, i]) => `${i} < 0 || ${i} > ${s}.length ? -1 : ${s}.indexOf(${t}, ${i})` },
  ),
  text(
    "(str.replace String String String) String",
    "Replaces the first occurrence of the second by the third.",
    replace,
    {
      word: ([s, t, by], _, name) => {
        const at = name(`${s}.indexOf(${t})`);
        return `${at} < 0 ? ${s} : ${s}.slice(0, ${at}) + ${by} + ${s}.slice(${at} + ${t}.length)`;
      },
    },
  ),
  text(
    "(str.replace_all String String String) String",
    "Replaces every occurrence of the second by the third.",
    ([s, part, by]) => (part === "" ? s : join(s.split(part), by)),
  ),
  text("(str.is_digit String) Bool", "True of one decimal digit.", ([s]) => /^\d$/.test(s)),
  text("(str.to_code String) Int", "The code point of one character, or -1.", ([s]) =>
    BigInt(lengthOf(s) === 1 ? codeOf(s) : -1),
  ),
  define<bigint[]>("(str.from_code Int) String", 'The character with this code point, or "".', ([n]) =>
    n >= 0n && n <= MAX_CODE ? characterOf(Number(n)) : "",
  ),
  text(
    "(str.to_int String) Int",
    "The number that decimal digits spell, or -1.",
    ([s]) => (/^\d+$/.test(s) ? BigInt(s) : -1n),
    { word: ([s]) => `/^\\d+$/.test(${s}) ? Number(${s}) : -1` },
  ),
  define<bigint[]>(
    "(str.from_int Int) String",
    'A number in decimal, or "" if it is negative.',
    ([n]) => (n < 0n ? "" : `${n}`),
    { word: ([n]) => `${n} < 0 ? "" : String(${n})` },
  ),
];
