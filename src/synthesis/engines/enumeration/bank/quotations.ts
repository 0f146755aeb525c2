// What the specification itself computes from a function's arguments is likely to be a part of the answer.
import type { SynthFun } from "../../../../terms/grammar.js";
import type { Term, Variable } from "../../../../terms/term.js";
import { children, freeVariables, size, substitute, subterms } from "../../../../terms/traverse.js";
import { haveSameHead } from "../../../pattern.js";
import { KNOBS } from "../knobs.js";
import { production, type Production, type Rules } from "./rules.js";

/** Those of the specification's subterms that are over the arguments of one call, in terms of the parameters. */
export function quotations({ symbol, parameters }: SynthFun, mentioned: readonly Term[]): Term[] {
  const use = mentioned.find(
    (term) => term.kind === "call" && term.callee === symbol && term.args.every(({ kind }) => kind === "variable"),
  );
  if (use?.kind !== "call" || mentioned.length > KNOBS.rules.quoted.among) return [];
  const renaming = new Map(use.args.map((arg, i) => [arg as Variable, parameters[i]]));
  const isOverArguments = (term: Term): boolean => {
    const free = [...freeVariables(term)];
    return free.length > 0 && free.every((v) => renaming.has(v));
  };
  // A recursive function may take any time at a large argument.
  const recurs = (term: Term): boolean => subterms(term).some(({ kind }) => kind === "defined");
  return mentioned
    .filter((term) => size(term) > KNOBS.rules.quoted.cost && isOverArguments(term) && !recurs(term))
    .map((term) => substitute(term, renaming));
}

/** A leaf for each of the terms that a nonterminal derives just as it is written. */
export function quotedLeaves({ productions, sorts, anyConstant }: Rules, terms: readonly Term[]): Production[] {
  const known = sorts.map(() => new Map<Term, boolean>());
  const isDerived = (head: number, term: Term): boolean => {
    const fits = ({ head: own, syntax, holes, operands }: Production): boolean =>
      own === head &&
      (syntax === term ||
        (syntax.kind === "apply" &&
          haveSameHead(syntax, term) &&
          syntax.args.every((arg, i) => {
            const position = holes.indexOf(arg as Variable);
            return position < 0 ? arg === children(term)[i] : isDerived(operands[position], children(term)[i]);
          })));
    const verdict =
      known[head].get(term) ?? ((term.kind === "literal" && anyConstant.has(head)) || productions.some(fits));
    known[head].set(term, verdict);
    return verdict;
  };
  return sorts.flatMap((sort, head) =>
    terms
      .filter((term) => term.sort === sort && isDerived(head, term))
      .slice(-KNOBS.rules.quoted.most)
      .map((term) => production(head, term)),
  );
}
