// Houdini: start from every candidate lemma, and weaken them until the clauses preserve them.
import { evaluate } from "../../../terms/evaluation/evaluate.js";
import { valueTerm, type Substitution, type Term } from "../../../terms/term.js";
import { size } from "../../../terms/traverse.js";
import { Abstraction, type Family } from "./abstraction.js";
import type { Checker } from "./checker.js";
import type { Example, Sample, State } from "./examples.js";
import type { Features } from "./features.js";
import type { Lemma } from "./horn.js";

/**
 * Lemmas of the family that every clause with a head preserves, given `facts`, which they do preserve.
 * They may be too weak for the clauses with no head. Undefined if the solver cannot tell.
 */
export async function inductiveLemmas(
  checker: Checker,
  abstraction: Abstraction,
  facts: readonly Lemma[],
  report: (text: string) => void,
): Promise<Lemma[] | undefined> {
  const rules = checker.system.clauses.filter(({ head }) => head).sort((a, b) => a.premises.length - b.premises.length);
  const isFact = ({ predicate, formula }: Lemma): boolean =>
    facts.some((fact) => fact.formula === formula && fact.predicate === predicate);
  let lemmas = abstraction.lemmas();
  for (let i = 0, settled = 0; settled < rules.length;) {
    const outcome = await checker.check(rules[i], [...facts, ...lemmas], lemmas);
    if (outcome.kind === "holds") {
      [i, settled] = [(i + 1) % rules.length, settled + 1];
      continue;
    }
    if (outcome.kind === "unknown" || !abstraction.add(outcome.example.head as State)) return undefined;
    lemmas = abstraction.lemmas().filter((lemma) => !isFact(lemma));
    settled = 0;
    report(`${lemmas.length} candidate lemmas left`);
  }
  return [...facts, ...lemmas];
}

const points = new WeakMap<State, Substitution>();

function holdsAt(formula: Term, state: State): boolean {
  const { parameters } = state.predicate;
  const point = points.get(state) ?? new Map(parameters.map((v, i) => [v, valueTerm(state.values[i], v.sort)]));
  points.set(state, point);
  return evaluate(formula, point) !== false;
}

function excludes({ predicate, formula }: Lemma, state: State): boolean {
  return predicate === state.predicate && !holdsAt(formula, state);
}

function admits(lemmas: readonly Lemma[], state: State): boolean {
  return !lemmas.some((lemma) => excludes(lemma, state));
}

/** Houdini on examples alone, which needs no solver and so serves when the clauses call oracles. */
export class HoudiniLearner {
  private readonly abstraction: Abstraction;
  /** The examples whose heads the lemmas admit. */
  private readonly absorbed = new Set<Example>();

  constructor(features: readonly Features[], family: Family) {
    this.abstraction = new Abstraction(features, family);
  }

  /** A few lemmas that agree with the sample, or undefined if none of the family do. The sample only grows. */
  learn({ examples }: Sample): Lemma[] | undefined {
    for (;;) {
      const lemmas = this.abstraction.lemmas();
      const due = examples.filter((e) => !this.absorbed.has(e) && e.premises.every((state) => admits(lemmas, state)));
      if (due.length === 0) return relevant(lemmas, examples);
      for (const example of due) {
        if (!example.head) return undefined;
        this.abstraction.add(example.head);
        this.absorbed.add(example);
      }
    }
  }
}

/** Takes lemmas only as the examples call for them, the smallest first, as Sorcar does. */
function relevant(lemmas: readonly Lemma[], examples: readonly Example[]): Lemma[] | undefined {
  const bySize = lemmas.toSorted((a, b) => size(a.formula) - size(b.formula));
  const chosen: Lemma[] = [];
  const isBroken = ({ premises, head }: Example): boolean =>
    premises.every((state) => admits(chosen, state)) && !(head && admits(chosen, head));
  for (let broken = examples.findLast(isBroken); broken; broken = examples.findLast(isBroken)) {
    const { premises } = broken;
    const remedy = bySize.find((lemma) => premises.some((state) => excludes(lemma, state)));
    if (!remedy) return undefined;
    chosen.push(remedy);
  }
  return chosen;
}
