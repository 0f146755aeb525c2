import { checkLimit, limits } from "../syntax/limits.js";
import { headOf, type Atom, type List, type SExpr } from "../syntax/sexpr.js";
import {
  arraySort,
  bitVec,
  Bool,
  datatypeSort,
  Float32,
  Float64,
  floatingPoint,
  functionSort,
  Int,
  Real,
  RegLan,
  RoundingMode,
  seqSort,
  sortArguments,
  sortParameter,
  Str,
  substituteSorts,
  type Datatype,
  type Sort,
} from "../terms/sort.js";
import { fresh, type Variable } from "../terms/term.js";
import { foreignHint } from "./foreign.js";
import type { Scope, SortEntry } from "./scope.js";
import { checkDistinct, count, fail, listOf, numeralOf, symbolOf, tupleOf, unexpected } from "./shapes.js";
import { didYouMean } from "./suggest.js";

const [T, U] = [sortParameter("T"), sortParameter("U")];

/** Z3's built-in list. Its key is fixed, as it is the same datatype in every thread. */
export const LIST: Datatype = { key: "List", name: "List", parameters: [T], constructors: [] };
LIST.constructors.push(
  { name: "nil", fields: [] },
  {
    name: "insert",
    fields: [
      { name: "head", sort: T },
      { name: "tail", sort: datatypeSort(LIST, [T]) },
    ],
  },
);

type Template = Pick<SortEntry, "parameters" | "sort" | "implicit">;

/** A sort with no `sort` here is indexed, or takes any number of arguments. */
export const builtInSorts: readonly { name: string; usage: string; doc: string; template?: Template }[] = [
  simple("Bool", Bool, "The truth values, true and false."),
  simple("Int", Int, "The integers, unbounded."),
  simple("Real", Real, "The real numbers, exact."),
  simple("String", Str, "Sequences of Unicode characters."),
  simple("RegLan", RegLan, "Regular languages of strings."),
  simple("RoundingMode", RoundingMode, "How floating-point operations round: RNE, RNA, RTP, RTN or RTZ."),
  simple("Float16", floatingPoint(5, 11), "(_ FloatingPoint 5 11), half precision."),
  simple("Float32", Float32, "(_ FloatingPoint 8 24), single precision."),
  simple("Float64", Float64, "(_ FloatingPoint 11 53), double precision."),
  simple("Float128", floatingPoint(15, 113), "(_ FloatingPoint 15 113), quadruple precision."),
  parametric("Array", "(Array INDEX ELEMENT)", [T, U], arraySort(T, U), "Total maps, with select and store."),
  parametric("Seq", "(Seq ELEMENT)", [T], seqSort(T), "Finite sequences."),
  parametric("Set", "(Set ELEMENT)", [T], arraySort(T, Bool), "Sets: (Array ELEMENT Bool)."),
  parametric("List", "(List ELEMENT)", [T], datatypeSort(LIST, [T]), "Lists, with nil, insert, head and tail."),
  parametric("RegEx", "(RegEx String)", [T], RegLan, "Z3's name for RegLan."),
  { name: "BitVec", usage: "(_ BitVec WIDTH)", doc: "Bit-vectors of a fixed width." },
  { name: "FloatingPoint", usage: "(_ FloatingPoint EXPONENT SIGNIFICAND)", doc: "IEEE 754 numbers of any format." },
  { name: "->", usage: "(-> PARAMETER+ RESULT)", doc: "Functions, such as a candidate that is passed to an oracle." },
];

function simple(name: string, sort: Sort, doc: string): (typeof builtInSorts)[number] {
  return parametric(name, name, [], sort, doc);
}

function parametric(
  name: string,
  usage: string,
  parameters: Sort[],
  sort: Sort,
  doc: string,
): (typeof builtInSorts)[number] {
  return { name, usage, doc, template: { parameters, sort } };
}

const builtIn = new Map(builtInSorts.map((entry) => [entry.name, entry]));

export function readSort(sexpr: SExpr, scope: Scope, depth: number = 0): Sort {
  checkLimit("sortNesting", depth, sexpr);
  if (sexpr.kind === "symbol") return applySort(sexpr, [], sexpr, scope);
  if (sexpr.kind !== "list" || sexpr.items.length < 2)
    unexpected(sexpr, "a sort", "Int, Bool and (_ BitVec 8) are sorts.");
  const [head, ...rest] = sexpr.items;
  if (headOf(sexpr) === "_") return indexedSort(rest, sexpr);
  // SyGuS 1.0 writes (BitVec 32).
  if (rest[0].kind === "numeral") return indexedSort(sexpr.items, sexpr);
  const args = rest.map((arg) => readSort(arg, scope, depth + 1));
  const sort = variadicSort(headOf(sexpr), args) ?? applySort(symbolOf(head, "the name of a sort"), args, sexpr, scope);
  checkLimit("sortSize", sizeOf(sort), sexpr);
  return sort;
}

/** Z3's array of several indices is read as an array of arrays. */
function variadicSort(name: string | undefined, args: readonly Sort[]): Sort | undefined {
  if (name === "->") return functionSort(args.slice(0, -1), args[args.length - 1]);
  if (name !== "Array" || args.length <= 2 || args.length > limits.sortNesting.most) return undefined;
  return args.reduceRight((element, index) => arraySort(index, element));
}

