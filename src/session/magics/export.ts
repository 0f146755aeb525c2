// What is in force, as a script that needs neither this program nor its oracles.
import { count } from "../../language/shapes.js";
import { assumptionTerm, takesFunctions } from "../../smto/analysis/applications.js";
import type { SynthFun } from "../../terms/grammar.js";
import {
  printDeclarations,
  printSort,
  printSymbol,
  printTerm,
  uniqueNames,
  type Naming,
} from "../../terms/printing/print.js";
import type { Term, Variable } from "../../terms/term.js";
import type { Execution } from "../execution.js";
import { declaredIn, satisfiabilityProblem, type Draft } from "../state/problems.js";
import { covers } from "../state/queries.js";
import { synthesisProblem, termsOfGrammar } from "../state/specification.js";
import type { Situation } from "../state/state.js";

export interface Export {
  readonly text: string;
  readonly summary: string;
  /** What the script cannot say. */
  readonly omissions: readonly string[];
}

/**
 * Writes the last query, even if it has been popped; or what is in force, if more has been asserted since. Each oracle
 * function is uninterpreted but for its assumptions, so the query's verdict carries over.
 */
export async function exportSmt(execution: Execution): Promise<Export> {
  const { state } = execution;
  const last = state.lastCheck && covers(state.lastCheck, state) ? state.lastCheck : undefined;
  const at = last?.at ?? state;
  const draft = satisfiabilityProblem({ at, command: last?.command ?? { assuming: [] } }, false);
  const { assertions, objectives = [], lemmas = [] } = draft.problem;
  const { assumptions, omissions } = await knowledgeOf(draft, at, execution);
  // A model is checked against the real oracles, so it needs no lemma, and quantifiers would only hinder a replay.
  const claims = last?.outcome?.answer?.kind === "sat" ? [] : lemmas.map(({ formula }) => formula);
  const options = { share: true, nameOf: uniqueNames() };
  const terms = [...declaredIn(at), ...assertions, ...claims, ...assumptions, ...objectives.map(({ term }) => term)];
  const command = (name: string, term: Term): string => `(${name} ${printTerm(term, options)})`;
  const lines = [
    ...printDeclarations(terms, new Set(), options),
    ...assertions.map((term) => command("assert", term)),
    ...titled(
      "Lemmas",
      claims.map((term) => command("assert", term)),
    ),
    ...titled(
      "What the oracles have said",
      assumptions.map((term) => command("assert", term)),
    ),
    ...objectives.map(({ goal, term }) => command(goal, term)),
    "(check-sat)\n",
  ];
  const summary = `${count(assertions.length, "assertion")} and ${count(assumptions.length, "assumption")}`;
  return { text: lines.join("\n"), summary, omissions };
}

/** As in the standard's own desugaring, an oracle function is a variable, and what it has said is assumed. */
export async function exportSygus(execution: Execution): Promise<Export> {
  const { state } = execution;
  const draft = synthesisProblem(state);
  const { functions, variables, constraints } = draft.problem;
  const { oracles, assumptions, omissions } = await knowledgeOf(draft, state, execution);
  const assumed = [...draft.problem.assumptions, ...draft.problem.lemmas.map(({ formula }) => formula)];
  const universals = [...oracles, ...variables];
  const options = { share: true, nameOf: uniqueNames() };
  const terms = [
    ...functions.map(({ symbol }) => symbol),
    ...functions.flatMap(termsOfGrammar),
    ...assumed,
    ...constraints,
  ];
  const command = (name: string, term: Term): string => `(${name} ${printTerm(term, options)})`;
  const lines = [
    `(set-logic ${universals.some(({ sort }) => sort.kind === "Function") ? "HO_ALL" : "ALL"})`,
    ...printDeclarations(terms, new Set([...draft.symbols, ...functions.map(({ symbol }) => symbol)]), options),
    ...functions.map((fun) => printSynthFun(fun, options.nameOf)),
    ...universals.map((symbol) => `(declare-var ${printSymbol(options.nameOf(symbol))} ${printSort(symbol.sort)})`),
    ...assumed.map((term) => command("assume", term)),
    ...constraints.map((term) => command("constraint", term)),
    ...titled(
      "What the oracles have said",
      assumptions.map((term) => command("assume", term)),
    ),
    "(check-synth)\n",
  ];
  if (state.scope.weightSymbols().length > 0) omissions.push("The weights of grammar rules are left out.");
  const summary = `${count(constraints.length, "constraint")} and ${count(assumptions.length, "assumption")}`;
  return { text: lines.join("\n"), summary, omissions };
}

async function knowledgeOf(draft: Draft<unknown>, at: Situation, execution: Execution) {
  const oracles = [...(await execution.bind(at, draft.symbols)).oracles.values()];
  const omissions = [
    ...oracles
      .filter(({ store }) => store.doubted.size > 0)
      .map(({ symbol, store }) => `What ${symbol.name} said before ${store.cause} is in doubt, and is left out.`),
    ...draft.interfaces.map(({ name }) => `What the interface ${name} generates is left out, so a replay may differ.`),
    ...oracles.filter(takesFunctions).map(({ symbol }) => `${symbol.name} takes a function, which few solvers accept.`),
  ];
  const assumptions = oracles.flatMap((oracle) => oracle.assumptions.map((said) => assumptionTerm(oracle, said)));
  return { oracles: oracles.map(({ symbol }) => symbol), assumptions, omissions };
}

function printSynthFun({ symbol, parameters, result, grammar }: SynthFun, globalName: Naming): string {
  const locals = new Set<Term>([...parameters, ...(grammar?.nonterminals.map((it) => it.symbol) ?? [])]);
  const nameOf: Naming = (it) => (locals.has(it) ? it.name : globalName(it));
  const sorted = (variable: Variable): string => `${printSymbol(nameOf(variable))} ${printSort(variable.sort)}`;
  const list = (variables: readonly Variable[]): string => `(${variables.map((it) => `(${sorted(it)})`).join(" ")})`;
  const head = `synth-fun ${printSymbol(nameOf(symbol))} ${list(parameters)} ${printSort(result)}`;
  if (!grammar) return `(${head})`;
  const groups = grammar.nonterminals.map(({ symbol, rules }) => {
    const texts = rules.map((rule) =>
      rule.kind === "term" ? printTerm(rule.term, { nameOf }) : `(Constant ${printSort(symbol.sort)})`,
    );
    return `(${sorted(symbol)} (${texts.join(" ")}))`;
  });
  return `(${head}\n  ${list(grammar.nonterminals.map(({ symbol }) => symbol))}\n  (${groups.join("\n   ")}))`;
}

function titled(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : [`; ${title}`, ...lines];
}
