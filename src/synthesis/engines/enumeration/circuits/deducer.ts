// Boolean circuits in grammars that limit depth. The wanted function is taken apart into conjunctions and parities,
// and each part gets its smallest term from every nonterminal. Further rounds try more ways to take it apart.
import { Bool } from "../../../../terms/sort.js";
import type { Derivation } from "../bank/rules.js";
import type { Deducer, Deduction } from "../deducer.js";
import { KNOBS } from "../knobs.js";
import { Diagrams, negate, ONE, TooLarge, type Bdd } from "./diagrams.js";
import { disjointForm, expansions, polynomialForm, type Form } from "./forms.js";
import { targetOf } from "./functions.js";
import { Gates, type Mappings, type Signal } from "./gates.js";

export const circuitDeducer: Deducer = {
  name: "circuits",
  share: 4,
  suits: ({ sorts, parameters }) =>
    parameters.length <= KNOBS.circuits.inputs &&
    [...sorts, ...parameters.map(({ sort }) => sort)].every((sort) => sort === Bool),
  *deduce(goal) {
    let answer: Derivation | undefined;
    try {
      const mapper = new Mapper(goal);
      let [steps, last] = [0, Infinity];
      for (const search = mapper.search(); steps++ < last && !search.next().done; yield) {
        if ((answer = mapper.answer)) last = Math.min(last, 2 * steps + KNOBS.circuits.polish);
      }
      return mapper.answer;
    } catch (error) {
      if (error instanceof TooLarge) return answer;
      throw error;
    }
  },
};

interface Node {
  readonly mappings: Mappings;
  /** How the specification writes the function. */
  readonly given: Form[];
  /** The most discrepancies with which it has been explored. */
  discrepancies: number;
  disjoint?: Form | null;
}

class Mapper {
  private readonly diagrams = new Diagrams();
  private readonly nodes = new Map<number, Node>();
  private readonly gates: Gates;
  private readonly target: Bdd;

  constructor(private readonly goal: Deduction) {
    this.gates = new Gates(this.diagrams, goal.rules);
    this.target = targetOf(this.diagrams, goal, (f, form) => this.note(f, form));
  }

  get answer(): Derivation | undefined {
    return this.nodeOf(this.target).mappings[this.target & 1];
  }

  *search(): Generator<void, void> {
    for (let discrepancies = 0; discrepancies <= this.goal.rules.parameters.length; discrepancies++) {
      yield* this.explore(this.target, discrepancies);
    }
  }

  private nodeOf(f: Bdd): Node {
    const node = this.nodes.get(f >> 1) ?? { mappings: this.gates.mappingsOf(f), given: [], discrepancies: -1 };
    this.nodes.set(f >> 1, node);
    return node;
  }

  private signalOf(f: Bdd): Signal {
    return { f, mappings: this.nodeOf(f).mappings };
  }

  private valueOf({ operation, parts }: Form): Bdd {
    return parts.reduce((f, g) => this.diagrams[operation](f, g));
  }

  /** Records a form from the specification, with nested uses of its operation flattened. */
  private note(f: Bdd, { operation, parts }: Form): void {
    const flat = parts.flatMap((part) => {
      const fits = (form: Form): boolean =>
        form.operation === operation && (operation === "xor" || this.valueOf(form) === part);
      return this.nodeOf(part).given.find(fits)?.parts ?? [part];
    });
    const distinct = [...new Set(flat.filter((part) => part > ONE))];
    const isOdd = (part: Bdd): boolean => flat.filter((other) => other === part).length % 2 === 1;
    const kept = operation === "and" ? distinct : distinct.filter(isOdd);
    const isProper = f > ONE && kept.length > 1 && kept.every((part) => part >> 1 !== f >> 1);
    if (isProper) this.nodeOf(f).given.push({ operation, parts: kept });
  }

  /** The obvious forms of a function are free. Any other is a discrepancy. */
  private *explore(f: Bdd, discrepancies: number): Generator<void, void> {
    const { diagrams } = this;
    const node = this.nodeOf(f);
    if (node.discrepancies >= discrepancies) return;
    node.discrepancies = discrepancies;
    if (diagrams.support(f).length < 2) return;
    yield;
    node.disjoint ??= disjointForm(diagrams, f) ?? null;
    const obvious = [...(node.disjoint ? [node.disjoint] : []), ...node.given];
    for (const form of obvious) yield* this.realize(form, discrepancies);
    const polynomial = discrepancies > 0 || !node.disjoint ? polynomialForm(diagrams, f) : undefined;
    if (polynomial) yield* this.realize(polynomial, 0);
    for (const [rank, x] of this.latestFirst(diagrams.support(f)).entries()) {
      const left = rank === 0 && obvious.length === 0 ? discrepancies : discrepancies - 1;
      if (left >= 0) for (const form of expansions(diagrams, f, x)) yield* this.realize(form, left);
    }
  }

  /** A variable that cannot stand deep in a term is the one to bring to the top. */
  private latestFirst(variables: readonly number[]): number[] {
    const depthOf = (x: number): number => this.gates.depthOf(this.nodeOf(this.diagrams.variable(x)).mappings);
    return variables.toSorted((x, y) => depthOf(x) - depthOf(y));
  }

  private *realize({ operation, parts }: Form, discrepancies: number): Generator<void, void> {
    for (const part of parts) yield* this.explore(part, discrepancies);
    const signals = parts.map((part) => this.signalOf(part));
    if (signals.length <= KNOBS.circuits.regrouped) this.groupEveryWay(operation, signals);
    else this.groupDeepestFirst(operation, signals);
  }

  private join(operation: Form["operation"], a: Signal, b: Signal): Signal {
    const result = this.signalOf(this.diagrams[operation](a.f, b.f));
    if (operation === "xor" && !this.gates.hasParity) this.spellParity(a, b);
    else this.gates.join(operation, a, b, result);
    return result;
  }

  /** a ⊕ b is ¬(a ∧ b) ∧ ¬(¬a ∧ ¬b), and its negation is the same with ¬b for b. */
  private spellParity(a: Signal, b: Signal): void {
    const not = ({ f, mappings }: Signal): Signal => ({ f: negate(f), mappings });
    for (const c of [b, not(b)]) this.join("and", not(this.join("and", a, c)), not(this.join("and", not(a), not(c))));
  }

  private groupEveryWay(operation: Form["operation"], signals: readonly Signal[]): void {
    const groups: Signal[] = [];
    for (let set = 1; set < 1 << signals.length; set++) {
      const lowest = set & -set;
      if (set === lowest) groups[set] = signals[Math.log2(set)];
      for (let part = set ^ lowest; part > 0; part = (part - 1) & (set ^ lowest)) {
        groups[set] = this.join(operation, groups[set ^ part], groups[part]);
      }
    }
  }

  /** As in Huffman's algorithm, which gives the shallowest tree. */
  private groupDeepestFirst(operation: Form["operation"], signals: readonly Signal[]): void {
    const queue = signals.map((signal) => ({ signal, depth: this.gates.depthOf(signal.mappings) }));
    while (queue.length > 1) {
      const [a, b] = queue.sort((p, q) => q.depth - p.depth).splice(0, 2);
      const signal = this.join(operation, a.signal, b.signal);
      queue.push({ signal, depth: this.gates.depthOf(signal.mappings) });
    }
  }
}
