// An oracle's inputs seen as numbers, as decimal digits or as words of bits, over the part of its domain that a problem uses.
import type { OracleFunction } from "../../../oracles/oracle.js";
import { and, app, eq, int, ite } from "../../../terms/build.js";
import { bitVec, Int, signatureOf, Str, type Sort } from "../../../terms/sort.js";
import { fresh, isApply, literal, type Term, type Variable } from "../../../terms/term.js";
import { sequenceOf } from "../../../terms/theories/sequences.js";
import { bitLength } from "../../../terms/values/rational.js";
import { isValue } from "../../../terms/values/values.js";
import type { Interval } from "../../analysis/bounds.js";
import { hull, rangeIn } from "../../analysis/intervals.js";
import { confinement, measuredRanges } from "../structures/measures.js";
import { languageOf } from "../structures/strings/constraints.js";
import { fixedBitsIn, fixedBitsOf, type FixedBits } from "./fixed-bits.js";
import { bitsIn, isSet, joined, ones, toWord, word } from "./words.js";

const KNOBS = {
  /** The most free bits, or numbers, of one view. A fit takes a call for each. */
  coordinates: { words: 512, digits: 64, numbers: 128 },
  /** An integer with fewer bits is not taken apart. */
  leastBits: 10,
  /** A string or a sequence is fitted at one length: its longest up to `most`, or `usual` if it has none. */
  length: { usual: 8, most: 32 },
};

const ASCII_BITS = 7;

export type ViewKind = keyof typeof KNOBS.coordinates;

/** A variable that formulas are fitted over: a number within its interval, or a word of which some bits are fixed. */
export interface Coordinate extends Interval, Partial<FixedBits> {
  readonly variable: Variable;
}

/** How one parameter and its coordinates determine each other, wherever `guard` holds of the parameter. */
interface Coding {
  readonly coordinates: readonly Coordinate[];
  readonly readers: readonly Term[];
  readonly writer: Term;
  readonly guard: Term;
}

export interface View {
  readonly kind: ViewKind;
  readonly oracle: OracleFunction;
  readonly result: Sort;
  readonly parameters: readonly Variable[];
  readonly coordinates: readonly Coordinate[];
  readonly variables: readonly Variable[];
  /** Each coordinate as a term over the parameters, and each parameter as a term over the coordinates. */
  readonly readers: readonly Term[];
  readonly writers: readonly Term[];
  /** What holds of the parameters within the view. */
  readonly guard: Term;
}

/** What the problem says of the arguments that one parameter gets. */
interface Usage {
  readonly range: Interval;
  readonly bits: Partial<FixedBits>;
  readonly length: number;
  readonly elements: Interval;
  /** For a string variable, the bits of each character. */
  readonly letters?: readonly FixedBits[];
}

/** `applications` are the oracle's lists of arguments, and `literals` the problem's requirements. */
export function viewsOf(
  oracle: OracleFunction,
  applications: readonly (readonly Term[])[],
  literals: readonly Term[],
): View[] {
  const { parameters: sorts, result } = signatureOf(oracle.symbol.sort);
  const parameters = sorts.map((sort, i) => fresh(sorts.length <= 3 ? "xyz"[i] : `x${i + 1}`, sort));
  const columns = sorts.map((_, i) => [...new Set(applications.map((args) => args[i]))]);
  const ranges = sorts.every(({ kind }) => kind === "BitVec") ? new Map() : measuredRanges(literals);
  const usages = columns.map((args) => usageOf(args, literals, ranges));
  return (["numbers", "words", "digits"] as const).flatMap((kind) => {
    const codings = parameters.map((p, i) =>
      columns[i].length === 1 && isValue(columns[i][0]) ? constant(p, columns[i][0]) : CODINGS[kind](p, usages[i]),
    );
    if (!codings.every((coding) => coding !== undefined)) return [];
    const coordinates = codings.flatMap((coding) => coding.coordinates);
    const count = kind === "words" ? coordinates.flatMap(freeBits).length : coordinates.length;
    if (count === 0 || count > KNOBS.coordinates[kind]) return [];
    const [readers, writers] = [codings.flatMap(({ readers }) => readers), codings.map(({ writer }) => writer)];
    const [variables, guard] = [
      coordinates.map(({ variable }) => variable),
      and(codings.map((coding) => coding.guard)),
    ];
    return { kind, oracle, result, parameters, coordinates, variables, readers, writers, guard };
  });
}

