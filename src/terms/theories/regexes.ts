// Regular expressions. A value is the expression itself, with literals for its strings.
import type { Operator, Term } from "../term.js";
import { Matcher } from "../values/regex-matcher.js";
import { COMMUTATIVE, construct, define } from "./signature.js";
import { join } from "./strings.js";

function matches([text, expression]: [string, Term]): boolean | undefined {
  const matcher = new Matcher(text);
  return matcher.ends(expression, 0)?.includes(matcher.codes.length);
}

/** Replaces the leftmost of the shortest matches or, for `all`, each one that is not empty. */
function replacing(all: boolean): (args: [string, Term, string]) => string | undefined {
  return ([text, expression, by]) => {
    const matcher = new Matcher(text);
    const characters = [...text];
    const kept: string[] = [];
    let copied = 0;
    for (let start = 0; start <= characters.length; start = Math.max(start + 1, copied)) {
      const ends = matcher.ends(expression, start);
      if (!ends) return undefined;
      const end = ends.findLast((position) => !all || position > start);
      if (end === undefined) continue;
      kept.push(characters.slice(copied, start).join(""));
      copied = end;
      if (!all) break;
    }
    return join([...kept, characters.slice(copied).join("")], by);
  };
}

export const regexes: readonly Operator[] = [
  define("(str.in_re String RegLan) Bool", "True if the whole string matches.", matches),
  define("(str.replace_re String RegLan String) String", "Replaces the leftmost shortest match.", replacing(false)),
  define("(str.replace_re_all String RegLan String) String", "Replaces each shortest nonempty match.", replacing(true)),
  define("(str.to_re String) RegLan", "Matches just this string.", construct),
  define("re.none RegLan", "Matches nothing.", construct),
  define("re.all RegLan", "Matches every string.", construct),
  define("re.allchar RegLan", "Matches any one character.", construct),
  define("(re.range String String) RegLan", "Matches one character from the first to the second.", construct),
  define("(re.++ RegLan+) RegLan", "Matches each in turn.", construct),
  define("(re.union RegLan+) RegLan", "Matches what any of them does.", construct, COMMUTATIVE),
  define("(re.inter RegLan+) RegLan", "Matches what all of them do.", construct, COMMUTATIVE),
  define("(re.diff RegLan RegLan+) RegLan", "Matches what the first does and the others do not.", construct),
  define("(re.comp RegLan) RegLan", "Matches what the argument does not.", construct),
  define("(re.* RegLan) RegLan", "Zero or more repetitions.", construct),
  define("(re.+ RegLan) RegLan", "One or more repetitions.", construct),
  define("(re.opt RegLan) RegLan", "Zero or one repetition.", construct),
  define("((_ re.^ n) RegLan) RegLan", "Exactly n repetitions.", construct),
  define("((_ re.loop least most) RegLan) RegLan", "From least to most repetitions.", construct),
];
