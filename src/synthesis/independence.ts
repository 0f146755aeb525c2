import type { SynthFun } from "../terms/grammar.js";
import type { Term } from "../terms/term.js";
import { conjuncts } from "../terms/build.js";
import { freeVariables } from "../terms/traverse.js";
import type { SynthesisProblem } from "./problem.js";

/** Splits a problem into parts that share no function, so that their solutions together solve the whole. */
export function independentParts(problem: SynthesisProblem): SynthesisProblem[] {
  const { functions, assumptions, interfaces, excluded, weights, objectives } = problem;
  if (functions.length < 2 || interfaces.length || excluded?.length || weights?.length || objectives) return [problem];
  const mentionedIn = (terms: readonly Term[]): SynthFun[] => {
    const free = freeVariables(terms);
    return functions.filter(({ symbol }) => free.has(symbol));
  };
  if (mentionedIn(assumptions).length > 0) return [problem];

  const groups = new Map(functions.map((fun) => [fun, fun]));
  const join = (members: readonly SynthFun[]): void => {
    const merged = members.map((fun) => groups.get(fun) as SynthFun);
    for (const [fun, group] of groups) if (merged.includes(group)) groups.set(fun, merged[0]);
  };
  const constraints = problem.constraints.flatMap(conjuncts).map((term) => ({ term, users: mentionedIn([term]) }));
  for (const { users } of constraints) join(users);
  for (const fun of functions) join([fun, ...mentionedIn(rulesOf(fun))]);

  return [...new Set(groups.values())].map((group) => ({
    ...problem,
    functions: functions.filter((fun) => groups.get(fun) === group),
    constraints: constraints
      .filter(({ users }) => groups.get(users[0] ?? functions[0]) === group)
      .map(({ term }) => term),
  }));
}

function rulesOf({ grammar }: SynthFun): Term[] {
  return (grammar?.nonterminals ?? []).flatMap(({ rules }) =>
    rules.flatMap((rule) => (rule.kind === "term" ? rule.term : [])),
  );
}
