import type { Forms } from "./evaluation/forms.js";
import { Interner, uniqueKey } from "./interner.js";
import { Bool, functionSort, signatureOf, type Sort } from "./sort.js";
import type { Rational } from "./values/rational.js";

/** Terms are immutable and interned: two are the same exactly when they are `===`, so they can key a Map. */
export type Term = Literal | Variable | Defined | Apply | Call | Binder;

/**
 * Bool: boolean. Int and BitVec (unsigned): bigint. Real: Rational. String: string.
 * RoundingMode: its short name, such as "RNE". FloatingPoint, in a format no wider than Float64: number.
 */
export type Scalar = boolean | bigint | Rational | string | number;

/** A value whose sort is known from elsewhere. What is no scalar (a function, an array, a datatype) is a closed term. */
export type Value = Scalar | Term;

interface Node {
  /** Unique within a thread, and larger than the ids of all subterms. */
  readonly id: number;
  readonly sort: Sort;
}

export interface Literal extends Node {
  readonly kind: "literal";
  readonly value: Scalar;
}

/** A constant, a bound variable, a nonterminal or, with a function sort, a declared, oracle or synthesized function. */
export interface Variable extends Node {
  readonly kind: "variable";
  readonly name: string;
  /** Set on a fresh variable, which differs from every other of its name. All bound variables are fresh. */
  readonly key?: string;
}

/** A name with a definition. Macros stay unexpanded only in grammars and solutions; recursive functions everywhere. */
export interface Defined extends Node {
  readonly kind: "defined";
  readonly name: string;
  readonly key: string;
  readonly recursive: boolean;
  /** A lambda, or a plain term if there are no parameters. Set once, after creation if it is recursive. */
  definition: Term;
}

/** An application of a theory's operator. */
export interface Apply extends Node {
  readonly kind: "apply";
  readonly operator: Operator;
  readonly indices: readonly number[];
  readonly args: readonly Term[];
}

/** An application of a term of function sort. */
export interface Call extends Node {
  readonly kind: "call";
  readonly callee: Term;
  readonly args: readonly Term[];
}

export interface Binder extends Node {
  readonly kind: "binder";
  readonly binder: "forall" | "exists" | "lambda";
  readonly variables: readonly Variable[];
  readonly body: Term;
}

/** Why an operator does not take its arguments. */
export interface Mismatch {
  readonly kind: "mismatch";
  /** Reads on from the operator's name: "needs a bit-vector here". */
  readonly message: string;
  /** The position of the argument at fault, if one is. */
  readonly argument?: number;
}

/** One entry of a theory's table. Checking, evaluation, completion and help all read it. */
export interface Operator extends Forms {
  readonly name: string;
  /** Tells apart operators that may share a name, such as the constructors of two datatypes. */
  readonly key?: string;
  /** For people: "(bvadd BV BV+) BV". */
  readonly signature: string;
  readonly doc: string;
  /** Its result sort does not follow from its arguments, so it is written `(as NAME SORT)`. */
  readonly annotated?: boolean;
  readonly commutative?: boolean;
  /** How many numerals follow its name in `(_ NAME i j)`, if it is indexed. */
  readonly indexCount?: number;
  /** Set on an operator that belongs to one declared sort, and so is in no theory's table. */
  readonly member?: Member;
  /** The result sort. `annotation` is the sort given with `as`. */
  sort(args: readonly Sort[], indices: readonly number[], annotation?: Sort): Sort | Mismatch;
  /**
   * The value of `term` when its arguments have these values; `term` is there for its sorts and indices.
   * Missing, or undefined, where only a solver's model decides, as for division by zero.
   */
  evaluate?(args: readonly Value[], term: Apply): Value | undefined;
}

export interface Member {
  /** An element is a value of an uninterpreted sort. A tester is named after its constructor. */
  readonly role: "constructor" | "selector" | "tester" | "element";
  readonly owner: Sort;
}

const terms = new Interner<Term>();
const NONE: readonly never[] = [];
let ids = 0;

function idsOf(args: readonly Term[]): string {
  let text = "";
  for (const arg of args) text += " " + arg.id;
  return text;
}

export function literal(value: Scalar, sort: Sort): Literal {
  const text = typeof value === "bigint" ? value.toString(32) : Object.is(value, -0) ? "-0" : value.toString();
  const key = `l${sort.key}${text}`;
  return (terms.find(key) as Literal | undefined) ?? terms.add(key, { kind: "literal", id: ids++, sort, value });
}

