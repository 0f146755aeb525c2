// The numbers that a person would have written, where the data leave some room.
import { abs, Rational } from "../values/rational.js";
import { dot, eliminated } from "./elimination.js";
import { ONE, signOf, ZERO } from "./linear.js";

/** How often a choice of coefficients may be taken back in one fit. */
const RETRIES = 24;
/** The part of its size by which a number may be off after an elimination in doubles. */
const MARGIN = 1e-11;
const [TWO, TEN] = [2n, 10n].map((n) => Rational.of(n));

export function magnitude(x: Rational): Rational {
  return signOf(x) < 0 ? x.neg() : x;
}

export function middle(a: Rational, b: Rational): Rational {
  return a.add(b).div(TWO);
}

/** The decimal from `low` to `high` that has the fewest digits. If the two are equal, it is that number. */
export function roundest(low: Rational, high: Rational): Rational {
  if (low.compare(high) >= 0) return low;
  if (signOf(low) <= 0) return signOf(high) >= 0 ? ZERO : roundest(high.neg(), low.neg()).neg();
  for (let unit = Rational.of(10n ** BigInt(String(high.floor()).length)); ; unit = unit.div(TEN)) {
    for (const step of [unit, unit.div(TWO)]) {
      const multiple = step.mul(Rational.of(-low.neg().div(step).floor()));
      if (multiple.compare(high) <= 0) return multiple;
    }
  }
}

/** The fraction from `low` to `high` that has the least denominator, by continued fractions. */
function simplest(low: Rational, high: Rational): Rational {
  const whole = Rational.of(-low.neg().floor());
  if (whole.compare(high) <= 0) return whole;
  const below = whole.sub(ONE);
  return below.add(ONE.div(simplest(ONE.div(high.sub(below)), ONE.div(low.sub(below)))));
}

/** The roundest decimal, unless a fraction is shorter to write, as 5/9 is than 0.5555556. */
export function tidiest(low: Rational, high: Rational): Rational {
  const [decimal, fraction] = [roundest(low, high), simplest(low, high)];
  const digits = abs(
    BigInt(
      decimal
        .toNumber()
        .toExponential()
        .replace(/\.|e.*/g, ""),
    ),
  );
  const isShorter = `${abs(fraction.numerator)}${fraction.denominator}`.length <= `${digits}`.length && digits > 99n;
  return isShorter || low.compare(high) === 0 ? fraction : decimal;
}

/** |Σ coefficients[j] · unknown j − centre| ≤ radius */
export interface Band {
  readonly coefficients: readonly Rational[];
  readonly centre: Rational;
  readonly radius: Rational;
}

/** Chooses the first unknown from a range, given the later ones. */
export type Choice = (low: Rational, high: Rational, later: readonly Rational[]) => Rational;

/** Tidy values within all the bands, chosen from the last unknown to the first. Undefined does not prove that there are none. */
export function solveWithin(bands: readonly Band[], chooseFirst: Choice = tidiest): Rational[] | undefined {
  return isHopeless(bands) ? undefined : solveFrom(bands, chooseFirst, { retries: RETRIES });
}

/** The same elimination in doubles, with a margin for their error. Most fits fail, and this shows it far sooner. */
function isHopeless(bands: readonly Band[]): boolean {
  const rows = bands.map(({ coefficients, centre, radius }) => {
    const entries = [...coefficients, centre].map((k) => Number(k.numerator) / Number(k.denominator));
    return { entries, radius: radius.toNumber() + MARGIN * Math.abs(entries[coefficients.length]) };
  });
  const count = bands[0].coefficients.length;
  for (let column = 0; column < count; column++) {
    const pivot = rows.reduce((best, row) =>
      Math.abs(row.entries[column]) > Math.abs(best.entries[column]) ? row : best,
    );
    const { entries, radius } = pivot;
    for (const row of entries[column] === 0 ? [] : rows) {
      const factor = row.entries[column] / entries[column];
      row.entries = row.entries.map((entry, i) => entry - factor * entries[i]);
      row.radius += Math.abs(factor) * radius;
    }
  }
  return rows.some(({ entries, radius }) => Math.abs(entries[count]) > radius);
}

/** Fourier-Motzkin elimination, in which a pair of bands is combined only once it has been seen to clash. */
function solveFrom(bands: readonly Band[], choose: Choice, budget: { retries: number }): Rational[] | undefined {
  if (bands[0].coefficients.length === 0) {
    return bands.every(({ centre, radius }) => magnitude(centre).compare(radius) <= 0) ? [] : undefined;
  }
  const weight = ({ coefficients }: Band): Rational => magnitude(coefficients[0]);
  const pivot = bands.reduce((best, band) => (weight(band).compare(weight(best)) > 0 ? band : best));
  const projected = bands.map((band) => withoutFirst(band, pivot));
  const bounding = bands.filter(({ coefficients }) => signOf(coefficients[0]) !== 0);
  for (;;) {
    const later = solveFrom(projected, tidiest, budget);
    if (!later || bounding.length === 0) return later && [ZERO, ...later];
    const ranges = bounding.map((band) => rangeOfFirst(band, later));
    const lower = ranges.reduce((a, b) => (b.low.compare(a.low) > 0 ? b : a));
    const upper = ranges.reduce((a, b) => (b.high.compare(a.high) < 0 ? b : a));
    if (lower.low.compare(upper.high) <= 0) return [choose(lower.low, upper.high, later), ...later];
    if (--budget.retries < 0) return undefined;
    projected.push(withoutFirst(lower.band, upper.band));
  }
}

function rangeOfFirst(band: Band, later: readonly Rational[]): { band: Band; low: Rational; high: Rational } {
  const [first, ...rest] = band.coefficients;
  const [centre, radius] = [band.centre.sub(dot(later, rest)).div(first), band.radius.div(magnitude(first))];
  return { band, low: centre.sub(radius), high: centre.add(radius) };
}

/** What two bands together say of the unknowns after the first. */
function withoutFirst(band: Band, pivot: Band): Band {
  const [own, lead] = [band.coefficients[0], pivot.coefficients[0]];
  if (signOf(own) === 0) return { ...band, coefficients: band.coefficients.slice(1) };
  const unit = [...pivot.coefficients, pivot.centre].map((k) => k.div(lead));
  const row = eliminated([...band.coefficients, band.centre], 0, unit);
  const radius = band.radius.add(pivot.radius.mul(magnitude(own.div(lead))));
  return { coefficients: row.slice(1, -1), centre: row[row.length - 1], radius };
}
