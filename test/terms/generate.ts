// Random well-sorted terms, found by asking each operator which sorts it takes.
import type { Random } from "../../src/support/random.js";
import { constructorOf, constructorsOf, selectorOf, testerOf } from "../../src/terms/datatypes.js";
import { uniqueKey } from "../../src/terms/interner.js";
import { theories } from "../../src/terms/operators.js";
import * as sorts from "../../src/terms/sort.js";
import type { Datatype, Sort } from "../../src/terms/sort.js";
import { apply, literal, valueTerm, type Operator, type Term, type Variable } from "../../src/terms/term.js";
import { randomValue } from "../../src/terms/values/values.js";

const { Bool, Int, Real, Str, RegLan, RoundingMode, Float32, Float64, arraySort, bitVec, floatingPoint } = sorts;

const element = sorts.sortParameter("T");
const list: Datatype = { key: uniqueKey(), name: "Chain", parameters: [element], constructors: [] };
const fields = [
  { name: "first", sort: element },
  { name: "others", sort: sorts.datatypeSort(list, [element]) },
];
list.constructors.push({ name: "end", fields: [] }, { name: "link", fields });
export const Chain = sorts.datatypeSort(list, [Int]);

function membersOf(sort: Sort): Operator[] {
  return constructorsOf(sort).flatMap(({ name, fields }) => [
    constructorOf(sort, name),
    testerOf(sort, name),
    ...fields.map((field) => selectorOf(sort, field.name)),
  ]);
}

export interface Fragment {
  readonly sorts: readonly Sort[];
  readonly operators: readonly Operator[];
}

function fragment(own: readonly Sort[], ...names: string[]): Fragment {
  const operators = [...["Core", ...names].flatMap((name) => theories[name]), ...own.flatMap(membersOf)];
  return { sorts: [Bool, ...own], operators };
}

export const fragments: Record<string, Fragment> = {
  Core: fragment([], "Pseudo-Booleans"),
  "Int and Real": fragment([Int, Real], "Integers and reals"),
  "narrow BitVec": fragment([bitVec(1), bitVec(3), bitVec(4), Int], "Bit-vectors"),
  "wide BitVec": fragment([bitVec(32), bitVec(64), bitVec(67)], "Bit-vectors"),
  "tiny floats": fragment([floatingPoint(3, 5), floatingPoint(5, 11), RoundingMode, bitVec(8), Real], "Floating point"),
  "Float32 and Float64": fragment([Float32, Float64, RoundingMode, bitVec(32), Real], "Floating point"),
  String: fragment([Str, Int], "Strings"),
  "regular expressions": fragment([Str, RegLan], "Regular expressions"),
  arrays: fragment([Int, bitVec(1), arraySort(Int, Int), arraySort(bitVec(1), Bool)], "Arrays and sets"),
  sequences: fragment([Int, sorts.seqSort(Int)], "Sequences"),
  datatypes: fragment([Int, Chain]),
};

interface Shape {
  readonly args: readonly Sort[];
  readonly indices: readonly number[];
}

const INDICES = [
  [0],
  [1],
  [2],
  [3],
  [8],
  [32],
  [2, 0],
  [3, 1],
  [1, 3],
  [63, 32],
  [3, 5],
  [5, 11],
  [8, 24],
  [11, 53],
  [2, 1, 2],
];

export function tuples(of: readonly Sort[], length: number): Sort[][] {
  return length === 0 ? [[]] : tuples(of, length - 1).flatMap((rest) => of.map((sort) => [...rest, sort]));
}

export function shapesOf(operator: Operator, result: Sort, all: readonly Sort[][]): Shape[] {
  const shapes = (operator.indexCount ? INDICES : [[]]).flatMap((indices) => all.map((args) => ({ args, indices })));
  return shapes.filter(({ args, indices }) => operator.sort(args, indices, result) === result);
}

/** Makes terms of the fragment over these variables. `admits` can turn down an application. */
export function generator(
  { sorts, operators }: Fragment,
  random: Random,
  variables: readonly Variable[] = [],
  admits: (term: Term) => boolean = () => true,
): (depth: number, sort?: Sort) => Term {
  const all = [0, 1, 2, 3].flatMap((length) => tuples(sorts, length));
  if (sorts.includes(RoundingMode)) all.push(...sorts.map((sort) => [RoundingMode, sort, sort, sort]));
  const makersOf = (sort: Sort) =>
    operators.map((operator) => ({ operator, shapes: shapesOf(operator, sort, all) })).filter((m) => m.shapes.length);
  const makers = new Map(sorts.map((sort) => [sort, makersOf(sort)]));
  const made: Term[] = [];

  const leaf = (sort: Sort): Term => {
    const symbols = variables.filter((v) => v.sort === sort);
    if (symbols.length > 0 && random.chance(0.6)) return random.pick(symbols);
    if (sort === Int && random.chance(0.6)) return literal(BigInt(random.below(6) - 1), Int);
    if (sort === Str && random.chance(0.5)) return literal(random.pick(["", "a", "b", "ab", "7", "\u{1f600}"]), Str);
    return valueTerm(randomValue(sort, random), sort);
  };
  const make = (depth: number, sort: Sort = random.pick(sorts)): Term => {
    const earlier = made.slice(-6).filter((term) => term.sort === sort);
    if (earlier.length > 0 && depth < 2 && random.chance(0.15)) return random.pick(earlier);
    if (depth === 0) return leaf(sort);
    const { operator, shapes } = random.pick(makers.get(sort) ?? []);
    const { args, indices } = random.pick(shapes);
    const operands = args.map((arg) => make(random.below(depth), arg));
    const term = apply(operator, operands, indices, sort);
    if (!admits(term)) return make(depth - Number(random.chance(0.2)), sort);
    made.push(term);
    return term;
  };
  return make;
}
