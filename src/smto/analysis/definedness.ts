import { and, eq, ite, not, or } from "../../terms/build.js";
import { isApply, TRUE, type Term } from "../../terms/term.js";
import { children, fold } from "../../terms/traverse.js";
import { inputTerms, type Question } from "./applications.js";

/**
 * The condition under which `root` has a value although the oracle has no answer to `question`: no application
 * that matters has those inputs. Applications under binders and inside definitions are overlooked.
 */
export function definedWithout(question: Question, root: Term): Term {
  const inputs = inputTerms(question);
  const { symbol } = question.oracle;
  const combine = (term: Term, defined: Term[]): Term => {
    if (term === symbol) return inputs.length === 0 ? not(TRUE) : TRUE;
    if (term.kind === "call" && term.callee === symbol) {
      return and([...defined, not(and(term.args.map((arg, i) => eq(arg, inputs[i]))))]);
    }
    if (defined.every((condition) => condition === TRUE)) return TRUE;
    if (isApply(term, "ite")) return and([defined[0], ite(term.args[0], defined[1], defined[2])]);
    return or([and(defined), ...decisive(term).map((settles, i) => and([defined[i], settles]))]);
  };
  return fold(root, combine, new Map(), (term) => (term.kind === "binder" ? [] : children(term)));
}

/** For each operand of a connective, the condition under which it alone settles the result. */
function decisive(term: Term): readonly Term[] {
  if (isApply(term, "and")) return term.args.map((arg) => not(arg));
  if (isApply(term, "=>")) return term.args.map((arg, i, all) => (i < all.length - 1 ? not(arg) : arg));
  return isApply(term, "or") ? term.args : [];
}
