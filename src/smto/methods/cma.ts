// The covariance matrix adaptation evolution strategy, for oracles that are rugged or noisy over narrow, slanted valleys.
// Runs with ever larger populations alternate with small ones about the best point so far.
import { coordinatesOf, decode, draw, encode, scaleAt, snap, type Coordinate } from "../numeric/coordinates.js";
import type { Distribution } from "../numeric/covariance.js";
import { clamp, type Vector } from "../numeric/vectors.js";
import type { Prober } from "../search/prober.js";
import { isProgress, Scorer, WORST } from "../search/scorer.js";
import { compareScores } from "../search/search.js";
import type { Space } from "../search/space.js";
import { affordsGenerations, distinctGroups, hasSlope } from "../search/traits.js";
import type { Method } from "./method.js";

const KNOBS = {
  /** The first step size, as a share of each range: of a run from a new place, and at most of one from the best. */
  stepSize: { global: 0.25, local: 0.1, least: 1e-15 },
  /** The largest population, as a multiple of the first. */
  growth: 64,
  /** The generations without progress that end a run: so many, and this many times the dimension over the population. */
  patience: { base: 20, each: 60 },
  /** A whole coordinate with fewer values is left to the other methods. */
  range: 8,
};

export const covarianceAdaptation: Method = {
  name: "CMA-ES",
  enter(search) {
    const { space } = search;
    const coordinates = space && space.variables.length > 1 && coordinatesOf(space);
    if (!space || !coordinates || distinctGroups(space).length > 0 || !hasSlope(space)) return undefined;
    const fine = coordinates.filter(
      ({ low, high, isDiscrete }, i) =>
        !isDiscrete || (high - low >= KNOBS.range && space.variables[i].sort.kind === "Int"),
    );
    if (2 * fine.length <= coordinates.length) return undefined;
    const isInformed = affordsGenerations(search, coordinates.length);
    return { opening: 0, share: 1, isInformed, run: (prober) => restart(space, coordinates, prober) };
  },
};

async function restart(space: Space, coordinates: readonly Coordinate[], prober: Prober): Promise<void> {
  // The library of linear algebra is loaded only when it is needed.
  const { Distribution } = await import("../numeric/covariance.js");
  const { search, random } = prober;
  const scorer = new Scorer(prober, space);
  const first = 4 + Math.floor(3 * Math.log(coordinates.length));
  for (let runs = 0; !prober.isSpent; runs++) {
    const leader = runs % 2 === 0 ? search.leader && encode(coordinates, search.leader.point) : undefined;
    const isLocal = leader?.every(Number.isFinite);
    const origin = leader && isLocal ? leader : coordinates.map((coordinate) => draw(coordinate, random, 4 * runs));
    const stepSize = isLocal ? KNOBS.stepSize.local * 10 ** (-2 * random.float() ** 2) : KNOBS.stepSize.global;
    const size = first * (isLocal ? 1 : Math.min(2 ** Math.ceil(runs / 2), KNOBS.growth));
    const { width } = search.budget;
    const distribution = new Distribution(
      origin.map(() => 0),
      stepSize,
      width * Math.ceil(size / width),
    );
    await adapt(distribution, origin, coordinates, scorer, prober);
  }
}

/** The distribution is over offsets from `origin`, in units of each coordinate's scale. */
async function adapt(
  distribution: Distribution,
  origin: Vector,
  coordinates: readonly Coordinate[],
  scorer: Scorer,
  prober: Prober,
): Promise<void> {
  const scales = coordinates.map((coordinate, i) => scaleAt(coordinate, origin[i]));
  const confined = (offset: Vector): Vector =>
    coordinates.map(({ low, high }, i) =>
      clamp(offset[i], (low - origin[i]) / scales[i], (high - origin[i]) / scales[i]),
    );
  const placeAt = (offset: Vector): Vector =>
    coordinates.map((coordinate, i) =>
      snap(coordinate, origin[i] + offset[i] * scales[i], (distribution.deviation(i) * scales[i]) / 100),
    );
  const isAlive = ({ isDiscrete }: Coordinate, i: number): boolean =>
    distribution.deviation(i) > (isDiscrete ? 0.1 / scales[i] : KNOBS.stepSize.least) &&
    distribution.deviation(i) < 1e100;
  const patience = KNOBS.patience.base + (KNOBS.patience.each * coordinates.length) / distribution.size;

  for (let [mark, stale] = [WORST, 0]; stale < patience && coordinates.some(isAlive) && !prober.isSpent; stale++) {
    const offsets = Array.from({ length: distribution.size }, () => distribution.sample(prober.random));
    if (!offsets.flat().every(Number.isFinite)) return;
    const scores = await scorer.scoreAll(offsets.map((offset) => decode(coordinates, placeAt(offset))));
    const order = [...offsets.keys()].sort((a, b) => compareScores(scores[a], scores[b]));
    distribution.update(order.map((k) => offsets[k]));
    distribution.mean = confined(distribution.mean);
    if (isProgress(scores[order[0]], mark)) [mark, stale] = [scores[order[0]], 0];
  }
}
