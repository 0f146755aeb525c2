// Making a counterexample small. Bisection towards the origin ends on a threshold, if there is one, and a learner
// needs both sides of that.
import type { Value } from "../../terms/term.js";
import { bitLength, Rational } from "../../terms/values/rational.js";
import type { Point } from "./premises/inputs.js";
import { fromFraction, toFraction } from "./numbers.js";
import type { Property } from "./property.js";

const KNOBS = {
  /** A later variable may have held an earlier one up. */
  passes: 2,
  /** Large numbers are first all taken modulo one of these, which keeps them equal if they are, and in their period. */
  moduli: [16n, 1680n, 3_603_600n],
  /** A Real's threshold is then narrowed down to this part of its grid. */
  finer: Rational.of(1n, 100n),
  /** At most so many inputs beside the counterexample are handed to the learner. */
  neighbours: 40,
};

export interface Shrunk {
  readonly point: Point;
  /** Inputs next to it that pass, or that fail nearer to the threshold. */
  readonly neighbours: readonly Point[];
}

/** Takes at most `trials` evaluations. Only with `everySort` are bit-vectors and strings made smaller too. */
export async function shrink(
  property: Property,
  start: Point,
  plan: { readonly trials: number; readonly everySort: boolean; readonly signal: AbortSignal },
): Promise<Shrunk> {
  const shrinker = new Shrinker(property, start, plan.trials, plan.signal);
  await shrinker.remainders();
  for (let pass = 0, before; pass < KNOBS.passes && before !== shrinker.point; pass++) {
    before = shrinker.point;
    for (const [i, { sort }] of property.inputs.variables.entries()) {
      if (sort.kind === "Int" || sort.kind === "Real") await shrinker.number(i);
      else if (sort.kind === "BitVec" && plan.everySort) await shrinker.vector(i, 0, sort.width);
      else if (sort.kind === "String" && plan.everySort) await shrinker.text(i);
    }
    if (start.length === 1) break;
  }
  return { point: shrinker.point, neighbours: [...shrinker.neighbours.values()].slice(-KNOBS.neighbours) };
}

class Shrinker {
  /** By what sets each apart from the counterexample. */
  readonly neighbours = new Map<string, Point>();

  constructor(
    private readonly property: Property,
    public point: Point,
    private trials: number,
    private readonly signal: AbortSignal,
  ) {}

  async remainders(): Promise<void> {
    const { domains } = this.property.inputs;
    const isLarge = (value: Value, i: number): boolean => domains[i].bitsOf(value) > bitLength(KNOBS.moduli.at(-1)!);
    for (const modulus of this.point.some(isLarge) ? KNOBS.moduli : []) {
      const reduced = this.point.map((value, i) =>
        isLarge(value, i) && typeof value === "bigint" ? value % modulus : value,
      );
      if (await this.moves(reduced)) return;
    }
  }

  async number(i: number): Promise<void> {
    const { origin, grid, sort } = this.property.inputs.domains[i];
    const start = toFraction(this.point[i]);
    if (start.compare(origin) === 0 || (await this.adopts(i, fromFraction(origin, sort), `${i}`))) return;
    const step = start.compare(origin) > 0 ? grid : grid.neg();
    const passing = await this.bisect(i, origin, step, `${i}`);
    if (sort.kind !== "Real" || passing.compare(origin) === 0) return;
    const whole = this.point;
    await this.bisect(i, passing, step.mul(KNOBS.finer), `${i} below`);
    this.neighbours.set(`${i} above`, this.point);
    this.point = whole;
  }

  /** Clears what it can of the bits from `low` on, by halves. */
  async vector(i: number, low: number, width: number): Promise<void> {
    const value = this.point[i] as bigint;
    const cleared = value & ~(((1n << BigInt(width)) - 1n) << BigInt(low));
    if (cleared === value || (await this.adopts(i, cleared, width === 1 ? `${i} ${low}` : undefined)) || width === 1)
      return;
    await this.vector(i, low + (width >> 1), width - (width >> 1));
    await this.vector(i, low, width >> 1);
  }

  /** Deletes what it can, in pieces of halving length. */
  async text(i: number): Promise<void> {
    const characters = (): string[] => [...(this.point[i] as string)];
    for (let length = characters().length >> 1; length > 0; length >>= 1) {
      for (let start = 0; start < characters().length && this.trials > 0;) {
        if (!(await this.adopts(i, characters().toSpliced(start, length).join("")))) start += length;
      }
    }
  }

  /** Between `from`, which does not fail, and the counterexample, by length first. Yields the last value not to fail. */
  private async bisect(i: number, from: Rational, step: Rational, label: string): Promise<Rational> {
    const { sort } = this.property.inputs.domains[i];
    const at = (steps: bigint): Rational => from.add(step.mul(Rational.of(steps)));
    let [low, high] = [0n, -from.sub(toFraction(this.point[i])).div(step).floor()];
    // A lone special value is known by its neighbour, and no bisection would find a smaller one.
    if (high > 1n && !(await this.adopts(i, fromFraction(at(high - 1n), sort), label))) return at(high - 1n);
    for (high--; high - low > 1n && this.trials > 0;) {
      const lengths = [bitLength(low), bitLength(high)];
      const middle = lengths[1] - lengths[0] > 2 ? 1n << BigInt((lengths[0] + lengths[1]) >> 1) : (low + high) >> 1n;
      if (await this.adopts(i, fromFraction(at(middle), sort), label)) high = middle;
      else low = middle;
    }
    return at(low);
  }

  /** Takes the value if the property still fails with it. One that passes is kept as the neighbour of this label. */
  private adopts(i: number, value: Value, label?: string): Promise<boolean> {
    return this.moves(this.point.with(i, value), label);
  }

  private async moves(point: Point, label?: string): Promise<boolean> {
    if (this.trials <= 0 || !this.property.inputs.admits(point)) return false;
    this.trials--;
    const [{ outcome }] = await this.property.judge([point], this.signal);
    if (outcome === "failed") this.point = point;
    if (outcome === "passed" && label) this.neighbours.set(label, point);
    return outcome === "failed";
  }
}
