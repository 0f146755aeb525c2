// Functions of integers that are linear in pieces: tariffs, clamps, maxima, distances. Each piece is measured where the
// others fail, the border between two is found by bisection, and a decision tree says which applies where.
import type { Sample } from "../../../../terms/algebra/fitting.js";
import { Linear } from "../../../../terms/algebra/linear.js";
import { app, int, ite } from "../../../../terms/build.js";
import { compile, type Compiled } from "../../../../terms/evaluation/compile.js";
import type { Term } from "../../../../terms/term.js";
import { abs } from "../../../../terms/values/rational.js";
import type { Sampler, Vector } from "../sampler.js";
import { varies, type Family } from "./family.js";
import { polynomials } from "./polynomials.js";

const KNOBS = {
  variables: 6,
  /** A function with more pieces, or a tree with more tests, is taken to be of some other kind. */
  pieces: 10,
  tests: 20,
  /** The random points at which pieces are first looked for. */
  survey: 12,
};

interface Piece {
  readonly term: Term;
  readonly at: Compiled;
  /** Where it was measured. */
  readonly centre: Vector;
}

/** What has been found out about each oracle, for when a counterexample comes. */
const atlases = new WeakMap<Sampler, Atlas>();

export const pieces: Family = {
  suits: (view) => polynomials.suits(view) && view.variables.length <= KNOBS.variables,

  /** Three adjacent points are in line almost anywhere. */
  async screen(sampler) {
    const outputs: bigint[] = [];
    for (let trial = 0; trial < 3; trial++) {
      const line = sampler.line(3, 1n);
      const y = line && (await sampler.ask(line));
      if (!y || y[0] + y[2] !== 2n * y[1]) return false;
      outputs.push(...y);
    }
    return varies(outputs);
  },

  async fit(sampler) {
    let atlas = atlases.get(sampler);
    if (!atlas) {
      atlases.set(sampler, (atlas = new Atlas(sampler)));
      await sampler.ask(sampler.assorted(KNOBS.survey));
    }
    const body = (await atlas.explainAll()) ? atlas.tree() : undefined;
    return body && { body };
  },
};

class Atlas {
  private readonly pieces: Piece[] = [];
  private readonly tests = new Map<Term, Compiled>();
  private guess?: Compiled;

  constructor(private readonly sampler: Sampler) {}

  /** Finds a piece for every sample, and a border for each that the last tree got wrong. */
  async explainAll(): Promise<boolean> {
    const { samples } = this.sampler;
    const strays = this.guess ? samples.filter(({ inputs, output }) => this.guess?.(inputs) !== output) : [];
    for (const sample of samples) {
      if (this.pieces.some((piece) => passes(piece, sample))) continue;
      const piece = this.pieces.length < KNOBS.pieces ? await this.measure(sample) : undefined;
      if (!piece) return false;
      const nearest = this.nearestTo(piece.centre, this.pieces);
      this.pieces.push(piece);
      if (nearest) await this.border(piece, piece.centre, nearest.centre);
    }
    for (const stray of strays.slice(-2)) {
      const [own, other] = [
        this.pieces.find((piece) => passes(piece, stray)),
        this.pieces.find(({ at }) => at(stray.inputs) === this.guess?.(stray.inputs)),
      ];
      if (own && other) await this.border(own, stray.inputs as Vector, other.centre);
    }
    return samples.every((sample) => this.pieces.some((piece) => passes(piece, sample))) || this.explainAll();
  }

  tree(): Term | undefined {
    for (const [i, a] of this.pieces.entries()) for (const b of this.pieces.slice(0, i)) this.addTest(a.term, b.term);
    const tree = this.split(this.sampler.samples, { left: KNOBS.tests });
    this.guess = tree && compile(tree, this.sampler.view.variables);
    return tree;
  }

  /** The slope along each axis, on whichever side the next two points are in line. */
  private async measure({ inputs, output }: Sample): Promise<Piece | undefined> {
    const { view } = this.sampler;
    const [centre, value] = [inputs as Vector, output as bigint];
    const summands = [];
    let constant = value;
    for (const [i, coordinate] of view.coordinates.entries()) {
      let slope = 0n;
      for (const sign of [1n, -1n]) {
        const far = centre[i] + 2n * sign;
        if (far < (coordinate.low ?? far) || far > (coordinate.high ?? far)) continue;
        const y = await this.sampler.ask([centre.with(i, centre[i] + sign), centre.with(i, far)]);
        if (!y) return undefined;
        if (y[1] + value !== 2n * y[0]) continue;
        slope = (y[0] - value) * sign;
        break;
      }
      summands.push(app("*", int(slope), coordinate.variable));
      constant -= slope * centre[i];
    }
    const term = Linear.of(app("+", int(constant), ...summands)).toTerm();
    return { term, at: compile(term, view.variables), centre };
  }

  /** Walks from inside the piece to a point outside, one coordinate at a time, and bisects the step that leaves it. */
  private async border(piece: Piece, from: Vector, to: Vector): Promise<void> {
    const isInside = async (point: Vector): Promise<boolean> =>
      (await this.sampler.ask([point]))?.[0] === piece.at(point);
    for (const [i, variable] of this.sampler.view.variables.entries()) {
      let [inside, outside] = [from[i], to[i]];
      if (await isInside(from.with(i, outside))) {
        from = from.with(i, outside);
        continue;
      }
      while (abs(inside - outside) > 1n) {
        const middle = (inside + outside) >> 1n;
        if (await isInside(from.with(i, middle))) inside = middle;
        else outside = middle;
      }
      return this.addTest(variable, int(inside < outside ? inside : outside));
    }
  }

  private addTest(smaller: Term, larger: Term): void {
    const [left, right] = Linear.of(smaller).minus(Linear.of(larger)).sides();
    const test = app("<=", left.toTerm(), right.toTerm());
    if (!this.tests.has(test)) this.tests.set(test, compile(test, this.sampler.view.variables));
  }

  private nearestTo(point: Vector, pieces: readonly Piece[]): Piece | undefined {
    const distance = ({ centre }: Piece): number =>
      centre.reduce((sum, value, i) => sum + Math.abs(Number(value - point[i])), 0);
    return pieces.toSorted((a, b) => distance(a) - distance(b))[0];
  }

  /** Takes the test after which the best piece on each side leaves the fewest samples unexplained. */
  private split(samples: readonly Sample[], allowance: { left: number }): Term | undefined {
    const whole = this.pieces.find((piece) => samples.every((sample) => passes(piece, sample)));
    if (whole || allowance.left-- <= 0) return whole?.term;
    const misses = (some: readonly Sample[]): number =>
      Math.min(...this.pieces.map((piece) => some.filter((sample) => !passes(piece, sample)).length));
    const options = [...this.tests].flatMap(([test, holds]) => {
      const sides = [true, false].map((side) => samples.filter(({ inputs }) => holds(inputs) === side));
      const [yes, no] = sides.map(misses);
      return sides.some(({ length }) => length === 0)
        ? []
        : { test, sides, cost: yes + no + (yes > 0 && no > 0 ? samples.length / 4 : 0) };
    });
    if (options.length === 0) return undefined;
    const { test, sides } = options.reduce((a, b) => (b.cost < a.cost ? b : a));
    const [then, otherwise] = sides.map((side) => this.split(side, allowance));
    return then && otherwise && ite(test, then, otherwise);
  }
}

function passes({ at }: Piece, { inputs, output }: Sample): boolean {
  return at(inputs) === output;
}
