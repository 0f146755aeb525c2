// Where in a grammar the holes of a suggestion fall, and so what may fill them.
import type { Grammar, Rule } from "../../terms/grammar.js";
import { fresh, type Term, type Variable } from "../../terms/term.js";
import { children } from "../../terms/traverse.js";
import { derives } from "../grammar/membership.js";
import { haveSameHead, matches, type Pattern } from "../pattern.js";

/** An ambiguous grammar may derive a term in very many ways. No more than these are kept. */
const MOST_PLACEMENTS = 4;

/** For each hole, the part of a rule that stands in its place: a nonterminal, or a term over nonterminals. */
export type Placement = ReadonlyMap<Variable, Term>;

/** The ways in which the grammar derives the pattern. None if no filling of its holes is in the grammar. */
export function placementsOf(pattern: Pattern, grammar: Grammar): Placement[] {
  const known = new Map<string, Placement[]>();
  const place = (rule: Term, part: Term): Placement[] => {
    const key = `${rule.id} ${part.id}`;
    return known.get(key) ?? known.set(key, ways(rule, part).slice(0, MOST_PLACEMENTS)).get(key)!;
  };
  const ways = (rule: Term, part: Term): Placement[] => {
    if (rule.sort !== part.sort) return [];
    if (pattern.holes.includes(part as Variable)) return [new Map([[part as Variable, rule]])];
    const rules = rulesOf(rule, grammar);
    const isConstant = (): boolean => derives({ nonterminals: [{ symbol: rule as Variable, rules: ANY }] }, part);
    if (rules) return rules.flatMap((r) => (r.kind === "term" ? place(r.term, part) : isConstant() ? [NONE] : []));
    if (!haveSameHead(rule, part)) return matches({ ...pattern, holes: [] }, rule, part) ? [NONE] : [];
    const parts = children(part);
    return children(rule).reduce((earlier, operand, i) => joined(earlier, place(operand, parts[i])), [NONE]);
  };
  return place(grammar.nonterminals[0].symbol, pattern.term);
}

/** The grammar of what may fill a hole that stands in `place`. */
export function grammarAt(place: Term, grammar: Grammar): Grammar {
  const { nonterminals } = grammar;
  const start = nonterminals.find(({ symbol }) => symbol === place) ?? {
    symbol: fresh("Start", place.sort),
    rules: [{ kind: "term", term: place }],
  };
  return { nonterminals: [start, ...nonterminals.filter((other) => other !== start)] };
}

export function admitsAnyConstant(place: Term, grammar: Grammar): boolean {
  return rulesOf(place, grammar)?.some(({ kind }) => kind === "constant") ?? false;
}

const NONE: Placement = new Map();
const ANY: readonly Rule[] = [{ kind: "constant" }];

/** The rules of a nonterminal and of those that it derives alone. Undefined for any other term. */
function rulesOf(term: Term, { nonterminals }: Grammar): Rule[] | undefined {
  const named = (symbol: Term) => nonterminals.filter((nonterminal) => nonterminal.symbol === symbol);
  const reached = new Set(named(term));
  const rules: Rule[] = [];
  for (const nonterminal of reached) {
    for (const rule of nonterminal.rules) {
      const [next] = rule.kind === "term" ? named(rule.term) : [];
      if (next) reached.add(next);
      else rules.push(rule);
    }
  }
  return reached.size > 0 ? rules : undefined;
}

function joined(left: readonly Placement[], right: readonly Placement[]): Placement[] {
  return left.flatMap((a) => right.map((b) => new Map([...a, ...b]))).slice(0, MOST_PLACEMENTS);
}
