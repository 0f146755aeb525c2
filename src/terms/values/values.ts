// Recognising, naming and making values of any sort.
import type { Random } from "../../support/random.js";
import { and, app, eq, ite } from "../build.js";
import { constructorOf, constructorsOf, elementOf } from "../datatypes.js";
import { operator } from "../operators.js";
import { printTerm } from "../printing/print.js";
import { bitVec, Str, type Constructor, type Sort, type SortOf } from "../sort.js";
import {
  apply,
  fresh,
  isApply,
  isTerm,
  lambda,
  literal,
  valueTerm,
  type Substitution,
  type Term,
  type Value,
  type Variable,
} from "../term.js";
import { sequenceOf } from "../theories/sequences.js";
import { fold, freeVariables } from "../traverse.js";
import { domainSize } from "./cardinality.js";
import { arrayEntries } from "./equality.js";
import { fitsDouble, floatFromBits, maxFinite, minNormal, ROUNDING_MODES, roundNumber, type Format } from "./float.js";
import { Rational } from "./rational.js";

export { domainSize };

/** A text that tells apart the values of one sort. Keys can be joined with commas and stay distinct. */
export function valueKey(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return value.toString(16);
  if (!isTerm(value)) return Object.is(value, -0) ? "-0" : value.toString();
  if (value.kind === "literal") return valueKey(value.value);
  const key = structureKeys.get(value) ?? structureKey(value);
  structureKeys.set(value, key);
  return key;
}

const structureKeys = new WeakMap<Term, string>();

function structureKey(value: Term): string {
  const { base, entries } = arrayEntries(value);
  const stores = [...entries].filter(([, element]) => !isApply(base, "const") || element !== base.args[0]);
  const keys = stores.map(([index, element]) => `[${valueKey(index)}:${valueKey(element)}]`);
  return printTerm(base, { share: true }) + keys.sort().join("");
}

const BUILDERS = new Set(["store", "const", "as-array", "seq.empty", "seq.unit", "seq.++"]);
const FLOAT_BUILDERS = new Set(["fp", "+zero", "-zero", "+oo", "-oo", "NaN"]);

function buildsValues(term: Term): boolean {
  if (term.kind !== "apply") return false;
  const { name, member } = term.operator;
  if (member) return member.role === "constructor" || member.role === "element";
  if (term.sort.kind === "FloatingPoint") return !fitsDouble(term.sort) && FLOAT_BUILDERS.has(name);
  return term.sort !== Str && (BUILDERS.has(name) || name.startsWith("re.") || name === "str.to_re");
}

/** Whether the term is a literal, a closed function, or built from values by constructors, stores and the like. */
export function isValue(root: Term): boolean {
  if (root.kind === "literal") return true;
  const decide = (term: Term, parts: boolean[]): boolean => {
    if (term.sort.kind === "Function") return freeVariables(term).size === 0;
    return term.kind === "literal" || (buildsValues(term) && parts.every(Boolean));
  };
  return fold(root, decide, new Map(), (term) => (term.kind === "apply" && buildsValues(term) ? term.args : []));
}

function constantArray(sort: SortOf<"Array">, element: Value): Term {
  return apply(operator("const"), [valueTerm(element, sort.element)], [], sort);
}

function constantFunction({ parameters, result }: SortOf<"Function">, value: Value): Term {
  const variables = parameters.map((sort) => fresh("x", sort));
  return lambda(variables, valueTerm(value, result));
}

function built(sort: Sort, { name, fields }: Constructor, values: readonly Value[]): Term {
  const args = values.map((value, i) => valueTerm(value, fields[i].sort));
  return apply(constructorOf(sort, name), args);
}

function floatOf(bits: bigint, sort: SortOf<"FloatingPoint">): Value {
  if (fitsDouble(sort)) return floatFromBits(bits, sort);
  const field = (low: number, width: number): Term =>
    literal(BigInt.asUintN(width, bits >> BigInt(low)), bitVec(width));
  const fraction = sort.significand - 1;
  return app("fp", field(fraction + sort.exponent, 1), field(fraction, sort.exponent), field(0, fraction));
}

