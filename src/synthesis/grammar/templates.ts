// A rule as a template: each occurrence of a nonterminal is a hole of its own.
import type { Term } from "../../terms/term.js";
import { children, fold, withChildren } from "../../terms/traverse.js";

/** The rule with what `holeFor` gives in place of each occurrence of a nonterminal, from left to right. */
export function punched(rule: Term, isNonterminal: (term: Term) => boolean, holeFor: (symbol: Term) => Term): Term {
  const punch = (part: Term): Term =>
    isNonterminal(part) ? holeFor(part) : withChildren(part, children(part).map(punch));
  return punch(rule);
}

/** The template with its holes filled. Unlike `substitute` it applies no lambda, so a `let` stays as its rule has it. */
export function plugged(template: Term, fillers: ReadonlyMap<Term, Term>): Term {
  return fold(template, withChildren, new Map(fillers));
}
