// A grammar in the form that enumeration wants: numbered nonterminals, a hole per occurrence, and no unit rules.
import type { Grammar, Rule } from "../../../../terms/grammar.js";
import type { Sort } from "../../../../terms/sort.js";
import { fresh, type Term, type Variable } from "../../../../terms/term.js";
import { expand, freeVariables } from "../../../../terms/traverse.js";
import { plugged, punched } from "../../../grammar/templates.js";
import { vectorOf } from "../vectors/kernel.js";
import type { Space } from "../vectors/space.js";
import type { Forbidden } from "./forbidden.js";

export interface Production {
  /** The nonterminal that it derives. */
  readonly head: number;
  /** The rule as written, over `holes` and the function's parameters. */
  readonly syntax: Term;
  /** `syntax` with its macros expanded. */
  readonly meaning: Term;
  readonly holes: readonly Variable[];
  /** The nonterminal that fills each hole. */
  readonly operands: readonly number[];
  /** The operator's name, if `meaning` is just that operator applied to the holes in order. */
  readonly operator?: string;
  /** What it adds to the size by which terms are ordered. At least 1. */
  readonly cost: number;
}

/** Nonterminal 0 is the start symbol. */
export interface Rules {
  readonly parameters: readonly Variable[];
  readonly sorts: readonly Sort[];
  readonly productions: readonly Production[];
  /** The nonterminals that derive any constant. `productions` holds only some of those. */
  readonly anyConstant: ReadonlySet<number>;
  /** What no term may contain. */
  readonly forbidden?: Forbidden;
}

export interface Derivation {
  readonly production: Production;
  readonly children: readonly Derivation[];
}

const sharedHoles = new WeakMap<Sort, Variable[]>();

/** Productions share their holes, so that those of one shape share a kernel. */
export function hole(position: number, sort: Sort): Variable {
  const holes = sharedHoles.get(sort) ?? [];
  sharedHoles.set(sort, holes);
  return (holes[position] ??= fresh("hole", sort));
}

export function production(
  head: number,
  syntax: Term,
  holes: readonly Variable[] = [],
  operands: readonly number[] = [],
  cost: number = 1,
): Production {
  const meaning = expand(syntax);
  const plain =
    meaning.kind === "apply" &&
    meaning.operator.key === undefined &&
    meaning.args.length === holes.length &&
    meaning.args.every((arg, i) => arg === holes[i]);
  return { head, syntax, meaning, holes, operands, operator: plain ? meaning.operator.name : undefined, cost };
}

export function rulesOf(grammar: Grammar, parameters: readonly Variable[]): Rules {
  const bodies = new Map<Term, readonly Rule[]>(grammar.nonterminals.map(({ symbol, rules }) => [symbol, rules]));
  const symbols: Term[] = [];
  const numberOf = (symbol: Term): number => {
    const target = aliased(symbol, bodies);
    return symbols.includes(target) ? symbols.indexOf(target) : symbols.push(target) - 1;
  };
  const productionOf = (head: number, term: Term): Production => {
    const holes: Variable[] = [];
    const operands: number[] = [];
    const punch = (part: Term): Term => {
      operands.push(numberOf(part));
      return (holes[holes.length] = hole(holes.length, part.sort));
    };
    return production(
      head,
      punched(term, (part) => bodies.has(part), punch),
      holes,
      operands,
    );
  };

  const productions: Production[] = [];
  const anyConstant = new Set<number>();
  numberOf(grammar.nonterminals[0].symbol);
  for (const [head, symbol] of symbols.entries()) {
    const { terms, constant } = flattened(symbol, bodies);
    for (const term of terms) productions.push(productionOf(head, term));
    if (constant) anyConstant.add(head);
  }
  return { parameters, sorts: symbols.map(({ sort }) => sort), productions, anyConstant };
}

/** Follows nonterminals whose only rule is another nonterminal. */
function aliased(symbol: Term, bodies: ReadonlyMap<Term, readonly Rule[]>): Term {
  for (let steps = 0; steps < bodies.size; steps++) {
    const [only, other] = bodies.get(symbol) ?? [];
    if (other || only?.kind !== "term" || !bodies.has(only.term)) break;
    symbol = only.term;
  }
  return symbol;
}

/** A nonterminal's rules, with each unit rule replaced by those that it leads to. */
function flattened(symbol: Term, bodies: ReadonlyMap<Term, readonly Rule[]>): { terms: Set<Term>; constant: boolean } {
  const reached = new Set([symbol]);
  const found = { terms: new Set<Term>(), constant: false };
  for (const next of reached) {
    for (const rule of bodies.get(next) ?? []) {
      if (rule.kind === "constant") found.constant = true;
      else (bodies.has(rule.term) ? reached : found.terms).add(rule.term);
    }
  }
  return found;
}

/** Only those productions that `keep` accepts and that `goal` can reach through such. */
export function restricted(rules: Rules, goal: number, keep: (production: Production) => boolean): Rules {
  const kept = rules.productions.filter(keep);
  const reached = new Set([goal]);
  for (const head of reached) {
    for (const { operands } of kept.filter((p) => p.head === head)) operands.forEach((operand) => reached.add(operand));
  }
  return { ...rules, productions: kept.filter(({ head }) => reached.has(head)) };
}

/** Whether the parameters alone fix every term's value: no rule mentions an oracle or a function to synthesize. */
export function isSelfContained({ productions, parameters }: Rules): boolean {
  return productions.every(({ meaning, holes }) =>
    [...freeVariables(meaning)].every((v) => holes.includes(v) || parameters.includes(v)),
  );
}

/** Those that mention no parameter, and do not branch. */
export function groundProductions({ productions }: Rules): Production[] {
  return productions.filter(
    ({ meaning, holes, operator }) => operator !== "ite" && [...freeVariables(meaning)].every((v) => holes.includes(v)),
  );
}

export function derive(production: Production, ...children: Derivation[]): Derivation {
  return { production, children };
}

/** The derived term, with its macros. */
export function termOf({ production, children }: Derivation): Term {
  return plugged(production.syntax, new Map(production.holes.map((hole, i) => [hole, termOf(children[i])])));
}

export function isAllowed(derivation: Derivation, { forbidden }: Rules): boolean {
  return !forbidden?.occursIn(termOf(derivation));
}

export function costOf({ production, children }: Derivation): number {
  return children.reduce((total, child) => total + costOf(child), production.cost);
}

/** The derived term's vector in any space. */
export function valuesOf({ production, children }: Derivation, space: Space): Int32Array {
  return vectorOf(production.meaning, space, (input) => {
    const position = production.holes.indexOf(input);
    return position < 0 ? space.column(input) : valuesOf(children[position], space);
  });
}
