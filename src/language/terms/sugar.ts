// Built-in names, with the uses of them that Z3 and cvc5 allow beyond the operator tables.
import { Diagnostic } from "../../support/diagnostic.js";
import { checkLimit } from "../../syntax/limits.js";
import { headOf, isSymbol } from "../../syntax/sexpr.js";
import { app, int, mapArrays } from "../../terms/build.js";
import { findLiteral, findOperator, operator } from "../../terms/operators.js";
import { arraySort, Bool, Int, Real, signatureOf, Str, type Sort } from "../../terms/sort.js";
import { apply, FALSE, fresh, isApply, lambda, literal, TRUE, type Term } from "../../terms/term.js";
import { Rational } from "../../terms/values/rational.js";
import { fail } from "../shapes.js";
import { applyFunction, applyOperator, describe, type Application } from "./application.js";
import { coerce, etaExpand, toArray, toReal } from "./coercion.js";

/** Builds a checked application of an operator. */
type Build = (name: string, args: readonly Term[], indices?: readonly number[]) => Term;

/** Gives undefined where the operator of the same name, if there is one, applies as it stands. */
type Sugar = (application: Application, build: Build) => Term | undefined;

function negative({ args }: Application): Term | undefined {
  const [x] = args;
  if (args.length !== 1 || x.kind !== "literal") return undefined;
  if (x.sort === Int && (x.value as bigint) > 0n) return int(-(x.value as bigint));
  return x.value instanceof Rational && x.value.numerator > 0n ? literal(x.value.neg(), Real) : undefined;
}

/** An array of several indices is an array of arrays, and a lambda is read by applying it. */
function select(application: Application, build: Build): Term | undefined {
  const [array, ...indices] = application.args;
  if (indices.length === 0) return undefined;
  if (array.sort.kind === "Function" && array.sort.parameters.length === indices.length) {
    return applyFunction(array, application, indices);
  }
  return indices.length > 1 ? indices.reduce((inner, index) => build("select", [inner, index]), array) : undefined;
}

/** SMT-LIB 2.7's application. Given too few arguments, a function gives a function of the rest. */
function curried(whole: Application, build: Build): Term | undefined {
  let [fun, ...rest] = whole.args;
  if (rest.length === 0) return undefined;
  while (rest.length > 0) {
    const { parameters } = signatureOf(fun.sort);
    const taken = rest.slice(0, parameters.length || 1);
    const missing = parameters.slice(taken.length).map((sort) => fresh("x", sort));
    if (fun.sort.kind === "Array") fun = build("select", [fun, ...taken]);
    else if (parameters.length > 0) fun = lambda(missing, applyFunction(fun, whole, [...taken, ...missing]));
    else return undefined;
    rest = rest.slice(taken.length);
  }
  return fun;
}

function store({ args }: Application, build: Build): Term | undefined {
  if (args.length <= 3) return undefined;
  const indices = args.slice(1, -1);
  const rows = [args[0]];
  for (const index of indices.slice(0, -1)) rows.push(build("select", [rows[rows.length - 1], index]));
  return indices.reduceRight((inner, index, i) => build("store", [rows[i], index, inner]), args[args.length - 1]);
}

function constantArray(sort: Sort | undefined, element: Term): Term | undefined {
  if (sort?.kind !== "Array") return undefined;
  const inner = coerce(element, sort.element) ?? constantArray(sort.element, element);
  return inner && apply(operator("const"), [inner], [], sort);
}

function loop({ args, indices }: Application, build: Build): Term | undefined {
  const counts = args.slice(1).map((arg) => (arg.kind === "literal" && arg.sort === Int ? Number(arg.value) : NaN));
  const bounds = [...indices, ...counts];
  if (args.length === 0 || !bounds.every((bound) => Number.isSafeInteger(bound) && bound >= 0)) return undefined;
  if (bounds.length !== 1) return build("re.loop", [args[0]], bounds);
  return app("re.++", build("re.^", [args[0]], bounds), app("re.*", args[0]));
}

/** As in Z3, an integer to a negative power is a fraction. */
function power({ args }: Application, build: Build): Term | undefined {
  if (args.length !== 2 || args.some(({ sort }) => sort !== Int)) return undefined;
  return args[1].kind === "literal" && (args[1].value as bigint) < 0n ? build("^", args.map(toReal)) : undefined;
}

