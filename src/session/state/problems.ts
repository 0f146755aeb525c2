// From what is in force to the problem that Algorithm 1 takes.
import type { CommandOf } from "../../language/commands/actions.js";
import { functionsOf } from "../../language/scope.js";
import type { Lemma, SmtoProblem } from "../../smto/problem.js";
import type { Objective } from "../../solver/solver.js";
import { Diagnostic } from "../../support/diagnostic.js";
import { app, ite } from "../../terms/build.js";
import { printSymbol } from "../../terms/printing/print.js";
import { Int, Real } from "../../terms/sort.js";
import { literal, type Substitution, type Term, type Variable } from "../../terms/term.js";
import { freeVariables, substitute } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { itemsOf, ofKind } from "./chain.js";
import type { Assertion, Check, Requirement, Situation } from "./state.js";

/** A problem whose oracles are yet to be bound. */
export interface Draft<Problem> {
  readonly problem: Omit<Problem, "oracles" | "interfaces">;
  readonly interfaces: readonly CommandOf<"oracle-interface">[];
  /** Every global symbol that it mentions. */
  readonly symbols: ReadonlySet<Variable>;
}

/** A term with the text that responses call it by. */
export interface Labelled {
  readonly term: Term;
  readonly text: string;
}

interface Question {
  readonly at: Situation;
  readonly command: Pick<Check["command"], "assuming">;
}

/** With `wantCore`, named assertions and assumed terms are tracked. */
export function satisfiabilityProblem(check: Question, wantCore: boolean): Draft<SmtoProblem> {
  const { at, command } = check;
  const inForce = itemsOf(at.frame.assertions);
  const solved = solving(at);
  const hard = ofKind(inForce, "assert").filter(({ name }) => !wantCore || name === undefined);
  const assertions = [...hard, ...(wantCore ? [] : command.assuming)].map(({ term }) => solved(term));
  const tracked = wantCore ? trackedBy(check).map(({ term }) => term) : undefined;
  const objectives = objectivesOf(at).map(({ goal, term }) => ({ goal, term: solved(term) }));
  const lemmas = lemmasIn(inForce);
  const interfaces = ofKind(inForce, "oracle-interface").filter((free) => !concernsSynthesis(free, at));
  const symbols = freeVariables([
    ...assertions,
    ...(tracked ?? []),
    ...objectives.map(({ term }) => term),
    ...lemmas.map(({ formula }) => formula),
    ...interfaces.flatMap(termsOfInterface),
  ]);
  requireSolved(symbols, at);
  const universals = universalsOf(interfaces, at);
  const standalone = at.scope.depth === 0;
  const priority = at.options[":opt.priority"];
  return {
    problem: { assertions, tracked, objectives, priority, lemmas, universals, standalone },
    interfaces,
    symbols,
  };
}

/** The constants, functions and variables, in the order of their declarations; then the model's polymorphic ones. */
export function declaredIn({ frame, scope }: Situation, model: Substitution = new Map()): Variable[] {
  const declared = ofKind(itemsOf(frame.declarations), "declare-fun", "declare-var").map(({ symbol }) => symbol);
  const isInstance = ({ name, key }: Variable): boolean =>
    key === undefined && functionsOf(scope.symbol(name)).some(({ polymorphic }) => polymorphic);
  return [...new Set([...declared, ...[...model.keys()].filter(isInstance)])];
}

/** What an unsat core may hold: the named assertions, then the terms that the query assumed. */
export function trackedBy({ at, command }: Question): Labelled[] {
  const named = ofKind(itemsOf(at.frame.assertions), "assert").flatMap(({ term, name }) =>
    name === undefined ? [] : [{ term, text: printSymbol(name) }],
  );
  const solved = solving(at);
  return [...named, ...command.assuming].map(({ term, text }) => ({ term: solved(term), text }));
}

/** In order of priority. Each group of soft assertions is one objective: the weight of those that are broken. */
export function objectivesOf({ frame }: Situation): (Objective & Labelled)[] {
  const stated = ofKind(itemsOf(frame.assertions), "assert-soft", "minimize", "maximize");
  const soft = ofKind(stated, "assert-soft");
  const groups = new Set<string>();
  return stated.flatMap((command): (Objective & Labelled)[] => {
    if (command.kind !== "assert-soft") return [{ goal: command.kind, term: command.term, text: command.text }];
    if (groups.has(command.group)) return [];
    groups.add(command.group);
    const term = penaltyOf(soft.filter(({ group }) => group === command.group));
    return [{ goal: "minimize", term, text: command.group && printSymbol(command.group) }];
  });
}

/** Refuses a function to synthesize that has no solution in force, rather than treat it as any function at all. */
export function requireSolved(symbols: Iterable<Variable>, at: Situation): void {
  const unsolved = [...symbols].find((symbol) => isSynthesized(symbol, at));
  if (!unsolved) return;
  throw new Diagnostic("no-solution", `${unsolved.name} is a function to synthesize, and has no solution here.`, {
    hint: "Run (check-synth) first. If a cell above it has changed, run it again.",
  });
}

/** Puts solutions in place of functions that had none when the term was written. */
export function solving(at: Situation): (term: Term) => Term {
  const solutions = at.scope.solutions;
  const done = new Map<Term, Term>();
  return (term) => substitute(term, solutions, done);
}

function penaltyOf(soft: readonly CommandOf<"assert-soft">[]): Term {
  const whole = soft.every(({ weight }) => weight.denominator === 1n);
  const amount = (weight: Rational): Term => (whole ? literal(weight.numerator, Int) : literal(weight, Real));
  const costs = soft.map(({ term, weight }) => ite(term, amount(Rational.of(0n)), amount(weight)));
  return costs.length === 1 ? costs[0] : app("+", ...costs);
}

export function lemmasIn(commands: readonly (Assertion | Requirement)[]): Lemma[] {
  return ofKind(commands, "assert-lemma").map(({ name, formula }) => ({ name, formula }));
}

function isSynthesized(symbol: Variable, { scope }: Situation): boolean {
  const entry = scope.symbol(symbol.name);
  return entry?.kind === "synth-fun" && entry.symbol === symbol;
}

export function concernsSynthesis(free: CommandOf<"oracle-interface">, at: Situation): boolean {
  return [...freeVariables(termsOfInterface(free))].some((symbol) => isSynthesized(symbol, at));
}

/** As in SyGuS, a `declare-var` that generated assumptions speak of ranges over all that they allow. */
function universalsOf(interfaces: readonly CommandOf<"oracle-interface">[], { scope }: Situation): Variable[] {
  const generators = interfaces.filter(({ generates }) => generates === "assumption").map(({ generator }) => generator);
  return [...freeVariables(generators)].filter(({ key, name }) => !key && scope.symbol(name)?.kind === "variable");
}

export function termsOfInterface({ generator, sources }: CommandOf<"oracle-interface">): Term[] {
  return [generator, ...sources.values()];
}
