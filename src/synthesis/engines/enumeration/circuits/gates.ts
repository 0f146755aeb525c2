// The rules of a Boolean grammar as gates, and the smallest terms that they make of a function's parts.
import { derive, type Derivation, type Production, type Rules } from "../bank/rules.js";
import { negate, type Bdd, type Diagrams } from "./diagrams.js";
import type { Form } from "./forms.js";
import { diagramOf } from "./functions.js";

interface Entry extends Derivation {
  readonly cost: number;
}

/**
 * The smallest known terms for a function that is not negated: at 2n the one from nonterminal n, and at 2n + 1 the
 * one for its negation.
 */
export type Mappings = (Entry | undefined)[];

/** A function with the mappings of its node. */
export interface Signal {
  readonly f: Bdd;
  readonly mappings: Mappings;
}

/** A rule that computes its operation, if the inputs and the output are at these places of their tables. */
interface Gate {
  readonly production: Production;
  readonly inputs: readonly number[];
  readonly output: number;
}

export class Gates {
  /** The rules without holes, by function. */
  private readonly leaves: { readonly f: Bdd; readonly production: Production }[] = [];
  private readonly binary: Record<Form["operation"], Gate[]> = { and: [], xor: [] };
  /** Gates that pass on one function: negations, and a conjunction of a term with itself. The deepest come first. */
  private readonly wires: Gate[] = [];
  /** For each nonterminal, the longest way down to it from the start symbol. */
  private readonly depths: number[];

  constructor(
    private readonly diagrams: Diagrams,
    { productions, parameters, sorts }: Rules,
  ) {
    this.depths = sorts.map(() => 0);
    for (let round = 0; round < sorts.length; round++) {
      for (const { head, operands } of productions) {
        for (const n of operands) if (n !== head) this.depths[n] = Math.max(this.depths[n], this.depths[head] + 1);
      }
    }
    for (const production of productions) {
      const { meaning, holes } = production;
      const f = diagramOf(diagrams, meaning, holes.length > 0 ? holes : parameters);
      if (f !== undefined && holes.length <= 2) this.classify(production, f);
    }
    this.wires.sort((a, b) => this.depths[b.production.head] - this.depths[a.production.head]);
  }

  get hasParity(): boolean {
    return this.binary.xor.length > 0;
  }

  /** What is known of a function before it is taken apart. */
  mappingsOf(f: Bdd): Mappings {
    const mappings: Mappings = new Array<undefined>(2 * this.depths.length).fill(undefined);
    for (const { f: g, production } of this.leaves) {
      if (g >> 1 === f >> 1)
        mappings[2 * production.head + (g & 1)] ??= { ...derive(production), cost: production.cost };
    }
    this.propagate(mappings);
    return mappings;
  }

  /** How deep in a term the function can stand; -1 if nowhere. */
  depthOf(mappings: Mappings): number {
    return mappings.reduce((deepest, entry, at) => (entry ? Math.max(deepest, this.depths[at >> 1]) : deepest), -1);
  }

  /** Improves `result`, which is the operation applied to a and b. */
  join(operation: Form["operation"], a: Signal, b: Signal, result: Signal): void {
    let improved = false;
    for (const gate of this.binary[operation]) {
      for (let order = 0; order < (gate.inputs[0] === gate.inputs[1] ? 1 : 2); order++) {
        const [left, right] = order === 0 ? [a, b] : [b, a];
        const first = left.mappings[gate.inputs[0] ^ (left.f & 1)];
        const second = right.mappings[gate.inputs[1] ^ (right.f & 1)];
        if (first && second)
          improved = improve(result.mappings, gate.output ^ (result.f & 1), gate, first, second) || improved;
      }
    }
    if (improved) this.propagate(result.mappings);
  }

  private propagate(mappings: Mappings): void {
    for (let changed = true; changed;) {
      changed = false;
      for (const gate of this.wires) {
        for (let polarity = 0; polarity < 2; polarity++) {
          const first = mappings[gate.inputs[0] ^ polarity];
          const second = gate.inputs.length > 1 ? mappings[gate.inputs[1] ^ polarity] : undefined;
          if (!first || (!second && gate.inputs.length > 1)) continue;
          changed = improve(mappings, gate.output ^ polarity, gate, first, second) || changed;
        }
      }
    }
  }

  /** `f` is what the rule computes from its holes, or from the parameters if it has none. */
  private classify(production: Production, f: Bdd): void {
    const { diagrams } = this;
    const { head, operands } = production;
    const [x, y] = [diagrams.variable(0), diagrams.variable(1)];
    const gate = (g: Bdd, ...polarities: number[]): Gate[] => {
      const inputs = polarities.map((polarity, i) => 2 * operands[i] + polarity);
      return f === g || f === negate(g) ? [{ production, inputs, output: 2 * head + (f ^ g) }] : [];
    };
    if (operands.length === 0) this.leaves.push({ f, production });
    if (operands.length === 1) this.wires.push(...gate(x, 0));
    for (let polarities = 0; polarities < 4 && operands.length === 2; polarities++) {
      const [p, q] = [polarities & 1, polarities >> 1];
      const conjunction = gate(diagrams.and(x ^ p, y ^ q), p, q);
      this.binary.and.push(...conjunction);
      this.wires.push(...conjunction);
      this.binary.xor.push(...gate(diagrams.xor(x ^ p, y ^ q), p, q));
    }
  }
}

function improve(mappings: Mappings, at: number, { production }: Gate, first: Entry, second?: Entry): boolean {
  const cost = production.cost + first.cost + (second?.cost ?? 0);
  if (cost >= (mappings[at]?.cost ?? Infinity)) return false;
  mappings[at] = { production, children: second ? [first, second] : [first], cost };
  return true;
}
