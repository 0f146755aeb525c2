// `match`, as a chain of `ite` over testers and selectors.
import { headOf, type Atom, type SExpr } from "../../syntax/sexpr.js";
import { constructorsOf, selectorOf, testerOf } from "../../terms/datatypes.js";
import { apply, type Term } from "../../terms/term.js";
import { checkDistinct, count, fail, listOf, symbolOf, tupleOf } from "../shapes.js";
import { didYouMean } from "../suggest.js";
import { describe } from "./application.js";

export interface Case {
  /** Missing on the last case that can be reached. */
  readonly test?: Term;
  readonly bindings: readonly (readonly [name: string, term: Term])[];
  readonly body: SExpr;
}

/** The cases of `(match TERM CASES)`, checked to cover every constructor. */
export function readCases(subject: Term, [, written, ...rest]: readonly SExpr[], whole: SExpr): Case[] {
  if (subject.sort.kind !== "Datatype") {
    fail(written, "sort-mismatch", `match needs a datatype here, not ${describe(subject.sort)}.`, "Use ite instead.");
  }
  // Older versions of Z3 wrote (match TERM (case PATTERN TERM)+).
  const pairs =
    headOf(rest[0]) === "case"
      ? rest.map((item) => tupleOf(item, 3, "(case PATTERN TERM)").slice(1))
      : listOf(tupleOf(whole, 3, "(match TERM ((PATTERN TERM)+))")[2], "a list of cases").map((item) =>
          tupleOf(item, 2, "a pattern and a term, such as ((cons h t) h)"),
        );
  const uncovered = new Set(constructorsOf(subject.sort).map(({ name }) => name));
  const cases = pairs.map(([pattern, body]): Case => {
    const { constructor, bindings } = readPattern(pattern, subject);
    if (constructor === undefined) uncovered.clear();
    else uncovered.delete(constructor);
    const isLast = constructor === undefined || uncovered.size === 0;
    return { test: isLast ? undefined : apply(testerOf(subject.sort, constructor), [subject]), bindings, body };
  });
  if (uncovered.size === 0) return cases;
  const message = `This match has no case for ${[...uncovered].join(" or ")}.`;
  fail(whole, "incomplete-match", message, "Add one, or end with a variable, which matches anything.");
}

function readPattern(
  pattern: SExpr,
  subject: Term,
): Pick<Case, "bindings"> & { readonly constructor: string | undefined } {
  const { sort } = subject;
  const items = pattern.kind === "list" && pattern.items.length > 0 ? pattern.items : [pattern];
  const [head, ...names] = items.map((item): Atom => symbolOf(item, "a constructor or a variable"));
  const constructor = constructorsOf(sort).find(({ name }) => name === head.text);
  if (!constructor && pattern.kind !== "list") return { constructor: undefined, bindings: [[head.text, subject]] };
  if (!constructor) {
    const known = constructorsOf(sort).map(({ name }) => name);
    const hint = didYouMean(head.text, known) ?? `Its constructors are ${known.join(", ")}.`;
    fail(head, "unknown-symbol", `${head.text} does not build ${describe(sort)}.`, hint);
  }
  const { fields } = constructor;
  if (names.length !== fields.length) {
    const usage = `Write (${[head.text, ...fields.map(({ name }) => name)].join(" ")}).`;
    fail(pattern, "arity", `${head.text} has ${count(fields.length, "field")}, not ${names.length}.`, usage);
  }
  checkDistinct(names.filter(({ text }) => text !== "_"));
  const bindings = names.map(({ text }, i) => [text, apply(selectorOf(sort, fields[i].name), [subject])] as const);
  return { constructor: head.text, bindings };
}
