// Narrowing down on a change of sign between two points, to adjacent doubles or integers. It needs no smoothness.
// The sign is that of an equation's residual, or whether a point with a better objective is still a model.
import type { Random } from "../../support/random.js";
import type { Compiled } from "../../terms/evaluation/compile.js";
import { Float64 } from "../../terms/sort.js";
import type { Value } from "../../terms/term.js";
import { floatFromOrdinal, floatOrdinal } from "../../terms/values/float.js";
import { valueKey } from "../../terms/values/values.js";
import { usesOracles } from "../analysis/applications.js";
import type { Inequality } from "../analysis/inequalities.js";
import { coordinatesOf, decode, draw, snap, type Coordinate } from "../numeric/coordinates.js";
import { leastBy } from "../numeric/vectors.js";
import { difference, magnitudeOf } from "../search/distance.js";
import type { Prober } from "../search/prober.js";
import { Scorer } from "../search/scorer.js";
import type { Search } from "../search/search.js";
import type { Point, Space } from "../search/space.js";
import { storedPoints } from "../search/stored.js";
import { equationsOf } from "../search/traits.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** It gives up after so many brackets that held no model, or so many points that made no bracket. */
  attempts: { brackets: 40, points: 400 },
  /** Among whole numbers a change of sign is seldom a root, unless the oracle is monotone and the first one is. */
  wholeBrackets: 3,
  /** The values on either side of a closed bracket that are tried too, as rounding may hide a root there. */
  neighbours: 6,
  /** The stored answers that it looks through for its first bracket. */
  recalled: 200,
  /** Enumeration is as quick on so few points. */
  tinySpace: 64,
  /** The calls without progress that end its opening. */
  opening: 24,
};

/** A point with a value whose sign tells which side of the goal it is on. */
interface Side {
  readonly point: Point;
  readonly value: number;
}

export const bracketing: Method = {
  name: "bracketing",
  enter(search) {
    const { space } = search;
    const coordinates = space?.variables.length && search.coverage.size > KNOBS.tinySpace && coordinatesOf(space);
    if (!space || !coordinates || coordinates.every(({ values }) => values)) return undefined;
    // Among whole numbers, one root of the first equation after another may well meet the others.
    const equations = equationsOf(space, search);
    const isWhole = coordinates.length > 1 && coordinates.every(({ isDiscrete }) => isDiscrete);
    const equation = equations.length === 1 || isWhole ? equations.at(0) : undefined;
    const isThreshold = space.objective && !usesOracles(space.objective.term, search.oracles) && search.used.length > 0;
    if (!equation && !isThreshold) return undefined;
    const isLine = coordinates.length === 1;
    const run = (prober: Prober): Promise<void> => {
      const brackets = new Brackets(space, coordinates, prober);
      return equation ? brackets.findRoot(equation) : brackets.findThreshold();
    };
    return {
      opening: isLine && space.variables[0].sort.kind !== "BitVec" ? KNOBS.opening : 0,
      share: 1,
      isInformed: isLine && !search.used.every(isBitwise),
      run,
    };
  },
};

function isBitwise({ symbol: { sort } }: Search["used"][number]): boolean {
  return sort.kind === "Function" && sort.result.kind === "BitVec";
}

type Measure = (points: readonly Point[]) => Promise<(Side | undefined)[]>;

class Brackets {
  private readonly random: Random;
  private readonly scorer: Scorer;
  private draws = 0;

  constructor(
    private readonly space: Space,
    private readonly coordinates: readonly Coordinate[],
    private readonly prober: Prober,
  ) {
    this.random = prober.random;
    this.scorer = new Scorer(prober, space);
  }

