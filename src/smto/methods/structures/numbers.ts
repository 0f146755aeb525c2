// Random numbers of every sort, and changes to them.
import type { Random } from "../../../support/random.js";
import type { Sort } from "../../../terms/sort.js";
import type { Scalar, Value } from "../../../terms/term.js";
import { roundNumber } from "../../../terms/values/float.js";
import { abs, bitLength, Rational } from "../../../terms/values/rational.js";
import { landmarks, neighbours, valuesOfLiterals } from "../../../terms/values/special.js";
import { rangeOf } from "../../analysis/bounds.js";
import { magnitudeOf } from "../../search/distance.js";
import type { Limits } from "./outline.js";

const KNOBS = {
  /** The widths in bits that a style chooses among. A wide number can make an oracle slow, so those come in later. */
  widths: [2, 3, 4, 8, 1, 3, 5, 7, 10, 12, 16, 16, 24, 32, 64],
};

export function isNumber({ kind }: Sort): boolean {
  return kind === "Int" || kind === "BitVec" || kind === "Real" || kind === "FloatingPoint";
}

/** The numbers of one point are drawn in one style, so that they often collide, or are all large, or all special. */
export class Numbers {
  private style = { width: 2, isSigned: false, isWhole: true, literal: 0, landmark: 0, boldness: 0 };
  private readonly integers: readonly bigint[];
  /** A guess at the range that an oracle accepts: that of a parent, or two literals that are written together. */
  private span?: readonly bigint[];
  private readonly specials = new Map<Sort, { readonly given: Value[]; readonly landmarks: Value[] }>();

  constructor(
    private readonly literals: readonly Scalar[],
    private readonly random: Random,
  ) {
    this.integers = literals.filter((value) => typeof value === "bigint");
  }

  /** `boldness` rises from 0 to 1, and lets in wider numbers. `like` are the integers of a point that is being changed. */
  restyle(boldness: number, like: readonly bigint[]): void {
    const { random } = this;
    this.style = {
      width: KNOBS.widths[random.below(4 + Math.round(boldness * (KNOBS.widths.length - 4)))],
      isSigned: random.chance(0.45),
      isWhole: random.chance(0.3),
      literal: random.pick([0, 0, 0.15, 0.7]),
      landmark: random.pick([0, 0, 0, 0.1, 0.5]),
      boldness,
    };
    const first = random.below(this.integers.length);
    const named = random.chance(0.25) ? this.integers.slice(first, first + 2) : [];
    const ends = (like.length > 1 && random.chance(0.4) ? like : named).toSorted((a, b) => Number(a - b));
    this.span = ends[0] === ends.at(-1) ? undefined : [ends[0], ends[ends.length - 1]];
  }

  draw(sort: Sort, limits: Limits): Scalar {
    const special = this.between(sort) ?? this.special(sort);
    if (special !== undefined && isWithin(special, limits)) return special;
    const { random, style } = this;
    const sign = style.isSigned && random.chance(0.5) ? -1n : 1n;
    if (sort.kind === "Int" || sort.kind === "BitVec") {
      const { low, high } = { ...rangeOf(sort), ...limits };
      const span = low === undefined || high === undefined ? undefined : high - low + 1n;
      if (span && span > 0n && style.width > 4) return (low as bigint) + (random.bits(bitLength(span) + 8) % span);
      return folded(sign * random.bits(style.width), low, high);
    }
    const { below, above } = limits;
    const size = random.float() * 2 ** style.width;
    const isBoxed = below !== undefined && above !== undefined;
    const x = isBoxed
      ? below + random.float() * (above - below)
      : below !== undefined
        ? below + size
        : above !== undefined
          ? above - size
          : Number(sign) * size;
    return inSort(rounded(x, isBoxed ? (above - below) / 100 : style.isWhole ? 10 : 0.1), sort, limits);
  }

