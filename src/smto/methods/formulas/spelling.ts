// A solver is far better at bits than at strings. So a string variable that a formula reads is replaced by the codes of its
// characters, and what the problem says of it alone by the run of an automaton over those.
import { and, app, or } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import { TRUE, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import { languageOf } from "../structures/strings/constraints.js";
import { bitsIn, ones, word } from "./words.js";

export interface Spelling {
  readonly codes: readonly Variable[];
  /** The string, as a term over the codes. */
  readonly text: Term;
}

export type Spellings = ReadonlyMap<Variable, Spelling>;

/** The literals over codes. What is not regular in those about one string alone is lost, and left to the check. */
export function overCodes(literals: readonly Term[], spellings: Spellings): Term[] {
  const ownerOf = (literal: Term): Variable | undefined => {
    const [x, ...others] = freeVariables(literal);
    return others.length === 0 && spellings.has(x) ? x : undefined;
  };
  const runs = [...spellings].map(([x, { codes }]) =>
    accepted(
      x,
      literals.filter((l) => ownerOf(l) === x),
      codes,
    ),
  );
  return [...runs, ...literals.filter((literal) => !ownerOf(literal)).map((literal) => spelt(literal, spellings))];
}

export function spelt(term: Term, spellings: Spellings): Term {
  return substitute(term, new Map([...spellings].map(([x, { text }]) => [x, text])));
}

/** The model, with the strings that its codes spell. */
export function withStrings(model: Substitution, spellings: Spellings): Substitution {
  const strings = [...spellings].map(([x, { codes, text }]) => [x, reduce(text, withDefaults(model, codes))] as const);
  return new Map([...model, ...strings]);
}

function accepted(x: Variable, literals: readonly Term[], codes: readonly Variable[]): Term {
  const language = languageOf(x, literals, codes.length, codes.length);
  let reached = new Map([[0, TRUE as Term]]);
  for (const [position, code] of codes.entries()) {
    const [next, width] = [new Map<number, Term>(), bitsIn(code)];
    const bound = (n: number): Term => word(n > ones(width) ? ones(width) : BigInt(n), width);
    for (const [state, condition] of reached) {
      for (const { low, high, target } of language.viable(state, codes.length - position)) {
        if (low > ones(width)) continue;
        const taken = and([condition, app("bvule", bound(low), code), app("bvule", code, bound(high))]);
        next.set(target, or([next.get(target) ?? or([]), taken]));
      }
    }
    reached = next;
  }
  return or([...reached.values()]);
}
