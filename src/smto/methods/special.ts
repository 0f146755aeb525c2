// The values at which programs tend to change their behaviour: bounds and corners, the literals of the formula and of the
// oracles' source, powers of two and ten, and their neighbours. They are tried alone, in pairs and all together.
import type { Random } from "../../support/random.js";
import type { Scalar, Value, Variable } from "../../terms/term.js";
import { subterms } from "../../terms/traverse.js";
import { neighbours, specialValues } from "../../terms/values/special.js";
import { valueKey } from "../../terms/values/values.js";
import { coordinatesOf, type Coordinate } from "../numeric/coordinates.js";
import { magnitudeOf } from "../search/distance.js";
import type { Prober } from "../search/prober.js";
import { Scorer } from "../search/scorer.js";
import { isScalar, type Point, type Space } from "../search/space.js";
import { Starts } from "../search/starts.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** Enumeration soon covers a space of so many points. */
  smallSpace: 2 ** 12,
  /** The most literals that are taken from the formula, and from each oracle. */
  literals: 200,
  /** The combinations that it tries, for each variable beyond the first. */
  combinations: 20_000,
  /** Integers stay below a ceiling, which starts at 2^`bits` and rises by `step` bits for as long as calls stay quick. */
  ceiling: { bits: 10, step: 3, word: 34, last: 66 },
  /** Milliseconds before it passes `word`. One call up there may take for ever with no warning, so the others go first. */
  wait: 2000,
  /** Calls have slowed down once they take this many times as long as at first, and this many milliseconds. */
  slowdown: { factor: 8, milliseconds: 2 },
};

export const specialValueSearch: Method = {
  name: "special values",
  enter({ space, coverage }) {
    if (!space?.variables.length || !space.variables.every(({ sort }) => isScalar(sort))) return undefined;
    if (coverage.size <= KNOBS.smallSpace) return undefined;
    return { opening: 0, share: 1, run: (prober) => new Combinations(space, prober).run() };
  },
};

class Combinations {
  private readonly random: Random;
  private readonly scorer: Scorer;
  private readonly starts: Starts;
  /** For each variable: its finite bounds, and all its special values with the likeliest first. */
  private readonly ends: readonly (readonly Value[])[];
  private readonly values: readonly (readonly Value[])[];
  /** Those of the values that are below the ceiling. */
  private allowed: readonly (readonly Value[])[] = [];

  constructor(
    private readonly space: Space,
    private readonly prober: Prober,
  ) {
    const coordinates = coordinatesOf(space);
    const own = subterms(space.requirements).flatMap((term) => (term.kind === "literal" ? [term.value] : []));
    const literals = [...prober.search.used.map((oracle) => oracle.literals), own].flatMap((some) =>
      some.slice(0, KNOBS.literals),
    );
    this.random = prober.random;
    this.scorer = new Scorer(prober, space);
    this.starts = new Starts(prober, this.scorer);
    this.ends = space.variables.map((_, i) => endsOf(coordinates?.[i]));
    this.values = space.variables.map((x, i) => valuesOf(x, coordinates?.[i], this.ends[i], literals));
  }

  async run(): Promise<void> {
    const { prober } = this;
    const { bits, step, word, last } = KNOBS.ceiling;
    const started = performance.now();
    const mayPassWord = (): boolean =>
      prober.search.scheduler.hasSolverGivenUp || performance.now() > started + KNOBS.wait;
    let quickest = Infinity;
    for (let ceiling = bits; ceiling <= last && !prober.isSpent; ceiling += step) {
      const allowed = this.values.map((values, i) => this.below(2 ** ceiling, values, this.ends[i]));
      if (allowed.flat().length === this.allowed.flat().length) continue;
      if (ceiling > word && this.allowed.length > 0) {
        await this.combine(mayPassWord);
        await prober.standBy(mayPassWord);
      }
      this.allowed = allowed;
      const [start, calls] = [prober.milliseconds, prober.calls];
      await this.tryAll(await this.singles());
      const pace = (prober.milliseconds - start) / (prober.calls - calls || Infinity);
      if (pace > Math.max(KNOBS.slowdown.factor * quickest, KNOBS.slowdown.milliseconds)) break;
      quickest = Math.min(quickest, pace || Infinity);
    }
    await this.combine(() => false);
  }

