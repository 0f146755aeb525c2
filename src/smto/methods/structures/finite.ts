// Enumeration where strings or sequences have few values: a small regular language, the orders of some items, or short
// lists of small numbers. Each such variable becomes a function of a number, and the numbers are enumerated.
import { app, eq, int } from "../../../terms/build.js";
import { Int, type Sort } from "../../../terms/sort.js";
import {
  apply,
  fresh,
  literal,
  valueTerm,
  type Operator,
  type Term,
  type Value,
  type Variable,
} from "../../../terms/term.js";
import { sequenceOf } from "../../../terms/theories/sequences.js";
import { freeVariables } from "../../../terms/traverse.js";
import { allValues, domainSize } from "../../../terms/values/values.js";
import { unknownsIn, usesOracles } from "../../analysis/applications.js";
import { isIntegral, membersOf, rangeOf, widthOf } from "../../analysis/bounds.js";
import { coverageOf, type Coverage } from "../../search/plan.js";
import type { Search } from "../../search/search.js";
import { enumerate } from "../enumeration.js";
import type { Method } from "../method.js";
import { layoutOf } from "./layout.js";
import { measuredRanges } from "./measures.js";
import { atLength, isPermutation, outlinesOf, type Outline } from "./outline.js";

const KNOBS = {
  /** A space with more points is left to mutation. */
  points: 2 ** 22,
  /** One with no more than this is covered before anything else is tried, if calls are cheap. */
  opening: 1000,
  /** The longest sequence that is listed. */
  length: 32,
};

/** Values by number. They include the variable's value in every model. */
interface Numbering {
  readonly size: number;
  at(number: number): Value;
}

export const structuralEnumeration: Method = {
  name: "enumeration",
  enter(search) {
    const coverage = coverageByNumbers(search);
    if (!coverage?.plans || coverage.size > KNOBS.points) return undefined;
    const { budget, used } = search;
    const isInformed = budget.isRationed && coverage.size * used.length <= budget.allowance;
    const opening = coverage.size <= KNOBS.opening ? coverage.size * used.length + 1 : 0;
    return { opening, share: 3, isInformed, run: (prober) => enumerate(prober, coverage) };
  },
};

/** It rests only on what holds in every model, so that running out of points is a proof. */
export function coverageByNumbers(search: Search): Coverage | undefined {
  const layout = layoutOf(search);
  if (!layout || search.coverage.size < Infinity) return undefined;
  const { oracles, problem, incumbent, objectives } = search;
  const { implied } = layout.instances;
  const unknowns = unknownsIn([...search.literals, ...objectives], oracles);
  const mentioned = freeVariables([...implied, ...(incumbent ? [incumbent.objective.term] : [])]);
  // A variable that is not enumerated keeps one value, which refutes no other.
  if (unknownsIn(search.literals, oracles).some((x) => !mentioned.has(x))) return undefined;
  const lists = unknowns.filter(({ sort }) => sort.kind === "String" || sort.kind === "Seq");
  const cheap = implied.filter((literal) => !usesOracles(literal, oracles));
  const isSame = (x: Variable): boolean =>
    layout.space.definitions.size === 0 && implied === search.literals && layout.space.variables.includes(x);
  const facts = lists.flatMap((x) => {
    const outline = isSame(x) ? layout.outlines[layout.space.variables.indexOf(x)] : outlinesOf([x], cheap, [])[0];
    const numbering = numberingOf(x, outline, cheap);
    return numbering && numbering.size <= KNOBS.points ? definitionBy(numbering, x) : [];
  });
  return facts.length > 0 ? coverageOf([...implied, ...facts], problem, incumbent?.objective) : undefined;
}

let operators = 0;

function definitionBy({ size, at }: Numbering, x: Variable): Term[] {
  const number = fresh("number", Int);
  const key = `numbering:${operators++}`;
  const evaluate = ([n]: readonly Value[]): Value | undefined =>
    0 <= Number(n) && Number(n) < size ? at(Number(n)) : undefined;
  const operator: Operator = { name: key, key, signature: "", doc: "", sort: () => x.sort, evaluate };
  return [app("<=", int(0), number), app("<", number, int(size)), eq(x, apply(operator, [number]))];
}

function numberingOf(x: Variable, outline: Outline, literals: readonly Term[]): Numbering | undefined {
  const { language, least, most, members } = outline;
  if (language) return { size: language.size, at: (number) => language.word(number) };
  if (x.sort.kind !== "Seq" || most > KNOBS.length) return undefined;
  if (isPermutation(outline)) return permutations(members, x.sort);
  const byLength: Numbering[] = [];
  for (let length = most; length >= least; length--) {
    const choices = choicesAt(x, x.sort.element, length, literals);
    if (!choices) return undefined;
    byLength.unshift(tuples(choices, x.sort));
  }
  return chained(byLength);
}

/** For each position, the elements that a sequence of this length may have there. Undefined if there are too many. */
function choicesAt(x: Variable, sort: Sort, length: number, literals: readonly Term[]): Term[][] | undefined {
  const ranges = measuredRanges(atLength(x, length, literals));
  const intervals = Array.from({ length }, (_, i) =>
    isIntegral(sort) ? (ranges.get(app("seq.nth", x, int(i))) ?? rangeOf(sort)) : undefined,
  );
  const widths = intervals.map((interval) => (interval ? widthOf(interval) : domainSize(sort)));
  if (widths.includes(0)) return [[]];
  if (widths.reduce((a, b) => a * b, 1) > KNOBS.points || widths.some((width) => width > KNOBS.opening))
    return undefined;
  return intervals.map((interval) =>
    interval
      ? [...membersOf(interval)].map((n) => literal(n, sort))
      : [...allValues(sort)].map((v) => valueTerm(v, sort)),
  );
}

function tuples(choices: readonly (readonly Term[])[], sort: Sort): Numbering {
  const at = (number: number): Value => {
    const elements = choices.toReversed().map((options) => {
      const element = options[number % options.length];
      number = Math.floor(number / options.length);
      return element;
    });
    return sequenceOf(elements.reverse(), sort);
  };
  return { size: choices.reduce((size, { length }) => size * length, 1), at };
}

function permutations(members: readonly Term[], sort: Sort): Numbering {
  const at = (number: number): Value => {
    const [rest, order]: Term[][] = [[...members], []];
    for (let count = rest.length; count > 0; number = Math.floor(number / count--))
      order.push(...rest.splice(number % count, 1));
    return sequenceOf(order, sort);
  };
  return { size: members.reduce((size, _, i) => size * (i + 1), 1), at };
}

function chained(numberings: readonly Numbering[]): Numbering {
  const at = (number: number): Value => {
    let i = 0;
    while (number >= numberings[i].size) number -= numberings[i++].size;
    return numberings[i].at(number);
  };
  return { size: numberings.reduce((sum, { size }) => sum + size, 0), at };
}
