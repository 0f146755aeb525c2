// ICE learning with decision trees (Garg, Neider, Madhusudan and Roth), over Horn examples.
import { yieldControl } from "../../../../support/stop.js";
import { disjuncts, or } from "../../../../terms/build.js";
import { call, valueTerm, type Term } from "../../../../terms/term.js";
import { abs } from "../../../../terms/values/rational.js";
import { Sample, type State } from "../examples.js";
import type { Conjunct } from "../horn.js";
import type { Features, Measure } from "./features.js";

/** A test, as the formulas for its two outcomes. */
interface Split {
  readonly score: number;
  passes(state: State): boolean;
  literal(truth: boolean): Term;
}

/** How many states are unlabelled, negative and positive. */
type Tally = [number, number, number];

/** Among splits that are about as good, an atom of the problem wins, then a constant of the problem. */
const BONUS = { atom: 0.02, constant: 0.01 };

export class TreeLearner {
  /** Thresholds are no larger than this, unless the problem mentions them. Small ones must do for as long as they can. */
  private limit = 1n;
  private readonly measured = new WeakMap<State, readonly bigint[]>();
  /** The examples with only the parameters that tests can see. States that differ in no others must share a label. */
  private readonly visible = new Sample();

  constructor(private readonly features: readonly Features[]) {}

  /** Conjuncts that agree with a growing sample: one for each false leaf. Undefined if no test tells two states apart. */
  async learn({ examples }: Sample, signal: AbortSignal): Promise<Conjunct[] | undefined> {
    const sample = this.visible;
    for (const { premises, head } of examples.slice(sample.examples.length)) {
      sample.add({ premises: premises.map((state) => this.project(state)), head: head && this.project(head) });
    }
    if (!sample.labels()) return undefined;
    for (; ; this.limit *= 4n) {
      const invariant = await this.forest(sample, signal);
      if (invariant) return invariant;
      const isCovered = (state: State): boolean => this.measured.get(state)?.every((x) => abs(x) <= this.limit) ?? true;
      if ([...sample.states.values()].every(isCovered)) return undefined;
    }
  }

  private project({ predicate, values }: State): State {
    const { parameters } = this.features.find((features) => features.predicate === predicate) as Features;
    const args = predicate.parameters.map((v, i) => (parameters.includes(v) ? valueTerm(values[i], v.sort) : v));
    return { predicate, values, term: call(predicate.symbol, args) };
  }

  private async forest(sample: Sample, signal: AbortSignal): Promise<Conjunct[] | undefined> {
    const labels = sample.labels() as Map<Term, boolean>;
    const invariant: Conjunct[] = [];
    for (const features of this.features) {
      const { predicate } = features;
      const root = [...sample.states.values()].filter((state) => state.predicate === predicate);
      const nodes = [{ states: root, exits: [] as Term[] }];
      for (const { states, exits } of nodes) {
        const [, negative, positive] = tally(states, labels);
        if (negative === 0 && sample.assume(labels, states, true)) continue;
        if (positive === 0 && sample.assume(labels, states, false)) {
          invariant.push({ predicate, formula: or(exits.flatMap(disjuncts)) });
          continue;
        }
        await yieldControl(signal);
        const split = this.bestSplit(features, states, labels);
        if (!split) return undefined;
        for (const truth of [true, false]) {
          const side = states.filter((state) => split.passes(state) === truth);
          nodes.push({ states: side, exits: [...exits, split.literal(!truth)] });
        }
      }
    }
    return invariant;
  }

  private bestSplit(
    features: Features,
    states: readonly State[],
    labels: ReadonlyMap<Term, boolean>,
  ): Split | undefined {
    const whole = tally(states, labels);
    const byAtoms = features.atoms.flatMap((atom): Split[] => {
      const passes = ({ values }: State): boolean => atom.test(values) === true;
      const side = states.filter(passes);
      if (side.length === 0 || side.length === states.length) return [];
      const score = gain(tally(side, labels), whole) + BONUS.atom;
      return [{ score, passes, literal: atom.literal }];
    });
    const measures = [...features.measures, ...features.pairs];
    for (const state of states) {
      if (!this.measured.has(state))
        this.measured.set(
          state,
          measures.map(({ value }) => value(state.values)),
        );
    }
    const byMeasures = measures.flatMap((measure, i) => this.cuts(measure, i, features.constants, states, labels));
    return [...byAtoms, ...byMeasures].reduce<Split | undefined>(
      (a, b) => (a && a.score >= b.score ? a : b),
      undefined,
    );
  }

  /** The tests `measure ≤ threshold`, one for each gap between the states' values that has a threshold in it. */
  private cuts(
    measure: Measure,
    column: number,
    constants: readonly bigint[],
    states: readonly State[],
    labels: ReadonlyMap<Term, boolean>,
  ): Split[] {
    const valueOf = (state: State): bigint => (this.measured.get(state) as bigint[])[column];
    const sorted = states
      .map((state) => ({ state, value: valueOf(state) }))
      .sort((a, b) => (a.value < b.value ? -1 : 1));
    const whole = tally(states, labels);
    const below: Tally = [0, 0, 0];
    return sorted.slice(0, -1).flatMap(({ state, value: low }, i): Split[] => {
      below[slot(labels.get(state.term))]++;
      const high = sorted[i + 1].value;
      if (low === high) return [];
      const smallest = low > 0n ? low : high <= 0n ? high - 1n : 0n;
      const constant = smallest === 0n ? 0n : constants.find((c) => low <= c && c < high);
      if (constant === undefined && abs(smallest) > this.limit) return [];
      const threshold = constant ?? smallest;
      const literal = (truth: boolean): Term =>
        truth ? measure.compare("<=", threshold) : measure.compare(">=", threshold + 1n);
      const score = gain(below, whole) + (constant === undefined ? 0 : BONUS.constant);
      return [{ score, passes: (each) => valueOf(each) <= threshold, literal }];
    });
  }
}

function slot(label: boolean | undefined): number {
  return label === undefined ? 0 : 1 + Number(label);
}

function tally(states: readonly State[], labels: ReadonlyMap<Term, boolean>): Tally {
  const counts: Tally = [0, 0, 0];
  for (const { term } of states) counts[slot(labels.get(term))]++;
  return counts;
}

/** The information gained on the labelled states, in bits for each. */
function gain([, negative, positive]: Tally, [, allNegative, allPositive]: Tally): number {
  const surprise = (count: number, total: number): number => (count === 0 ? 0 : -count * Math.log2(count / total));
  const bits = (a: number, b: number): number => surprise(a, a + b) + surprise(b, a + b);
  const left = bits(negative, positive) + bits(allNegative - negative, allPositive - positive);
  return (bits(allNegative, allPositive) - left) / Math.max(1, allNegative + allPositive);
}
