// SMT-LIB has one NaN. Some versions of Z3 keep its many bit patterns apart once a float leaves floating-point
// arithmetic: as a function's argument, an array's index or a datatype's field. They then find models that are none.
import { and, app, eq, implies, ite } from "../terms/build.js";
import { operator } from "../terms/operators.js";
import { apply, isApply, type Term } from "../terms/term.js";
import { fold, freeVariables, subterms, withChildren } from "../terms/traverse.js";

const results = new WeakMap<Term, Term>();

/** An equivalent assertion, in which every such NaN has the same bits. */
export function withOneNaN(assertion: Term): Term {
  const result = results.get(assertion) ?? normalized(assertion);
  results.set(assertion, result);
  return result;
}

function normalized(assertion: Term): Term {
  const all = subterms(assertion);
  if (!all.some(isFloat)) return assertion;
  // What holds of every bit pattern holds of the one. Z3 finds such functions more easily from bare variables.
  const universal = new Set<Term>(
    assertion.kind === "binder" && assertion.binder === "forall" ? assertion.variables : [],
  );
  const canonical = (term: Term): Term =>
    isFloat(term) && !universal.has(term) ? ite(app("fp.isNaN", term), nanLike(term), term) : term;
  const rebuilt = fold<Term>(assertion, (term, parts) =>
    withChildren(
      term,
      parts.map((part, i) => (isKey(term, i) ? canonical(part) : part)),
    ),
  );
  const fields = subterms(rebuilt).filter((term) => isFloat(term) && term.kind === "apply" && term.operator.member);
  if (fields.length === 0) return rebuilt;
  const free = freeVariables(rebuilt);
  const ground = fields.filter((field) => [...freeVariables(field)].every((symbol) => free.has(symbol)));
  return and([rebuilt, ...ground.map((field) => implies(app("fp.isNaN", field), eq(field, nanLike(field))))]);
}

function isFloat(term: Term): boolean {
  return term.sort.kind === "FloatingPoint" && term.kind !== "literal";
}

/** Whether this child is what a function or an array is looked up by. */
function isKey(term: Term, child: number): boolean {
  if (term.kind === "call") return child > 0 && term.callee.kind === "variable";
  return child === 1 && (isApply(term, "select") || isApply(term, "store"));
}

function nanLike({ sort }: Term): Term {
  return apply(operator("NaN"), [], "exponent" in sort ? [sort.exponent, sort.significand] : []);
}