  /** `hint` is a change that some requirement seems to ask for. */
  mutate(value: Scalar, sort: Sort, limits: Limits, hint?: number): Scalar {
    const { random } = this;
    if (random.chance(0.15)) return this.draw(sort, limits);
    if (typeof value === "bigint") {
      const moved =
        sort.kind === "BitVec" && random.chance(0.5) ? flipped(value, sort.width, random) : this.step(value, hint);
      return clamped(sort.kind === "BitVec" ? BigInt.asUintN(sort.width, moved) : moved, limits);
    }
    const x = magnitudeOf(value);
    if (!Number.isFinite(x)) return this.draw(sort, limits);
    if (random.chance(0.05)) return random.pick(neighbours(value, sort)) as Scalar;
    const span = (limits.above ?? Infinity) - (limits.below ?? -Infinity);
    const scale = span < Infinity ? span : 4 * (Math.abs(x) || 1);
    const size = hint && random.chance(0.4) ? hint * this.fraction() : scale * 2 ** (-14 * random.float() ** 2 - 1);
    const delta = random.chance(0.5) ? size : -size;
    return Number.isFinite(x + delta) ? inSort(rounded(x + delta, delta), sort, limits) : value;
  }

  /** An integer near or far from this one. */
  step(n: bigint, hint?: number): bigint {
    const { random } = this;
    const sign = random.chance(0.5) ? 1n : -1n;
    if (hint && Number.isFinite(hint) && random.chance(0.4)) {
      return n + (random.chance(0.75) ? 1n : -1n) * (BigInt(Math.round(hint * this.fraction())) || sign);
    }
    if (random.chance(0.12)) return random.pick([-n, 2n * n, n / 2n, 10n * n, n / 10n]);
    if (random.chance(0.45)) return n + sign * BigInt(1 + Math.floor(4 * random.float() ** 3));
    return n + sign * (1n + random.bits(random.below(Math.min(bitLength(abs(n)), 256) + 3)));
  }

  /** The share of a hint to follow: often all of it, as with a sum. */
  private fraction(): number {
    return this.random.chance(0.4) ? 1 : 2 ** (1 - 9 * this.random.float());
  }

  private between(sort: Sort): Scalar | undefined {
    if (!this.span || sort.kind !== "Int") return undefined;
    const [low, high] = this.span;
    return low + (this.random.bits(bitLength(high - low) + 8) % (high - low + 1n));
  }

  private special(sort: Sort): Scalar | undefined {
    const { random, style } = this;
    const known = this.specials.get(sort) ?? {
      given: valuesOfLiterals(sort, this.literals),
      landmarks: landmarks(sort),
    };
    this.specials.set(sort, known);
    // The landmarks ascend, but a float's begin with its infinities.
    const reach = sort.kind === "Int" || sort.kind === "Real" ? 0.2 + 0.8 * style.boldness : 1;
    let value: Value | undefined;
    if (random.chance(style.literal)) value = random.pick(known.given);
    else if (random.chance(style.landmark))
      value = known.landmarks[Math.floor(known.landmarks.length * reach * random.float() ** 2)];
    return (value !== undefined && random.chance(0.3) ? (random.pick(neighbours(value, sort)) ?? value) : value) as
      Scalar | undefined;
  }
}

function isWithin(value: Scalar, limits: Limits): boolean {
  if (typeof value === "bigint") return clamped(value, limits) === value;
  const { below, above } = limits;
  return (below === undefined || below <= magnitudeOf(value)) && (above === undefined || magnitudeOf(value) <= above);
}

export function clamped(n: bigint, { low = n, high = n > low ? n : low }: Limits): bigint {
  return n > high ? high : n < low ? low : n;
}

/** A small number as it is if it lies between the ends, and else as a distance from one. */
function folded(n: bigint, low: bigint | undefined, high: bigint | undefined): bigint {
  if ((low ?? n) <= n && n <= (high ?? n)) return n;
  return clamped(low === undefined || (high !== undefined && n < 0n) ? (high as bigint) - abs(n) : low + abs(n), {
    low,
    high,
  });
}

/** One bit flips, or two do, which moves a bit if they differ. */
function flipped(word: bigint, width: number, random: Random): bigint {
  const bit = (): bigint => 1n << BigInt(random.below(width));
  return word ^ (random.chance(0.6) ? bit() : bit() | bit());
}

/** Without the decimal digits that are far finer than the step, since people read the result. */
function rounded(x: number, step: number): number {
  const digits = 1 - Math.floor(Math.log10(Math.abs(step)));
  return digits > 15 ? x : Number(x.toFixed(Math.max(digits, 0)));
}

function inSort(x: number, sort: Sort, { below = -Infinity, above = Infinity }: Limits): Scalar {
  const inside = Math.max(below, Math.min(x, above));
  return sort.kind === "FloatingPoint"
    ? roundNumber(inside, sort)
    : Rational.parse(String(Number.isFinite(inside) ? inside : 0));
}
