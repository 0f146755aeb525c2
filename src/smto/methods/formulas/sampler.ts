// The questions that are put to an oracle in order to fit it, in the coordinates of one view.
import type { Assumption } from "../../../oracles/oracle.js";
import type { Random } from "../../../support/random.js";
import type { Sample } from "../../../terms/algebra/fitting.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import type { Value } from "../../../terms/term.js";
import { bitLength } from "../../../terms/values/rational.js";
import { landmarks, valuesOfLiterals } from "../../../terms/values/special.js";
import type { Prober } from "../../search/prober.js";
import { freeBits, type Coordinate, type View } from "./views.js";
import { bitsIn } from "./words.js";

const KNOBS = {
  /** An integer with no bound is sampled over this many values, as a large one can make an oracle slow. */
  span: 4096n,
};

/** Values of a view's coordinates. */
export type Vector = readonly bigint[];

/** A quantity that an output may be affine in: one bit of a word, or a whole number. */
export interface Axis {
  readonly coordinate: number;
  readonly bit?: number;
}

export class Sampler {
  readonly random: Random;
  /** What it has asked about, and the counterexamples that it has been given. */
  readonly samples: Sample[] = [];
  readonly axes: readonly Axis[];
  /** A random point, from which `cube` and `star` set out. */
  readonly base: Vector;
  private readonly seen = new Set<string>();
  private readonly writers: readonly Compiled[];
  private readonly readers: readonly Compiled[];
  private readonly isInside: Compiled;
  private corners?: Vector[];

  constructor(
    readonly view: View,
    private readonly prober: Prober,
  ) {
    this.random = prober.random;
    this.writers = view.writers.map((writer) => compile(writer, view.variables));
    this.readers = view.readers.map((reader) => compile(reader, view.parameters));
    this.isInside = compile(view.guard, view.parameters);
    this.axes = view.coordinates.flatMap((one, coordinate): Axis[] =>
      view.kind === "words" ? freeBits(one).map((bit) => ({ coordinate, bit })) : [{ coordinate }],
    );
    this.base = this.draw();
  }

  /** Whether so many calls would leave a fair part of a budget for the rest of the search. */
  affords(calls: number): boolean {
    return calls <= 0.9 * this.view.oracle.allowance - 2;
  }

  /** The outputs as whole numbers. Undefined if the oracle fails on a point, or if the budget does not reach. */
  async ask(points: readonly Vector[]): Promise<bigint[] | undefined> {
    const { oracle } = this.view;
    const batch = points.map((point) => this.writers.map((writer) => writer(point) as Value));
    if (!this.affords(batch.filter((inputs) => oracle.known(inputs) === undefined).length)) return undefined;
    const outputs = await this.prober.ask(oracle, batch);
    for (const [i, output] of outputs.entries()) if (output !== undefined) this.add({ inputs: points[i], output });
    return outputs.includes(undefined) ? undefined : outputs.map((output) => BigInt(output as bigint | boolean));
  }

  add(sample: Sample): void {
    if (this.seen.size < this.seen.add(sample.inputs.join()).size) this.samples.push(sample);
  }

  /** An answer in the view's coordinates, if it lies within the view. */
  sampleOf({ inputs, output }: Assumption): Sample | undefined {
    return this.isInside(inputs) === true
      ? { inputs: this.readers.map((reader) => reader(inputs) as Value), output }
      : undefined;
  }

  draw(): Vector {
    return this.view.coordinates.map((coordinate) => {
      const [low, high] = endsOf(coordinate);
      return confined(low + (this.random.bits(bitLength(high - low) + 8) % (high - low + 1n)), coordinate);
    });
  }

  /** Random points and special ones, in turn. */
  assorted(count: number): Vector[] {
    return Array.from({ length: count }, (_, i) => (i % 2 === 0 ? this.draw() : this.special()));
  }

