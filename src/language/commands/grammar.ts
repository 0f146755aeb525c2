// Grammars: SyGuS 2's two lists, and SyGuS 1.0's one.
import { excerpt, headOf, type SExpr } from "../../syntax/sexpr.js";
import type { Grammar, Rule, SynthFun } from "../../terms/grammar.js";
import { printSort } from "../../terms/print.js";
import { fresh, type Term, type Variable } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import { describe } from "../application.js";
import type { Elaboration } from "../definition.js";
import { annotationsOf, checkDistinct, fail, listOf, symbolOf, tupleOf, unexpected, valueOf } from "../shapes.js";
import { readSortedVariables } from "../sorts.js";

const SHAPE = "A grammar is written ((S Int)) ((S Int (x 0 (+ S S)))): the nonterminals, then their rules.";

/** `lists` are what follows the result sort. The function itself is in scope, for recursive grammars. */
export function readGrammar(lists: readonly SExpr[], fun: SynthFun, context: Elaboration): Grammar {
  const listing = lists[lists.length - 1];
  const groups = listOf(listing, "a list of rules for each nonterminal").map((group) =>
    tupleOf(group, 3, "a nonterminal, its sort and its rules", SHAPE),
  );
  if (groups.length === 0) unexpected(listing, "at least one nonterminal", SHAPE);
  const names = groups.map(([name]) => symbolOf(name));
  checkDistinct(names);
  const symbols = groups.map(([, sort], i) => fresh(names[i].text, context.sort(sort)));
  const start =
    lists.length > 1 ? predeclaredStart(lists[0], symbols, context) : symbols.find(({ name }) => name === "Start");
  const first = start ?? symbols[0];
  if (first.sort !== fun.result) {
    const message = `The grammar starts at ${first.name}, which is ${describe(first.sort)}, but ${fun.symbol.name} returns ${describe(fun.result)}.`;
    fail(names[symbols.indexOf(first)], "sort-mismatch", message, "Put a nonterminal of the function's sort first.");
  }
  const reader = new RuleReader(fun, symbols, context);
  const nonterminals = symbols.map((symbol, i) => ({
    symbol,
    rules: listOf(groups[i][2], "a list of rules").flatMap((rule) => reader.rules(rule, symbol)),
  }));
  return { nonterminals: nonterminals.toSorted((a, b) => Number(b.symbol === first) - Number(a.symbol === first)) };
}

/** Checks that the two lists declare the same nonterminals. */
function predeclaredStart(list: SExpr, symbols: readonly Variable[], context: Elaboration): Variable {
  const declared = readSortedVariables(list, context.scope);
  const written = listOf(list, "a list of nonterminals");
  const byName = new Map(symbols.map((symbol) => [symbol.name, symbol]));
  const matched = declared.map(({ name, sort }, i) => {
    const symbol = byName.get(name);
    if (symbol?.sort === sort) return symbol;
    fail(written[i], "malformed", `There are no rules for ${name} with sort ${printSort(sort)}.`, SHAPE);
  });
  const missing = symbols.find((symbol) => !matched.includes(symbol));
  if (missing) fail(list, "malformed", `${missing.name} has rules, but is not in this list.`, SHAPE);
  return matched[0];
}

class RuleReader {
  private readonly variables: readonly Variable[];
  private readonly nonterminals: ReadonlySet<Term>;

  constructor(
    private readonly fun: SynthFun,
    symbols: readonly Variable[],
    private readonly context: Elaboration,
  ) {
    this.variables = [...fun.parameters, ...symbols];
    this.nonterminals = new Set(symbols);
  }

  rules(written: SExpr, { name, sort }: Variable): Rule[] {
    const head = headOf(written) ?? "";
    const { context, variables, nonterminals } = this;
    if (!["Constant", "Variable", "InputVariable", "LocalVariable"].includes(head) || context.scope.symbol(head)) {
      const term = context.term(written, {
        sort,
        role: `A rule of ${name}`,
        variables,
        nonterminals,
        keepMacros: true,
      });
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
    return this.fun.parameters.filter((parameter) => parameter.sort === sort).map((term) => ({ kind: "term", term }));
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
