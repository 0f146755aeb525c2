// Finding the formula that holds around a point: along each axis first, and then in the box that those lines span.
import { magnitude, roundest } from "../../../terms/algebra/approximation.js";
import { monomials } from "../../../terms/algebra/fitting.js";
import { isNumeric, ONE, signOf, ZERO } from "../../../terms/algebra/linear.js";
import { Int, Real } from "../../../terms/sort.js";
import { valueTerm, type Term } from "../../../terms/term.js";
import { freeVariables, subterms } from "../../../terms/traverse.js";
import { Rational } from "../../../terms/values/rational.js";
import { coordinate, type Axes } from "./axes.js";
import type { Fitter, Formula } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import type { Observation, Point, Reference } from "./reference.js";

/** A formula with the observations that it was fitted to. */
export interface Piece extends Formula {
  readonly support: readonly Observation[];
  /** What it is a formula of. */
  readonly operands: readonly Term[];
}

/** The stretch from a seed to `length` further along an axis. Over Int only multiples of the stride belong to it. */
interface Side {
  readonly axis: number;
  readonly stride: bigint;
  readonly length: Rational;
}

interface Line {
  readonly side: Side;
  readonly piece: Piece;
}

const [FIRST, FACTOR] = [KNOBS.growth.first, KNOBS.growth.factor].map((n) => Rational.of(n));

export class Discovery {
  constructor(
    private readonly reference: Reference,
    private readonly axes: Axes,
    private readonly fitter: Fitter,
  ) {}

  /** A piece that explains the seed. `isNew` says whether no known piece explains an observation. */
  async around(seed: Observation, isNew: (observation: Observation) => boolean): Promise<Piece> {
    const { result } = this.reference.fun;
    const point = { term: valueTerm(seed.output, result), support: [seed], operands: [] };
    const lines: Line[] = [];
    for (const axis of isNumeric(result) ? this.axes.ordered.filter((i) => isNumeric(this.axes.sorts[i])) : []) {
      const line = await this.along(point, axis, isNew);
      if (line) lines.push(line);
    }
    for (; lines.length > 1; lines.pop()) {
      const piece = await this.across(
        point,
        lines.sort((a, b) => magnitude(b.side.length).compare(magnitude(a.side.length))),
      );
      if (piece) return piece;
    }
    return lines[0]?.piece ?? point;
  }

  /** The piece with one more observation, if its coefficients were not yet fixed and can be moved to suit that. */
  adjusted(piece: Piece, observation: Observation): Piece | undefined {
    if (!piece.steps && !observation.tolerance) return undefined;
    const support = [...piece.support, observation];
    const formula = this.fitter.fit(support, piece.operands, KNOBS.degree.box);
    const shapeOf = ({ term }: Formula): number => subterms(term).filter(({ kind }) => kind !== "literal").length;
    return formula && shapeOf(formula) <= shapeOf(piece) + 1
      ? { ...formula, support, operands: piece.operands }
      : undefined;
  }

  /** The longer of the two lines from the seed, with the shortest stride that gives one. */
  private async along(
    point: Piece,
    axis: number,
    isNew: (observation: Observation) => boolean,
  ): Promise<Line | undefined> {
    const isWhole = this.axes.sorts[axis] === Int;
    const starts = isWhole
      ? [1n, ...this.axes.periods].map((stride) => ({ stride, length: FIRST.mul(Rational.of(stride)) }))
      : [ONE, Rational.of(1n, 1000n)].map((length) => ({ stride: 1n, length }));
    for (const { stride, length } of starts) {
      const lines: Line[] = [];
      for (const sign of [ONE, ONE.neg()]) {
        const next =
          stride > 1n &&
          (await this.reference.at(this.axes.moved(point.support[0].inputs, axis, sign.mul(Rational.of(stride)))));
        const line =
          next === false || (next && isNew(next))
            ? await this.follow(point, { axis, stride, length: length.mul(sign) })
            : undefined;
        if (line) lines.push(line);
        if (line && magnitude(line.side.length).compare(length.mul(FACTOR)) > 0) break;
      }
      if (lines.length > 0) return lines.reduce((a, b) => (b.piece.support.length > a.piece.support.length ? b : a));
    }
    return undefined;
  }

  /** Lengthens a line for as long as one formula fits it. A staircase shows only once several steps are in view. */
  private async follow(point: Piece, first: Side): Promise<Line | undefined> {
    const operands = [this.reference.fun.parameters[first.axis]];
    const seed = point.support[0].inputs;
    let line: Line | undefined;
    for (let wanted = first, failures = 0; failures < (first.stride === 1n ? 3 : 1);) {
      const side = await this.admitted(seed, wanted);
      if (signOf(side.length) === 0 || side.length.compare(line?.side.length ?? ZERO) === 0) break;
      const piece = await this.confirmed(line?.piece ?? point, [side], operands, KNOBS.degree.line);
      failures = piece ? 0 : failures + 1;
      if (piece) line = { side, piece };
      if (side !== wanted) break;
      wanted = { ...side, length: side.length.mul(piece ? FACTOR : Rational.of(2n)) };
    }
    return line;
  }

