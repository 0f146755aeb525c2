// All that a grammar can compute at some arguments. It shares nothing with the enumerator but the evaluator.
import { reduce } from "../../terms/evaluation/evaluate.js";
import type { Nonterminal, SynthFun } from "../../terms/grammar.js";
import { fresh, valueTerm, type Term, type Variable } from "../../terms/term.js";
import { children, freeVariables, subterms, withChildren } from "../../terms/traverse.js";
import { allValues, domainSize, isValue, valueKey } from "../../terms/values/values.js";
import { contains, matches, type Pattern } from "../pattern.js";

const KNOBS = {
  /** `(Constant S)` is written out if S has no more values than this. */
  constants: 4096,
  /** Characters. Values that grow longer than this are taken to grow without end. */
  value: 2000,
  /** A step ends after so many applications of rules. */
  step: 2000,
};

/** A term that stands for all those which are like it in everything that matters. */
export interface Representative {
  readonly body: Term;
  /** At each site. One that the theories leave open is the term that remains. */
  readonly values: readonly Term[];
}

interface Production {
  readonly owner: Variable;
  /** The rule, with a variable of its own for each occurrence of a nonterminal. */
  readonly term: Term;
  readonly holes: readonly (readonly [hole: Variable, nonterminal: Variable])[];
  /** For each site, the values so far, by the ids of the operands. */
  readonly memo: readonly Map<string, Term>[];
}

/** Whether its terms mean the same whatever the other functions and the variables are. */
export function isSelfContained({ grammar, parameters }: SynthFun): boolean {
  const own = new Set([...parameters, ...(grammar?.nonterminals ?? []).map(({ symbol }) => symbol)]);
  const rules = grammar?.nonterminals.flatMap(({ rules }) => rules.flatMap((r) => (r.kind === "term" ? r.term : [])));
  return [...freeVariables(rules ?? [])].every((symbol) => own.has(symbol));
}

/**
 * Yields a representative of each kind of body that the grammar derives without the forbidden terms, and undefined now
 * and then as a pause. Bodies are of one kind if they agree at the sites; with no `sites`, each is its own kind.
 * Returns whether that was all of them, or else there were more than `most` or the grammar has no end.
 */
export function* closure(
  fun: SynthFun,
  sites: readonly (readonly Term[])[] | undefined,
  forbidden: readonly Pattern[],
  most: number,
): Generator<Representative | undefined, boolean> {
  const nonterminals = fun.grammar?.nonterminals ?? [];
  const productions = productionsOf(nonterminals, sites?.length ?? 0);
  if (!productions) return false;
  const points = (sites ?? []).map((args) => fun.parameters.map((v, i) => [v, args[i]] as const));
  const patterns = forbidden.filter((pattern) => pattern.fun === fun);
  const found = new Map(nonterminals.map(({ symbol }) => [symbol, [] as Representative[]]));
  const kinds = new Set<string>();
  const names = new ValueNames();
  let [old, work] = [new Map<Variable, number>(), 0];
  for (let isFirst = true, before = -1; kinds.size > before; isFirst = false) {
    before = kinds.size;
    const now = new Map([...found].map(([symbol, { length }]) => [symbol, length]));
    for (const production of productions) {
      for (const operands of newOperands(production, found, old, now, isFirst)) {
        if (++work % KNOBS.step === 0) yield undefined;
        const values = points.map((point, k) => names.canonical(valueAt(production, operands, k, point)));
        const write = (): Term => filled(production.term, production.holes, operands);
        const spelling = sites && patterns.length === 0 ? "" : spellingOf(write(), patterns, !sites);
        const kind = `${production.owner.id} ${values.map(({ id }) => id).join()} ${spelling}`;
        if (spelling === undefined || kinds.has(kind)) continue;
        if (kinds.add(kind).size > most || names.hasOverflowed) return false;
        const representative = { body: write(), values };
        found.get(production.owner)!.push(representative);
        if (production.owner === nonterminals[0].symbol) yield representative;
      }
    }
    old = now;
  }
  return true;
}

