// The conversions that Z3 makes unasked: an Int to a Real, a lambda to an array, and `nil` to the list that is wanted.
import { app } from "../../terms/build.js";
import { constructorOf, constructorsOf, elementOf } from "../../terms/datatypes.js";
import {
  Bool,
  datatypeSort,
  Int,
  Real,
  seqSort,
  signatureOf,
  sortArguments,
  sortParameter,
  type Sort,
} from "../../terms/sort.js";
import {
  apply,
  call,
  fresh,
  isApply,
  lambda,
  literal,
  unlambda,
  type Apply,
  type Term,
  type Variable,
} from "../../terms/term.js";
import { run, type Deep } from "../../terms/trampoline.js";
import { fold } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";

/** Stands for a sort argument that the context has yet to settle: a bare `nil` is a `(List ?)`. */
export const OPEN: Sort = sortParameter("?");

export function isOpen(sort: Sort): boolean {
  return sort === OPEN || sortArguments(sort).some(isOpen);
}

/** The same value in the wanted sort, if there is one. */
export function coerce(root: Term, sort: Sort): Term | undefined {
  if (root.sort === sort) return root;
  const done = new Map<string, Term | undefined>();
  function* convert(term: Term, wanted: Sort): Deep<Term | undefined> {
    if (term.sort === wanted) return term;
    if (term.sort === Int && wanted === Real) return toReal(term);
    if (term.sort.kind === "Function") return convertFunction(term, wanted);
    if (term.kind === "apply" && term.operator.member?.role === "element") return convertElement(term, wanted);
    const sorts = argumentSortsFor(term, wanted);
    const key = `${term.id} ${wanted.key}`;
    if (term.kind !== "apply" || !sorts || done.has(key)) return done.get(key);
    const args: Term[] = [];
    for (const [i, arg] of term.args.entries()) {
      const converted = yield convert(arg, sorts[i]);
      if (!converted) return undefined;
      args.push(converted);
    }
    const result = apply(term.operator.member ? constructorOf(wanted, term.operator.name) : term.operator, args);
    done.set(key, result);
    return result;
  }
  return run(convert(root, sort));
}

/** For the operators that only hold their arguments. */
const ARGUMENT_SORTS = new Map<string, (wanted: Sort, count: number) => readonly Sort[]>([
  ["ite", (wanted) => [Bool, wanted, wanted]],
  ["seq.unit", sortArguments],
  ["seq.++", (wanted, count) => Array<Sort>(count).fill(wanted)],
]);

/** The sorts that a term's arguments must have for it to be of another instance of its sort. */
function argumentSortsFor(term: Term, wanted: Sort): readonly Sort[] | undefined {
  if (term.kind !== "apply" || term.sort.kind !== wanted.kind) return undefined;
  const { operator, sort } = term;
  if (!operator.member) return ARGUMENT_SORTS.get(operator.name)?.(wanted, term.args.length);
  if (operator.member.role !== "constructor") return undefined;
  if (sort.kind !== "Datatype" || wanted.kind !== "Datatype" || sort.datatype !== wanted.datatype) return undefined;
  return constructorsOf(wanted)
    .find(({ name }) => name === operator.name)
    ?.fields.map((field) => field.sort);
}

/** In Z3's models, the instances of a declared sort share the names of their elements. */
function convertElement(term: Apply, wanted: Sort): Term | undefined {
  const isInstance = wanted.kind === "Uninterpreted" && "name" in term.sort && term.sort.name === wanted.name;
  return isInstance ? elementOf(wanted, Number(term.operator.name.split("!").at(-1))) : undefined;
}

/** Arithmetic on numerals alone is rewritten in decimals, as it is meant in a logic of the reals. */
export function toReal(root: Term): Term {
  const operands = (term: Term): readonly Term[] => {
    if (isApply(term, "ite")) return term.args.slice(1);
    return term.kind === "apply" && ["+", "-", "*"].some((name) => isApply(term, name)) ? term.args : [];
  };
  const inDecimals = (term: Term, parts: (Term | undefined)[]): Term | undefined => {
    if (term.kind === "literal") return literal(Rational.of(term.value as bigint), Real);
    if (term.kind !== "apply" || parts.length === 0 || !parts.every((part) => part !== undefined)) return undefined;
    return apply(term.operator, [...term.args.slice(0, -parts.length), ...parts]);
  };
  return fold(root, inDecimals, new Map(), operands) ?? app("to_real", root);
}

/** The parameters and body of a lambda that equals the function. */
export function etaExpand(fun: Term): { readonly variables: readonly Variable[]; readonly body: Term } {
  if (fun.kind === "binder") return unlambda(fun);
  const variables = signatureOf(fun.sort).parameters.map((sort) => fresh("x", sort));
  return { variables, body: call(fun, variables) };
}

/** A function as an array; one of several parameters, as an array of arrays. Any other term stays. */
export function toArray(term: Term): Term {
  if (term.sort.kind !== "Function") return term;
  if (term.kind === "variable" && term.sort.parameters.length === 1) return app("as-array", term);
  const { variables, body } = etaExpand(term);
  return variables.reduceRight((inner, index) => app("as-array", lambda([index], inner)), toArray(body));
}

function convertFunction(fun: Term, wanted: Sort): Term | undefined {
  const array = wanted.kind === "Array" ? toArray(fun) : undefined;
  if (array?.sort === wanted) return array;
  const { variables, body } = etaExpand(fun);
  const result = variables.reduce((sort) => (sort.kind === "Array" ? sort.element : sort), wanted);
  const inner = coerce(body, array ? result : signatureOf(wanted).result);
  const converted = inner && (array ? toArray(lambda(variables, inner)) : lambda(variables, inner));
  return converted?.sort === wanted ? converted : undefined;
}

/** The most settled of two sorts that should be one, part by part: a Real before an Int, anything before what is open. */
export function widest(a: Sort, b: Sort): Sort {
  if (a === OPEN || (a === Int && b === Real)) return b;
  if (a.kind === "Seq" && b.kind === "Seq") return seqSort(widest(a.element, b.element));
  if (a.kind !== "Datatype" || b.kind !== "Datatype" || a.datatype !== b.datatype) return a;
  return datatypeSort(
    a.datatype,
    a.args.map((arg, i) => widest(arg, b.args[i])),
  );
}

/** Other argument lists to try, most likely first, when an operator refuses `args`. */
export function* adaptations(args: readonly Term[]): Generator<readonly Term[]> {
  const arrays = args.map(toArray);
  yield arrays;
  const sorts = new Set(arrays.flatMap(({ sort }) => [sort, ...sortArguments(sort)]));
  const settled = [...sorts].map((sort) => [...sorts].reduce(widest, sort));
  for (const sort of new Set([Real, ...[...sorts].filter((it) => !isOpen(it)), ...settled])) {
    yield arrays.map((arg) => coerce(arg, sort) ?? arg);
    // An array's index and its element differ in sort, so only one of them may need converting.
    for (const at of [1, 2]) yield arrays.map((arg, i) => (i === at ? (coerce(arg, sort) ?? arg) : arg));
  }
}