  async findRoot([a, b]: readonly Inequality[]): Promise<void> {
    const { prober, scorer, space } = this;
    const terms = [a.lesser, a.greater, b.lesser, b.greater];
    const sides = terms.map((term) => prober.compile(term, space.variables));
    const recall = (point: Point): Side | undefined => residualAt(point, sides, scorer);
    const measure: Measure = async (points) => {
      for (const side of sides)
        await prober.resolve(
          side,
          points.filter((point) => scorer.violation(point) === 0),
        );
      await scorer.score(points);
      return points.map(recall);
    };
    let known = storedPoints(space, prober.search, terms, 0, KNOBS.recalled).flatMap((point) => recall(point) ?? []);
    const isWhole = this.coordinates.length === 1 && this.coordinates[0].isDiscrete;
    for (let brackets = 0; brackets < (isWhole ? KNOBS.wholeBrackets : KNOBS.attempts.brackets) && this.mayDraw();) {
      const [below, above] = [-1, 1].map((sign) =>
        leastBy(
          known.filter(({ value }) => sign * value > 0),
          ({ value }) => Math.abs(value),
        ),
      );
      if (below && above) {
        const end = await this.narrow(below, above, measure);
        await measure(this.around(end.point));
        known = [];
        if (end.value !== 0 || this.coordinates.length === 1) brackets++;
        else this.draws = Math.min(this.draws, KNOBS.opening + 1);
      } else known.push(...(await measure(this.fresh())).filter((side) => side !== undefined));
    }
  }

  /** Pushes the best model towards points that would be better, as far as it stays a model. */
  async findThreshold(): Promise<void> {
    const { prober, scorer, space } = this;
    const { term, goal } = space.objective as NonNullable<Space["objective"]>;
    const objective = prober.compile(term, space.variables);
    const costOf = (point: Point): number => (goal === "minimize" ? 1 : -1) * magnitudeOf(objective(point) ?? NaN);
    const measure: Measure = async (points) =>
      (await scorer.score(points)).map(({ distance }, i) => ({ point: points[i], value: distance === 0 ? -1 : 1 }));
    for (let brackets = 0; brackets < KNOBS.attempts.brackets && this.mayDraw();) {
      const { leader } = prober.search;
      const best = leader?.distance === 0 ? leader : undefined;
      const points = this.fresh(best?.point).filter((point) => !best || costOf(point) < best.cost);
      const beyond = (await measure(points)).find((side) => side && side.value > 0);
      if (!best || !beyond) continue;
      await this.narrow({ point: best.point, value: -1 }, beyond, measure);
      if (prober.search.leader === best) brackets += this.coordinates.length === 1 ? 4 : 1;
      else this.draws = Math.min(this.draws, 2);
    }
  }

  private mayDraw(): boolean {
    return this.draws < KNOBS.attempts.points && !this.prober.isSpent;
  }

  /** The lowest and the highest corner first. A point may keep some values of `near`. */
  private fresh(near?: Point): Point[] {
    const { coordinates, random } = this;
    return Array.from({ length: this.prober.search.budget.width }, () => {
      const attempt = this.draws++;
      const x = coordinates.map((coordinate) => {
        const end = [coordinate.low, coordinate.high].at(attempt) ?? Infinity;
        const place = Number.isFinite(end) ? end : draw(coordinate, random, attempt);
        return snap(coordinate, place, Math.abs(place) / 100);
      });
      return decode(coordinates, x).map((value, i) => (near && x.length > 1 && random.chance(0.5) ? near[i] : value));
    });
  }

