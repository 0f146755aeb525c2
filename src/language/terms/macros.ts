import type { Span } from "../../support/diagnostic.js";
import { checkLimit, limits } from "../../syntax/limits.js";
import { call, type Substitution, type Term, type Variable } from "../../terms/term.js";
import {
  children,
  fold,
  instantiate,
  rewrite,
  substitute,
  throughDefinitions,
  withChildren,
} from "../../terms/traverse.js";

/** The expansions of macros and of their applications, for as long as those terms live. */
const expansions = new WeakMap<Term, Term>();
const NONE: readonly Term[] = [];

/**
 * Replaces every macro by its definition, within the limits on expansion and on binders. Arguments are expanded first
 * and each distinct application once, so sharing is kept; and a chain of macros of any length needs no stack.
 */
export function expandMacros(root: Term, span?: Span): Term {
  const done = new Map<Term, Term>();
  const unfolded = new Map<Term, Term>();
  const depths = new Map<Term, number>();
  let written: number | undefined;

  /** What a term reduces to in one step, once its arguments are expanded. */
  const reduct = (term: Term): Term | undefined => {
    if (term.kind === "defined") return term.recursive ? undefined : term.definition;
    if (term.kind !== "call") return undefined;
    const callee = isMacro(term.callee) ? term.callee.definition : term.callee;
    if (callee.kind !== "binder") return callee === term.callee ? undefined : call(callee, term.args);
    const args = term.args.map((arg) => done.get(arg) as Term);
    return args.every((arg, i) => arg === term.args[i]) ? instantiate(callee, args) : call(term.callee, args);
  };
  const needs = (term: Term): readonly Term[] => {
    if (expansions.has(term)) return NONE;
    if (term.kind === "call" && !term.args.every((arg) => done.has(arg))) return term.args;
    const next = unfolded.get(term) ?? reduct(term);
    if (!next) return children(term);
    unfolded.set(term, next);
    const made = Math.max(done.size, unfolded.size);
    if (made > limits.expansion.most) checkLimit("expansion", made - 4 * (written ??= writtenSize(root)), span);
    return [next];
  };
  const combine = (term: Term, parts: Term[]): Term => {
    const result = expansions.get(term) ?? (unfolded.has(term) ? parts[0] : withChildren(term, parts));
    if (unfolded.has(term)) expansions.set(term, result);
    if (result.kind === "binder") checkLimit("binderNesting", binderDepth(result, depths), span);
    done.set(result, result);
    return result;
  };
  return fold(root, combine, done, needs);
}

/** Puts solutions in the place of synthesized functions, also inside recursive definitions, and expands their macros. */
export function withSolutions(solutions: Substitution, span?: Span): (term: Term) => Term {
  if (solutions.size === 0) return (term) => term;
  const done = new Map<Term, Term>();
  const bodies = new Map([...solutions].map(([symbol, body]) => [symbol, expandMacros(body, span)]));
  return throughDefinitions(
    (term) => substitute(term, bodies, done),
    (term) => solutions.has(term as Variable),
  );
}

/** Replaces each application of a lambda by its body, and leaves macros alone. */
export function applyLambdas(root: Term): Term {
  if (root.kind === "literal") return root;
  return rewrite(root, (term) =>
    term.kind === "call" && term.callee.kind === "binder" ? instantiate(term.callee, term.args) : term,
  );
}

function isMacro(term: Term): term is Term & { readonly kind: "defined" } {
  return term.kind === "defined" && !term.recursive;
}

/** The subterms of the term and of the macros that it uses. Expansion in proportion to these is never too much. */
function writtenSize(root: Term): number {
  const seen = new Map<Term, null>();
  fold(
    root,
    () => null,
    seen,
    (term) => (isMacro(term) ? [term.definition] : children(term)),
  );
  return seen.size;
}

function binderDepth(root: Term, known: Map<Term, number>): number {
  const deepest = (depths: number[]): number => depths.reduce((a, b) => Math.max(a, b), 0);
  return fold<number>(root, (term, depths) => deepest(depths) + Number(term.kind === "binder"), known);
}