  /** A point at which programs tend to make exceptions: some of its coordinates are ends, landmarks or literals. */
  private special(): Vector {
    const { random, view } = this;
    const share = random.pick([0.3, 1]);
    return this.draw().map((value, i) => {
      const coordinate = view.coordinates[i];
      const { sort } = coordinate.variable;
      const [low, high] = endsOf(coordinate);
      const pool = random.pick([
        [low, high],
        landmarks(sort),
        valuesOfLiterals(sort, view.oracle.literals),
      ]) as bigint[];
      const special = random.pick(pool.filter((n) => low <= n && n <= high));
      return special !== undefined && (view.coordinates.length === 1 || random.chance(share))
        ? confined(special, coordinate)
        : value;
    });
  }

  /** The base, and its neighbour along each axis. `steps` tells whether each lies above the base or below. */
  star(): { points: Vector[]; steps: bigint[] } {
    const { base } = this;
    const steps = this.axes.map(({ coordinate, bit }) => {
      const isTop =
        bit === undefined
          ? base[coordinate] >= endsOf(this.view.coordinates[coordinate])[1]
          : (base[coordinate] >> BigInt(bit)) & 1n;
      return isTop ? -1n : 1n;
    });
    const points = this.axes.map(({ coordinate, bit = 0 }, i) =>
      base.with(coordinate, base[coordinate] + (steps[i] << BigInt(bit))),
    );
    return { points: [base, ...points], steps };
  }

  /** The base plus each subset of three steps, numbered by its bits. No two steps touch the same bit or small number. */
  cube(): Vector[] {
    const { base, random, view } = this;
    if (this.corners) return this.corners;
    const steps = [0, 1, 2].map(() => base.map(() => 0n));
    const turn = random.below(3);
    for (const [i, { coordinate, bit }] of this.axes.entries()) {
      const [value, [low, high]] = [base[coordinate], endsOf(view.coordinates[coordinate])];
      const own = steps[i < 3 ? (i + turn) % 3 : random.below(3)];
      const room = high - value > value - low ? high - value : low - value;
      const part = (whole: bigint): bigint =>
        (whole * BigInt(1 + random.below(1000))) / 1000n || (whole < 0n ? -1n : 1n);
      if (bit !== undefined) own[coordinate] += ((value >> BigInt(bit)) & 1n ? -1n : 1n) << BigInt(bit);
      else if (high - low > 30n) for (const step of steps) step[coordinate] = part(room / 3n);
      else if (room !== 0n) own[coordinate] = part(room);
    }
    const corner = (subset: number): Vector =>
      base.map((value, i) => steps.reduce((sum, step, k) => ((subset >> k) & 1 ? sum + step[i] : sum), value));
    return (this.corners = Array.from({ length: 8 }, (_, subset) => corner(subset)));
  }

  /** Evenly spaced points, at most `stride` apart in each coordinate. Undefined if no coordinate has room for them. */
  line(count: number, stride?: bigint): Vector[] | undefined {
    const { random, view } = this;
    const start = this.draw();
    const step = view.coordinates.map((coordinate, i) => {
      const [low, high] = endsOf(coordinate);
      const room = (high - start[i] > start[i] - low ? high - start[i] : low - start[i]) / BigInt(count - 1);
      const sign = room < 0n ? -1n : room > 0n ? 1n : 0n;
      return stride ? sign * stride : (room * BigInt(1 + random.below(100))) / 100n || sign;
    });
    if (step.every((delta) => delta === 0n)) return undefined;
    return Array.from({ length: count }, (_, k) => start.map((value, i) => value + BigInt(k) * step[i]));
  }
}

/** The least and the greatest value that is sampled. */
export function endsOf({ variable, low, high }: Coordinate): [bigint, bigint] {
  if (bitsIn(variable) > 0) return [0n, (1n << BigInt(bitsIn(variable))) - 1n];
  const least = low ?? (high === undefined ? -KNOBS.span / 2n : high - KNOBS.span);
  return [least, high !== undefined && high >= least ? high : least + KNOBS.span];
}

function confined(value: bigint, { mask = 0n, fixed = 0n }: Coordinate): bigint {
  return (value & ~mask) | fixed;
}