/** The positions of a word's bits that vary. */
export function freeBits({ variable, mask = 0n }: Coordinate): number[] {
  return Array.from({ length: bitsIn(variable) }, (_, i) => i).filter((i) => !((mask >> BigInt(i)) & 1n));
}

/** That a term is among the coordinate's values. */
export function isWithin(term: Term, coordinate: Interval & Partial<FixedBits>): Term {
  const [width, { mask, fixed = 0n }] = [bitsIn(term), coordinate];
  return mask ? eq(app("bvand", term, word(mask, width)), word(fixed, width)) : and(confinement(term, coordinate));
}

const CODINGS: Record<ViewKind, (parameter: Variable, usage: Usage) => Coding | undefined> = {
  words(p, { bits, range, length, elements, letters }) {
    const { sort } = p;
    if (sort.kind === "BitVec") return identity(p, bits);
    if (sort.kind === "Bool") return single(p, bitVec(1), {}, ite(p, word(1n, 1), word(0n, 1)), (v) => isSet(v, 0));
    if (sort.kind === "Seq" && sort.element === Int) return packed(p, length, bitLength(elements.high ?? 255n));
    if (sort.kind === "Seq")
      return sort.element.kind === "BitVec" ? elementwise(p, sort.element, length, {}) : undefined;
    if (sort.kind === "String") return ascii(p, length, letters);
    const width = sort.kind === "Int" ? widthFor(range) : undefined;
    if (!width) return undefined;
    return {
      ...single(p, bitVec(width), {}, toWord(p, width), (v) => app("bv2nat", v)),
      guard: isWithin(p, { low: 0n, high: ones(width) }),
    };
  },
  numbers(p, { range, length, elements }) {
    const { sort } = p;
    if (sort.kind === "Int" || sort.kind === "Real") return identity(p, range);
    if (sort.kind === "Seq") return sort.element === Int ? elementwise(p, Int, length, elements) : undefined;
    return sort.kind === "Bool"
      ? single(p, Int, { low: 0n, high: 1n }, ite(p, int(1), int(0)), (v) => eq(v, int(1)))
      : undefined;
  },
  digits: (p, { range }) =>
    p.sort === Int && widthFor(range) ? decimal(p, `${range.low}`, `${range.high}`) : undefined,
};

function widthFor({ low, high }: Interval): number | undefined {
  const isWide =
    low !== undefined && high !== undefined && low >= 0n && high > low && bitLength(high - low) >= KNOBS.leastBits;
  return isWide ? bitLength(high) : undefined;
}

function constant(p: Variable, value: Term): Coding {
  return { coordinates: [], readers: [], writer: value, guard: eq(p, value) };
}

function identity(p: Variable, limits: Interval & Partial<FixedBits>): Coding {
  return { coordinates: [{ ...limits, variable: p }], readers: [p], writer: p, guard: isWithin(p, limits) };
}

function single(p: Variable, sort: Sort, limits: Interval, reader: Term, write: (variable: Variable) => Term): Coding {
  const variable = fresh(p.name, sort);
  return { coordinates: [{ ...limits, variable }], readers: [reader], writer: write(variable), guard: and([]) };
}

function several(p: Variable, sort: Sort, count: number): Variable[] {
  return Array.from({ length: count }, (_, i) => fresh(`${p.name}${i}`, sort));
}

function elementwise(p: Variable, sort: Sort, length: number, limits: Interval): Coding {
  const variables = several(p, sort, length);
  const readers = variables.map((_, i) => app("seq.nth", p, int(i)));
  const guard = and([eq(app("seq.len", p), int(length)), ...readers.map((element) => isWithin(element, limits))]);
  return {
    coordinates: variables.map((variable) => ({ ...limits, variable })),
    readers,
    writer: sequenceOf(variables, p.sort),
    guard,
  };
}

