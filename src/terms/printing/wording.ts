// A synthesized function in the words of its own declaration. Terms do not remember aliases and sugar, so the body is
// derived from the grammar again, and each step is written as the user wrote its rule.
import type { Phrasing, SynthFun } from "../grammar.js";
import { unlambda, type Substitution, type Term } from "../term.js";
import { children, fold, freeVariables, rewrite } from "../traverse.js";
import { isValue } from "../values/values.js";
import { printDefinition, printTerm, type PrintOptions } from "./print.js";
import { printSymbol } from "./spelling.js";

/** For each nonterminal that derives a term, the text of one derivation. */
type Texts = Map<Term, string>;

type Declared = Omit<SynthFun, "result">;

/** A definition for each function. Those that `functions` does not declare are in our words. */
export function printSolution(
  { solution, functions = [] }: { readonly solution: Substitution; readonly functions?: readonly SynthFun[] },
  options: Pick<PrintOptions, "share"> = {},
): string[] {
  return [...solution].map(([symbol, definition]) =>
    printFunction(functions.find((fun) => fun.symbol === symbol) ?? { symbol, parameters: [] }, definition, options),
  );
}

/** A `define-fun`, or a `define-fun-rec`. With `share`, or if the grammar does not derive it, the body is in our words. */
function printFunction(fun: Declared, definition: Term, { share }: Pick<PrintOptions, "share">): string {
  const { symbol, parameters, wording } = fun;
  const keyword = freeVariables(definition).has(symbol) ? "define-fun-rec" : "define-fun";
  const { variables, body: given } = unlambda(definition);
  if (!wording || variables.length !== parameters.length) {
    return printDefinition(symbol.name, definition, { share }).replace("define-fun", keyword);
  }
  const renaming = new Map<Term, Term>(variables.map((v, i) => [v, parameters[i]]));
  const body = rewrite(given, (term) => renaming.get(term) ?? term);
  const derived = share ? undefined : derivation(fun, body);
  const text = derived ?? printTerm(body, { share });
  // Our printer renames a parameter that has the name of an operator in the body.
  if (derived === undefined && text !== printTerm(body, { share, nameOf: ({ name }) => name })) {
    return printFunction({ ...fun, wording: undefined }, definition, { share });
  }
  return `(${keyword} ${printSymbol(symbol.name)} ${wording.signature} ${text})`;
}

function derivation({ grammar, wording }: Declared, body: Term): string | undefined {
  if (!grammar || !wording?.rules) return undefined;
  const { rules } = wording;
  const known = new Map<Term, Texts>();
  const textsOf = (term: Term): Texts => {
    const texts: Texts = new Map();
    const textOf = (part: Term, nonterminal: Term): string | undefined =>
      (part === term ? texts : known.get(part))?.get(nonterminal);
    // A rule that is just a nonterminal may need another pass.
    for (let count = -1; texts.size > count;) {
      count = texts.size;
      for (const { symbol, rules: own } of grammar.nonterminals) {
        if (symbol.sort !== term.sort || texts.has(symbol)) continue;
        const text =
          firstText(rules.get(symbol) ?? [], term, textOf) ??
          (own.some(({ kind }) => kind === "constant") && isValue(term) ? printTerm(term) : undefined);
        if (text !== undefined) texts.set(symbol, text);
      }
    }
    return texts;
  };
  return fold(body, textsOf, known).get(grammar.nonterminals[0].symbol);
}

function firstText(
  phrasings: readonly Phrasing[],
  term: Term,
  textOf: (part: Term, nonterminal: Term) => string | undefined,
): string | undefined {
  for (const { pattern, holes, pieces } of phrasings) {
    const filling = new Map<Term, Term>();
    if (!matches(pattern, term, holes, filling)) continue;
    const texts = pieces.map((piece) =>
      typeof piece === "string" ? piece : textOf(filling.get(piece) as Term, holes.get(piece) as Term),
    );
    // Adding strings shares them, where joining would copy a deep body once for each level.
    if (texts.every((text) => text !== undefined)) return texts.reduce((all, text) => all + text);
  }
  return undefined;
}

/** `filling` gains what stands for each hole, and for each variable that the pattern binds. */
function matches(pattern: Term, term: Term, holes: Phrasing["holes"], filling: Map<Term, Term>): boolean {
  if (pattern.sort !== term.sort) return false;
  if (filling.has(pattern)) return filling.get(pattern) === term;
  if (holes.has(pattern)) return Boolean(filling.set(pattern, term));
  if (pattern.kind === "binder") {
    if (term.kind !== "binder" || term.binder !== pattern.binder) return false;
    pattern.variables.forEach((v, i) => filling.set(v, term.variables[i]));
  } else if (pattern.kind === "apply") {
    if (term.kind !== "apply" || term.operator !== pattern.operator) return false;
    if (term.indices.join() !== pattern.indices.join()) return false;
  } else if (pattern.kind !== "call" || term.kind !== "call") return pattern === term;
  const [parts, others] = [children(pattern), children(term)];
  return parts.length === others.length && parts.every((part, i) => matches(part, others[i], holes, filling));
}
