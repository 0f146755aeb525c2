// Matches regular expressions, complement and intersection included, by finding where a match from a position can end.
import type { Apply, Literal, Term } from "../term.js";
import { run, type Deep } from "../trampoline.js";
import { codesOf } from "./characters.js";

/** A set of positions in the text, as the bits of a number. */
type Positions = bigint;

/** Matching takes polynomial time, but on a long text even that is too much. */
const MAX_WORK = 1e8;

function only(position: number): Positions {
  return 1n << BigInt(position);
}

function members(positions: Positions): number[] {
  const digits = positions.toString(2);
  const found: number[] = [];
  for (let i = digits.indexOf("1"); i >= 0; i = digits.indexOf("1", i + 1)) found.push(digits.length - 1 - i);
  return found;
}

function codesIn(literal: Term): number[] {
  return codesOf((literal as Literal).value as string);
}

/** How often a repetition takes its argument, at least and at most. */
function bounds({ operator, indices }: Apply): readonly number[] {
  if (operator.indexCount) return [indices[0], indices[indices.length - 1]];
  return [operator.name === "re.+" ? 1 : 0, operator.name === "re.opt" ? 1 : Infinity];
}

/** Matches regular expressions that are values against one text. */
export class Matcher {
  readonly codes: readonly number[];
  private readonly known = new Map<Term, Positions[]>();
  private work = 0;

  constructor(text: string) {
    this.codes = codesOf(text);
  }

  /** The positions at which a match from `start` can end, last first; undefined if it is too costly to tell. */
  ends(expression: Term, start: number): number[] | undefined {
    const ends = run(this.after(expression, only(start)));
    return this.work > MAX_WORK ? undefined : members(ends);
  }

  private *after(expression: Term, starts: Positions): Deep<Positions> {
    const known = this.known.get(expression) ?? [];
    this.known.set(expression, known);
    let ends = 0n;
    for (const start of members(starts)) {
      this.work += 20 + this.codes.length / 8;
      if (this.work > MAX_WORK) break;
      ends |= known[start] ??= yield this.from(expression as Apply, start);
    }
    return ends;
  }

  private *from(expression: Apply, start: number): Deep<Positions> {
    const { args, operator } = expression;
    const here = only(start);
    const anywhere = only(this.codes.length + 1) - here;
    switch (operator.name) {
      case "re.none":
        return 0n;
      case "re.all":
        return anywhere;
      case "re.allchar":
        return anywhere & only(start + 1);
      case "str.to_re": {
        const word = codesIn(args[0]);
        return word.every((code, i) => code === this.codes[start + i]) ? only(start + word.length) : 0n;
      }
      case "re.range": {
        const [low, high] = args.map(codesIn);
        const code = this.codes[start];
        return low.length === 1 && high.length === 1 && low[0] <= code && code <= high[0] ? only(start + 1) : 0n;
      }
      case "re.comp":
        return anywhere & ~(yield this.after(args[0], here));
      case "re.++":
      case "re.union":
      case "re.inter":
      case "re.diff":
        return yield this.combine(expression, here);
      default:
        return yield this.repeat(expression, here);
    }
  }

  private *combine({ args, operator: { name } }: Apply, here: Positions): Deep<Positions> {
    let ends = yield this.after(args[0], here);
    for (const arg of args.slice(1)) {
      const next = yield this.after(arg, name === "re.++" ? ends : here);
      ends = name === "re.++" ? next : name === "re.union" ? ends | next : ends & (name === "re.inter" ? next : ~next);
    }
    return ends;
  }

  private *repeat(expression: Apply, here: Positions): Deep<Positions> {
    const [least, most] = bounds(expression);
    if (least > most) return 0n;
    let frontier = here;
    // With more steps than characters, some are empty, and one more changes nothing.
    for (let i = Math.min(least, this.codes.length + 1); i > 0; i--)
      frontier = yield this.after(expression.args[0], frontier);
    let ends = frontier;
    for (let count = least; count < most && frontier !== 0n; count++) {
      frontier = (yield this.after(expression.args[0], frontier)) & ~ends;
      ends |= frontier;
    }
    return ends;
  }
}
