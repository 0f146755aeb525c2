// Bit-vector constants without a solver. The low bits of a sum, a product or a bitwise operation depend only on the
// low bits of its operands, so the constants of a sketch can be found a bit at a time, as in Hensel lifting. A wrong
// sketch mostly fails at its first bit or two.
import type { SortOf } from "../../../../terms/sort.js";
import { literal } from "../../../../terms/term.js";
import { derive, isAllowed, production, type Derivation } from "../bank/rules.js";
import { pointsOf, type Example } from "../goals/examples.js";
import { KNOBS } from "../knobs.js";
import type { Search, Task } from "../task.js";
import { emptyOperands, kernelOf, type Kernel } from "../vectors/kernel.js";
import type { Space } from "../vectors/space.js";
import { isShift, sketchesOf, withoutConstants, type Sketch } from "./sketches.js";

export function suitsLifting({ rules: [{ sorts, anyConstant }] }: Task): boolean {
  const [sort] = sorts;
  return (
    sort.kind === "BitVec" && (sort.width <= 32 || sort.width === 64) && [...anyConstant].some((n) => sorts[n] === sort)
  );
}

/** Tries the sketches that have this many shifts by an unknown distance. Each such shift multiplies the work. */
export function* searchByLifting(task: Task, shifts: number): Search {
  const { examples, random } = task;
  const [rules] = task.rules;
  const sample = new Set<Example>();
  for (let version = -1; version < examples.version;) {
    version = examples.version;
    const known = examples.list.filter(({ output }) => output !== undefined);
    if (known.length === 0) return;
    const wanted = Math.min(known.length, Math.max(sample.size, KNOBS.lifting.points));
    while (sample.size < wanted) sample.add(random.pick(known));
    const chosen = [...sample];
    const bank = task.bank(`lifting ${shifts}`, withoutConstants(rules), pointsOf(chosen), {
      megabytes: KNOBS.lifting.megabytes,
    });
    const lifter = new Lifter(
      bank.space,
      bank.space.encode(rules.sorts[0], (i) => chosen[i].output),
      rules.sorts[0] as SortOf<"BitVec">,
    );
    for (const sketch of sketchesOf(bank, rules, shifts)) {
      const found = sketch && (yield* lifter.solve(sketch));
      if (!sketch || lifter.effort > KNOBS.lifting.step) yield void (lifter.effort = 0);
      if (!found || !isAllowed(found, rules)) continue;
      if (examples.failedBy(found).length === 0) yield [found];
      const failed = examples.failedBy(found).filter(({ output }) => output !== undefined);
      if (failed.length === 0) continue;
      sample.add(random.pick(failed));
      version = -1;
      break;
    }
  }
}

/** The next tuple of distances from 1 up to the width, if there is one. */
function advance(amounts: number[], width: number): boolean {
  for (let i = 0; i < amounts.length; i++) {
    if (++amounts[i] < width) return true;
    amounts[i] = 1;
  }
  return false;
}

/** One operation of a sketch, on numbered registers. */
interface Instruction {
  readonly run: Kernel["run"];
  readonly inputs: readonly number[];
  readonly output: number;
}

/** Registers hold a vector for each way to choose the next bit of all the unknowns, or else one for all ways. */
class Lifter {
  /** Words computed since the last pause. */
  effort = 0;
  private readonly stride: number;
  /** For each n up to the width: the vectors of 2ⁿ, of 2ⁿ − 1 and of n itself. */
  private readonly powers: Int32Array[];
  private readonly masks: Int32Array[];
  private readonly numbers: Int32Array[];
  private readonly operands = emptyOperands(2);
  private readonly scratch: Int32Array[] = [];
  private registers: { data: Int32Array; at: number; varies: boolean }[] = [];
  private program: Instruction[] = [];
  /** The registers of the unknown constants, and of the unknown distances. */
  private unknowns: number[] = [];
  private distances: number[] = [];
  /** The bits of each unknown so far, by level: which way was taken there. */
  private readonly ways: number[] = [];
  private amounts: number[] = [];
  private lag = 0;
  private budget = 0;

  constructor(
    private readonly space: Space,
    private readonly target: Int32Array,
    private readonly sort: SortOf<"BitVec">,
  ) {
    const vectors = (value: (n: bigint) => bigint): Int32Array[] =>
      Array.from({ length: sort.width + 1 }, (_, n) =>
        space.encode(sort, () => BigInt.asUintN(sort.width, value(BigInt(n)))),
      );
    this.stride = target.length;
    this.powers = vectors((n) => 1n << n);
    this.masks = vectors((n) => (1n << n) - 1n);
    this.numbers = vectors((n) => n);
  }

  *solve(sketch: Sketch): Generator<void, Derivation | undefined> {
    const { width } = this.sort;
    [this.registers, this.program, this.unknowns, this.distances] = [[], [], [], []];
    this.compile(sketch);
    const amounts = (this.amounts = this.distances.map(() => 1));
    do {
      this.distances.forEach((register, i) => (this.registers[register].data = this.numbers[amounts[i]]));
      this.lag = this.lagOf(sketch, { next: 0 });
      this.budget = KNOBS.lifting.nodesPerBit * width;
      const blind = Math.max(this.lag, 0) * this.unknowns.length;
      if (blind <= KNOBS.lifting.blindBits && this.lift(0)) return this.derivation(sketch, { unknown: 0, distance: 0 });
      if (this.effort > KNOBS.lifting.step) yield void (this.effort = 0);
    } while (advance(amounts, width));
    return undefined;
  }

