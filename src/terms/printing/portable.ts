// Standard forms that Z3 does not read, or misreads, and what to write in their place.
import { app, eq, int, ite } from "../build.js";
import { constructorOf, constructorsOf, selectorOf } from "../datatypes.js";
import { bitVec, Int, Real, RoundingMode, sortArguments } from "../sort.js";
import { apply, bind, fresh, isApply, literal, type Apply, type Binder, type Call, type Term } from "../term.js";
import { freeVariables, substitute } from "../traverse.js";
import { ROUNDING_MODES } from "../values/float.js";
import { Rational } from "../values/rational.js";

function nestedLeft({ operator, args }: Apply): Term | undefined {
  return args.length > 2 ? args.reduce((left, right) => apply(operator, [left, right])) : undefined;
}

function pairwise({ operator, args }: Apply): Term | undefined {
  return args.length > 2 ? app("and", ...args.slice(1).map((arg, i) => apply(operator, [args[i], arg]))) : undefined;
}

/** Some solvers leave 0^0 open. The exponent that they see is never 0, and is marked by its shape as one that is not. */
function definedAtZero({ args: [base, exponent], sort }: Apply): Term | undefined {
  const [zero, one] = [0n, 1n].map((n) => literal(sort === Int ? n : Rational.of(n), sort));
  if (exponent.kind === "literal") return exponent === zero ? one : undefined;
  if ((base.kind === "literal" && base !== zero) || (isApply(exponent, "ite") && isGuarded(exponent, zero, one)))
    return undefined;
  const isZero = app("=", exponent, zero);
  return app("ite", isZero, one, app("^", base, app("ite", isZero, one, exponent)));
}

function isGuarded({ args: [test, then, otherwise] }: Apply, zero: Term, one: Term): boolean {
  return then === one && test === app("=", otherwise, zero);
}

const FORMS = new Map<string, (term: Apply) => Term | undefined>([
  ["^", definedAtZero],
  ["sqrt", ({ args }) => app("^", args[0], literal(Rational.of(1n, 2n), Real))],
  ["exp", ({ args }) => app("^", app("euler"), args[0])],
  ["bvsub", nestedLeft],
  ["re.diff", nestedLeft],
  ["str.<", pairwise],
  ["str.<=", pairwise],
  ["divisible", ({ args, indices }) => app("=", app("mod", args[0], int(indices[0])), int(0))],
]);

/** An equivalent that every solver reads, if the application is not one already. */
export function portableForm(term: Term): Term | undefined {
  if (term.kind === "binder") return numberedModes(term);
  if (term.kind !== "apply") return undefined;
  const { member, name } = term.operator;
  if (!member) return FORMS.get(name)?.(term);
  return member.role === "tester" ? testByEquality(term) : undefined;
}

/** Z3 lets a quantified rounding mode take eight values. A number that picks one of the five has no such freedom. */
function numberedModes({ binder, variables, body }: Binder): Term | undefined {
  const mode = variables.find(({ sort }) => sort === RoundingMode);
  if (!mode || binder === "lambda") return undefined;
  const number = fresh(mode.name, bitVec(3));
  const picked = ROUNDING_MODES.map((name): Term => literal(name, RoundingMode)).reduce((rest, value, i) =>
    ite(eq(number, literal(BigInt(i), number.sort)), value, rest),
  );
  return bind(binder, variables.with(variables.indexOf(mode), number), substitute(body, new Map([[mode, picked]])));
}

/** Z3 cannot tell which tester is meant if a datatype has two instances. */
function testByEquality({ operator: { name }, args: [subject] }: Apply): Term | undefined {
  const { sort } = subject;
  const fields = constructorsOf(sort).find((constructor) => constructor.name === name)?.fields ?? [];
  if (sortArguments(sort).length === 0) return undefined;
  const parts = fields.map((field) => apply(selectorOf(sort, field.name), [subject]));
  return app("=", subject, apply(constructorOf(sort, name), parts));
}

/** An array whose every element is one function of the arrays' elements at the same index. */
export interface Mapping {
  readonly element: Apply | Call;
  readonly arrays: readonly Term[];
}

/** The inverse of `mapArrays`. Z3 decides formulas with its `(_ map f)`, but often not with the equal lambda. */
export function asMap(term: Term): Mapping | undefined {
  const fun = isApply(term, "as-array") ? term.args[0] : undefined;
  if (fun?.kind !== "binder") return undefined;
  const {
    body: element,
    variables: [index],
  } = fun;
  const isPlain =
    element.kind === "call"
      ? element.callee.kind === "variable"
      : element.kind === "apply" &&
        element.indices.length === 0 &&
        !element.operator.key &&
        !element.operator.annotated;
  if (!isPlain || !("args" in element) || element.args.length === 0) return undefined;
  const arrays = element.args.flatMap((arg) => (isApply(arg, "select") && arg.args[1] === index ? arg.args[0] : []));
  return arrays.length === element.args.length && !freeVariables(arrays).has(index) ? { element, arrays } : undefined;
}