/** Z3's `((_ to_fp e s) RM SIGNIFICAND EXPONENT)`. */
function scaledFloat({ args, indices }: Application, build: Build): Term | undefined {
  if (args.length !== 3 || args[2].sort !== Int) return undefined;
  const scale = build("^", [toReal(int(2)), toReal(args[2])]);
  return build("to_fp", [args[0], build("*", [args[1], scale])], indices);
}

function fromStart(name: string): Sugar {
  return ({ args }, build) => (args.length === 2 ? build(name, [...args, int(0)]) : undefined);
}

/** Z3 takes a lambda there, but no function's name. */
function withLambda(name: string): Sugar {
  return ({ args: [fun, ...rest] }, build) => {
    if (rest.length === 0 || fun.sort.kind !== "Function") return undefined;
    const { variables, body } = etaExpand(fun);
    return build(name, [lambda(variables, body), ...rest]);
  };
}

function renamed(name: string): Sugar {
  return ({ args }, build) => build(name, args);
}

/** Z3 takes a string for a sequence of characters. */
function orOnStrings(name: string, otherwise?: Sugar): Sugar {
  return (application, build) =>
    application.args.at(0)?.sort === Str ? applyBuiltIn({ ...application, name }) : otherwise?.(application, build);
}

/** One of Z3's characters is a string of length one here, so the sequence of it is that string. */
function unitOfCharacter({ args, written }: Application): Term | undefined {
  if (args.length !== 1 || args[0].sort !== Str || written[0].kind !== "list") return undefined;
  const isCharacter =
    isSymbol(written[0].items[1], "Char") || (headOf(written[0]) === "seq.nth_i" && isApply(args[0], "str.at"));
  return isCharacter ? args[0] : undefined;
}

/** Z3's models abbreviate so many copies of a string or a sequence. */
function copies({ args: [part, count], whole }: Application, build: Build): Term | undefined {
  if (count?.kind !== "literal" || count.sort !== Int) return undefined;
  checkLimit("commandSize", Number(count.value), whole);
  const length = Math.max(0, Number(count.value));
  if (part.sort === Str) return build("str.++", length > 0 ? Array<Term>(length).fill(part) : [literal("", Str)]);
  return length > 0 ? build("seq.++", Array<Term>(length).fill(part)) : build("seq.extract", [part, int(0), int(0)]);
}

/** In Z3's models, what an operator gives for a divisor of zero. */
function byZero(name: string): Sugar {
  return ({ args }, build) => (args.length > 0 ? build(name, [args[0], int(0)]) : undefined);
}

function insert(elements: readonly Term[], set: Term, build: Build): Term {
  return elements.reduce((grown, element) => build("store", [grown, element, TRUE]), set);
}

const SAME_ON_STRINGS = ["++", "len", "at", "contains", "prefixof", "suffixof", "replace", "replace_all"];

const SUGAR = new Map<string, Sugar>(
  Object.entries<Sugar>({
    and: ({ args, whole }) => (args.length === 0 && whole.kind === "list" ? TRUE : undefined),
    or: ({ args, whole }) => (args.length === 0 && whole.kind === "list" ? FALSE : undefined),
    "-": negative,
    "^": power,
    to_fp: scaledFloat,
    bv2int: renamed("bv2nat"),
    to_real: ({ args }) => (args.length === 1 && args[0].sort === Real ? args[0] : undefined),
    "@": curried,
    select,
    store,
    const: ({ args, annotation }) => (args.length === 1 ? constantArray(annotation, args[0]) : undefined),
    "re.loop": loop,
    "str.indexof": fromStart("str.indexof"),
    "seq.indexof": orOnStrings("str.indexof", fromStart("seq.indexof")),
    ...Object.fromEntries(SAME_ON_STRINGS.map((name) => [`seq.${name}`, orOnStrings(`str.${name}`)])),
    "seq.extract": orOnStrings("str.substr"),
    "seq.nth_i": orOnStrings("str.at"),
    "seq.nth_u": renamed("seq.nth"),
    "seq.unit": unitOfCharacter,
    "seq.power": copies,
    "str.power": copies,
    "char.<=": renamed("str.<="),
    "char.to_int": renamed("str.to_code"),
    "char.is_digit": renamed("str.is_digit"),
    div0: byZero("div"),
    mod0: byZero("mod"),
    "/0": byZero("/"),
    "seq.empty": ({ args, annotation }) => (args.length === 0 && annotation === Str ? literal("", Str) : undefined),
    "seq.in.re": renamed("str.in_re"),
    "seq.to.re": renamed("str.to_re"),
    "seq.map": withLambda("seq.map"),
    "seq.mapi": withLambda("seq.mapi"),
    "seq.foldl": withLambda("seq.foldl"),
    "seq.foldli": withLambda("seq.foldli"),
    "seq.fold_left": withLambda("seq.foldl"),
    "seq.fold_lefti": withLambda("seq.foldli"),
    "set.union": renamed("union"),
    "set.inter": renamed("intersection"),
    "set.intersect": renamed("intersection"),
    "set.minus": renamed("setminus"),
    "set.difference": renamed("setminus"),
    "set.subset": renamed("subset"),
    "set.empty": ({ args, annotation }) => (args.length === 0 ? constantArray(annotation, FALSE) : undefined),
    "set.member": ({ args }, build) => (args.length === 2 ? build("select", args.toReversed()) : undefined),
    "set.insert": ({ args }, build) =>
      args.length > 1 ? insert(args.slice(0, -1), args[args.length - 1], build) : undefined,
    "set.singleton": ({ args }, build) =>
      args.length === 1 ? insert(args, constantArray(arraySort(args[0].sort, Bool), FALSE) as Term, build) : undefined,
  }),
);

