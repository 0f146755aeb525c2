// From what is in force to the problem that Algorithm 2 takes.
import { Diagnostic } from "../../support/diagnostic.js";
import type { SynthesisProblem } from "../../synthesis/problem.js";
import type { SynthFun } from "../../terms/grammar.js";
import type { Term } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import { itemsOf, ofKind } from "./chain.js";
import { concernsSynthesis, declaredIn, lemmasIn, termsOfInterface, type Draft } from "./problems.js";
import type { Situation, Synthesis } from "./state.js";

export function synthesisProblem(at: Situation, query?: Synthesis): Draft<SynthesisProblem> {
  const inForce = itemsOf(at.frame.specification);
  const functions = ofKind(inForce, "synth-fun").map(({ fun }) => fun);
  if (functions.length === 0) {
    const hint = "Declare one first, such as (synth-fun f ((x Int)) Int).";
    throw new Diagnostic("nothing-to-synthesize", "There is no function to synthesize.", { hint });
  }
  const [assumptions, constraints] = (["assume", "constraint"] as const).map((kind) =>
    ofKind(inForce, kind).map(({ term }) => term),
  );
  const lemmas = lemmasIn(inForce);
  const interfaces = ofKind(inForce, "oracle-interface").filter(
    (free) => free.generates === "assumption" || concernsSynthesis(free, at),
  );
  const objectives = query?.command.kind === "optimize-synth" ? query.command.objectives : undefined;
  const symbols = freeVariables([
    ...assumptions,
    ...constraints,
    ...(objectives ?? []).map(({ term }) => term),
    ...lemmas.map(({ formula }) => formula),
    ...interfaces.flatMap(termsOfInterface),
    ...functions.flatMap(termsOfGrammar),
  ]);
  const variables = declaredIn(at).filter((symbol) => symbols.has(symbol));
  const [weights, excluded, scope] = [query?.command.weights, query?.excluded, at.scope];
  const problem = { functions, variables, assumptions, constraints, lemmas, excluded, weights, objectives, scope };
  return { problem, interfaces, symbols };
}

export function termsOfGrammar({ grammar }: SynthFun): Term[] {
  const rules = grammar?.nonterminals.flatMap((nonterminal) => nonterminal.rules) ?? [];
  return rules.flatMap((rule) => (rule.kind === "term" ? [rule.term] : []));
}