export const TRUE = literal(true, Bool);
export const FALSE = literal(false, Bool);

/** The global symbol of this name and sort. */
export function variable(name: string, sort: Sort): Variable {
  const key = `v${sort.key}${name}`;
  return (terms.find(key) as Variable | undefined) ?? terms.add(key, { kind: "variable", id: ids++, sort, name });
}

/** A variable unlike any other. `key` is given only to revive one that came from another thread. */
export function fresh(name: string, sort: Sort, key: string = uniqueKey()): Variable {
  const known = terms.find(`f${key}`) as Variable | undefined;
  return known ?? terms.add(`f${key}`, { kind: "variable", id: ids++, sort, name, key });
}

/** A macro. `key` is as for `fresh`. */
export function defined(name: string, definition: Term, key: string = uniqueKey()): Defined {
  return named(name, definition.sort, false, definition, key);
}

/** A recursive function, whose `definition` the caller then sets. `key` is as for `fresh`. */
export function recursive(name: string, sort: Sort, key: string = uniqueKey()): Defined {
  return named(name, sort, true, variable(name, sort), key);
}

function named(name: string, sort: Sort, recursive: boolean, definition: Term, key: string): Defined {
  const known = terms.find(`d${key}`) as Defined | undefined;
  return known ?? terms.add(`d${key}`, { kind: "defined", id: ids++, sort, name, key, recursive, definition });
}

/** Builds exactly this application, with no simplification. Ill-sorted arguments are a bug in the caller. */
export function apply(
  operator: Operator,
  args: readonly Term[],
  indices: readonly number[] = NONE,
  annotation?: Sort,
): Apply {
  const annotated = operator.annotated && !operator.member ? (annotation?.key ?? "") : "";
  const key = `a${operator.key ?? operator.name} ${indices.length ? indices.join() : ""}${annotated}${idsOf(args)}`;
  const known = terms.find(key) as Apply | undefined;
  if (known) return known;
  const sorts = args.map((arg) => arg.sort);
  const sort = operator.sort(sorts, indices, annotation);
  if (sort.kind === "mismatch") throw new TypeError(`${operator.name} ${sort.message}`);
  return terms.add(key, { kind: "apply", id: ids++, sort, operator, indices, args });
}

/** With no arguments this is the callee itself. */
export function call(callee: Term, args: readonly Term[]): Term {
  if (args.length === 0) return callee;
  const key = `c${callee.id}${idsOf(args)}`;
  return (
    terms.find(key) ?? terms.add(key, { kind: "call", id: ids++, sort: signatureOf(callee.sort).result, callee, args })
  );
}

/** With no variables this is the body itself. */
export function bind(binder: Binder["binder"], variables: readonly Variable[], body: Term): Term {
  if (variables.length === 0) return body;
  const key = `b${binder}${body.id}${idsOf(variables)}`;
  const parameters = variables.map((v) => v.sort);
  const sort = binder === "lambda" ? functionSort(parameters, body.sort) : Bool;
  return terms.find(key) ?? terms.add(key, { kind: "binder", id: ids++, sort, binder, variables, body });
}

export function lambda(parameters: readonly Variable[], body: Term): Term {
  return bind("lambda", parameters, body);
}

/** The inverse of `lambda`. */
export function unlambda(term: Term): { readonly variables: readonly Variable[]; readonly body: Term } {
  return term.kind === "binder" && term.binder === "lambda" ? term : { variables: NONE, body: term };
}

export function isTerm(value: Value): value is Term {
  return typeof value === "object" && "kind" in value;
}

export function valueTerm(value: Value, sort: Sort): Term {
  return isTerm(value) ? value : literal(value, sort);
}

/** The inverse of `valueTerm`, for a term that is known to be a value. */
export function termValue(term: Term): Value {
  return term.kind === "literal" ? term.value : term;
}

export function isApply(term: Term, name: string): term is Apply & { readonly operator: { readonly key?: undefined } } {
  return term.kind === "apply" && term.operator.name === name && term.operator.key === undefined;
}

/** What each variable stands for. A model or a candidate is one, with values or lambdas on the right. */
export type Substitution = ReadonlyMap<Variable, Term>;
