// The check of a method's guess: the formula as it was posed, evaluated with the real oracles.
import type { OracleCall } from "../../oracles/oracle.js";
import type { Query, SolverAnswer } from "../../solver/solver.js";
import { and, not } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { TRUE, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, subterms } from "../../terms/traverse.js";
import { isValue, withDefaults } from "../../terms/values/values.js";
import { questionTerm, recall, unknownsIn, type Question } from "../analysis/applications.js";
import { expandQuantifiers, isQuantifier } from "../analysis/quantifiers.js";
import { callOf, failedCall, Grounder, type Exchange } from "../ground.js";
import type { Search } from "./search.js";
import type { Space } from "./space.js";

/** The solver's time for a quantifier that a guess leaves. */
const QUANTIFIER_MILLISECONDS = 1000;

interface Guesser {
  readonly search: Search;
  readonly signal: AbortSignal;
  solve(query: Query): Promise<SolverAnswer>;
}

interface Evaluated {
  readonly model: Substitution;
  /** Undefined if an oracle failed, or if the theories leave it open. */
  readonly holds?: boolean;
  /** Those of the objectives, if it holds. */
  readonly values: readonly Term[];
}

export interface CheckedGuess extends Evaluated {
  readonly calls: readonly OracleCall[];
  readonly failed: readonly OracleCall[];
  /** What the check itself asked. */
  readonly spent: { readonly calls: number; readonly failures: number };
}

/** `asked` are the calls that the method has just made for this guess. They are shown as new. */
export async function checkGuess(
  given: Map<Variable, Term>,
  space: Space | undefined,
  asked: readonly Question[],
  guesser: Guesser,
): Promise<CheckedGuess> {
  const { search, signal } = guesser;
  const grounder = new Grounder(search.oracles, signal);
  const evaluated = await groundGuess(given, space, guesser, grounder);
  for (const { oracle, inputs, output } of grounder.exchanges) search.onUse?.(oracle, inputs, output);

  const own = new Set(asked.map(questionTerm));
  const isOther = (question: Question): boolean => !own.has(questionTerm(question));
  const [exchanges, failures] = [grounder.exchanges.filter(isOther), grounder.failures.filter(isOther)];
  return {
    ...evaluated,
    calls: [...asked.flatMap(exchangeOf), ...exchanges].map(callOf),
    failed: [...asked.filter(({ oracle, inputs }) => oracle.failure(inputs)), ...failures].map(failedCall),
    spent: { calls: exchanges.filter(({ reused }) => !reused).length + failures.length, failures: failures.length },
  };
}

function exchangeOf(question: Question): Exchange[] {
  const output = question.oracle.known(question.inputs);
  return output === undefined ? [] : [{ ...question, output, reused: false }];
}

/** Extends values of a space's variables to a model, and evaluates the formula and the objectives with the real oracles. */
async function groundGuess(
  given: Map<Variable, Term>,
  space: Space | undefined,
  guesser: Guesser,
  grounder: Grounder,
): Promise<Evaluated> {
  const { formula, objectives, oracles } = guesser.search;
  // The space's own requirements go first, so that a point which fails them costs no call for a definition.
  const first = await grounder.ground(and(space?.requirements ?? []), given);
  let isDefined = true;
  for (const [variable, definition] of space?.definitions ?? []) {
    const value =
      first === TRUE ? await grounder.ground(definition, given) : reduce(definition, given, recall(oracles));
    if (isValue(value)) given.set(variable, value);
    else isDefined = false;
  }
  const unknowns = unknownsIn([formula, ...objectives], oracles);
  if (first !== TRUE || !isDefined) {
    const model = new Map(unknowns.flatMap((x) => (given.has(x) ? [[x, given.get(x) as Term] as const] : [])));
    return { model, holds: first === TRUE || first.kind !== "literal" ? undefined : false, values: [] };
  }
  const model = withDefaults(given, unknowns);
  const residue = await withoutQuantifiers(await grounder.ground(formula, model), guesser, grounder);
  if (residue !== TRUE) return { model, holds: residue.kind === "literal" ? false : undefined, values: [] };
  const values: Term[] = [];
  for (const objective of objectives) values.push(await grounder.ground(objective, model));
  return { model, holds: values.every(isValue) || undefined, values };
}

/** Writes out the quantifiers that have few instances. What is left is true if it needs no oracle and the solver proves it. */
async function withoutQuantifiers(start: Term, guesser: Guesser, grounder: Grounder): Promise<Term> {
  let residue = start;
  while (subterms(residue).some(isQuantifier)) {
    const expanded = expandQuantifiers(residue, () => true);
    if (expanded === residue) {
      if (freeVariables(residue).size > 0) break;
      const denial = await guesser.solve({ assertions: [not(residue)], timeoutMs: QUANTIFIER_MILLISECONDS });
      return denial.kind === "unsat" ? TRUE : residue;
    }
    residue = await grounder.ground(expanded, new Map());
  }
  return residue;
}
