import type { Grammar, Rule } from "../../terms/grammar.js";
import { isApply, type Term } from "../../terms/term.js";
import { children, fold } from "../../terms/traverse.js";
import { isValue } from "../../terms/values/values.js";

/** For each nonterminal that derives a term, the total weights of its derivations. */
type Derivations = Map<Term, Set<bigint>>;

export function derives(grammar: Grammar, body: Term): boolean {
  return derivationWeights(grammar, body, () => 0n).size > 0;
}

/** The summed rule weights of every way to derive `body` from the start symbol; empty if there is none. */
export function derivationWeights(grammar: Grammar, body: Term, weigh: (rule: Rule) => bigint): Set<bigint> {
  const nonterminals = new Set<Term>(grammar.nonterminals.map(({ symbol }) => symbol));
  const table = new Map<Term, Derivations>();

  const match = (pattern: Term, term: Term, own: Derivations | undefined): Iterable<bigint> => {
    if (nonterminals.has(pattern)) return (own ?? table.get(term))?.get(pattern) ?? [];
    if (!sameHead(pattern, term)) return [];
    const parts = children(term);
    return children(pattern).reduce<Iterable<bigint>>(
      (sum, part, i) => sums(sum, match(part, parts[i], undefined)),
      [0n],
    );
  };

  const derivationsOf = (term: Term): Derivations => {
    const found: Derivations = new Map();
    // A rule that is just a nonterminal needs another pass, and a chain of them is no longer than the grammar.
    for (let pass = 0, grew = true; grew && pass <= nonterminals.size; pass++) {
      grew = false;
      for (const { symbol, rules } of grammar.nonterminals) {
        if (symbol.sort !== term.sort) continue;
        const weights = found.get(symbol) ?? new Set();
        const before = weights.size;
        for (const rule of rules) {
          const below = rule.kind === "term" ? match(rule.term, term, found) : isConstant(term) ? [0n] : [];
          for (const weight of sums(below, [weigh(rule)])) weights.add(weight);
        }
        found.set(symbol, weights);
        grew ||= weights.size > before;
      }
    }
    return found;
  };

  return fold(body, derivationsOf, table).get(grammar.nonterminals[0].symbol) ?? new Set();
}

function sums(left: Iterable<bigint>, right: Iterable<bigint>): Set<bigint> {
  return new Set([...left].flatMap((a) => [...right].map((b) => a + b)));
}

function isConstant(term: Term): boolean {
  return isValue(term) || (isApply(term, "-") && term.args.length === 1 && term.args[0].kind === "literal");
}

function sameHead(pattern: Term, term: Term): boolean {
  if (pattern.sort !== term.sort || children(pattern).length !== children(term).length) return false;
  if (pattern.kind === "apply" && term.kind === "apply") {
    return pattern.operator === term.operator && pattern.indices.join() === term.indices.join();
  }
  if (pattern.kind === "binder" && term.kind === "binder") {
    const { binder, variables } = term;
    return (
      pattern.binder === binder && pattern.variables.map(({ id }) => id).join() === variables.map(({ id }) => id).join()
    );
  }
  return pattern === term || (pattern.kind === "call" && term.kind === "call");
}
