// Grammars: SyGuS 2's two lists, and SyGuS 1.0's one.
import { excerpt, headOf, type Atom, type SExpr } from "../../syntax/sexpr.js";
import type { Grammar, Phrasing, Rule, SynthFun, Wording } from "../../terms/grammar.js";
import { printSort, printSymbol } from "../../terms/printing/print.js";
import type { Sort } from "../../terms/sort.js";
import { fresh, type Term, type Variable } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import { annotationsOf, checkDistinct, fail, listOf, symbolOf, tupleOf, unexpected, valueOf } from "../shapes.js";
import { readSortedVariables } from "../sorts.js";
import { describe } from "../terms/application.js";
import type { Elaboration } from "./elaboration.js";
import { readRule } from "./rules.js";

const SHAPE = "A grammar is written ((S Int)) ((S Int (x 0 (+ S S)))): the nonterminals, then their rules.";

/** `lists` are what follows the result sort. The function itself is in scope, for recursive grammars. */
export function readGrammar(
  lists: readonly SExpr[],
  fun: SynthFun,
  context: Elaboration,
): { grammar: Grammar; rules: Wording["rules"] } {
  const listing = lists[lists.length - 1];
  const groups = listOf(listing, "a list of rules for each nonterminal").map((group) => {
    const [name, sort, rules] = tupleOf(group, 3, "a nonterminal, its sort and its rules", SHAPE);
    return { name: symbolOf(name), sort: context.sort(sort), rules: listOf(rules, "a list of rules") };
  });
  if (groups.length === 0) unexpected(listing, "at least one nonterminal", SHAPE);
  checkDistinct(groups.map(({ name }) => name));
  const symbols = lists.length > 1 ? readSortedVariables(lists[0], context.scope) : startFirst(groups);
  const rulesOf = new Map(groups.map((group) => [nonterminalOf(group, symbols), group.rules]));
  checkStart(symbols[0], fun, lists[0]);
  const reader = new RuleReader(fun, symbols, context);
  const nonterminals = symbols.map((symbol) => ({
    symbol,
    rules: (rulesOf.get(symbol) ?? []).flatMap((rule) => reader.rules(rule, symbol)),
  }));
  return { grammar: { nonterminals }, rules: reader.phrasings };
}

interface Group {
  readonly name: Atom;
  readonly sort: Sort;
}

/** SyGuS 1.0 declares no nonterminals ahead, and starts at the one called Start. */
function startFirst(groups: readonly Group[]): Variable[] {
  const symbols = groups.map(({ name, sort }) => fresh(name.text, sort));
  return symbols.toSorted((a, b) => Number(b.name === "Start") - Number(a.name === "Start"));
}

function nonterminalOf({ name, sort }: Group, symbols: readonly Variable[]): Variable {
  const symbol = symbols.find((declared) => declared.name === name.text);
  if (symbol?.sort === sort) return symbol;
  const message = `${name.text} has rules, but is not declared as a nonterminal of sort ${printSort(sort)}.`;
  fail(name, "malformed", message, `Put (${name.text} ${printSort(sort)}) in the grammar's first list.`);
}

function checkStart(start: Variable, { symbol, result }: SynthFun, list: SExpr): void {
  if (start.sort === result) return;
  const message = `${symbol.name} returns ${describe(result)}, but its grammar starts at ${describe(start.sort)}.`;
  fail(list, "sort-mismatch", message, "Put a nonterminal of the function's sort first.");
}

class RuleReader {
  /** Undefined once a rule has none. */
  phrasings: Map<Variable, Phrasing[]> | undefined;
  private readonly variables: readonly Variable[];
  private readonly nonterminals: ReadonlySet<Term>;

  constructor(
    private readonly fun: SynthFun,
    symbols: readonly Variable[],
    private readonly context: Elaboration,
  ) {
    this.variables = [...fun.parameters, ...symbols];
    this.nonterminals = new Set(symbols);
    this.phrasings = new Map(symbols.map((symbol) => [symbol, []]));
  }

  rules(written: SExpr, nonterminal: Variable): Rule[] {
    const { name, sort } = nonterminal;
    const head = headOf(written) ?? "";
    const { context, variables, nonterminals } = this;
    if (!["Constant", "Variable", "InputVariable", "LocalVariable"].includes(head) || context.scope.symbol(head)) {
      const { term, phrasings } = readRule(
        written,
        nonterminals,
        { sort, role: `A rule of ${name}`, variables },
        context,
      );
      this.note(nonterminal, phrasings);
      this.checkClosed(term, written);
      return [{ kind: "term", term, weights: this.weights(written) }];
    }
    if (context.sort(tupleOf(written, 2, `(${head} SORT)`)[1]) !== sort) {
      const message = `A rule of ${name} must be ${describe(sort)}, but ${excerpt(written)} is not.`;
      fail(written, "sort-mismatch", message, `Write (${head} ${printSort(sort)}).`);
    }
    if (head === "LocalVariable") {
      const hint = "Use a let's variables in its own rule, or put the shared term in a define-fun.";
      fail(written, "unsupported", "LocalVariable, from SyGuS 1.0, is not supported.", hint);
    }
    if (head === "Constant") return [{ kind: "constant" }];
    return this.fun.parameters
      .filter((parameter) => parameter.sort === sort)
      .map((term) => {
        this.note(nonterminal, [{ pattern: term, holes: new Map(), pieces: [printSymbol(term.name)] }]);
        return { kind: "term", term };
      });
  }

  private note(nonterminal: Variable, phrasings: readonly Phrasing[] | undefined): void {
    if (phrasings) this.phrasings?.get(nonterminal)?.push(...phrasings);
    else this.phrasings = undefined;
  }

  /** A solution holds for all values of the universal variables, so it cannot mention them. */
  private checkClosed(term: Term, written: SExpr): void {
    for (const free of freeVariables(term)) {
      const kind = free.key === undefined ? this.context.scope.symbol(free.name)?.kind : undefined;
      if (kind !== "variable" && kind !== "declared") continue;
      const { name } = this.fun.symbol;
      const message = `The grammar of ${name} cannot use ${free.name}, which is not one of its parameters.`;
      fail(written, "unknown-symbol", message, `Make it a parameter of ${name}.`);
    }
  }

  private weights(written: SExpr): Map<string, bigint> | undefined {
    const weights = annotationsOf(written).flatMap((attribute) => {
      const keyword = attribute.keyword.text.slice(1);
      if (keyword !== "weight" && !this.context.scope.weight(keyword)) return [];
      return [[keyword, readInteger(valueOf(attribute), this.context)] as const];
    });
    return weights.length > 0 ? new Map(weights) : undefined;
  }
}

export function readInteger(written: SExpr, context: Elaboration): bigint {
  const term = context.term(written);
  return term.kind === "literal" && term.sort.kind === "Int"
    ? (term.value as bigint)
    : unexpected(written, "an integer");
}
