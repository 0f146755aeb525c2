// Bounded model checking: a search for a chain of clauses that ends in a contradiction.
import type { Solver } from "../../../solver/solver.js";
import { yieldControl } from "../../../support/stop.js";
import { and, eq, implies, or } from "../../../terms/build.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool } from "../../../terms/sort.js";
import { FALSE, fresh, TRUE, type Term, type Variable } from "../../../terms/term.js";
import { substitute } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import { exampleOf, Sample } from "./examples.js";
import { termsOf, variablesOf, type Application, type Clause, type HornSystem } from "./horn.js";

const DEEPEST = 4096;

/** One use of a clause, between the states of two levels. */
interface Step {
  readonly clause: Clause;
  /** What stands for each of the clause's variables in this use. */
  readonly copies: ReadonlyMap<Variable, Variable>;
  readonly taken: Variable;
  readonly meaning: Term;
}

/** A state for each predicate, and the steps that may lead to it. */
interface Level {
  readonly states: ReadonlyMap<SynthFun, Application>;
  readonly steps: readonly Step[];
}

function reached({ steps }: Level, predicate?: SynthFun): Term {
  return or(steps.filter(({ clause }) => clause.head?.predicate === predicate).map(({ taken }) => taken));
}

function stepOf(clause: Clause, before: Level | undefined, states: Level["states"]): Step {
  const premises = clause.premises.flatMap(({ predicate }) => before?.states.get(predicate) ?? []);
  const head = clause.head && states.get(clause.head.predicate);
  const [guard, ...args] = termsOf(clause);
  const slots = [...premises, ...(head ? [head] : [])].flatMap((application) => application.args);
  const copies = new Map(variablesOf(clause).map((v) => [v, fresh(v.name, v.sort)]));
  args.forEach((arg, i) => arg.kind === "variable" && copies.set(arg, slots[i] as Variable));
  const effect = substitute(and([guard, ...args.map((arg, i) => eq(slots[i], arg))]), copies);
  const enabled = premises.map(({ predicate }) => (before ? reached(before, predicate) : FALSE));
  const taken = fresh("step", Bool);
  return { clause, copies, taken, meaning: implies(taken, and([...enabled, effect])) };
}

function levelAfter(before: Level | undefined, { predicates, clauses }: HornSystem): Level {
  const states = new Map(
    predicates.map((predicate) => [
      predicate,
      { predicate, args: predicate.parameters.map((v) => fresh(v.name, v.sort)) },
    ]),
  );
  const usable = clauses.filter(({ premises }) => before ?? premises.length === 0);
  return { states, steps: usable.map((clause) => stepOf(clause, before, states)) };
}

/** Contradictory examples, found by unrolling the clauses ever further. Undefined proves nothing. */
export async function counterexample(
  system: HornSystem,
  solver: Solver,
  signal: AbortSignal,
  deepest = DEEPEST,
): Promise<Sample | undefined> {
  const levels: Level[] = [];
  for (let depth = 2; depth <= deepest; depth *= 2) {
    while (levels.length < depth) {
      levels.push(levelAfter(levels.at(-1), system));
      await yieldControl(signal);
    }
    const steps = levels.flatMap((level) => level.steps);
    const assertions = [...steps.map(({ meaning }) => meaning), or(levels.map((level) => reached(level)))];
    const answer = await solver.check({ assertions }, signal);
    if (answer.kind === "unsat") continue;
    if (answer.kind === "unknown") return undefined;
    const sample = new Sample();
    for (const { clause, copies } of steps.filter(({ taken }) => answer.model.get(taken) === TRUE)) {
      const values = withDefaults(answer.model, [...copies.values()]);
      const example = exampleOf(clause, new Map([...copies].map(([v, copy]) => [v, values.get(copy)!])));
      if (example) sample.add(example);
    }
    return sample.labels() ? undefined : sample;
  }
  return undefined;
}