/** The plainest value of a sort: false, zero, empty. */
export function defaultValue(sort: Sort): Value {
  const value = plainest(sort, []);
  if (value === undefined) throw new TypeError(`${sort.key} has no values`);
  return value;
}

export function defaultTerm(sort: Sort): Term {
  return valueTerm(defaultValue(sort), sort);
}

/** The model's values for just these symbols. Only for those that may have any value, and so never for an oracle. */
export function withDefaults(model: Substitution, symbols: readonly Variable[]): Map<Variable, Term> {
  return new Map(symbols.map((symbol) => [symbol, model.get(symbol) ?? defaultTerm(symbol.sort)]));
}

/** Undefined if every value of the sort holds one of an enclosing sort. */
function plainest(sort: Sort, enclosing: readonly Sort[]): Value | undefined {
  const wrapped = (part: Sort, wrap: (value: Value) => Term): Value | undefined => {
    const value = plainest(part, enclosing);
    return value === undefined ? undefined : wrap(value);
  };
  switch (sort.kind) {
    case "Bool":
      return false;
    case "Int":
    case "BitVec":
      return 0n;
    case "Real":
      return Rational.of(0n);
    case "String":
      return "";
    case "RegLan":
      return app("re.none");
    case "RoundingMode":
      return "RNE";
    case "FloatingPoint":
      return floatOf(0n, sort);
    case "Array":
      return wrapped(sort.element, (value) => constantArray(sort, value));
    case "Function":
      return wrapped(sort.result, (value) => constantFunction(sort, value));
    case "Seq":
      return sequenceOf([], sort);
    case "Datatype":
      return enclosing.includes(sort) ? undefined : plainestBuilt(sort, [...enclosing, sort]);
    default:
      return elementOf(sort, 0);
  }
}

function plainestBuilt(sort: Sort, enclosing: readonly Sort[]): Term | undefined {
  for (const constructor of constructorsOf(sort).toSorted((a, b) => a.fields.length - b.fields.length)) {
    const values = constructor.fields.map((field) => plainest(field.sort, enclosing));
    if (values.every((value) => value !== undefined)) return built(sort, constructor, values);
  }
  return undefined;
}

function randomInteger(random: Random): bigint {
  const magnitude = random.bits(random.pick([2, 3, 4, 5, 7, 8, 10, 12, 16, 24]));
  return random.chance(0.4) ? -magnitude : magnitude;
}

function randomBits(width: number, random: Random): bigint {
  if (random.chance(0.6)) return random.bits(width);
  const power = 1n << BigInt(random.chance(0.3) ? width - 1 : random.below(width));
  return BigInt.asUintN(width, random.pick([0n, 1n, -1n, power, power - 1n, -power, randomInteger(random)]));
}

function randomFloat(format: Format, random: Random): number {
  const sign = random.chance(0.5) ? -1 : 1;
  if (random.chance(0.15)) {
    return sign * random.pick([0, 1, Infinity, NaN, maxFinite(format), minNormal(format), floatFromBits(1n, format)]);
  }
  if (random.chance(0.4)) return floatFromBits(random.bits(format.exponent + format.significand), format);
  const magnitude = random.chance(0.3) ? random.below(40) / 4 : random.float() * 2 ** (random.below(16) - 4);
  return roundNumber(sign * magnitude, format);
}

const ALPHABETS = ["ab", "0123456789", "abcxyzABC 019.,-"].map((letters) => [...letters]);
const MAX_DEPTH = 4;

