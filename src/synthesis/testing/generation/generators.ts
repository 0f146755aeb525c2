// The ways to choose inputs that may break a candidate. To add one, write a generator and list it in `mixture`.
import { Random } from "../../../support/random.js";
import { termValue, type Substitution, type Value } from "../../../terms/term.js";
import { Rational } from "../../../terms/values/rational.js";
import { neighbours } from "../../../terms/values/special.js";
import { coordinatesOf, type Coordinate, type Draft } from "./coordinates.js";
import { literalValues, rankedValues, roundValues } from "./dictionary.js";
import type { Domain } from "../premises/domain.js";
import { Distance } from "../premises/distance.js";
import { interleave } from "../interleave.js";
import type { Point } from "../premises/inputs.js";
import { fromFraction, isOrdered, toFraction } from "../numbers.js";
import type { Property } from "../property.js";
import { extendsBeyond, primeBelow, type SizeLimit } from "./size.js";

const KNOBS = {
  /** Every pair among the first p special values takes p² inputs, however many variables there are. These are primes. */
  pairs: [5, 11, 23, 47, 101],
  /** Bits. A run of 2^window inputs gives every so many adjacent bits of every vector all their values. */
  window: 12,
  /** Inputs for each comparison in the property, and at most. */
  boundaries: { each: 24, most: 1500 },
  /** How many of the latest counterexamples are varied, and how often each. */
  variations: { counterexamples: 6, each: 48 },
  /** Inputs in which every coordinate is a literal. */
  literalTuples: 400,
  /** On each size, at most so many coordinates are tried large while the others are small. */
  largeAlone: 3,
  /** Bits. What goes with a special value is mostly of a moderate size. */
  moderate: 12,
};

type Drafts = Generator<Draft>;

/** Each generator has a random stream of its own, so most inputs, and their stored answers, recur for the next candidate. */
export class Generators {
  readonly coordinates: readonly Coordinate[];
  private rankings?: readonly (readonly Value[])[];

  constructor(
    private readonly property: Property,
    private readonly limit: SizeLimit,
    private readonly seed: number,
  ) {
    this.coordinates = coordinatesOf(property);
  }

  /** What refutes most wrong candidates: small inputs, which people can read, and those near earlier failures. */
  opening(counterexamples: readonly Substitution[]): Drafts {
    return interleave([
      { weight: 2, values: this.small() },
      { weight: 1, values: this.variations(counterexamples) },
      { weight: 1, values: this.boundaries() },
    ]);
  }

  /** Everything, each kind at its own rate. `seeds` are inputs known to meet the premises, and may grow. */
  mixture(counterexamples: readonly Substitution[], seeds: readonly Point[]): Drafts {
    const { coordinates, property } = this;
    const literals = coordinates.map(({ domain }) => literalValues(domain, property.literals));
    return interleave([
      { weight: 12, values: this.singles(literals, "largest") },
      { weight: 6, values: this.singles(this.ranked, "largest") },
      { weight: 6, values: this.variations(counterexamples) },
      { weight: 6, values: this.boundaries() },
      { weight: 6, values: this.pairs() },
      { weight: 4, values: this.random(seeds) },
      { weight: 3, values: this.tuples(literals, KNOBS.literalTuples) },
      { weight: 3, values: this.sweep() },
      { weight: 3, values: this.windows() },
      {
        weight: 2,
        values: this.singles(
          coordinates.map(({ domain }) => roundValues(domain)),
          "cheap",
        ),
      },
      { weight: 1, values: this.tuples(this.ranked, Infinity) },
      { weight: 1, values: this.relations() },
    ]);
  }

  /** Each literal of the oracles' sources, in each place. */
  literals(): Drafts {
    const { sourceLiterals } = this.property;
    const written = ({ domain }: Coordinate): Value[] =>
      literalValues(domain, sourceLiterals).slice(0, sourceLiterals.length);
    return this.singles(this.coordinates.map(written), "largest");
  }

  /** Inputs with numbers of this size: all at once, and then one at a time. None if the premises allow no such number. */
  ofSize(bits: number, attempt: number): Draft[] {
    const growing = this.coordinates.filter(({ domain }) => extendsBeyond(domain, bits - 1));
    const groups = growing.length < 2 ? [] : growing.slice(0, KNOBS.largeAlone).map((coordinate) => [coordinate]);
    const random = this.stream(bits);
    return (growing.length === 0 ? [] : [growing, ...groups]).map((group) => {
      const draft = this.draft(random, 2);
      for (const [i, { domain, set }] of group.entries()) {
        const steps = [primeBelow(bits, attempt + i), 1n << BigInt(bits - 1)];
        set(draft, steps.map((n) => domain.at(Rational.of(n))).find((value) => value !== undefined) as Value);
      }
      return draft;
    });
  }