/** How the sugar that is no operator is written. */
const USAGES: Readonly<Record<string, string | undefined>> = {
  "@": "(@ FUNCTION ARGUMENT+)",
  "set.empty": "(as set.empty (Set ELEMENT))",
  "set.member": "(set.member ELEMENT SET)",
  "set.insert": "(set.insert ELEMENT+ SET)",
  "set.singleton": "(set.singleton ELEMENT)",
};

/** The sugar that may be written with indices. */
const INDEXED = ["re.loop", "to_fp", "bv2int"];

export const sugarNames: readonly string[] = [...SUGAR.keys()];

export function isBuiltIn(name: string): boolean {
  return SUGAR.has(name) || findOperator(name) !== undefined || findLiteral(name) !== undefined;
}

/** The name must be built in. */
export function applyBuiltIn(application: Application): Term {
  const { name, indices, whole } = application;
  const sugar = indices.length === 0 || INDEXED.includes(name) ? SUGAR.get(name) : undefined;
  const sweet = sugar?.(application, (other, args, numerals = []) =>
    applyOperator(operator(other), application, args, numerals),
  );
  if (sweet) return sweet;
  const found = findOperator(name);
  if (found) return applyOperator(found, application);
  const constant = indices.length === 0 ? findLiteral(name) : undefined;
  if (constant) return applyFunction(constant, application);
  fail(whole, "malformed", `${name} cannot be used like this.`, `Write ${USAGES[name] ?? `${name} with no indices`}.`);
}

const SET_OPERATORS = new Map([
  ["and", "intersection"],
  ["or", "union"],
  ["not", "complement"],
]);

/** Z3's `((_ map f) ARRAY+)`. `combine` applies f to one element of each array. */
export function applyMap(fun: string, application: Application, combine: (elements: Term[]) => Term): Term {
  const { whole, written } = application;
  const arrays = application.args.map(toArray);
  const hint = "Write ((_ map f) ARRAY+), with arrays that have one index sort.";
  if (arrays.length === 0) fail(whole, "arity", "map needs an array.", hint);
  const indices = arrays.map(({ sort }) => (sort.kind === "Array" ? sort.index : undefined));
  const odd = indices.findIndex((index) => !index || index !== indices[0]);
  if (odd >= 0) fail(written[odd], "sort-mismatch", `map cannot take ${describe(arrays[odd].sort)} here.`, hint);
  const onSets = SET_OPERATORS.get(fun);
  const isSet = ({ sort }: Term): boolean => sort.kind === "Array" && sort.element === Bool;
  if (onSets && arrays.every(isSet)) return applyOperator(operator(onSets), application, arrays);
  return mapArrays(arrays, (elements) => {
    try {
      return combine(elements);
    } catch (error) {
      // An array of several indices is an array of arrays, and the function is meant for the innermost elements.
      if (!(error instanceof Diagnostic) || elements.some(({ sort }) => sort.kind !== "Array")) throw error;
      return applyMap(fun, { ...application, args: elements }, combine);
    }
  });
}
