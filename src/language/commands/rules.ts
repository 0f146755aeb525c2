// One rule of a grammar: its term, and its words for printing solutions.
import { headOf, printSExpr, textOf, type Atom, type SExpr } from "../../syntax/sexpr.js";
import type { Phrasing } from "../../terms/grammar.js";
import { call, fresh, lambda, type Term, type Variable } from "../../terms/term.js";
import { fold, rewrite } from "../../terms/traverse.js";
import { applyLambdas } from "../terms/macros.js";
import { isBuiltIn } from "../terms/sugar.js";
import type { TermOptions } from "../terms/terms.js";
import type { Elaboration } from "./elaboration.js";

export interface WrittenRule {
  readonly term: Term;
  /** Missing if the rule binds a name that the text for one of its holes might use. */
  readonly phrasings?: readonly Phrasing[];
}

export function readRule(
  written: SExpr,
  nonterminals: ReadonlySet<Term>,
  options: TermOptions,
  context: Elaboration,
): WrittenRule {
  const holes = new Map<Term, Variable>();
  const places = new Map<SExpr, Variable>();
  let captures = false;
  const isGlobal = (name: string): boolean => isBuiltIn(name) || context.scope.symbol(name) !== undefined;
  const isParameter = (name: string): boolean => options.variables?.some((v) => v.name === name) ?? false;
  const open = (leaf: Term, place: SExpr, bound: readonly string[]): Term => {
    if (leaf.kind !== "variable" || !nonterminals.has(leaf)) return leaf;
    const hole = fresh(leaf.name, leaf.sort);
    holes.set(hole, leaf);
    places.set(place, hole);
    captures ||= bound.some((name) => isGlobal(name) || isParameter(name));
    return hole;
  };
  const read = context.term(written, { ...options, keepMacros: true, holes: { open, has: (term) => holes.has(term) } });
  const pattern = withoutCopies(read, holes);
  const term = rewrite(pattern, (part) => holes.get(part) ?? part);
  if (captures) return { term };
  const pieces = piecesOf(written, places);
  return {
    term,
    phrasings: [...new Set([pattern, applyLambdas(pattern)])].map((it) => ({ pattern: it, holes, pieces })),
  };
}

/** Sugar such as `match` copies its operands, and each copy would be a hole of its own. Those are bound, as by `let`. */
function withoutCopies(root: Term, holes: ReadonlyMap<Term, Variable>): Term {
  const occurrences = (hole: Term): number =>
    fold<number>(root, (term, counts) => counts.reduce((a, b) => a + b, Number(term === hole)));
  const copied = [...holes.keys()].filter((hole) => occurrences(hole) > 1);
  const names = new Map(copied.map((hole) => [hole, fresh("shared", hole.sort)]));
  return call(
    lambda(
      [...names.values()],
      rewrite(root, (term) => names.get(term) ?? term),
    ),
    copied,
  );
}

/** The text around the holes, without attributes. */
function piecesOf(written: SExpr, places: ReadonlyMap<SExpr, Variable>): Phrasing["pieces"] {
  const pieces: (string | Variable)[] = [];
  const pending: (SExpr | string)[] = [written];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (typeof next === "string") pieces.push(next);
    else if (places.has(next)) pieces.push(places.get(next) as Variable);
    else if (next.kind !== "list") pieces.push(plainText(next));
    else if (headOf(next) === "!") pending.push(next.items[1]);
    else {
      pending.push(")");
      next.items.toReversed().forEach((item, i) => pending.push(...(i > 0 ? [" ", item] : [item])));
      pending.push("(");
    }
  }
  return pieces;
}

/** As it was written, but for the characters of word processors. */
function plainText(atom: Atom): string {
  if (atom.kind === "string") return `"${atom.text.replaceAll('"', '""')}"`;
  return textOf(atom).startsWith("|") ? printSExpr(atom) : atom.text;
}
