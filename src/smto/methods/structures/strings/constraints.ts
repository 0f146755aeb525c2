// The regular language to which a formula confines a string variable.
import { isApply, type Apply, type Term, type Variable } from "../../../../terms/term.js";
import { freeVariables, size } from "../../../../terms/traverse.js";
import { lengthOf } from "../../../../terms/values/characters.js";
import { alternatives, requirements, signed } from "../../../analysis/junctions.js";
import { automatonOf } from "./automaton.js";
import { Language } from "./language.js";
import { Regexes, type Regex } from "./regex.js";

const KNOBS = {
  /** A larger literal is left out, as its expression could be nested too deep for the stack. */
  terms: 3000,
  /** A length or a position beyond this is not counted out in states. */
  position: 256n,
};

/**
 * It holds the variable's value in every model of the literals whose length is within the bounds. Literals that are not
 * regular are left out, as are those that would make the automaton too large.
 */
export function languageOf(x: Variable, literals: readonly Term[], least: number, most: number): Language {
  const regexes = new Regexes();
  const translator = new Translator(x, regexes);
  // The bounds already say what a plain comparison of the length does, and take no states.
  const own = literals.filter((l) => !isLengthBound(l) && freeVariables(l).has(x) && size(l) <= KNOBS.terms);
  for (let parts = own.flatMap((literal) => translator.formula(literal) ?? []); ;) {
    const automaton = automatonOf(regexes.inter(parts), regexes);
    if (automaton) return new Language(automaton, least, most);
    parts = parts.slice(0, parts.length >> 1);
  }
}

const COMPARISONS = new Map<string, (n: number) => [least: number, most: number]>([
  ["=", (n) => [n, n]],
  ["<", (n) => [0, n - 1]],
  ["<=", (n) => [0, n]],
  [">", (n) => [n + 1, Infinity]],
  [">=", (n) => [n, Infinity]],
]);

function isLengthBound(literal: Term): boolean {
  if (literal.kind !== "apply" || !COMPARISONS.has(literal.operator.name)) return false;
  return literal.args.some((side) => isApply(side, "str.len") && side.args[0].kind === "variable");
}

function textOf(term: Term): string | undefined {
  return term.kind === "literal" && typeof term.value === "string" ? term.value : undefined;
}

function positionOf(term: Term): number | undefined {
  if (term.kind !== "literal" || typeof term.value !== "bigint") return undefined;
  return term.value >= 0n && term.value <= KNOBS.position ? Number(term.value) : undefined;
}

/** Each result matches exactly the values of x at which the formula holds, or is undefined. */
class Translator {
  constructor(
    private readonly x: Variable,
    private readonly regexes: Regexes,
  ) {}

  formula(formula: Term): Regex | undefined {
    const { regexes } = this;
    const [all, any] = [requirements([formula]), alternatives(formula)];
    if (all.length !== 1 || any.length !== 1) {
      const parts = (all.length !== 1 ? all : any).map((part) => this.formula(part));
      if (!parts.every((part) => part !== undefined)) return undefined;
      return all.length !== 1 ? regexes.inter(parts) : regexes.union(parts);
    }
    const { atom, positive } = signed(all[0]);
    const regex = atom.kind === "apply" && !atom.operator.member ? this.atom(atom) : undefined;
    return positive ? regex : regex && regexes.complement(regex);
  }

  private atom({ operator: { name }, args }: Apply): Regex | undefined {
    const { regexes } = this;
    const { all } = regexes;
    if (name === "str.is_digit") return this.within(args[0], regexes.range(0x30, 0x39));
    if (args.length !== 2) return undefined;
    const [left, right] = args;
    const around = (part: Term, before: Regex[], after: Regex[]): Regex | undefined => {
      const text = textOf(part);
      return text === undefined ? undefined : regexes.concat([...before, regexes.word(text), ...after]);
    };
    switch (name) {
      case "str.in_re":
        return this.within(left, regexes.of(right));
      case "str.prefixof":
        return this.within(right, around(left, [], [all]));
      case "str.suffixof":
        return this.within(right, around(left, [all], []));
      case "str.contains":
        return this.within(left, around(right, [all], [all])) ?? this.within(right, this.factors(left));
      case "distinct": {
        const equal = this.equation(left, right);
        return equal && regexes.complement(equal);
      }
      case "=":
        return this.equation(left, right);
      default:
        return this.length(name, left, right);
    }
  }

  private equation(left: Term, right: Term): Regex | undefined {
    const [subject, constant] = left.kind === "literal" ? [right, left] : [left, right];
    const text = textOf(constant);
    return text === undefined ? this.length("=", subject, constant) : this.within(subject, this.regexes.word(text));
  }

  private length(comparison: string, left: Term, right: Term): Regex | undefined {
    if (left.kind === "literal" && right.kind !== "literal") {
      return this.length(
        comparison.replace(/[<>]/, (sign) => (sign === "<" ? ">" : "<")),
        right,
        left,
      );
    }
    const [bound, lengths] = [positionOf(right), COMPARISONS.get(comparison)];
    if (bound === undefined || !lengths || !isApply(left, "str.len")) return undefined;
    return this.within(left.args[0], this.regexes.loop(this.regexes.any, ...lengths(bound)));
  }

  /** The strings that occur in a constant. */
  private factors(constant: Term): Regex | undefined {
    const { regexes } = this;
    const text = textOf(constant);
    if (text === undefined || lengthOf(text) > KNOBS.position) return undefined;
    const prefixes = [regexes.empty];
    for (const letter of [...text].reverse()) {
      prefixes.push(
        regexes.union([regexes.empty, regexes.concat([regexes.word(letter), prefixes[prefixes.length - 1]])]),
      );
    }
    return regexes.union(prefixes);
  }

  /** The values of x at which `subject`, which is x or a slice of it at a fixed place, matches. */
  private within(subject: Term, regex: Regex | undefined): Regex | undefined {
    if (!regex || subject === this.x) return regex;
    if (!isApply(subject, "str.at") && !isApply(subject, "str.substr")) return undefined;
    const [start, count] = [positionOf(subject.args[1]), subject.args[2] ? positionOf(subject.args[2]) : 1];
    if (start === undefined || !count) return undefined;
    const { regexes } = this;
    const any = (least: number, most: number): Regex => regexes.loop(regexes.any, least, most);
    const whole = regexes.concat([regexes.inter([regex, any(count, count)]), regexes.all]);
    const cutShort = regexes.inter([regex, any(0, count - 1)]);
    const reached = regexes.concat([any(start, start), regexes.union([whole, cutShort])]);
    return this.within(subject.args[0], regex.nullable ? regexes.union([reached, any(0, start)]) : reached);
  }
}
