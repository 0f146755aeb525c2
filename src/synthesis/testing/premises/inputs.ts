// The inputs that satisfy some premises. Equations are solved, bounds and regular expressions are drawn from, and what
// a drawn input still breaks is repaired.
import type { OracleFunctions } from "../../../oracles/oracle.js";
import { usesOracles } from "../../../smto/analysis/applications.js";
import type { Random } from "../../../support/random.js";
import { compile, type Compiled } from "../../../terms/evaluation/compile.js";
import {
  valueTerm,
  type Scalar,
  type Substitution,
  type Term,
  type Value,
  type Variable,
} from "../../../terms/term.js";
import { freeVariables } from "../../../terms/traverse.js";
import { Rational } from "../../../terms/values/rational.js";
import { Domain } from "./domain.js";
import { solveEquations } from "./equations.js";
import { Distance } from "./distance.js";

const KNOBS = {
  /** How many single changes may go into repairing one input, for each premise and at least. */
  moves: { each: 4, least: 16 },
  /** Bits. A repair oversteps a bound by up to this much, so that inputs do not pile up on it. */
  slack: 8,
};

/** Values for the `variables` of some `Inputs`. */
export type Point = readonly Value[];

/** A premise that calls no oracle. */
interface Filter {
  readonly holds: Compiled;
  readonly positions: readonly number[];
  readonly distances: readonly Distance[];
}

export interface InputOptions {
  /** Variables whose values the caller supplies. They come first in a point, and are never solved for. */
  readonly given?: readonly Variable[];
  /** Worked into drawn strings and structures. */
  readonly literals?: readonly Scalar[];
}

export class Inputs {
  /** Those that the premises do not define. */
  readonly variables: readonly Variable[];
  readonly domains: readonly Domain[];
  /** The other unknowns, as terms over the variables. They may call oracles. */
  readonly definitions: Substitution;
  /** What the premises require of the variables without calling an oracle. Every admitted point satisfies these. */
  readonly transparent: readonly Term[];
  /** What they require through an oracle, which is for the caller to ask. */
  readonly opaque: readonly Term[];
  private readonly filters: readonly Filter[];
  private readonly given: number;

  constructor(
    unknowns: readonly Variable[],
    premises: readonly Term[],
    oracles: OracleFunctions,
    { given = [], literals = [] }: InputOptions = {},
  ) {
    const { definitions, rest } = solveEquations(premises, unknowns);
    const variables = (this.variables = [...given, ...unknowns.filter((v) => !definitions.has(v))]);
    this.given = given.length;
    this.definitions = definitions;
    this.transparent = rest.filter((premise) => !usesOracles(premise, oracles));
    this.opaque = rest.filter((premise) => usesOracles(premise, oracles));
    this.domains = variables.map((v) => new Domain(v, this.transparent, literals));
    this.filters = this.transparent.map((premise) => {
      const free = freeVariables(premise);
      const positions = variables.flatMap((v, i) => (free.has(v) && i >= given.length ? i : []));
      return { holds: compile(premise, variables), positions, distances: Distance.ofComparisons([premise], variables) };
    });
  }

  /** At most how many points there are. */
  get size(): number {
    return this.domains.reduce((count, { size }) => count * size, 1);
  }

  /** A random point, which may yet need `repaired`. */
  draw(random: Random, bits: number, given: Point = []): Value[] {
    return this.domains.map((domain, i) => (i < this.given ? given[i] : domain.draw(random, bits)));
  }

  admits(point: Point): boolean {
    return this.filters.every(({ holds }) => holds(point) === true);
  }

  /** An admitted point near this one, if one is found. The positions in `fixed` are changed last. */
  repaired(start: Point, random: Random, bits: number, fixed: readonly number[] = []): Point | undefined {
    let point = start;
    const moves = Math.max(KNOBS.moves.least, KNOBS.moves.each * this.filters.length);
    for (let move = 0; ; move++) {
      const broken = this.filters.find(({ holds }) => holds(point) !== true);
      if (!broken) return point;
      if (move === moves || broken.positions.length === 0) return undefined;
      const loose = broken.positions.filter((position) => !fixed.includes(position));
      const position = random.pick(loose.length > 0 && 2 * move < moves ? loose : broken.positions);
      point = this.mended(point, position, broken, random, bits) ?? point;
    }
  }

  substitution(point: Point): Map<Variable, Term> {
    return new Map(this.variables.map((v, i) => [v, valueTerm(point[i], v.sort)]));
  }

  /** The point with one value changed so that the premise holds: across the edge of a comparison, or at random. */
  private mended(point: Point, position: number, filter: Filter, random: Random, bits: number): Point | undefined {
    const domain = this.domains[position];
    const distances = filter.distances.filter(({ positions }) => positions.includes(position));
    const distance = distances.length > 0 ? random.pick(distances) : undefined;
    const slack = Rational.of(random.bits(random.below(KNOBS.slack + 1))).mul(domain.grid);
    const values = [
      () => domain.draw(random, bits),
      ...(distance ? [slack, slack.neg(), Rational.of(0n)].map((to) => () => distance.solve(point, position, to)) : []),
    ];
    for (const value of random.chance(0.5) ? values : [...values.slice(1), values[0]]) {
      const trial = point.with(position, value());
      if (domain.contains(trial[position]) && filter.holds(trial) === true) return trial;
    }
    return undefined;
  }
}