/** One term for each value, however it is spelt. */
class ValueNames {
  hasOverflowed = false;
  private readonly byKey = new Map<string, Term>();
  private readonly byTerm = new Map<Term, Term>();

  canonical(term: Term): Term {
    const known = this.byTerm.get(term);
    if (known) return known;
    const key = isValue(term) ? `${term.sort.key} ${valueKey(term)}` : `${term.id}`;
    this.hasOverflowed ||= key.length > KNOBS.value;
    if (!this.byKey.has(key)) this.byKey.set(key, term);
    return this.byTerm.set(term, this.byKey.get(key)!).get(term)!;
  }
}

function productionsOf(nonterminals: readonly Nonterminal[], sites: number): Production[] | undefined {
  const symbols = new Set<Term>(nonterminals.map(({ symbol }) => symbol));
  const productions: Production[] = [];
  for (const { symbol: owner, rules } of nonterminals) {
    for (const rule of rules) {
      if (rule.kind !== "term" && domainSize(owner.sort) > KNOBS.constants) return undefined;
      const terms =
        rule.kind === "term" ? [rule.term] : [...allValues(owner.sort)].map((v) => valueTerm(v, owner.sort));
      for (const written of terms) {
        const holes: [Variable, Variable][] = [];
        const apart = (term: Term): Term => {
          if (!symbols.has(term)) return withChildren(term, children(term).map(apart));
          return holes[holes.push([fresh("hole", term.sort), term as Variable]) - 1][0];
        };
        const term = apart(written);
        productions.push({ owner, term, holes, memo: Array.from({ length: sites }, () => new Map()) });
      }
    }
  }
  return nonterminals.length > 0 ? productions : undefined;
}

/** The tuples of operands in which at least one was found in the last pass. */
function* newOperands(
  { holes }: Production,
  found: ReadonlyMap<Variable, readonly Representative[]>,
  old: ReadonlyMap<Variable, number>,
  now: ReadonlyMap<Variable, number>,
  isFirst: boolean,
): Generator<readonly Representative[]> {
  function* extend(chosen: readonly Representative[], hasNew: boolean): Generator<readonly Representative[]> {
    if (chosen.length === holes.length) return hasNew ? yield chosen : undefined;
    const [, nonterminal] = holes[chosen.length];
    const boundary = old.get(nonterminal) ?? 0;
    const mustBeNew = !hasNew && chosen.length === holes.length - 1;
    for (let i = mustBeNew ? boundary : 0; i < now.get(nonterminal)!; i++)
      yield* extend([...chosen, found.get(nonterminal)![i]], hasNew || i >= boundary);
  }
  yield* extend([], isFirst && holes.length === 0);
}

function valueAt(
  { term, holes, memo }: Production,
  operands: readonly Representative[],
  site: number,
  point: readonly (readonly [Variable, Term])[],
): Term {
  const key = operands.map(({ values }) => values[site].id).join();
  const given = (): (readonly [Variable, Term])[] => holes.map(([hole], i) => [hole, operands[i].values[site]]);
  const value = memo[site].get(key) ?? reduce(term, new Map([...point, ...given()]));
  memo[site].set(key, value);
  return value;
}

/** As it is written, with no lambda applied. */
function filled(term: Term, holes: Production["holes"], operands: readonly Representative[]): Term {
  const position = holes.findIndex(([hole]) => hole === term);
  if (position >= 0) return operands[position].body;
  return withChildren(
    term,
    children(term).map((child) => filled(child, holes, operands)),
  );
}

/** What of its spelling can matter to a larger term: the parts of patterns that it matches. Undefined if it is forbidden. */
function spellingOf(body: Term, patterns: readonly Pattern[], isWhole: boolean): string | undefined {
  if (patterns.some((pattern) => contains(body, pattern))) return undefined;
  if (isWhole) return `${body.id}`;
  return patterns.flatMap((pattern) => subterms(pattern.term).map((part) => +matches(pattern, body, part))).join("");
}