  private get ranked(): readonly (readonly Value[])[] {
    return (this.rankings ??= this.coordinates.map(({ domain }) => rankedValues(domain, this.property.literals)));
  }

  private stream(salt: number): Random {
    return new Random(Math.imul(this.seed + 1, 0x2c1b3c6d) ^ Math.imul(salt, 0x297a2d39));
  }

  private draft(random: Random, bits = Math.min(this.limit.cheap, KNOBS.moderate)): Draft {
    return { point: this.property.inputs.draw(random, bits), fixed: [] };
  }

  private place(draft: Draft, { domain, set }: Coordinate, value: Value | undefined, bits = this.limit.cheap): void {
    if (value !== undefined && domain.bitsOf(value) <= bits) set(draft, value);
  }

  private *small(): Drafts {
    const random = this.stream(101);
    for (let k = 0; ; k++) yield this.draft(random, Math.min(2 + (k >> 1), this.limit.cheap));
  }

  private *random(seeds: readonly Point[]): Drafts {
    const random = this.stream(102);
    for (;;) {
      const isVaried = seeds.length > 0 && random.chance(0.8);
      yield isVaried ? this.varied(random.pick(seeds), random) : this.draft(random, this.limit.cheap);
    }
  }

  private *singles(lists: readonly (readonly Value[])[], size: "cheap" | "largest"): Drafts {
    const random = this.stream(103);
    for (let rank = 0; lists.some(({ length }) => rank < length); rank++) {
      for (const [i, coordinate] of this.coordinates.entries()) {
        const draft = this.draft(random);
        this.place(draft, coordinate, lists[i].at(rank), this.limit[size]);
        if (draft.fixed.length > 0) yield draft;
      }
    }
  }

  /** An orthogonal array: as a and b range modulo a prime, a + ib and a + jb take every pair of values. */
  private *pairs(): Drafts {
    const { coordinates, ranked } = this;
    const random = this.stream(104);
    for (const p of coordinates.length < 2 ? [] : KNOBS.pairs) {
      for (let n = 0; n < p * p; n++) {
        const draft = this.draft(random);
        for (const [i, coordinate] of coordinates.entries()) {
          const rank = (Math.floor(n / p) + i * n) % p;
          this.place(draft, coordinate, ranked[i].at(rank % ranked[i].length));
        }
        yield draft;
      }
    }
  }

  /** Every coordinate from its list, with the first entries favoured. */
  private *tuples(lists: readonly (readonly Value[])[], count: number): Drafts {
    const random = this.stream(105);
    for (let k = 0; k < count && lists.filter(({ length }) => length > 0).length > 1; k++) {
      const draft = this.draft(random);
      for (const [i, coordinate] of this.coordinates.entries()) {
        this.place(draft, coordinate, lists[i].at(Math.floor((lists[i].length + 1) ** random.float()) - 1));
      }
      yield draft;
    }
  }

  /** Counts up from the origin, in each coordinate in an order of its own. One input in five counts down. */
  private *sweep(): Drafts {
    const random = this.stream(106);
    const counting = this.coordinates.filter(({ domain }) => isOrdered(domain.sort));
    for (let k = 0, progress = true; progress || k % 256 > 0; k++) {
      if (k % 256 === 0) progress = false;
      for (const [n, sign] of k % 4 === 3
        ? [
            [k, 1],
            [k >> 2, -1],
          ]
        : [[k, 1]]) {
        const draft = this.draft(random);
        for (const [i, coordinate] of counting.entries()) {
          const steps = sign * (n - (n % 256) + ((n * (1 + 38 * i)) % 256));
          this.place(draft, coordinate, coordinate.domain.at(Rational.of(BigInt(steps))));
        }
        progress ||= draft.fixed.length > 0 && sign > 0;
        if (draft.fixed.length > 0) yield draft;
      }
    }
  }

  /** A counter, repeated along each bit-vector under a random mask. */
  private *windows(): Drafts {
    const random = this.stream(107);
    const vectors = this.coordinates.flatMap((coordinate) => {
      const { sort } = coordinate.domain;
      return sort.kind === "BitVec" && sort.width > KNOBS.window ? { coordinate, width: sort.width } : [];
    });
    for (let window = KNOBS.window; vectors.length > 0; window++) {
      const masks = vectors.map(({ width }) => random.bits(width));
      const units = vectors.map(({ width }) => (1n << BigInt(window * Math.ceil(width / window))) - 1n);
      for (let k = 0; k < 2 ** window; k++) {
        const draft = this.draft(random);
        for (const [i, { coordinate, width }] of vectors.entries()) {
          const counter = BigInt.asUintN(window, BigInt(k) * BigInt(0x9e5 + 2 * i));
          const repeated = counter * (units[i] / ((1n << BigInt(window)) - 1n));
          this.place(draft, coordinate, BigInt.asUintN(width, repeated) ^ masks[i]);
        }
        yield draft;
      }
    }
  }

