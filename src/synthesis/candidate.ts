import type { SynthFun } from "../terms/grammar.js";
import { recursive, unlambda, type Substitution, type Term, type Variable } from "../terms/term.js";
import { int } from "../terms/build.js";
import { expand, freeVariables, instantiate, substitute } from "../terms/traverse.js";
import { derivationWeights, derives } from "./grammar/membership.js";
import type { Candidate, SynthesisProblem } from "./problem.js";

/** The candidate's body for `fun`, over the declared parameters. */
export function bodyOf(candidate: Candidate, fun: SynthFun): Term {
  const definition = candidate.get(fun.symbol) as Term;
  const { variables, body } = unlambda(definition);
  return variables.every((v, i) => v === fun.parameters[i]) ? body : instantiate(definition, fun.parameters);
}

/** Whether each function has a body that its grammar derives or, with no grammar, that uses its parameters alone. */
export function isWellFormed(candidate: Candidate, problem: SynthesisProblem): boolean {
  return problem.functions.every((fun) => {
    const definition = candidate.get(fun.symbol);
    if (definition?.sort !== fun.symbol.sort) return false;
    return fun.grammar ? derives(fun.grammar, bodyOf(candidate, fun)) : freeVariables(definition).size === 0;
  });
}

/** What a candidate denotes: macros expanded, earlier functions inlined, and calls to itself tied into a recursive definition. */
export function meaningOf(candidate: Candidate): Substitution {
  const meaning = new Map<Variable, Term>();
  for (const [symbol, definition] of candidate) {
    const inlined = substitute(expand(definition), meaning);
    meaning.set(symbol, freeVariables(inlined).has(symbol) ? tie(symbol, inlined) : inlined);
  }
  return meaning;
}

function tie(symbol: Variable, definition: Term): Term {
  const knot = recursive(symbol.name, symbol.sort);
  knot.definition = substitute(definition, new Map([[symbol, knot]]));
  return knot;
}

/** Each way to give the weight symbols values. There are several only if the grammar is ambiguous. */
export function weighings(candidate: Candidate, problem: SynthesisProblem): Substitution[] {
  let choices: Substitution[] = [new Map()];
  for (const { symbol, keyword, of, fallback } of problem.weights ?? []) {
    const fun = problem.functions.find((f) => f.symbol === of);
    const weights = fun?.grammar
      ? derivationWeights(
          fun.grammar,
          bodyOf(candidate, fun),
          (rule) => (rule.kind === "term" ? rule.weights?.get(keyword) : undefined) ?? fallback,
        )
      : [0n];
    choices = choices.flatMap((choice) => [...weights].map((weight) => new Map(choice).set(symbol, int(weight))));
  }
  return choices;
}
