// Recognising the assertions that Z3 solves with its engine for Horn clauses, and seldom without it.
import { isNonlinear } from "../terms/algebra/linear.js";
import { Bool, signatureOf } from "../terms/sort.js";
import { isApply, type Term } from "../terms/term.js";
import { freeVariables, subterms } from "../terms/traverse.js";

const SORTS = ["Bool", "Int", "Real", "BitVec", "Array"];

/**
 * Whether the only unknowns are predicates over linear theories, and some universal rule relates two applications.
 * Z3 checks the rest itself, and answers unknown if they are not Horn clauses after all.
 */
export function resemblesHorn(assertions: readonly Term[]): boolean {
  if (!assertions.some(isRule)) return false;
  const arePredicates = [...freeVariables(assertions)].every(({ sort }) => signatureOf(sort).result === Bool);
  return arePredicates && subterms(assertions).every(isPlain);
}

function isRule(assertion: Term): boolean {
  if (assertion.kind !== "binder" || assertion.binder !== "forall") return false;
  const { body } = assertion;
  if (!isApply(body, "=>") && !isApply(body, "or")) return false;
  return subterms(body).filter((term) => term.kind === "call").length > 1;
}

function isPlain(term: Term): boolean {
  if (term.kind === "variable" && term.sort.kind === "Function") return true;
  return term.kind !== "defined" && SORTS.includes(term.sort.kind) && !isNonlinear(term);
}
