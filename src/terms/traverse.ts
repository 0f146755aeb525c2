// Walks over terms. They visit a shared subterm once and keep their own stack, so depth is no danger.
import {
  apply,
  bind,
  call,
  defined,
  fresh,
  recursive,
  unlambda,
  type Defined,
  type Substitution,
  type Term,
  type Variable,
} from "./term.js";

const NONE: readonly Term[] = [];

/** A call's children are its callee, then its arguments. A definition is not a child of its name. */
export function children(term: Term): readonly Term[] {
  switch (term.kind) {
    case "apply":
      return term.args;
    case "call":
      return [term.callee, ...term.args];
    case "binder":
      return [term.body];
    default:
      return NONE;
  }
}

export function withChildren(term: Term, parts: readonly Term[]): Term {
  if (children(term).every((child, i) => child === parts[i])) return term;
  switch (term.kind) {
    case "apply":
      return apply(term.operator, parts, term.indices, term.sort);
    case "call":
      return call(parts[0], parts.slice(1));
    case "binder":
      return bind(term.binder, term.variables, parts[0]);
    default:
      return term;
  }
}

/** Computes a result for each distinct subterm from its children's. `done` may be seeded, or shared between calls. */
export function fold<T>(
  root: Term,
  combine: (term: Term, results: T[]) => T,
  done: Map<Term, T> = new Map(),
  childrenOf: (term: Term) => readonly Term[] = children,
): T {
  const stack = [root];
  while (stack.length > 0) {
    const term = stack[stack.length - 1];
    const height = stack.length;
    if (!done.has(term)) {
      const parts = childrenOf(term);
      for (let i = parts.length - 1; i >= 0; i--) if (!done.has(parts[i])) stack.push(parts[i]);
      if (stack.length > height) continue;
      const results = parts.map((part) => done.get(part) as T);
      done.set(term, combine(term, results));
    }
    stack.pop();
  }
  return done.get(root) as T;
}

/** Every distinct subterm, children before parents and left before right. */
export function subterms(roots: Term | readonly Term[]): Term[] {
  const seen = new Map<Term, null>();
  for (const root of "kind" in roots ? [roots] : roots) fold(root, () => null, seen);
  return [...seen.keys()];
}

/** Rebuilds a term from the leaves up, passing each rebuilt subterm through `step`. */
export function rewrite(root: Term, step: (term: Term) => Term, done?: Map<Term, Term>): Term {
  return fold<Term>(root, (term, parts) => step(withChildren(term, parts)), done);
}

/** Every distinct subterm, also those inside the definitions that the terms use. */
export function withDefinitions(roots: Term | readonly Term[]): Set<Term> {
  const seen = new Map<Term, null>();
  for (const root of "kind" in roots ? [roots] : roots) fold(root, () => null, seen);
  for (const term of seen.keys()) if (term.kind === "defined") fold(term.definition, () => null, seen);
  return new Set(seen.keys());
}

/**
 * Has `change` reach into definitions too. One that holds an affected subterm gives way to a changed copy, which all
 * terms that pass through the result share. `change` must leave other definitions as they are.
 */
export function throughDefinitions(
  change: (term: Term) => Term,
  isAffected: (term: Term) => boolean,
): (term: Term) => Term {
  const copies = new Map<Term, Term>();
  const done = new Map<Term, Term>();
  const pending: [original: Defined, copy: Defined][] = [];
  const copyOf = (term: Term): Term => {
    if (term.kind !== "defined" || copies.has(term)) return copies.get(term) ?? term;
    if (![...withDefinitions(term)].some(isAffected)) return term;
    const copy = term.recursive ? recursive(term.name, term.sort) : defined(term.name, changed(term.definition));
    if (term.recursive) pending.push([term, copy]);
    copies.set(term, copy);
    return copy;
  };
  const changed = (term: Term): Term => change(rewrite(term, copyOf, done));
  return (term) => {
    const result = changed(term);
    for (let next = pending.pop(); next; next = pending.pop()) next[1].definition = changed(next[0].definition);
    return result;
  };
}

/** The free variables, function symbols included, also those inside the definitions that the terms use. */
export function freeVariables(roots: Term | readonly Term[]): Set<Variable> {
  const free = new Set<Variable>();
  const seen = new Set<Term>();
  const stack = "kind" in roots ? [roots] : roots.toReversed();
  const visit = (pending: Term[], bound: ReadonlySet<Term>, visited: Set<Term>): void => {
    for (let term = pending.pop(); term; term = pending.pop()) {
      if (visited.has(term) || seen.has(term)) continue;
      visited.add(term);
      if (term.kind === "variable" && !bound.has(term)) free.add(term);
      else if (term.kind === "binder") visit([term.body], new Set([...bound, ...term.variables]), new Set());
      else if (term.kind === "defined") {
        seen.add(term);
        stack.push(term.definition);
      } else {
        const parts = children(term);
        for (let i = parts.length - 1; i >= 0; i--) pending.push(parts[i]);
      }
    }
  };
  visit(stack, new Set(), seen);
  return free;
}

/** The number of nodes in the term written out as a tree; a call counts one, as an operator does. */
export function size(root: Term): number {
  return fold<number>(root, (term, sizes) => sizes.reduce((a, b) => a + b, term.kind === "call" ? 0 : 1));
}

function childrenOutsideBinders(term: Term): readonly Term[] {
  return term.kind === "binder" ? NONE : children(term);
}

/**
 * Replaces free variables, without capture, and applies any lambda that lands in a callee's place.
 * It does not reach into definitions: `expand` first. `done` may be shared between calls with the same bindings.
 */
export function substitute(root: Term, bindings: Substitution, done?: Map<Term, Term>): Term {
  const replace = (term: Term, parts: Term[]): Term => {
    if (term.kind === "variable") return bindings.get(term) ?? term;
    if (term.kind === "call" && parts[0].kind === "binder") return instantiate(parts[0], parts.slice(1));
    if (term.kind !== "binder") return withChildren(term, parts);
    const touched = [...freeVariables(term)].filter((v) => bindings.has(v));
    if (touched.length === 0) return term;
    const renamed = term.variables.map((v) => fresh(v.name, v.sort));
    const inner = new Map(touched.map((v) => [v, bindings.get(v) as Term]));
    term.variables.forEach((v, i) => inner.set(v, renamed[i]));
    return bind(term.binder, renamed, substitute(term.body, inner));
  };
  return bindings.size === 0 ? root : fold(root, replace, done, childrenOutsideBinders);
}

/** The body of a lambda with these arguments for its parameters. */
export function instantiate(abstraction: Term, args: readonly Term[]): Term {
  const { variables, body } = unlambda(abstraction);
  return substitute(body, new Map(variables.map((v, i) => [v, args[i]])));
}

/** Replaces every macro by its definition. Recursive functions stay. */
export function expand(root: Term, done: Map<Term, Term> = new Map()): Term {
  const unfold = (term: Term): Term => {
    if (term.kind === "defined" && !term.recursive) return expand(term.definition, done);
    return term.kind === "call" && term.callee.kind === "binder" ? instantiate(term.callee, term.args) : term;
  };
  return rewrite(root, unfold, done);
}
