// Meeting in the middle: given one operand of an invertible operator, the target fixes the other, which is looked up.
import { app } from "../../../../terms/build.js";
import { valueTerm, type Term } from "../../../../terms/term.js";
import type { Bank } from "../bank/bank.js";
import { derive, hole, production, type Derivation, type Production } from "../bank/rules.js";
import { LARGEST_BATCH, sameWords, type TermStore } from "../bank/store.js";
import { KNOBS } from "../knobs.js";
import { emptyOperands, kernelOf, type Kernel } from "../vectors/kernel.js";
import { layoutOf } from "../vectors/space.js";

/** The other operand, from the result and the known one: first for a known left operand, then for a known right one. */
type Undo = (result: Term, known: Term) => readonly [Term, Term];

function symmetric(name: string): Undo {
  return (result, known) => [app(name, result, known), app(name, result, known)];
}

function subtraction(minus: string, plus: string): Undo {
  return (result, known) => [app(minus, known, result), app(plus, result, known)];
}

const UNDO: Readonly<Record<string, Undo | undefined>> = {
  xor: symmetric("xor"),
  bvxor: symmetric("bvxor"),
  bvadd: symmetric("bvsub"),
  bvsub: subtraction("bvsub", "bvadd"),
  "+": symmetric("-"),
  "-": subtraction("-", "+"),
};

/** One way to finish a term of the bank's goal: a production, and which of its two operands is known. */
class Inverse {
  readonly known: TermStore;
  readonly other: TermStore;
  private readonly kernel: Kernel;
  private readonly takesConstants: boolean;

  constructor(
    private readonly bank: Bank,
    readonly production: Production,
    private readonly side: number,
    undo: Undo,
  ) {
    const { sort } = bank.goal;
    this.known = bank.stores[production.operands[side]];
    this.other = bank.stores[production.operands[1 - side]];
    this.takesConstants = bank.rules.anyConstant.has(production.operands[1 - side]) && layoutOf(sort).kind !== "slices";
    this.kernel = kernelOf(undo(hole(0, sort), hole(1, sort))[side]);
  }

  /** Writes the vectors that would complete `count` known terms, from number `id` on, to the target. */
  complements(target: Int32Array, id: number, count: number, out: Int32Array): void {
    const { known, kernel } = this;
    const operands = emptyOperands(2);
    const position = kernel.inputs.indexOf(hole(1, known.sort));
    operands.data.fill(target);
    operands.data[position] = known.data;
    operands.from[position] = id * known.stride;
    operands.step[position] = known.stride;
    kernel.run(this.bank.space, out, 0, count, operands);
  }

  /** The other operand as a constant, if the grammar allows any and this vector is one. */
  constant(data: Int32Array, at: number): Derivation | undefined {
    const { space } = this.bank;
    const { sort, stride } = this.other;
    const head = this.production.operands[1 - this.side];
    const period = stride / space.size;
    if (!this.takesConstants || !sameWords(data, at, data, at + period, stride - period)) return undefined;
    const value = space.read(sort, data, at, 0);
    return value === undefined
      ? undefined
      : derive(production(head, valueTerm(value, sort), [], [], KNOBS.direct.constantCost));
  }

  join(knownId: number, other: Derivation): Derivation {
    const known = this.bank.derivation(this.known, knownId);
    return this.side === 0 ? derive(this.production, known, other) : derive(this.production, other, known);
  }
}

function inversesOf(bank: Bank): Inverse[] {
  return bank.rules.productions.flatMap((production) => {
    const { head, operator = "", operands } = production;
    const undo = UNDO[operator];
    if (!undo || operands.length !== 2 || bank.stores[head] !== bank.goal) return [];
    const oneSided = operands[0] === operands[1] && !["bvsub", "-"].includes(operator);
    return (oneSided ? [0] : [0, 1]).map((side) => new Inverse(bank, production, side, undo));
  });
}

/** Finds the terms that have the target as their vector, with two operands from the bank of which one is new. */
export class Completions {
  private readonly inverses: readonly Inverse[];
  private readonly wanted: Int32Array;
  private readonly found = new Int32Array(LARGEST_BATCH);

  constructor(
    private readonly bank: Bank,
    private readonly target: Int32Array,
  ) {
    this.inverses = inversesOf(bank);
    this.wanted = new Int32Array(this.inverses.length > 0 ? LARGEST_BATCH * target.length : 0);
  }

  /** The first few, as one tends to bring many like it. */
  fresh(most: number): Derivation[] {
    const { bank, wanted, found } = this;
    const hits: Derivation[] = [];
    for (const inverse of this.inverses) {
      const { known, other } = inverse;
      for (let id = known.fresh; id < known.count && hits.length < most; id += LARGEST_BATCH) {
        const count = Math.min(LARGEST_BATCH, known.count - id);
        inverse.complements(this.target, id, count, wanted);
        other.findAll(wanted, count, found);
        for (let k = 0; k < count && hits.length < most; k++) {
          const partner = found[k] >= 0 ? bank.derivation(other, found[k]) : inverse.constant(wanted, k * other.stride);
          if (partner) hits.push(inverse.join(id + k, partner));
        }
      }
    }
    return hits;
  }
}
