// Sort checking of one application, and what to say when it fails.
import { excerpt, type SExpr } from "../../syntax/sexpr.js";
import { printSort } from "../../terms/printing/print.js";
import { Bool, Int, Real, signatureOf, type Sort } from "../../terms/sort.js";
import { apply, call, type Mismatch, type Operator, type Term } from "../../terms/term.js";
import { checkArity, describeSort } from "../../terms/theories/signature.js";
import { fail } from "../shapes.js";
import { checkSort } from "../sorts.js";
import { adaptations, coerce } from "./coercion.js";

/** A name with all that is written around it. A constant is an application to no arguments. */
export interface Application {
  readonly whole: SExpr;
  readonly name: string;
  readonly indices: readonly number[];
  /** The sort given with `as`. */
  readonly annotation?: Sort;
  readonly args: readonly Term[];
  /** Where each argument was written. */
  readonly written: readonly SExpr[];
}

/** `args` and `indices` differ from the application's where it is sugar for this one. */
export function applyOperator(
  operator: Operator,
  application: Application,
  args: readonly Term[] = application.args,
  indices: readonly number[] = application.indices,
): Term {
  const { annotation, whole } = application;
  const sortWith = (terms: readonly Term[]): Sort | Mismatch => operator.sort(terms.map(sortOf), indices, annotation);
  const build = (terms: readonly Term[]): Term => {
    const term = apply(operator, terms, indices, annotation);
    checkSort(term.sort, whole);
    return term;
  };
  const verdict = sortWith(args);
  if (verdict.kind !== "mismatch") return build(args);
  for (const adapted of adaptations(args)) {
    if (sortWith(adapted).kind !== "mismatch") return build(adapted);
  }
  refuse(application, args, verdict, operator.signature);
}

export function applyFunction(callee: Term, application: Application, args: readonly Term[] = application.args): Term {
  const { parameters, result } = signatureOf(callee.sort);
  const signature = (): string =>
    `${parameters.length > 0 ? `(${[application.name, ...parameters.map(printSort)].join(" ")})` : application.name} ${printSort(result)}`;
  const miscount = checkArity(args.length, parameters.length);
  if (miscount) refuse(application, args, miscount, signature());
  const convert = (arg: Term, argument: number): Term => {
    const converted = coerce(arg, parameters[argument]);
    if (converted) return converted;
    const message = `needs ${describeSort(parameters[argument])} here`;
    refuse(application, args, { kind: "mismatch", message, argument }, signature());
  };
  return call(callee, args.map(convert));
}

/** The term in the wanted sort. `role` says what needs it: "An assertion". */
export function expectSort(term: Term, wanted: Sort, written: SExpr, role: string = "This"): Term {
  const converted = coerce(term, wanted);
  if (converted) return converted;
  const message = `${role} must be ${describe(wanted)}, but ${excerpt(written)} is ${describe(term.sort)}.`;
  const hint = conversionHint(term.sort, describeSort(wanted));
  fail(written, "sort-mismatch", message, hint ?? `Write a term of sort ${printSort(wanted)}.`);
}

export function describe(sort: Sort): string {
  return sort.kind === "RoundingMode" ? "a rounding mode" : describeSort(sort);
}

function sortOf(term: Term): Sort {
  return term.sort;
}

function refuse(application: Application, args: readonly Term[], mismatch: Mismatch, signature: string): never {
  const { name, whole, written } = application;
  const { message, argument = -1 } = mismatch;
  const culprit = args.at(argument);
  const position = args === application.args ? argument : application.args.indexOf(culprit as Term);
  const span = argument >= 0 && position >= 0 ? written[position] : whole;
  const usage = `Its signature is ${signature}.`;
  if (!message.startsWith("needs")) fail(span, "arity", `${name} ${message}.`, usage);
  if (!culprit || span === whole) fail(span, "sort-mismatch", `${name} ${message}.`, usage);
  const hint =
    bitVectorHint(culprit, args) ??
    counterpartHint(name, culprit.sort) ??
    conversionHint(culprit.sort, message) ??
    usage;
  fail(span, "sort-mismatch", `${name} ${message}, but ${excerpt(span)} is ${describe(culprit.sort)}.`, hint);
}

/** For a number beside a bit-vector. */
function bitVectorHint(culprit: Term, args: readonly Term[]): string | undefined {
  const other = args.find(({ sort }) => sort.kind === "BitVec")?.sort;
  if (other?.kind !== "BitVec" || culprit.kind !== "literal" || culprit.sort !== Int) return undefined;
  const value = culprit.value as bigint;
  return `As a bit-vector, ${value} is written (_ bv${BigInt.asUintN(other.width, value)} ${other.width}).`;
}

/** One operation in each row: on numbers, bit-vectors, floats and strings. */
const COUNTERPARTS: readonly (readonly string[])[] = [
  ["+", "bvadd", "fp.add", "str.++"],
  ["-", "bvsub", "fp.sub"],
  ["*", "bvmul", "fp.mul"],
  ["/", "bvudiv", "fp.div"],
  ["<", "bvult", "fp.lt", "str.<"],
  ["<=", "bvule", "fp.leq", "str.<="],
  [">", "bvugt", "fp.gt"],
  [">=", "bvuge", "fp.geq"],
  ["mod", "bvurem", "fp.rem"],
];
const COLUMNS: Partial<Record<Sort["kind"], number>> = { Int: 0, Real: 0, BitVec: 1, FloatingPoint: 2, String: 3 };

function counterpartHint(name: string, found: Sort): string | undefined {
  const other = COUNTERPARTS.find((row) => row.includes(name))?.[COLUMNS[found.kind] ?? -1];
  if (!other || other === name) return undefined;
  const literals = found === Int && name.startsWith("bv") ? " A bit-vector constant is written like (_ bv5 8)." : "";
  return `Give it another sort, or use ${other}.${literals}`;
}

function conversionHint(found: Sort, need: string): string | undefined {
  if (found.kind === "Function") return "Apply it to its arguments: (f x), with the name inside the parentheses.";
  if (found === Real && need.includes("an Int")) return "to_int rounds a Real down to an Int.";
  if (found === Bool && /an Int|a Real/.test(need)) return "(ite b 1 0) turns a Bool into a number.";
  if (found === Int && /BitVec|bit-vector/.test(need))
    return "A bit-vector constant is written like (_ bv5 8) or #x05.";
  if ((found === Int || found === Real) && /Floating|floating/.test(need)) {
    return "A floating-point constant is written like ((_ to_fp 8 24) RNE 0.5).";
  }
  if (found.kind === "BitVec" && need.includes("BitVec")) return "zero_extend, sign_extend and extract change a width.";
  if (found.kind === "BitVec" && need.includes("an Int")) return "bv2nat turns a bit-vector into an Int.";
  if (found.kind === "String" && need.includes("regular")) return "str.to_re turns a string into a regular expression.";
  return undefined;
}