  private async combine(isEnough: () => boolean): Promise<void> {
    const { prober, scorer } = this;
    for (let left = KNOBS.combinations * (this.values.length - 1); left > 0 && !prober.isSpent && !isEnough();) {
      const { moves, tries } = await scorer.gather(prober.search.budget.batchSize, () => ({ point: this.combined() }));
      await scorer.score(moves.map(({ point }) => point));
      left -= tries;
    }
  }

  /** An oracle may take a time that grows with an integer, unless the user has bounded it. */
  private below(ceiling: number, values: readonly Value[], ends: readonly Value[]): Value[] {
    const floor = Math.min(...ends.map((end) => Math.abs(magnitudeOf(end))));
    const limit = ends.length === 2 ? Infinity : ceiling + (ends.length === 1 ? floor : 0);
    return values.filter((value) => typeof value !== "bigint" || Math.abs(Number(value)) <= limit);
  }

  /** Each value once, for all the variables at once and for each alone, with a few hundred points at most for many variables. */
  private async singles(): Promise<Point[]> {
    const { allowed } = this;
    const plain = this.prober.search.leader?.point ?? (await this.starts.near(allowed.map((values) => values[0])));
    const longest = Math.max(...allowed.map(({ length }) => length));
    const ranks = Array.from(
      { length: Math.min(longest, allowed.length > 4 ? 256 / allowed.length : Infinity) },
      (_, k) => k,
    );
    return ranks.flatMap((k) => [
      allowed.map((values) => values[k % values.length]),
      ...allowed.flatMap((values, i) =>
        plain && allowed.length > 1 && k < values.length ? [plain.with(i, values[k])] : [],
      ),
    ]);
  }

  private async tryAll(points: readonly Point[]): Promise<void> {
    for (let next = 0; next < points.length && !this.prober.isSpent;) {
      const size = this.prober.search.budget.batchSize;
      const { moves } = await this.scorer.gather(size, () => ({ point: points[Math.min(next++, points.length - 1)] }));
      await this.scorer.score([...new Set(moves.map(({ point }) => point))]);
    }
  }

  /** A corner, or special values for some variables and ordinary ones for the rest, or one value shared by two. */
  private combined(): Point {
    const { random, allowed, ends } = this;
    // Low ranks are the likeliest, so that the pairs of the first few values are soon all covered.
    const special = (i: number): Value => allowed[i][Math.floor((allowed[i].length + 1) ** random.float()) - 1];
    if (random.chance(allowed.length > 4 ? 0.7 : 0.02))
      return ends.map((own, i) => (own.length > 0 ? random.pick(own) : special(i)));
    const base = random.chance(0.5) ? (this.prober.search.leader?.point ?? this.starts.draw()) : this.starts.draw();
    const share = random.chance(0.6) ? 1 : 2 / (allowed.length + 1);
    const point = base.map((value, i) => (random.chance(share) ? special(i) : value));
    const [i, j] = [random.below(point.length), random.below(point.length)];
    const { sort } = this.space.variables[i];
    if (!random.chance(0.15) || sort !== this.space.variables[j].sort) return point;
    return point.with(j, random.pick([point[i], point[i], ...neighbours(point[i], sort)]));
  }
}

function endsOf(coordinate: Coordinate | undefined): Value[] {
  const ends = coordinate ? [coordinate.low, coordinate.high].filter(Number.isFinite) : [];
  // A bound beyond the doubles' whole numbers is met exactly by going past it.
  const outward = (end: number): number => (end === coordinate?.low ? end - Math.abs(end) : end + Math.abs(end));
  return ends.map((end) => (coordinate as Coordinate).decode(outward(end)));
}

function valuesOf(
  { sort }: Variable,
  coordinate: Coordinate | undefined,
  ends: readonly Value[],
  literals: readonly Scalar[],
): Value[] {
  if (coordinate?.values) return [...coordinate.values];
  const isInside = (value: Value): boolean => {
    const x = magnitudeOf(value);
    return !coordinate || !(x < coordinate.low || x > coordinate.high);
  };
  const plain = specialValues(sort).slice(0, 4);
  const all = [
    ...ends,
    ...[...plain, ...specialValues(sort, literals), ...ends.flatMap((end) => neighbours(end, sort))].filter(isInside),
  ];
  return [...new Map(all.map((value) => [valueKey(value), value])).values()];
}