/** A sequence of integers that are all words of this width, as the bytes of a message are. */
function packed(p: Variable, length: number, width: number): Coding | undefined {
  if (width < 1) return undefined;
  const { readers, guard } = elementwise(p, Int, length, { low: 0n, high: ones(width) });
  const variables = several(p, bitVec(width), length);
  return {
    coordinates: variables.map((variable) => ({ variable })),
    readers: readers.map((element) => toWord(element, width)),
    writer: sequenceOf(
      variables.map((variable) => app("bv2nat", variable)),
      p.sort,
    ),
    guard,
  };
}

/** Beyond ASCII, a character's bytes depend on the encoding. */
function ascii(p: Variable, length: number, bits: readonly FixedBits[] = []): Coding {
  const variables = several(p, bitVec(ASCII_BITS), length);
  const letters = app("re.*", app("re.range", literal("\0", Str), literal("\x7f", Str)));
  const readers = variables.map((_, i) => toWord(app("str.to_code", app("str.at", p, int(i))), ASCII_BITS));
  return {
    coordinates: variables.map((variable, i) => ({ ...bits[i], variable })),
    readers,
    writer: joined(
      "str.++",
      variables.map((code) => app("str.from_code", app("bv2nat", code))),
      literal("", Str),
    ),
    guard: and([
      eq(app("str.len", p), int(length)),
      app("str.in_re", p, letters),
      ...bits.map((fixed, i) => isWithin(readers[i], fixed)),
    ]),
  };
}

/** The digits after those that both ends begin with. */
function decimal(p: Variable, low: string, high: string): Coding {
  const count =
    low.length < high.length ? high.length : high.length - [...high].findIndex((digit, i) => digit !== low[i]);
  const variables = several(p, Int, count);
  const power = (i: number): bigint => 10n ** BigInt(i);
  const base = BigInt(high) - (BigInt(high) % power(count));
  const multiples = variables.map((digit, i) => (i === 0 ? digit : app("*", int(power(i)), digit)));
  return {
    coordinates: variables.map((variable) => ({ variable, low: 0n, high: 9n })),
    readers: variables.map((_, i) => app("mod", i === 0 ? p : app("div", p, int(power(i))), int(10))),
    writer: app("+", int(base), ...multiples),
    guard: isWithin(p, { low: base, high: base + power(count) - 1n }),
  };
}

function usageOf(args: readonly Term[], literals: readonly Term[], ranges: ReadonlyMap<Term, Interval>): Usage {
  const { sort } = args[0];
  const over = (measure: (arg: Term) => Term): Interval => hull(args.map((arg) => rangeIn(measure(arg), ranges)));
  const lengths =
    sort.kind === "String" || sort.kind === "Seq" ? over((arg) => app(sort === Str ? "str.len" : "seq.len", arg)) : {};
  const { usual, most } = KNOBS.length;
  const length = Math.min(Number(lengths.high ?? Math.max(Number(lengths.low ?? 0), usual)), most);
  const elements = [...ranges].flatMap(([term, range]) =>
    isApply(term, "seq.nth") && args.includes(term.args[0]) ? range : [],
  );
  const bits = sort.kind === "BitVec" ? fixedBitsOf(args, literals) : {};
  const usage = {
    range: sort === Int ? over((arg) => arg) : {},
    bits,
    length: Math.max(length, 0),
    elements: hull(elements),
  };
  const [x] = args;
  if (args.length > 1 || x.kind !== "variable" || sort !== Str) return usage;
  const language = languageOf(x, literals, Number(lengths.low ?? 0), Math.min(Number(lengths.high ?? most), most));
  const fitted = language.lengthNear(lengths.high === undefined && language.most < most ? language.most : length) ?? 0;
  const letters = language.edgesByPosition(fitted).map((edges) => fixedBitsIn(edges, ASCII_BITS));
  return { ...usage, length: fitted, letters };
}
