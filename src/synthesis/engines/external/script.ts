// A synthesis problem as SyGuS 2.1 text.
import { Linear } from "../../../terms/algebra/linear.js";
import { operatorName } from "../../../terms/algebra/normal.js";
import type { Nonterminal, SynthFun } from "../../../terms/grammar.js";
import {
  printDeclarations,
  printSort,
  printSymbol,
  printTerm,
  type Declarable,
  type Naming,
} from "../../../terms/printing/print.js";
import { printVariables } from "../../../terms/printing/writer.js";
import { Int, signatureOf } from "../../../terms/sort.js";
import type { Term, Variable } from "../../../terms/term.js";
import { expand, subterms } from "../../../terms/traverse.js";

export function rulesOf({ grammar }: SynthFun): Term[] {
  return (grammar?.nonterminals ?? []).flatMap(({ rules }) =>
    rules.flatMap((rule) => (rule.kind === "term" ? rule.term : [])),
  );
}

/** Most solvers know these two logics. Anything else is left to one that knows ALL. */
function logicOf(terms: readonly Term[]): string {
  const all = subterms(terms.map((term) => expand(term)));
  const sorts = all.map(({ sort }) => signatureOf(sort)).flatMap(({ parameters, result }) => [...parameters, result]);
  const isWithin = (kind: string): boolean => sorts.every((sort) => sort.kind === kind || sort.kind === "Bool");
  const isNonlinear = (term: Term): boolean =>
    ["div", "mod", "^"].includes(operatorName(term)) ||
    (operatorName(term) === "*" && term.sort === Int && Linear.of(term).coefficients.has(term));
  if (all.some((term) => term.kind === "binder" || term.kind === "defined" || isNonlinear(term))) return "ALL";
  return isWithin("Int") ? "LIA" : isWithin("BitVec") ? "BV" : "ALL";
}

function printSynthFun({ symbol, parameters, result, grammar }: SynthFun, nameOf: Naming): string {
  const variables = (list: readonly Variable[]): string => printVariables(list, list.map(nameOf));
  const head = `synth-fun ${printSymbol(nameOf(symbol))} ${variables(parameters)} ${printSort(result)}`;
  if (!grammar) return `(${head})`;
  const group = ({ symbol, rules }: Nonterminal): string => {
    const sort = printSort(symbol.sort);
    const texts = rules.map((rule) => (rule.kind === "term" ? printTerm(rule.term, { nameOf }) : `(Constant ${sort})`));
    return `(${printSymbol(nameOf(symbol))} ${sort} (${texts.join(" ")}))`;
  };
  const { nonterminals } = grammar;
  return `(${head} ${variables(nonterminals.map(({ symbol }) => symbol))} (${nonterminals.map(group).join(" ")}))`;
}

/** ∃ functions. ∀ variables. constraints */
export function printProblem(
  functions: readonly SynthFun[],
  variables: readonly Variable[],
  constraints: readonly Term[],
  nameOf: Naming,
): string {
  const symbols = functions.map(({ symbol }) => symbol);
  const locals = functions.flatMap(({ parameters, grammar }) => [
    ...parameters,
    ...(grammar?.nonterminals ?? []).map(({ symbol }) => symbol),
  ]);
  const declared = new Set<Declarable>([...symbols, ...locals, ...variables]);
  const preamble = [...symbols, ...variables, ...locals, ...functions.flatMap(rulesOf)];
  return [
    `(set-logic ${logicOf([...preamble, ...constraints])})`,
    ...printDeclarations(preamble, declared, { nameOf }),
    ...functions.map((fun) => printSynthFun(fun, nameOf)),
    ...variables.map((v) => `(declare-var ${printSymbol(nameOf(v))} ${printSort(v.sort)})`),
    ...printDeclarations(constraints, declared, { nameOf }),
    ...constraints.map((constraint) => `(constraint ${printTerm(constraint, { nameOf, share: true })})`),
    "(check-synth)\n",
  ].join("\n");
}