  /** Two coordinates that are equal or opposite, or whose sum or difference is a special value. */
  private *relations(): Drafts {
    const { coordinates, ranked } = this;
    const random = this.stream(108);
    const couples = coordinates.flatMap((a, i) =>
      coordinates.flatMap((b) => (a !== b && a.domain.sort === b.domain.sort ? { a, b, specials: ranked[i] } : [])),
    );
    while (couples.length > 0) {
      const { a, b, specials } = random.pick(couples);
      const draft = this.draft(random);
      const value = a.domain.draw(random, random.chance(0.5) ? this.limit.cheap : 4);
      const special = specials.at(Math.floor((specials.length + 1) ** random.float()) - 1);
      this.place(draft, a, value);
      this.place(draft, b, related(value, random.chance(0.3) ? undefined : special, a.domain, random));
      yield draft;
    }
  }

  /** On and just beside the edge of each comparison, in the candidate or the specification, and of several at once. */
  private *boundaries(): Drafts {
    const { inputs, conclusion } = this.property;
    const distances = Distance.ofComparisons([conclusion, ...inputs.transparent], inputs.variables);
    const random = this.stream(109);
    const aim = ({ point, fixed }: Draft, distance: Distance, offset: Rational): void => {
      const loose = distance.positions.filter((position) => !fixed.includes(position));
      if (loose.length === 0) return;
      const position = random.pick(loose);
      point[position] = distance.solve(point, position, offset);
      fixed.push(position);
    };
    for (let k = 0; k < Math.min(KNOBS.boundaries.each * distances.length, KNOBS.boundaries.most); k++) {
      const [draft, distance, turn] = [
        this.draft(random),
        distances[k % distances.length],
        Math.floor(k / distances.length),
      ];
      const offsets = distance.sort.kind === "Real" ? REAL_OFFSETS : WHOLE_OFFSETS;
      aim(draft, distance, offsets[turn % offsets.length]);
      for (let more = turn < offsets.length ? 0 : 3; more > 0; more--) aim(draft, random.pick(distances), offsets[0]);
      yield draft;
    }
  }

  /** A candidate that was mended for one input is often still wrong for its like. */
  private *variations(counterexamples: readonly Substitution[]): Drafts {
    const { variables } = this.property.inputs;
    const random = this.stream(110 + counterexamples.length);
    const latest = counterexamples.slice(-KNOBS.variations.counterexamples).reverse();
    const points = latest.filter((values) => variables.every((v) => values.has(v)));
    for (let k = 0; k < KNOBS.variations.each * points.length; k++) {
      const values = points[k % points.length];
      yield this.varied(
        variables.map((v) => termValue(values.get(v)!)),
        random,
      );
    }
  }

  /** Keeps some of the values, and moves or draws the others anew. */
  private varied(point: Point, random: Random): Draft {
    const { domains } = this.property.inputs;
    const moved = random.below(point.length);
    const keepsOthers = random.chance(0.5);
    const values = point.map((value, i) => {
      if (i === moved) return nearby(value, domains[i], random, this.limit.cheap);
      return keepsOthers || random.chance(0.5) ? value : domains[i].draw(random, this.limit.cheap);
    });
    return { point: values, fixed: point.length > 0 ? [moved] : [] };
  }
}

const WHOLE_OFFSETS = [0n, 1n, -1n].map((n) => Rational.of(n));
const REAL_OFFSETS = ["0", "1", "-1", "0.0625", "-0.0625", "1e-6", "-1e-6"].map((text) => Rational.parse(text));

function related(value: Value, special: Value | undefined, { sort }: Domain, random: Random): Value {
  if (!isOrdered(sort)) return value;
  if (sort.kind === "BitVec" && special !== undefined && random.chance(0.3))
    return (value as bigint) ^ (special as bigint);
  const x = random.chance(0.5) ? toFraction(value) : toFraction(value).neg();
  return fromFraction(special === undefined ? x : x.add(toFraction(special)), sort);
}

function nearby(value: Value, domain: Domain, random: Random, bits: number): Value {
  const { sort } = domain;
  if (sort.kind === "BitVec" && random.chance(0.8)) {
    const [length, start] = [random.chance(0.5) ? 1 : 1 + random.below(sort.width), random.below(sort.width)];
    return BigInt.asUintN(sort.width, (value as bigint) ^ ((random.bits(length) | 1n) << BigInt(start)));
  }
  if (isOrdered(sort) && random.chance(0.7)) {
    const step = Rational.of(random.bits(1 + random.below(Math.max(domain.bitsOf(value), 4)))).mul(domain.grid);
    const x = toFraction(value);
    return fromFraction(random.pick([x.add(step), x.sub(step), x.add(x), x.add(x).add(x), x.neg()]), sort);
  }
  return random.pick([value, domain.draw(random, bits), ...neighbours(value, sort)]);
}