/** A value for testing: of any scale, and often at an edge of its sort. */
export function randomValue(sort: Sort, random: Random, depth = 0): Value {
  const part = (of: Sort): Value => randomValue(of, random, depth + 1);
  const some = <T>(most: number, make: () => T): T[] => Array.from({ length: random.below(most + 1) }, make);
  switch (sort.kind) {
    case "Bool":
      return random.chance(0.5);
    case "Int":
      return randomInteger(random);
    case "BitVec":
      return randomBits(sort.width, random);
    case "Real":
      return Rational.of(randomInteger(random), random.pick([1n, 1n, 2n, 3n, 4n, 10n, 100n]));
    case "String": {
      const alphabet = random.pick(ALPHABETS);
      return some(8, () => random.pick(alphabet)).join("");
    }
    case "RegLan":
      return app("str.to_re", valueTerm(part(Str), Str));
    case "RoundingMode":
      return random.pick(ROUNDING_MODES);
    case "FloatingPoint":
      return fitsDouble(sort)
        ? randomFloat(sort, random)
        : floatOf(random.bits(sort.exponent + sort.significand), sort);
    case "Array":
      return some(3, () => [sort.index, sort.element].map((of) => valueTerm(part(of), of))).reduce(
        (array: Term, entry) => app("store", array, ...entry),
        constantArray(sort, part(sort.element)),
      );
    case "Function":
      return constantFunction(sort, part(sort.result));
    case "Seq":
      return sequenceOf(
        some(3, () => valueTerm(part(sort.element), sort.element)),
        sort,
      );
    case "Datatype": {
      if (depth >= MAX_DEPTH) return defaultValue(sort);
      const constructor = random.pick(constructorsOf(sort));
      const values = constructor.fields.map((field) => part(field.sort));
      return built(sort, constructor, values);
    }
    default:
      return elementOf(sort, random.below(3));
  }
}

function* tuples(sorts: readonly Sort[]): Generator<Value[]> {
  if (sorts.length === 0) yield [];
  else for (const first of allValues(sorts[0])) for (const rest of tuples(sorts.slice(1))) yield [first, ...rest];
}

function* allFloats(sort: SortOf<"FloatingPoint">): Generator<Value> {
  const sign = 1n << BigInt(sort.exponent + sort.significand - 1);
  const infinity = sign - (1n << BigInt(sort.significand - 1));
  for (let bits = 0n; bits <= infinity; bits++) yield* [floatOf(bits, sort), floatOf(sign | bits, sort)];
  yield floatOf(sign - 1n, sort);
}

function* allArrays(sort: SortOf<"Array">): Generator<Term> {
  const indices = domainSize(sort.element) === 1 ? [] : [...allValues(sort.index)];
  for (const elements of tuples(indices.map(() => sort.element))) {
    const store = (array: Term, index: Value, i: number): Term =>
      app("store", array, valueTerm(index, sort.index), valueTerm(elements[i], sort.element));
    yield indices.reduce(store, constantArray(sort, defaultValue(sort.element)));
  }
}

function* allFunctions({ parameters, result }: SortOf<"Function">): Generator<Term> {
  const variables = parameters.map((sort) => fresh("x", sort));
  const inputs = domainSize(result) === 1 ? [] : [...tuples(parameters)];
  const tests = inputs.map((input) => and(variables.map((v, i) => eq(v, valueTerm(input[i], v.sort)))));
  for (const outputs of tuples(tests.map(() => result))) {
    const choose = (rest: Term, test: Term, i: number): Term => ite(test, valueTerm(outputs[i], result), rest);
    yield lambda(variables, tests.reduce(choose, defaultTerm(result)));
  }
}

/** Each value of a sort whose `domainSize` is finite, once. */
export function* allValues(sort: Sort): Generator<Value> {
  switch (sort.kind) {
    case "Bool":
      return yield* [false, true];
    case "RoundingMode":
      return yield* ROUNDING_MODES;
    case "BitVec":
      for (let n = 0n, end = 1n << BigInt(sort.width); n < end; n++) yield n;
      return;
    case "FloatingPoint":
      return yield* allFloats(sort);
    case "Array":
      return yield* allArrays(sort);
    case "Function":
      return yield* allFunctions(sort);
    case "Datatype":
      for (const constructor of constructorsOf(sort)) {
        for (const values of tuples(constructor.fields.map((field) => field.sort)))
          yield built(sort, constructor, values);
      }
      return;
    default:
      throw new TypeError(`the values of ${sort.key} cannot be listed`);
  }
}
