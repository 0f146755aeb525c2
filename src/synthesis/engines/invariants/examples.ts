// Horn clauses over concrete states: what counterexamples teach.
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { call, valueTerm, type Substitution, type Term, type Value } from "../../../terms/term.js";
import { withDefaults } from "../../../terms/values/values.js";
import { applicationsOf, variablesOf, type Clause } from "./horn.js";

/** A predicate with values for its parameters. */
export interface State {
  readonly predicate: SynthFun;
  readonly values: readonly Value[];
  /** The application, which is the same term for equal states. */
  readonly term: Term;
}

/** Positive with no premises, negative with no head, and otherwise an implication. */
export interface Example {
  readonly premises: readonly State[];
  readonly head?: State;
  /** The values of its clause's variables. One that was read from the synthesis formula has none. */
  readonly point?: Substitution;
}

export function stateOf(predicate: SynthFun, values: readonly Value[]): State {
  const terms = values.map((value, i) => valueTerm(value, predicate.parameters[i].sort));
  return { predicate, values, term: call(predicate.symbol, terms) };
}

/** The clause's applications at a point that satisfies its guard. Undefined if an argument has no value there. */
export function exampleOf(clause: Clause, point?: Substitution): Example | undefined {
  const states = applicationsOf(clause).map(({ predicate, args }) => {
    const values = args.map((arg) => evaluate(arg, point));
    return values.every((value) => value !== undefined) ? stateOf(predicate, values) : undefined;
  });
  if (!states.every((state) => state !== undefined)) return undefined;
  return { premises: states.slice(0, clause.premises.length), head: states.at(clause.premises.length), point };
}

/** The point that a solver's model gives a clause that calls no oracle. What the model leaves open may be anything. */
export function pointOf(clause: Clause, model: Substitution): Substitution {
  return withDefaults(model, variablesOf(clause));
}

/** The examples so far, and the truth values that they force on their states. */
export class Sample {
  readonly examples: Example[] = [];
  readonly states = new Map<Term, State>();
  private readonly mentions = new Map<Term, Example[]>();

  add(example: Example): void {
    this.examples.push(example);
    for (const state of example.head ? [...example.premises, example.head] : example.premises) {
      if (!this.states.has(state.term)) this.states.set(state.term, state);
      if (!this.mentions.get(state.term)?.push(example)) this.mentions.set(state.term, [example]);
    }
  }

  /** What the examples alone force, or undefined if they contradict each other. */
  labels(): Map<Term, boolean> | undefined {
    const labels = new Map<Term, boolean>();
    return this.propagate(labels, [...this.examples], []) ? labels : undefined;
  }

  /** Gives unlabelled states a label, with all that follows. If that breaks an example, nothing changes. */
  assume(labels: Map<Term, boolean>, states: readonly State[], label: boolean): boolean {
    const trail = states.map(({ term }) => term).filter((term) => !labels.has(term));
    for (const term of trail) labels.set(term, label);
    const touched = trail.flatMap((term) => this.mentions.get(term) ?? []);
    if (this.propagate(labels, touched, trail)) return true;
    for (const term of trail) labels.delete(term);
    return false;
  }

  /** For contradictory examples: the points of those by which a state that must be excluded is reached, in order. */
  trace(): Substitution[] {
    const causes = new Map<Term, Example>();
    const applies = ({ premises }: Example): boolean => premises.every(({ term }) => causes.has(term));
    const pending = [...this.examples];
    for (const example of pending) {
      if (!applies(example) || (example.head && causes.has(example.head.term))) continue;
      if (!example.head) return derivationOf(example, causes).flatMap(({ point }) => point ?? []);
      causes.set(example.head.term, example);
      pending.push(...(this.mentions.get(example.head.term) ?? []));
    }
    throw new TypeError("the examples are consistent");
  }

  describe(): string {
    const count = (test: (example: Example) => boolean): number => this.examples.filter(test).length;
    const positive = count(({ premises }) => premises.length === 0);
    const negative = count(({ premises, head }) => premises.length > 0 && !head);
    return `${positive} positive, ${negative} negative and ${this.examples.length - positive - negative} implication examples`;
  }

  /** Unit propagation, which decides Horn clauses: whatever it leaves open may be false. */
  private propagate(labels: Map<Term, boolean>, pending: Example[], trail: Term[]): boolean {
    for (let example = pending.pop(); example; example = pending.pop()) {
      const { premises, head } = example;
      if ((head && labels.get(head.term)) || premises.some(({ term }) => labels.get(term) === false)) continue;
      const open = (head ? [...premises, head] : premises).filter(({ term }) => !labels.has(term));
      if (open.length === 0) return false;
      if (open.length > 1) continue;
      labels.set(open[0].term, open[0] === head);
      trail.push(open[0].term);
      pending.push(...(this.mentions.get(open[0].term) ?? []));
    }
    return true;
  }
}

function derivationOf(last: Example, causes: ReadonlyMap<Term, Example>): Example[] {
  const needed = new Set([last]);
  for (const { premises } of needed) for (const { term } of premises) needed.add(causes.get(term)!);
  return [...needed].reverse();
}
