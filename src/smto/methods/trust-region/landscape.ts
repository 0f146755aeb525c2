// What is known of a program's outputs: the places that have been asked about, and models fitted to them.
import type { Compiled } from "../../../terms/evaluation/compile.js";
import type { Value } from "../../../terms/term.js";
import { magnitudeOf } from "../../search/distance.js";
import type { Prober } from "../../search/prober.js";
import { Scorer } from "../../search/scorer.js";
import type { Point } from "../../search/space.js";
import { revealingApplication, storedPoints } from "../../search/stored.js";
import { decode, encode, type Coordinate } from "../../numeric/coordinates.js";
import type { Evaluated, Program } from "./program.js";
import { fitSurrogate, OutputGroup, type Observation } from "./surrogate.js";
import type { Vector } from "../../numeric/vectors.js";

const KNOBS = {
  /** The samples that are kept. The older half goes when there are more. */
  samples: 1200,
  /** The most stored answers that are read in one go. */
  recalled: 300,
  /** The share of the way to an end at which the oracles fail that a step leaves. */
  inset: 0.1,
};

export interface Sample extends Observation, Evaluated {
  /** Whether the oracles that only say yes or no are content. */
  readonly isAllowed: boolean;
}

export class Landscape {
  samples: Sample[] = [];
  readonly scorer: Scorer;
  /** The places at which an oracle failed, gave no number or said no. */
  private forbidden: Vector[] = [];
  /** Undefined for a place at which an oracle failed, or gave no number. */
  private visited = new Map<string, Sample | undefined>();
  private readonly outputs: readonly Compiled[];
  private readonly hidden: Compiled;
  private readonly groups = new Map<string, OutputGroup>();
  /** How many stored answers have been read. */
  private read = 0;
  private leastExcess = Infinity;

  constructor(
    readonly program: Program,
    private readonly prober: Prober,
  ) {
    const { space } = program;
    this.scorer = new Scorer(prober, space);
    this.outputs = program.outputs.map((term) => prober.compile(term, space.variables));
    this.hidden = prober.compile(program.hidden, space.variables);
    for (const [i, term] of program.outputs.entries()) {
      const dependencies = program.dependenciesOf(term);
      const group = this.groups.get(dependencies.join()) ?? new OutputGroup(dependencies);
      group.outputs.push(i);
      this.groups.set(dependencies.join(), group);
    }
  }

  /** Whether the oracle-free requirements hold there, exactly. */
  admits(x: Vector): boolean {
    return x.every(Number.isFinite) && this.scorer.violation(decode(this.program.coordinates, x)) === 0;
  }

  /** The coordinates, with each end at which only failures were seen moved towards `x`. A logarithm fails just at 0. */
  coordinatesAbout(x: Vector): Coordinate[] {
    return this.program.coordinates.map((coordinate, i) => {
      const inset = (end: number): number => (this.isOpenEnd(i, end) ? end + KNOBS.inset * (x[i] - end) : end);
      return { ...coordinate, low: inset(coordinate.low), high: inset(coordinate.high) };
    });
  }

  /** The forbidden places that no such end accounts for. */
  get unexplained(): Vector[] {
    const ends = this.program.coordinates.map(({ low, high }, i) =>
      [low, high].filter((end) => this.isOpenEnd(i, end)),
    );
    return this.forbidden.filter((x) => !x.some((value, i) => ends[i].includes(value)));
  }

  hasVisited(x: Vector): boolean {
    return this.visited.has(x.join());
  }

  /** Asks about places that it admits, and hands in those that are models. */
  async sample(places: readonly Vector[]): Promise<(Sample | undefined)[]> {
    const { prober } = this;
    const points = places.map((x) => decode(this.program.coordinates, x));
    const allowed = await prober.resolve(this.hidden, points);
    const columns: (Value | undefined)[][] = [];
    for (const output of this.outputs) {
      // Where one call has failed, the others would be wasted.
      const open = [...points.keys()].filter(
        (i) => allowed[i] !== undefined && columns.every((c) => c[i] !== undefined),
      );
      const values = await prober.resolve(
        output,
        open.map((i) => points[i]),
      );
      columns.push(points.map((_, i) => values[open.indexOf(i)]));
    }
    points.forEach(() => prober.tick());
    await this.scorer.score(points);
    const valuesAt = (i: number): (Value | undefined)[] => columns.map((column) => column[i]);
    const samples = places.map((x, i) => this.add(x, valuesAt(i), allowed[i]));
    for (const sample of samples) if (sample) this.note(sample);
    return samples;
  }

  /** The scorer's distance is too coarse to tell the last steps to a root, or the first ones towards a far one. */
  private note({ excesses }: Sample): void {
    const excess = Math.max(...excesses);
    if (excess > 0 && excess < this.leastExcess) this.prober.progressed();
    this.leastExcess = Math.min(this.leastExcess, excess);
  }

  /** Takes in what other methods and earlier queries have asked, where an application's inputs give away the place. */
  recall(): void {
    const [{ space, outputs }, { search }] = [this.program, this.prober];
    for (const point of storedPoints(space, search, outputs, this.read, KNOBS.recalled)) this.recallAt(point);
    this.read = revealingApplication(space, search, outputs)?.oracle.assumptions.length ?? 0;
  }

  /** The program at any place, with the outputs that a model about `centre` predicts. */
  modelAbout(centre: Sample, scale: Vector): (x: Vector) => Evaluated {
    const predictors = [...this.groups.values()].map((group) => fitSurrogate(centre, this.samples, group, scale));
    const y = [...centre.y];
    return (x) => {
      for (const predict of predictors) predict(x, y);
      return this.program.evaluate(x, y);
    };
  }

  private isOpenEnd(i: number, end: number): boolean {
    if (this.program.coordinates[i].isDiscrete || !this.forbidden.some((x) => x[i] === end)) return false;
    return !this.samples.some(({ x, isAllowed }) => isAllowed && x[i] === end);
  }

  private recallAt(point: Point): void {
    const x = encode(this.program.coordinates, point);
    if (this.hasVisited(x) || !this.admits(x)) return;
    const [values, allowed] = [this.outputs.map((output) => output(point)), this.hidden(point)];
    if (allowed !== undefined && !values.includes(undefined)) this.add(x, values, allowed);
  }

  private add(x: Vector, values: readonly (Value | undefined)[], allowed: Value | undefined): Sample | undefined {
    if (this.hasVisited(x)) return this.visited.get(x.join());
    if (this.visited.size >= 4 * KNOBS.samples) this.visited = new Map([...this.visited].slice(-KNOBS.samples));
    if (this.samples.length >= KNOBS.samples) this.samples = this.samples.slice(KNOBS.samples / 2);
    const y = values.map((value) => magnitudeOf(value ?? NaN));
    const evaluated = this.program.evaluate(x, y);
    const isSound = allowed !== undefined && [...y, evaluated.cost, ...evaluated.excesses].every(Number.isFinite);
    const sample = isSound ? { x, y, ...evaluated, isAllowed: allowed === true } : undefined;
    this.visited.set(x.join(), sample);
    if (sample) this.samples.push(sample);
    if (!sample?.isAllowed) this.forbidden = [...this.forbidden.slice(-KNOBS.samples), x];
    return sample;
  }
}