  /** Yields the register of the sketch's value. */
  private compile(sketch: Sketch): number {
    const { registers } = this;
    const allocated = (varies: boolean): number => {
      const data = (this.scratch[registers.length] ??= new Int32Array(this.stride << KNOBS.lifting.unknowns));
      return registers.push({ data, at: 0, varies }) - 1;
    };
    if (sketch.kind === "known")
      return registers.push({ data: sketch.store.data, at: sketch.id * this.stride, varies: false }) - 1;
    if (sketch.kind === "unknown") return this.unknowns[this.unknowns.push(allocated(true)) - 1];
    const { rule, operands } = sketch;
    const inputs = operands.map((operand, i) =>
      i === 1 && isShift(rule) ? this.distances[this.distances.push(allocated(false)) - 1] : this.compile(operand),
    );
    const output = allocated(inputs.some((input) => registers[input].varies));
    this.program.push({ run: kernelOf(rule.meaning).run, inputs, output });
    return output;
  }

  /** By how many bits the known part of the result trails the known part of the unknowns. */
  private lagOf(sketch: Sketch, counter: { next: number }): number {
    if (sketch.kind !== "operation") return sketch.kind === "known" ? -Infinity : 0;
    const first = this.lagOf(sketch.operands[0], counter);
    if (!isShift(sketch.rule))
      return sketch.operands.length > 1 ? Math.max(first, this.lagOf(sketch.operands[1], counter)) : first;
    return first + this.amounts[counter.next++] * (sketch.rule.operator === "bvshl" ? -1 : 1);
  }

  /** Whether the unknowns' bits below `level`, as `ways` has them, can be completed. */
  private lift(level: number): boolean {
    const { width } = this.sort;
    if (--this.budget < 0) return false;
    const isLast = level === width - 1 || this.unknowns.length === 0;
    let fitting = this.fitting(level, this.masks[isLast ? width : Math.max(0, Math.min(width, level + 1 - this.lag))]);
    for (let way = 0; fitting !== 0; way++, fitting >>>= 1) {
      if ((fitting & 1) === 0) continue;
      this.ways[level] = way;
      if (isLast) return true;
      this.toggle(level, way);
      if (this.lift(level + 1)) return true;
      this.toggle(level, way);
    }
    return false;
  }

  /** The first vector of each unknown's register holds its bits so far. */
  private toggle(level: number, way: number): void {
    const power = this.powers[level];
    for (const [u, register] of this.unknowns.entries()) {
      const { data } = this.registers[register];
      if ((way >> u) & 1) for (let i = 0; i < this.stride; i++) data[i] ^= power[i];
    }
  }

  /** The set of the ways to choose the unknowns' bits at this level that give the target under the mask. */
  private fitting(level: number, mask: Int32Array): number {
    const { registers, unknowns, operands, stride, target } = this;
    const [count, power] = [1 << unknowns.length, this.powers[level]];
    for (let u = 0; u < unknowns.length; u++) {
      const { data } = registers[unknowns[u]];
      if (level === 0) data.fill(0, 0, stride);
      for (let way = 1; way < count; way++) {
        const chosen = -((way >> u) & 1);
        for (let i = 0; i < stride; i++) data[way * stride + i] = data[i] | (power[i] & chosen);
      }
    }
    for (const { run, inputs, output } of this.program) {
      if (level > 0 && !registers[output].varies) continue;
      for (let i = 0; i < inputs.length; i++) {
        const { data, at, varies } = registers[inputs[i]];
        operands.data[i] = data;
        operands.from[i] = at;
        operands.step[i] = varies ? stride : 0;
      }
      run(this.space, registers[output].data, 0, registers[output].varies ? count : 1, operands);
    }
    this.effort += (this.program.length + unknowns.length) * (count * stride + KNOBS.lifting.call);
    const { data } = registers[registers.length - 1];
    let fitting = 0;
    for (let way = 0; way < count; way++) {
      let i = 0;
      while (i < stride && ((data[way * stride + i] ^ target[i]) & mask[i]) === 0) i++;
      if (i === stride) fitting |= 1 << way;
    }
    return fitting;
  }

  private derivation(sketch: Sketch, seen: { unknown: number; distance: number }): Derivation {
    const leaf = (head: number, value: bigint): Derivation => derive(production(head, literal(value, this.sort)));
    if (sketch.kind === "known") return sketch.derivation();
    if (sketch.kind === "unknown") {
      const u = seen.unknown++;
      const bits = this.ways.slice(0, this.sort.width).map((way) => (way >> u) & 1);
      return leaf(sketch.head, BigInt(`0b${bits.reverse().join("")}`));
    }
    const { rule } = sketch;
    const children = sketch.operands.map((operand, i) =>
      i === 1 && isShift(rule)
        ? leaf(rule.operands[1], BigInt(this.amounts[seen.distance++]))
        : this.derivation(operand, seen),
    );
    return derive(rule, ...children);
  }
}
