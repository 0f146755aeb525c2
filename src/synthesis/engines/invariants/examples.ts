// Horn clauses over concrete states: what counterexamples teach.
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { printTerm } from "../../../terms/printing/print.js";
import { call, valueTerm, type Substitution, type Term, type Value } from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { completed } from "../../verification/verify.js";
import { applicationsOf, termsOf, type Application, type Clause } from "./horn.js";

const LONGEST_TRACE = 6;
const WIDEST_STATE = 80;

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
}

/** The clause's applications under a model of its guard. Variables that it leaves open get any value. */
export function exampleOf(clause: Clause, model: Substitution = new Map()): Example | undefined {
  const point = completed(model, [...freeVariables(termsOf(clause).slice(1))]);
  const stateOf = ({ predicate, args }: Application): State | undefined => {
    const values = args.map((arg) => evaluate(arg, point));
    if (!values.every((value) => value !== undefined)) return undefined;
    const terms = values.map((value, i) => valueTerm(value, args[i].sort));
    return { predicate, values, term: call(predicate.symbol, terms) };
  };
  const states = applicationsOf(clause).map(stateOf);
  if (!states.every((state) => state !== undefined)) return undefined;
  return { premises: states.slice(0, clause.premises.length), head: states.at(clause.premises.length) };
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
      this.mentions.set(state.term, [...(this.mentions.get(state.term) ?? []), example]);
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

  /** For contradictory examples: how a state that must be excluded is reached. */
  refutation(): string {
    const causes = new Map<Term, Example>();
    const applies = ({ premises }: Example): boolean => premises.every(({ term }) => causes.has(term));
    const pending = [...this.examples];
    for (const example of pending) {
      if (!applies(example) || (example.head && causes.has(example.head.term))) continue;
      if (!example.head) return describeTrace(example, causes);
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

function describeTrace(last: Example, causes: ReadonlyMap<Term, Example>): string {
  const trace: string[] = [];
  for (let state = last.premises.at(0); state; state = causes.get(state.term)?.premises.at(0)) {
    const text = printTerm(state.term);
    trace.unshift(text.length > WIDEST_STATE ? `${text.slice(0, WIDEST_STATE)} ...)` : text);
  }
  if (trace.length === 0) return "a constraint is false whatever the predicates mean";
  const skipped = trace.length - LONGEST_TRACE;
  if (skipped > 1) trace.splice(LONGEST_TRACE / 2, skipped, `${skipped} more steps`);
  return `the constraints require ${trace.join(", then ")}, and also rule that out`;
}
