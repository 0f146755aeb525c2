// Random grammars as text, with an enumerator and a membership test that share no code with the engines'.
import type { Random } from "../../src/support/random.js";
import { headOf, printSExpr, type SExpr } from "../../src/syntax/sexpr.js";
import { sexpr } from "../support/parse.js";
import { ARITHMETIC, BITS, constant } from "./terms.js";
import { integer, type SortName } from "./twins.js";

/** It starts at the first nonterminal. */
export type Grammar = ReadonlyMap<string, { readonly sort: SortName; readonly rules: readonly string[] }>;

const MOST_TERMS = 400;
const DEPTH = 4;

/** S and L give values, and C conditions. In a finite grammar, only S has operators on values. */
export function randomGrammar(
  random: Random,
  sort: SortName,
  result: SortName,
  parameters: readonly string[],
): Grammar {
  const theory = sort === "Int" ? ARITHMETIC : BITS;
  const isFinite = random.chance(0.5);
  const some = (wanted: SortName, count: number, inner: () => string): string[] => {
    const texts = theory.filter(([of, text]) => of === wanted && !(isFinite && of === "Bool" && text.includes("$B")));
    return Array.from({ length: count }, () =>
      random
        .pick(texts)[1]
        .replace(/\$[IV]/g, inner)
        .replaceAll("$B", "C"),
    );
  };
  const operand = () => (isFinite || random.chance(0.2) ? "L" : "S");
  const constants = [constant(random, sort), random.chance(0.25) ? `(Constant ${sort})` : constant(random, sort)];
  const entries = [
    [
      "S",
      {
        sort,
        rules: [
          "L",
          ...some(sort, 1 + random.below(3), operand),
          ...(random.chance(0.3) ? [`(ite C ${operand()} ${operand()})`] : []),
        ],
      },
    ],
    ["L", { sort, rules: [...parameters, ...constants] }],
    ["C", { sort: "Bool", rules: some("Bool", 2 + random.below(2), operand) }],
  ] as const;
  return new Map<string, { sort: SortName; rules: readonly string[] }>(
    result === "Bool" ? entries.toReversed() : entries,
  );
}

export function printGrammar(grammar: Grammar): string {
  const heads = Array.from(grammar, ([name, { sort }]) => `(${name} ${sort})`);
  const bodies = Array.from(grammar, ([name, { sort, rules }]) => `(${name} ${sort} (${rules.join(" ")}))`);
  return `(${heads.join(" ")}) (${bodies.join(" ")})`;
}

/** The terms of the grammar, shallowest first: all of them, if there are few. Any constant is one of the small ones. */
export function termsOf(grammar: Grammar): string[] {
  let known = new Map([...grammar.keys()].map((name) => [name, [] as string[]]));
  const expansions = (rule: string, sort: SortName): string[] => {
    if (rule.startsWith("(Constant"))
      return Array.from({ length: 16 }, (_, n) => (sort === "Int" ? integer(n - 5) : `#x${n.toString(16)}`));
    return rule.split(/\b([SLC])\b/).reduce(
      (texts, piece) => {
        const options = known.get(piece) ?? [piece];
        const most = Math.ceil(MOST_TERMS / options.length);
        return texts.slice(0, most).flatMap((text) => options.map((option) => text + option));
      },
      [""],
    );
  };
  for (let depth = 0; depth < DEPTH; depth++) {
    const deeper = [...grammar].map(([name, { sort, rules }]) => {
      const terms = new Set([...known.get(name)!, ...rules.flatMap((rule) => expansions(rule, sort))]);
      return [name, [...terms].slice(0, MOST_TERMS)] as const;
    });
    known = new Map(deeper);
  }
  return [...known.values()][0];
}

export function derives(grammar: Grammar, body: string): boolean {
  const matches = (pattern: SExpr, term: SExpr): boolean => {
    if (headOf(pattern) === "Constant") return /^(\d+|\(- \d+\)|#x.)$/.test(printSExpr(term));
    if (pattern.kind === "list") {
      const items = term.kind === "list" ? term.items : [];
      return items.length === pattern.items.length && pattern.items.every((item, i) => matches(item, items[i]));
    }
    const rules = grammar.get(pattern.text)?.rules;
    return rules ? rules.some((rule) => matches(sexpr(rule), term)) : printSExpr(term) === pattern.text;
  };
  const [start] = grammar.keys();
  return matches(sexpr(start), sexpr(body));
}
