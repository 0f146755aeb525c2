// How near a point comes to satisfying the literals that use oracles, and how the oracles behave there.
import type { Compiled } from "../../../terms/evaluation/compile.js";
import { isTerm, termValue, type Term, type Value } from "../../../terms/term.js";
import { exposedApplications } from "../../analysis/applications.js";
import { alternatives, signed } from "../../analysis/junctions.js";
import { distanceTo, magnitudeOf, scaled } from "../../search/distance.js";
import type { Prober } from "../../search/prober.js";
import { Scorer } from "../../search/scorer.js";
import type { Score } from "../../search/search.js";
import type { Point } from "../../search/space.js";
import { isStructure, type Layout } from "./layout.js";
import { nodesOf, partsOf, type Values } from "./parts.js";

const KNOBS = {
  /** What each literal costs that was not evaluated, as one before it failed. */
  skipped: 100,
  /** The oracle applications whose results tell behaviours apart. */
  observed: 8,
  /** Each whole number up to this is a behaviour of its own. Larger ones count by their binary exponent. */
  exact: 32,
  /** The items of two lists that their edit distance looks at. */
  compared: 100,
};

export interface Candidate extends Score {
  readonly values: Values;
  readonly unmet: readonly Term[];
  /** The same for points at which the oracles say much the same. */
  readonly behaviour: string;
}

interface Requirement {
  readonly literal: Term;
  readonly distance: Compiled;
  /** It is true or false and no more, as a check of validity is. Later literals may need it to hold. */
  readonly isGuard: boolean;
}

export class Fitness {
  private readonly scorer: Scorer;
  private readonly requirements: readonly Requirement[];
  private readonly observed: readonly Compiled[];

  constructor(
    { space, oracular }: Layout,
    private readonly prober: Prober,
  ) {
    const compile = (term: Term): Compiled => prober.compile(term, space.variables);
    this.scorer = new Scorer(prober, space);
    this.requirements = oracular.map((literal) => ({
      literal,
      distance: likeness(literal, compile) ?? compile(distanceTo(literal, () => true)),
      isGuard: alternatives(literal).every((one) => signed(one).atom.kind !== "apply"),
    }));
    const applications = exposedApplications(
      [...oracular, ...(space.objective ? [space.objective.term] : [])],
      prober.search.oracles,
    );
    this.observed = applications.slice(0, KNOBS.observed).map(({ term }) => compile(term));
  }

  /** Whether the oracles say more than yes or no. */
  get isGraded(): boolean {
    return this.scorer.space.objective !== undefined || !this.requirements.every(({ isGuard }) => isGuard);
  }

  /** Hands in any model. Points at which an oracle fails, or that prove to be no models after all, are left out. */
  async judge(batch: readonly Values[]): Promise<Candidate[]> {
    const points = batch.map((values) => values.map(termValue));
    const distances = (await this.prober.resolve((point) => this.distance(point), points)) as (number | undefined)[];
    const shown = points.filter((point, i) => distances[i] === 0 || this.prober.hasPaidFor(point));
    const scores = await this.scorer.score(shown);
    return batch.flatMap((values, i) => {
      const [point, distance = Infinity] = [points[i], distances[i]];
      const score = distance === 0 ? scores[shown.indexOf(point)] : { distance, cost: 0 };
      const isRefused = score.distance === 0 && !this.prober.search.incumbent;
      if (score.distance === Infinity || isRefused) return [];
      const unmet = this.requirements.filter((one) => one.distance(point)).map(({ literal }) => literal);
      return { ...score, values, unmet, behaviour: this.observed.map((output) => classOf(output(point))).join() };
    });
  }

  private distance(point: Point): number | undefined {
    let sum = 0;
    for (const [i, { distance, isGuard }] of this.requirements.entries()) {
      const own = distance(point) as number | undefined;
      if (own === undefined) return undefined;
      if (own > 0 && isGuard) return sum + own + KNOBS.skipped * (this.requirements.length - 1 - i);
      sum += own;
    }
    return sum;
  }
}

function classOf(output: Value | undefined): string {
  if (output === undefined || typeof output === "boolean") return `${output}`;
  if (typeof output === "string")
    return `${classOf(output.length)}:${output
      .slice(0, 12)
      .replace(/[a-z]+/gi, "a")
      .replace(/\d+/g, "0")
      .slice(0, 3)}`;
  if (isTerm(output)) return `${output.kind === "apply" && output.operator.name}:${classOf(partsOf(output).length)}`;
  const x = magnitudeOf(output);
  return Number.isInteger(x) && Math.abs(x) <= KNOBS.exact
    ? `${x}`
    : `${Math.sign(x)}e${Math.floor(Math.log2(Math.abs(x)))}`;
}

/** For a literal that wants one string or structure to equal another, or to occur in it: a distance by their edits. */
function likeness(literal: Term, compile: (term: Term) => Compiled): Compiled | undefined {
  if (literal.kind !== "apply" || literal.args.length !== 2 || !isStructure(literal.args[0].sort)) return undefined;
  const relation = /^(?:=|(?:str|seq)\.(contains|prefixof|suffixof))$/.exec(literal.operator.name);
  if (!relation || literal.operator.member) return undefined;
  const [holds, ...sides] = [literal, ...literal.args].map(compile);
  return (point) => {
    const truth = holds(point);
    if (truth !== false) return truth && 0;
    const [left, right] = sides.map((side) => itemsOf(side(point) as Value).slice(0, KNOBS.compared));
    const edits =
      relation[1] === "contains" ? editDistance(right, left, true) : editDistance(left, right, Boolean(relation[1]));
    return scaled(edits + 0.5);
  };
}

/** The characters, or else the scalars and the constructors. */
function itemsOf(value: Value): unknown[] {
  if (!isTerm(value)) return [...String(value)];
  return nodesOf([value]).flatMap(({ term }): unknown =>
    term.kind !== "apply" ? term : term.operator.member ? term.operator : [],
  );
}

/** With `isPart`, what `text` has before and after the match is free. */
function editDistance(pattern: readonly unknown[], text: readonly unknown[], isPart: boolean): number {
  let row = Array.from({ length: text.length + 1 }, (_, j) => (isPart ? 0 : j));
  for (const item of pattern) {
    const next = [row[0] + 1];
    // A wrong item is nearer than a missing one, so that the right length is found first.
    for (const [j, other] of text.entries())
      next.push(Math.min(row[j] + (item === other ? 0 : 0.9), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return isPart ? Math.min(...row) : row[text.length];
}
