// The edge of the places at which an oracle fails or says no. Nothing tells how near it is, so it is taken to be flat and
// half way between the two kinds of places. A step that aims at it then bisects, and one along it finds out its tilt.
import { solveQuadratic } from "../../numeric/quadratic.js";
import { dot, filled, largest, norm, type Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** It matters only if a forbidden place lies within so many radii. */
  reach: 6,
  /** The nearest places of each kind that it separates, for each coordinate and one more. */
  places: 4,
  /** In radii. A plane that passes nearer to a place is taken for a sign that the edge is not flat. */
  margin: 1e-4,
};

/** How many radii an offset from the centre lies beyond the edge. */
export type Boundary = (offset: Vector) => number;

/** The plane of the widest margin between as many of the nearest offsets as one can separate. The centre is allowed. */
export function boundaryBetween(allowed: readonly Vector[], forbidden: readonly Vector[]): Boundary | undefined {
  const [inside, outside] = [allowed, forbidden].map((all) => all.toSorted((a, b) => norm(a) - norm(b)));
  if (outside.length === 0 || largest(outside[0]) > KNOBS.reach) return undefined;
  for (let count = KNOBS.places * (outside[0].length + 1); count >= 1; count = Math.floor(count / 2)) {
    const plane = separate(inside.slice(0, count), outside.slice(0, count));
    if (plane) return plane;
  }
  return undefined;
}

/** Maximizes m − |w|²/2 where w·z + b ≤ −m inside and ≥ m outside. The margin is then m / |w|. */
function separate(inside: readonly Vector[], outside: readonly Vector[]): Boundary | undefined {
  const n = outside[0].length;
  const rows = [...inside.map((z) => [...z, 1, 1]), ...outside.map((z) => [...z.map((value) => -value), -1, 1])];
  const zeros = filled(n + 2, 0);
  const limit = n * KNOBS.reach ** 2;
  const { step } = solveQuadratic({
    gradient: zeros.with(n + 1, -1),
    hessian: zeros.map((_, i) => zeros.with(i, Number(i < n))),
    rows,
    offsets: filled(rows.length, 0),
    penalty: 10,
    low: filled(n + 2, -limit),
    high: filled(n + 2, limit),
  });
  const [normal, shift] = [step.slice(0, n), step[n]];
  const plane: Boundary = (offset) => (dot(normal, offset) + shift) / norm(normal);
  const isClear = inside.every((z) => plane(z) < -KNOBS.margin) && outside.every((z) => plane(z) > KNOBS.margin);
  return isClear ? plane : undefined;
}