  /**
   * False position with the weights of Anderson and Björck, with a bisection whenever two of its steps have not halved the bracket. With lanes to fill, the
   * bracket is also cut into equal parts. Yields the end that is nearer to the goal.
   */
  private async narrow(below: Side, above: Side, measure: Measure): Promise<Side> {
    const ends = [below, above];
    const weights = [1, 1];
    for (let [last, shrunk, steps] = [-1, 1, 0]; !this.prober.isSpent; steps++) {
      const [a, b] = ends.map(({ value }, i) => Math.abs(value) * weights[i]);
      const isSlow = steps % 3 === 2 && shrunk > 0.5;
      if (steps % 3 === 2) shrunk = 1;
      const share = isSlow || ends[0].value === -ends[1].value || !(a / (a + b) > 0) ? 0.5 : a / (a + b);
      const { width } = this.prober.search.budget;
      const shares = [share, ...Array.from({ length: width - 1 }, (_, k) => (k + 1) / width)].sort((p, q) => p - q);
      const points = shares.map((t) => this.between(ends[0].point, ends[1].point, t, steps));
      if (!points.every((point) => point !== undefined)) break;
      const found = await measure(points);
      if (!found.every((side) => side !== undefined)) break;
      const root = found.find(({ value }) => value === 0);
      if (root) return root;

      const crossing = found.findIndex(({ value }) => value > 0);
      const [lower, upper] = crossing < 0 ? [found.length - 1, found.length] : [crossing - 1, crossing];
      shrunk *= (shares[upper] ?? 1) - (shares[lower] ?? 0);
      const moved = lower < 0 ? 1 : 0;
      const relief = 1 - found[lower < 0 ? upper : lower].value / ends[moved].value;
      [ends[0], ends[1]] = [found[lower] ?? ends[0], found[upper] ?? ends[1]];
      [weights[moved], weights[1 - moved]] = [
        1,
        moved === last ? weights[1 - moved] * (relief > 0.01 ? relief : 0.5) : 1,
      ];
      last = moved;
      if (this.coordinates.length === 1 && this.draws <= KNOBS.opening) this.prober.progressed();
    }
    return leastBy(ends, ({ value }) => Math.abs(value)) as Side;
  }

  /** The point at a share of the way, or half way if that is an end. Undefined if no point lies between the two. */
  private between(from: Point, to: Point, share: number, steps: number): Point | undefined {
    const keys = [from, to].map((point) => point.map(valueKey).join());
    const at = (t: number): Point =>
      this.coordinates.map((coordinate, i) => valueBetween(coordinate, from[i], to[i], t, steps));
    return [at(share), at(0.5)].find((point) => !keys.includes(point.map(valueKey).join()));
  }

  private around(point: Point): Point[] {
    const width = (i: number): number => this.coordinates[i].high - this.coordinates[i].low;
    const continuous = [...point.keys()].filter((i) => !this.coordinates[i].isDiscrete).slice(0, 2);
    const offsets = Array.from({ length: KNOBS.neighbours }, (_, k) => [BigInt(k + 1), -BigInt(k + 1)]).flat();
    if (continuous.length === 0) {
      const i = leastBy(point.keys(), (k) => -width(k)) as number;
      const coordinate = this.coordinates[i];
      return offsets.map((offset) => point.with(i, coordinate.decode(coordinate.encode(point[i]) + Number(offset))));
    }
    return continuous.flatMap((i) => {
      const ordinal = floatOrdinal(magnitudeOf(point[i]), Float64);
      const doubles = offsets.map((offset) => floatFromOrdinal(ordinal + offset, Float64));
      return doubles.filter(Number.isFinite).map((x) => point.with(i, this.coordinates[i].decode(x)));
    });
  }
}

/** The way from the middle of what the equation allows. Undefined unless the stored answers give it. */
function residualAt(point: Point, sides: readonly Compiled[], scorer: Scorer): Side | undefined {
  const values = scorer.violation(point) === 0 ? sides.map((side) => side(point)) : [undefined];
  if (!values.every((value) => value !== undefined)) return undefined;
  const value = (difference(values[0], values[1]) - difference(values[2], values[3])) / 2;
  return Number.isNaN(value) ? undefined : { point, value };
}

/** After as many steps as a double has bits, halving goes by the count of doubles, which ends even at a root near zero. */
function valueBetween(coordinate: Coordinate, from: Value, to: Value, share: number, steps: number): Value {
  if (typeof from === "bigint" && typeof to === "bigint" && !coordinate.values) {
    return from + ((to - from) * BigInt(Math.round(share * 2 ** 60))) / 2n ** 60n;
  }
  const [a, b] = [coordinate.encode(from), coordinate.encode(to)];
  if (a === b) return from;
  if (share === 0.5 && steps > 53 && !coordinate.isDiscrete) {
    return coordinate.decode(floatFromOrdinal((floatOrdinal(a, Float64) + floatOrdinal(b, Float64)) / 2n, Float64));
  }
  const grain = Math.abs(b - a) * (share === 0.5 ? 0.1 : Math.min(share, 1 - share) ** 2 / 100);
  return coordinate.decode(snap(coordinate, a * (1 - share) + b * share, grain));
}