  /** As much of the side as is in reach and in the domain. */
  private async admitted(seed: Point, side: Side): Promise<Side> {
    const { axes, reference } = this;
    let end = axes.moved(seed, side.axis, side.length);
    if (!reference.admits(end)) [end] = await axes.bisect([seed, end], side.axis, (point) => reference.admits(point));
    const length = coordinate(end, side.axis).sub(coordinate(seed, side.axis));
    return length.compare(side.length) === 0 ? side : { ...side, length };
  }

  /** A small box is enough for an exact polynomial, and is likelier to lie within the piece. Rounding needs a large one. */
  private async across(point: Piece, lines: readonly Line[]): Promise<Piece | undefined> {
    const parameters = lines.map(({ side }) => this.reference.fun.parameters[side.axis]);
    const stairs = lines.flatMap(({ piece }) => piece.steps ?? []);
    const boxes = [lines.map(({ side }) => side)];
    for (let box; (box = boxes[0].map((side) => this.shortened(side))).some((side, i) => side !== boxes[0][i]);)
      boxes.unshift(box);
    const isExact = stairs.length === 0 && !point.support[0].tolerance;
    // A line may be flat only because the seed is at zero on another axis, so the large box is tried in any case.
    const order = isExact ? [boxes[0], boxes[boxes.length - 1]] : boxes.toReversed();
    for (const box of new Set(order)) {
      for (const operands of stairs.length > 0 ? [parameters, [...parameters, ...stairs]] : [parameters]) {
        const piece = await this.confirmed(point, box, operands, operands === parameters ? KNOBS.degree.box : 2);
        if (piece) return piece;
      }
    }
    return undefined;
  }

  private shortened(side: Side): Side {
    const least = this.axes.sorts[side.axis] === Real ? ONE : FIRST.mul(Rational.of(side.stride));
    if (magnitude(side.length).compare(least) <= 0) return side;
    const length = side.length.div(FIRST);
    return {
      ...side,
      length: magnitude(length).compare(least) > 0 ? length : signOf(length) > 0 ? least : least.neg(),
    };
  }

  /** A formula for the box that predicts a few fresh observations in a row. It starts from that of a part of the box. */
  private async confirmed(
    part: Piece,
    box: readonly Side[],
    operands: readonly Term[],
    degree: number,
  ): Promise<Piece | undefined> {
    const support = [...part.support];
    const enough = support.length + monomials(operands, degree).length + 3;
    let formula: Formula | undefined = part;
    for (let streak = 0, refits = 0, idle = 0; streak < KNOBS.confirmation.streak;) {
      const points: Point[] =
        streak > 0 && formula?.steps
          ? await this.aroundStep(support[0].inputs, box, formula.steps)
          : Array.from({ length: formula ? 1 : operands.length }, () => this.draw(support[0].inputs, box));
      const fresh: Observation[] = (await this.reference.atAll(points)).flatMap((o) =>
        o && !support.includes(o) ? o : [],
      );
      // A small box may have no more points to offer.
      if (fresh.length === 0 && ++idle > 4 * enough) break;
      support.push(...fresh);
      if (fresh.length === 0) continue;
      const known: Formula | undefined = formula;
      if (known && fresh.every((observation) => this.fitter.explains(known.term, observation))) {
        streak++;
        continue;
      }
      [formula, streak] = [this.fitter.fit(support, operands, degree), 0];
      if (formula ? ++refits > KNOBS.confirmation.refits : support.length >= enough) return undefined;
    }
    if (!formula || support.length < 3) return undefined;
    // With more steps in view, a staircase may turn out to be simpler than it first seemed.
    return { ...((formula.steps && this.fitter.fit(support, operands, degree)) ?? formula), support, operands };
  }

  private draw(seed: Point, box: readonly Side[]): Point {
    const { axes } = this;
    return box.reduce((point, { axis, stride, length }) => {
      const part = (n: number): Rational => length.mul(Rational.of(BigInt(n), 1n << 16n));
      const n = axes.random.below(1 << 16);
      const start = coordinate(seed, axis);
      if (axes.sorts[axis] === Real) {
        const ends = [n, n + 64].map((k) => start.add(part(Math.min(k, 1 << 16)))).sort((a, b) => a.compare(b));
        return axes.at(point, axis, roundest(ends[0], ends[1]));
      }
      const strides = axes.random.bits(128) % (magnitude(length).floor() / stride + 1n);
      return axes.moved(point, axis, Rational.of(strides * stride * BigInt(signOf(length))));
    }, seed);
  }

  /** The two points on either side of one of a staircase's own steps. A step that is out of place shows only there. */
  private async aroundStep(seed: Point, box: readonly Side[], steps: Term): Promise<Point[]> {
    const { parameters } = this.reference.fun;
    const side = box.find(({ axis, stride }) => stride === 1n && freeVariables(steps).has(parameters[axis]));
    const point = this.draw(seed, box);
    const at = this.fitter.at(steps);
    const back = side && point.with(side.axis, seed[side.axis]);
    if (!back || at(back) === at(point)) return [point];
    return [...(await this.axes.bisect([point, back], side.axis, (other) => at(other) === at(point)))];
  }
}
