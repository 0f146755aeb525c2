// Houdini: start from every candidate conjunct, and weaken them until the clauses preserve them.
import { evaluate } from "../../../../terms/evaluation/evaluate.js";
import { valueTerm, type Substitution, type Term } from "../../../../terms/term.js";
import { size } from "../../../../terms/traverse.js";
import type { Checker } from "../checker.js";
import type { Example, Sample, State } from "../examples.js";
import type { Conjunct } from "../horn.js";
import { Abstraction, type Family } from "./abstraction.js";
import type { Features } from "./features.js";

/**
 * Conjuncts of the family that every clause with a head preserves, given `facts`, which they do preserve.
 * They may be too weak for the clauses with no head. Undefined if the solver cannot tell.
 */
export async function inductiveConjuncts(
  checker: Checker,
  abstraction: Abstraction,
  facts: readonly Conjunct[],
  report: (text: string) => void,
): Promise<Conjunct[] | undefined> {
  const rules = checker.system.clauses.filter(({ head }) => head).sort((a, b) => a.premises.length - b.premises.length);
  const isFact = ({ predicate, formula }: Conjunct): boolean =>
    facts.some((fact) => fact.formula === formula && fact.predicate === predicate);
  let invariant = abstraction.invariant();
  for (let i = 0, settled = 0; settled < rules.length;) {
    const outcome = await checker.check(rules[i], [...facts, ...invariant], invariant);
    if (outcome.kind === "holds") {
      [i, settled] = [(i + 1) % rules.length, settled + 1];
      continue;
    }
    if (outcome.kind === "unknown" || !abstraction.add(outcome.example.head as State)) return undefined;
    invariant = abstraction.invariant().filter((conjunct) => !isFact(conjunct));
    settled = 0;
    report(`${invariant.length} candidate conjuncts left`);
  }
  return [...facts, ...invariant];
}

const verdicts = new WeakMap<State, { readonly point: Substitution; readonly holds: WeakMap<Term, boolean> }>();

function holdsAt(formula: Term, state: State): boolean {
  if (!verdicts.has(state)) {
    const point = new Map(state.predicate.parameters.map((v, i) => [v, valueTerm(state.values[i], v.sort)]));
    verdicts.set(state, { point, holds: new WeakMap() });
  }
  const { point, holds } = verdicts.get(state)!;
  return holds.get(formula) ?? holds.set(formula, evaluate(formula, point) !== false).get(formula)!;
}

function excludes({ predicate, formula }: Conjunct, state: State): boolean {
  return predicate === state.predicate && !holdsAt(formula, state);
}

function admits(invariant: readonly Conjunct[], state: State): boolean {
  return !invariant.some((conjunct) => excludes(conjunct, state));
}

/** Houdini on examples alone, which needs no solver and so serves when the clauses call oracles. */
export class HoudiniLearner {
  private readonly abstraction: Abstraction;
  /** The states that the conjuncts have been weakened to admit. */
  private readonly admitted = new Set<Term>();

  constructor(features: readonly Features[], family: Family) {
    this.abstraction = new Abstraction(features, family);
  }

  /** A few conjuncts that agree with the sample, or undefined if none of the family do. The sample only grows. */
  learn({ examples }: Sample): Conjunct[] | undefined {
    const { abstraction, admitted } = this;
    const isOpen = ({ head }: Example): boolean => !head || !admitted.has(head.term);
    for (let invariant: Conjunct[] | undefined; ;) {
      const before = admitted.size;
      const isAdmitted = (state: State): boolean =>
        admitted.has(state.term) || Boolean(invariant && admits(invariant, state));
      for (const example of examples) {
        if (!isOpen(example) || !example.premises.every(isAdmitted)) continue;
        if (!example.head) return undefined;
        abstraction.add(example.head);
        admitted.add(example.head.term);
      }
      if (invariant && admitted.size === before) return relevant(invariant, examples.filter(isOpen));
      invariant = abstraction.invariant();
    }
  }
}

/** Takes conjuncts only as the examples call for them, the smallest first, as Sorcar does. */
function relevant(invariant: readonly Conjunct[], examples: readonly Example[]): Conjunct[] | undefined {
  const bySize = invariant.toSorted((a, b) => size(a.formula) - size(b.formula));
  const chosen: Conjunct[] = [];
  const isBroken = ({ premises, head }: Example): boolean =>
    premises.every((state) => admits(chosen, state)) && !(head && admits(chosen, head));
  for (let broken = examples.findLast(isBroken); broken; broken = examples.findLast(isBroken)) {
    const { premises } = broken;
    const remedy = bySize.find((conjunct) => premises.some((state) => excludes(conjunct, state)));
    if (!remedy) return undefined;
    chosen.push(remedy);
  }
  return chosen;
}
