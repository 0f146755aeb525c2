// A value as a tree. The parts of a sequence, an array or a set are its elements, and those of a datatype its fields.
import { app } from "../../../terms/build.js";
import { constructorsOf } from "../../../terms/datatypes.js";
import { operator } from "../../../terms/operators.js";
import { Bool, type Sort } from "../../../terms/sort.js";
import { apply, FALSE, isApply, literal, TRUE, type Apply, type Scalar, type Term } from "../../../terms/term.js";
import { sequenceOf } from "../../../terms/theories/sequences.js";
import { arrayEntries } from "../../../terms/values/equality.js";
import { Rational } from "../../../terms/values/rational.js";

/** The values of a space's variables, as terms. */
export type Values = readonly Term[];

/** The position of a variable, then that of a part at each level. */
export type Path = readonly number[];

export interface Node {
  readonly path: Path;
  readonly term: Term;
}

/** An array that is `fallback` at all but finitely many keys, which are in ascending order. */
export interface Mapping {
  readonly fallback: Term;
  readonly entries: readonly (readonly [key: Term, element: Term])[];
}

/** Whether values of the sort have parts. */
export function isCompound(sort: Sort): boolean {
  return sort.kind === "Seq" || sort.kind === "Array" || constructorsOf(sort).some(({ fields }) => fields.length > 0);
}

/** Undefined for an array that is given by a function. */
export function mappingOf(array: Term): Mapping | undefined {
  const { base, entries } = arrayEntries(array);
  if (!isApply(base, "const")) return undefined;
  return { fallback: base.args[0], entries: [...entries].sort(([a], [b]) => compareTerms(a, b)) };
}

/** A later entry for a key replaces an earlier one. */
export function arrayOf(sort: Sort, { fallback, entries }: Mapping): Term {
  const sorted = [...new Map(entries)].sort(([a], [b]) => compareTerms(a, b));
  const kept = fallback.sort === Bool ? sorted.filter(([, element]) => element !== fallback) : sorted;
  return kept.reduce((array, entry) => app("store", array, ...entry), apply(operator("const"), [fallback], [], sort));
}

export function setOf(sort: Sort, members: readonly Term[]): Term {
  return arrayOf(sort, { fallback: FALSE, entries: members.map((member) => [member, TRUE]) });
}

/** Whether the parts of this value are a list, which may grow and shrink. */
export function isList(term: Term): boolean {
  return term.sort.kind === "Seq" || (term.sort.kind === "Array" && mappingOf(term) !== undefined);
}

/** The sort of a list's parts. */
export function partSort({ sort }: { readonly sort: Sort }): Sort {
  if (sort.kind === "Array") return sort.element === Bool ? sort.index : sort.element;
  return sort.kind === "Seq" ? sort.element : sort;
}

const known = new WeakMap<Term, readonly Term[]>();

export function partsOf(term: Term): readonly Term[] {
  if (term.kind !== "apply") return [];
  if (term.operator.member) return term.args;
  let parts = known.get(term);
  if (!parts) known.set(term, (parts = elementsOf(term)));
  return parts;
}

/** For a set that holds all but finitely many, they are those that it lacks. */
function elementsOf(term: Apply): readonly Term[] {
  if (term.sort.kind === "Seq") return isApply(term, "seq.unit") ? term.args : (term as Apply).args.flatMap(partsOf);
  const mapping = term.sort.kind === "Array" ? mappingOf(term) : undefined;
  if (mapping?.fallback.sort !== Bool) return mapping?.entries.map(([, element]) => element) ?? [];
  return mapping.entries.filter(([, element]) => element !== mapping.fallback).map(([key]) => key);
}

/** An array keeps its keys in order, and goes on counting from the last if there are more parts. */
export function withParts(term: Term, parts: readonly Term[]): Term {
  const { sort } = term;
  if (sort.kind === "Seq") return sequenceOf(parts, sort);
  if (sort.kind !== "Array") return apply((term as Apply).operator, parts, [], sort);
  const { fallback, entries } = mappingOf(term) as Mapping;
  if (sort.element === Bool) {
    return arrayOf(sort, { fallback, entries: parts.map((key) => [key, fallback === TRUE ? FALSE : TRUE]) });
  }
  const keys = entries.map(([key]) => key).slice(0, parts.length);
  while (keys.length < parts.length && (sort.index.kind === "Int" || sort.index.kind === "BitVec")) {
    const next = keys.length === 0 ? 0n : (scalarOf(keys[keys.length - 1]) as bigint) + 1n;
    keys.push(literal(sort.index.kind === "BitVec" ? BigInt.asUintN(sort.index.width, next) : next, sort.index));
  }
  return arrayOf(sort, { fallback, entries: keys.map((key, i) => [key, parts[i]]) });
}

export function scalarOf(term: Term): Scalar | undefined {
  return term.kind === "literal" ? term.value : undefined;
}

/** Every value and every part, each before its own parts and from left to right. */
export function nodesOf(values: Values): Node[] {
  const nodes: Node[] = [];
  const stack: Node[] = values.map((term, i) => ({ path: [i], term })).reverse();
  for (let node = stack.pop(); node; node = stack.pop()) {
    nodes.push(node);
    const parts = partsOf(node.term);
    for (let i = parts.length - 1; i >= 0; i--) stack.push({ path: [...node.path, i], term: parts[i] });
  }
  return nodes;
}

export function replaced(values: Values, path: Path, term: Term): Values {
  return replacedAll(values, [[path, term]]);
}

/** All at once, since a change to a set moves its other members. No path may lead through another. */
export function replacedAll(values: Values, changes: readonly (readonly [Path, Term])[]): Values {
  return values.map((value, i) => {
    const own = changes.filter(([path]) => path[0] === i).map(([path, term]) => [path.slice(1), term] as const);
    if (own.length === 0) return value;
    return own[0][0].length === 0 ? own[0][1] : withParts(value, replacedAll(partsOf(value), own));
  });
}

/** Passes each literal through `change`, from left to right. */
export function mapLeaves(term: Term, change: (leaf: Term) => Term): Term {
  if (term.kind === "literal") return change(term);
  const parts = partsOf(term);
  const changed = parts.map((part) => mapLeaves(part, change));
  return changed.every((part, i) => part === parts[i]) ? term : withParts(term, changed);
}

/** A total order on the values of one sort, in which numbers ascend. */
export function compareTerms(left: Term, right: Term): number {
  if (left === right) return 0;
  const [a, b] = [scalarOf(left), scalarOf(right)];
  if (a instanceof Rational && b instanceof Rational) return a.compare(b);
  if (a !== undefined && b !== undefined) return a < b ? -1 : a > b ? 1 : 0;
  const [these, those] = [partsOf(left), partsOf(right)];
  const differing = these.findIndex((part, i) => i < those.length && part !== those[i]);
  if (differing >= 0 && these[differing].sort === those[differing].sort)
    return compareTerms(these[differing], those[differing]);
  const [first, second] = [left, right].map((term) => (term.kind === "apply" ? term.operator.name : ""));
  return these.length - those.length || (first < second ? -1 : first > second ? 1 : 0);
}