function applySort(name: Atom, args: readonly Sort[], whole: SExpr, scope: Scope): Sort {
  const template = scope.sort(name.text) ?? builtIn.get(name.text)?.template ?? unknownSort(name, scope);
  const { parameters, sort } = template;
  if (scope.sort(name.text)?.isUnbound) {
    const message = `The sort parameter ${name.text} can stand only in a function whose signature has it.`;
    fail(name, "unsupported", message, "State this once for each sort that you need it for.");
  }
  if (args.length === 0 && template.implicit) return sort;
  if (parameters.length !== args.length) {
    const usage = scope.sort(name.text) ? undefined : builtIn.get(name.text)?.usage;
    const message = `${name.text} takes ${count(parameters.length, "sort")}, but has ${args.length}.`;
    fail(whole, "arity", message, usage && `Write ${usage}.`);
  }
  if (args.length === 0) return sort;
  const bindings = new Map(parameters.map((parameter, i) => [parameter, args[i]]));
  checkLimit("sortSize", sizeOf(sort, bindings), whole);
  return substituteSorts(sort, bindings);
}

/** The number of parts in a sort once `bindings` are in place. */
function sizeOf(sort: Sort, bindings?: ReadonlyMap<Sort, Sort>): number {
  const bound = bindings?.get(sort);
  return bound ? sizeOf(bound) : sortArguments(sort).reduce((size, arg) => size + sizeOf(arg, bindings), 1);
}

function unknownSort(name: Atom, scope: Scope): never {
  const usage = builtIn.get(name.text)?.usage;
  if (usage) fail(name, "malformed", `${name.text} is not a sort by itself.`, `Write ${usage}.`);
  const declared = scope.entries().flatMap((entry) => (entry.kind === "sort" ? [entry.name] : []));
  const names = [...declared, ...builtIn.keys()];
  const begun = names.find((known) => name.text.toLowerCase().startsWith(known.toLowerCase()));
  const hint = didYouMean(name.text, names) ?? (begun && `Did you mean ${begun}?`);
  const advice = foreignHint(name.text, "sort") ?? hint ?? `Declare it first: (declare-sort ${name.text} 0).`;
  fail(name, "unknown-sort", `Unknown sort ${name.text}.`, advice);
}

function indexedSort([head, ...indices]: readonly SExpr[], whole: List): Sort {
  const name = symbolOf(head, "the name of a sort").text;
  if (name === "BitVec" && indices.length === 1) return bitVec(widthOf(indices[0]));
  if (name === "FloatingPoint" && indices.length === 2) {
    const [exponent, significand] = indices.map(numeralOf);
    if (exponent < 2 || significand < 2) unexpected(whole, "an exponent and a significand of at least 2 bits each");
    return checkSort(floatingPoint(exponent, significand), whole);
  }
  const hint = foreignHint(name, "sort") ?? didYouMean(name, ["BitVec", "FloatingPoint"]);
  unexpected(whole, "(_ BitVec WIDTH) or (_ FloatingPoint EXPONENT SIGNIFICAND)", hint);
}

export function widthOf(sexpr: SExpr): number {
  const width = numeralOf(sexpr);
  if (width === 0) unexpected(sexpr, "a width of at least 1");
  checkLimit("bitVecWidth", width, sexpr);
  return width;
}

/** Holds a sort that an operator has computed to the same limits as one that is written. */
export function checkSort(sort: Sort, span: SExpr): Sort {
  if (sort.kind === "BitVec") checkLimit("bitVecWidth", sort.width, span);
  else if (sort.kind === "FloatingPoint") {
    checkLimit("exponentWidth", sort.exponent, span);
    checkLimit("bitVecWidth", sort.significand, span);
  } else if (sortArguments(sort).length > 0) checkLimit("sortSize", sizeOf(sort), span);
  return sort;
}

/** Reads `((x Int) (y Bool))` as fresh variables. */
export function readSortedVariables(sexpr: SExpr, scope: Scope): Variable[] {
  const hint = "Each variable has parentheses of its own, as in ((x Int) (y Int)).";
  const pairs = listOf(sexpr, "a list of sorted variables, such as ((x Int))").map((item) =>
    tupleOf(item, 2, "a name and a sort, such as (x Int)", hint),
  );
  const names = pairs.map(([name]) => symbolOf(name));
  checkDistinct(names);
  return pairs.map(([, sort], i) => fresh(names[i].text, readSort(sort, scope)));
}

/** Reads `(X Y)`, and gives the scope in which they name sorts. */
export function readSortParameters(sexpr: SExpr, scope: Scope): { parameters: Sort[]; inner: Scope } {
  const names = listOf(sexpr, "a list of sort parameters").map((name) => symbolOf(name));
  checkDistinct(names);
  const parameters = names.map((name) => sortParameter(name.text));
  const inner = parameters.reduce(
    (outer, sort) => outer.define({ kind: "sort", name: sort.name, parameters: [], sort }),
    scope,
  );
  return { parameters, inner };
}

/** Distinct parameters, for a sort of which only the arity is known. */
export function placeholders(arity: number): Sort[] {
  return Array.from({ length: arity }, (_, i) => sortParameter(`T${i + 1}`));
}
