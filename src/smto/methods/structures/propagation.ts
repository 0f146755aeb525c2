// Moves towards a false literal, as in propagation-based local search (Niemetz, Preiner and Biere): the value that is
// wanted of a term is passed down to one operand, by the operator's inverse, until it reaches a variable. Where an
// operator has no inverse, as an oracle has none, an operand is mutated.
import type { Random } from "../../../support/random.js";
import { fractionOf, isNumeric, ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { bool } from "../../../terms/build.js";
import { constructorsOf } from "../../../terms/datatypes.js";
import type { Compiled } from "../../../terms/evaluation/compile.js";
import { Int } from "../../../terms/sort.js";
import {
  FALSE,
  literal,
  termValue,
  TRUE,
  valueTerm,
  type Apply,
  type Term,
  type Variable,
} from "../../../terms/term.js";
import { children, freeVariables } from "../../../terms/traverse.js";
import { Rational } from "../../../terms/values/rational.js";
import { magnitudeOf } from "../../search/distance.js";
import type { Generator } from "./generator.js";
import { MEMBER } from "./instances.js";
import { gapIn } from "./lists.js";
import type { Mutator } from "./mutator.js";
import { UNCONSTRAINED, type Outline } from "./outline.js";
import { arrayOf, isCompound, mappingOf, partSort, partsOf, scalarOf, withParts, type Values } from "./parts.js";

const KNOBS = {
  /** No list is made longer than this to suit a length. */
  longest: 500,
};

/** An operand, and the value that it should have. */
type Goal = readonly [term: Term, wanted: Term];

export class Propagator {
  private readonly compiled = new Map<Term, Compiled>();
  private readonly mentions = new Map<Term, readonly Variable[]>();
  private values: Values = [];
  private point: ReturnType<typeof termValue>[] = [];
  private changed = new Set<Term>();

  constructor(
    private readonly variables: readonly Variable[],
    private readonly outlines: readonly Outline[],
    private readonly compile: (term: Term) => Compiled,
    private readonly generator: Generator,
    private readonly mutator: Mutator,
    private readonly random: Random,
  ) {}

  /** `changed` gathers the terms that have been given values. Others are preferred, so that no move undoes the last. */
  move(values: Values, term: Term, wanted: Term | undefined, changed = new Set<Term>()): Values {
    [this.values, this.point, this.changed] = [values, values.map(termValue), changed];
    let goal = wanted ? ([term, wanted] as Goal) : this.mutated(term);
    while (goal && goal[0].kind !== "variable") {
      changed.add(goal[0]);
      const [current, value]: Goal = goal;
      goal = (current.kind === "apply" ? this.inverse(current, value) : undefined) ?? this.mutated(current, value);
    }
    const position = goal ? this.variables.indexOf(goal[0] as Variable) : -1;
    if (goal) changed.add(goal[0]);
    return goal && position >= 0 && goal[0].sort === goal[1].sort ? values.with(position, goal[1]) : values;
  }

  /** A change to one variable in the term, or to the part of one that the term reads. */
  private mutated(term: Term, wanted?: Term): Goal | undefined {
    const now = wanted && this.valueOf(term);
    const gap = now && magnitudeOf(termValue(wanted)) - magnitudeOf(termValue(now));
    let place: Term | undefined = term.kind === "variable" ? term : this.choose(children(term));
    while (place && place.kind !== "variable" && !(isAccess(place) && this.valueOf(place)))
      place = this.choose(children(place));
    place ??= this.random.pick(this.variablesOf(term));
    const value = place && this.valueOf(place);
    if (!value) return undefined;
    const { limits } = this.outlineOf(children(place)[0]);
    const outline = place.kind === "variable" ? this.outlineOf(place) : { ...UNCONSTRAINED, limits };
    return [place, this.mutator.mutate(value, outline, Number.isFinite(gap) ? gap : undefined)];
  }

  private inverse(term: Apply, wanted: Term): Goal | undefined {
    const { args, operator } = term;
    if (operator.member || operator === MEMBER) return this.field(term, wanted);
    switch (operator.name) {
      case "not":
        return [args[0], bool(wanted === FALSE)];
      case "and":
      case "or":
      case "=>": {
        const needed = (i: number): Term => bool((wanted === TRUE) !== (operator.name === "=>" && i < args.length - 1));
        const chosen = this.choose(args.filter((arg, i) => this.valueOf(arg) !== needed(i)));
        return chosen && [chosen, needed(args.indexOf(chosen))];
      }
      case "ite": {
        const holds = this.valueOf(args[0]) === TRUE;
        const branch = this.choose([args[0], args[holds ? 1 : 2]]);
        return branch && [branch, branch === args[0] ? bool(!holds) : wanted];
      }
      case "=":
      case "distinct":
        return this.equation(args, (wanted === TRUE) === (operator.name === "="));
      case "<":
      case "<=":
      case ">":
      case ">=":
        return this.order(term, wanted === TRUE);
      case "+":
      case "-":
      case "*":
      case "mod":
        return this.arithmetic(term, wanted);
      default:
        return this.element(term, wanted);
    }
  }

  private equation(sides: readonly Term[], shouldAgree: boolean): Goal | undefined {
    const values = sides.map((side) => this.valueOf(side));
    const clashing = sides.filter((_, i) => values.indexOf(values[i]) !== values.lastIndexOf(values[i]));
    const chosen = this.choose(shouldAgree ? sides : clashing);
    if (!chosen) return undefined;
    const own = values[sides.indexOf(chosen)];
    const other = shouldAgree ? values.find((value) => value !== own) : own && this.mutator.mutate(own);
    return other?.sort === chosen.sort ? [chosen, other] : undefined;
  }

  /** One side goes just past the other, or some way past. */
  private order({ operator: { name }, args }: Apply, shouldHold: boolean): Goal | undefined {
    const chosen = args.length === 2 ? this.choose(args) : undefined;
    const other = chosen && this.numberOf(args[chosen === args[0] ? 1 : 0]);
    if (!chosen || !other) return undefined;
    const isStrict = (name.length === 1) === shouldHold;
    const rises = ((name[0] === ">") === shouldHold) === (chosen === args[0]);
    const steps = this.random.bits(this.random.pick([0, 0, 1, 2, 4, 8])) + (isStrict ? 1n : 0n);
    const slack = Rational.of(steps, chosen.sort === Int ? 1n : this.random.pick([1n, 10n, 100n]));
    return numberGoal(chosen, rises ? other.add(slack) : other.sub(slack));
  }

  private arithmetic(term: Apply, wanted: Term): Goal | undefined {
    const { name } = term.operator;
    const chosen = this.choose(name === "mod" ? term.args.slice(0, 1) : term.args);
    const [own, now, target] = [chosen && this.numberOf(chosen), this.numberOf(term), this.numberOf(wanted)];
    if (!chosen || !own || !now || !target) return undefined;
    const isNegated = name === "-" && (term.args.length === 1 || chosen !== term.args[0]);
    const cofactors = name === "*" ? term.args.toSpliced(term.args.indexOf(chosen), 1) : [];
    const slope = cofactors.reduce(
      (product, factor) => product.mul(this.numberOf(factor) ?? ZERO),
      isNegated ? ONE.neg() : ONE,
    );
    return signOf(slope) === 0 ? undefined : numberGoal(chosen, own.add(target.sub(now).div(slope)));
  }

  /** The inverses of a datatype's operators, and of taking a set's member. */
  private field({ operator, args: [subject, position] }: Apply, wanted: Term): Goal | undefined {
    const role = operator.member?.role;
    const whole = role === "constructor" || !subject ? undefined : this.valueOf(subject);
    if (whole?.kind !== "apply") return undefined;
    if (!role) return [subject, withParts(whole, partsOf(whole).toSpliced(Number(scalarOf(position)), 1, wanted))];
    const fitting = constructorsOf(subject.sort).filter(({ name, fields }) =>
      role === "tester" ? (name === operator.name) === (wanted === TRUE) : fields.some((f) => f.name === operator.name),
    );
    if (fitting.length === 0) return undefined;
    const constructor = this.random.pick(fitting);
    const built =
      constructor.name === whole.operator.name
        ? whole
        : this.generator.built(subject.sort, constructor, this.random.below(4));
    const index = constructor.fields.findIndex(({ name }) => name === operator.name);
    return [subject, role === "tester" ? built : withParts(built, partsOf(built).with(index, wanted))];
  }

  /** The inverses of reading a sequence, a string or an array. */
  private element(term: Apply, wanted: Term): Goal | undefined {
    const {
      operator: { name },
      args,
    } = term;
    const isAffix = /\.(prefix|suffix)of$/.test(name);
    const [subject, operand] = isAffix ? args.toReversed() : args;
    if (!subject || this.variablesOf(subject).length === 0) return undefined;
    const [whole, given] = [this.valueOf(subject), operand && this.valueOf(operand)];
    if (!whole || (operand && !given)) return undefined;
    const kept =
      ["select", "seq.nth"].includes(name) && this.random.chance(0.4) && this.keepingOrder(term, whole, wanted);
    if (kept) return [subject, kept];
    if (name === "select") {
      const mapping = mappingOf(whole);
      return (
        mapping && [
          subject,
          arrayOf(whole.sort, { ...mapping, entries: [...mapping.entries, [given as Term, wanted]] }),
        ]
      );
    }
    if (name === "str.to_int") return [subject, literal(String(scalarOf(wanted)), subject.sort)];
    if (whole.sort.kind !== "Seq" && whole.sort.kind !== "String") return undefined;
    const edited = this.edited(name.slice(4), whole, given, wanted);
    if (!edited) return undefined;
    return [
      subject,
      whole.sort.kind === "Seq" ? withParts(whole, edited) : literal(edited.map(scalarOf).join(""), whole.sort),
    ];
  }

  /** All the elements move as far as the one that is read must, so that their order and their differences stay. */
  private keepingOrder(access: Term, whole: Term, wanted: Term): Term | undefined {
    const now = access.sort === Int ? this.valueOf(access) : undefined;
    if (!now) return undefined;
    const delta = (scalarOf(wanted) as bigint) - (scalarOf(now) as bigint);
    return withParts(
      whole,
      partsOf(whole).map((part) => literal((scalarOf(part) as bigint) + delta, Int)),
    );
  }

  private edited(operation: string, list: Term, given: Term | undefined, wanted: Term): readonly Term[] | undefined {
    const { random, generator } = this;
    const items = itemsOf(list);
    const fresh = (): Term =>
      list.sort.kind === "Seq" ? generator.draw(partSort(list), 2) : literal(generator.texts.letter(), list.sort);
    const resized = (length: number): Term[] | undefined =>
      length < 0 || length > KNOBS.longest ? undefined : Array.from({ length }, (_, i) => items[i] ?? fresh());
    if (operation === "len") return resized(Number(scalarOf(wanted)));
    if (!given) return undefined;
    if (["nth", "at", "substr", "extract"].includes(operation)) {
      const [start, put] = [Number(scalarOf(given)), operation === "nth" ? [wanted] : itemsOf(wanted)];
      return start < 0 ? undefined : resized(Math.max(start, items.length))?.toSpliced(start, put.length, ...put);
    }
    if (wanted !== TRUE) return undefined;
    const part = itemsOf(given);
    const dropped = random.chance(0.5) ? Math.min(part.length, items.length) : 0;
    if (operation === "prefixof") return items.toSpliced(0, dropped, ...part);
    if (operation === "suffixof") return items.toSpliced(items.length - dropped, dropped, ...part);
    return operation === "contains"
      ? items.toSpliced(gapIn(items.slice(dropped), random), dropped, ...part)
      : undefined;
  }

  /** One of the terms that can vary, and one that has not been changed if there is any. */
  private choose(terms: readonly Term[]): Term | undefined {
    const open = terms.filter((term) => this.variablesOf(term).length > 0);
    const untouched = open.filter((term) => !this.changed.has(term));
    return this.random.pick(untouched.length > 0 ? untouched : open);
  }

  private variablesOf(term: Term): readonly Variable[] {
    let found = this.mentions.get(term);
    if (!found) this.mentions.set(term, (found = [...freeVariables(term)].filter((x) => this.variables.includes(x))));
    return found;
  }

  private outlineOf(term: Term): Outline {
    return this.outlines[this.variables.indexOf(term as Variable)] ?? UNCONSTRAINED;
  }

  private valueOf(term: Term): Term | undefined {
    if (term.kind === "literal") return term;
    if (term.kind === "variable") return this.values[this.variables.indexOf(term)];
    let compiled = this.compiled.get(term);
    if (!compiled) this.compiled.set(term, (compiled = this.compile(term)));
    const value = compiled(this.point);
    return value === undefined ? undefined : valueTerm(value, term.sort);
  }

  private numberOf(term: Term): Rational | undefined {
    const value = isNumeric(term.sort) ? this.valueOf(term) : undefined;
    return value?.kind === "literal" ? fractionOf(value.value as bigint | Rational) : undefined;
  }
}

/** Whether the term reads one part of a structure. */
function isAccess(term: Term): boolean {
  if (term.kind !== "apply" || term.args.length === 0 || !isCompound(term.args[0].sort)) return false;
  const { operator } = term;
  return operator.member
    ? operator.member.role === "selector"
    : operator === MEMBER || ["select", "seq.nth"].includes(operator.name);
}

function itemsOf(list: Term): readonly Term[] {
  return list.kind === "literal" ? [...String(list.value)].map((letter) => literal(letter, list.sort)) : partsOf(list);
}

function numberGoal(term: Term, number: Rational): Goal {
  return [term, literal(term.sort === Int ? number.floor() : number, term.sort)];
}
