// Active learning of a piecewise function: explain every observation by a piece, fence the pieces off, try to break the
// result at its own boundaries, and survey the surroundings of each failure.
import { isNumeric, Linear } from "../../../terms/algebra/linear.js";
import { normalize } from "../../../terms/algebra/normal.js";
import { app } from "../../../terms/build.js";
import type { Term } from "../../../terms/term.js";
import { size } from "../../../terms/traverse.js";
import { coordinate, type Axes } from "./axes.js";
import { directionOf, Form, usualForms } from "./conditions.js";
import { Discovery, type Piece } from "./discovery.js";
import { Fitter } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import { OutOfCalls, type Observation, type Point, type Reference } from "./reference.js";
import { Survey } from "./survey.js";
import { leafAt, learnTree, leavesOf, termOf, type Label, type Tree } from "./tree.js";

export interface LearnerOptions {
  /** The most leaves that an answer may have. */
  readonly leaves: number;
  /** A term that explains these observations, where the function is not arithmetic. */
  enumerate?(observations: readonly Observation[]): Promise<Term | undefined>;
}

interface Known extends Label {
  readonly piece: Piece;
  readonly explained: Set<Observation>;
  /** How many of the observations it has been tried on. */
  tried: number;
}

export class Learner {
  private readonly fitter: Fitter;
  private readonly discovery: Discovery;
  private readonly survey: Survey;
  private readonly usual: readonly Form[];
  private readonly derived = new Map<Term, Form>();
  private readonly surveyed = new Set<Observation>();
  private pieces: Known[] = [];

  constructor(
    private readonly reference: Reference,
    private readonly axes: Axes,
    private readonly options: LearnerOptions,
  ) {
    this.fitter = new Fitter(reference.fun, axes.literals);
    this.discovery = new Discovery(reference, axes, this.fitter);
    this.survey = new Survey(reference, axes, this.fitter);
    this.usual = usualForms(reference.fun.parameters, axes.periods, this.fitter);
  }

  /** Takes a term as one of the pieces. */
  add(piece: Piece): void {
    this.pieces = [
      ...this.pieces.filter(({ term }) => term !== piece.term),
      { piece, term: piece.term, explained: new Set(), tried: 0 },
    ];
  }

  /** A term that explains all the observations, if a small one is found. `counterexamples` are those that refuted the last. */
  async learn(counterexamples: readonly Observation[]): Promise<Term | undefined> {
    let tree: Tree | undefined;
    try {
      for (let revision = 0, seeds = counterexamples; revision < KNOBS.revisions; revision++) {
        if (!(await this.explainAll())) return undefined;
        for (const seed of seeds) if (!(await this.explore(seed))) return undefined;
        if (!(await this.explainAll()) || !(tree = this.tree())) return undefined;
        seeds = await this.nextSeeds(tree);
        if (seeds.length === 0) break;
      }
    } catch (error) {
      if (!(error instanceof OutOfCalls)) throw error;
    }
    const last = this.unexplained() ? undefined : this.tree();
    return (tree = last ?? tree) && termOf(tree);
  }

  /** What is worth a survey: a leaf that has had none, or else an observation that the tree gets wrong. */
  private async nextSeeds(tree: Tree): Promise<Observation[]> {
    if ("label" in tree) return [];
    const unseen = leavesOf(tree).find(({ observations }) => !observations.some((o) => this.surveyed.has(o)));
    if (unseen) return [unseen.observations[unseen.observations.length >> 1]];
    const fresh = await this.reference.atAll(await this.survey.challenges(tree));
    const wrong = fresh.flatMap((o) => (o && !this.fitter.explains(leafAt(tree, o.inputs).label.term, o) ? o : []));
    return wrong.slice(0, 2);
  }

  private async explore(seed: Observation): Promise<boolean> {
    if (!this.explaining(seed) && !(await this.explain(seed))) return false;
    this.surveyed.add(seed);
    await this.survey.around(seed, (this.explaining(seed) as Known).term);
    return true;
  }

  private explaining(observation: Observation): Known | undefined {
    return this.pieces.find(({ term }) => this.fitter.explains(term, observation));
  }

  private unexplained(): Observation | undefined {
    const { observations } = this.reference;
    for (const known of this.pieces) {
      for (; known.tried < observations.length; known.tried++) {
        if (this.fitter.explains(known.term, observations[known.tried])) known.explained.add(observations[known.tried]);
      }
    }
    const open = observations.filter((observation) => !this.pieces.some(({ explained }) => explained.has(observation)));
    // Pieces are crowded near the origin, and a point far from it is likelier to lie well inside one.
    const spread = ({ inputs }: Observation): number =>
      this.axes.ordered.reduce((sum, axis) => sum + Math.log(1 + Math.abs(coordinate(inputs, axis).toNumber())), 0);
    return open
      .slice(0, KNOBS.broad.most)
      .sort((a, b) => spread(b) - spread(a))
      .at(0);
  }

  private async explainAll(): Promise<boolean> {
    for (let seed = this.unexplained(); seed; seed = this.unexplained()) if (!(await this.explain(seed))) return false;
    return true;
  }

  /** Adds or adjusts a piece for the seed. False if the function does not seem to have few pieces. */
  private async explain(seed: Observation): Promise<boolean> {
    for (const known of this.pieces) {
      const adjusted = this.discovery.adjusted(known.piece, seed);
      if (!adjusted) continue;
      this.pieces = this.pieces.filter((other) => other !== known);
      this.add(adjusted);
      return true;
    }
    const isNew = (observation: Observation): boolean => !this.explaining(observation);
    const piece = this.options.enumerate
      ? await this.enumerated(seed, isNew)
      : await this.discovery.around(seed, isNew);
    if (!piece) return false;
    this.add(piece.support.length === 1 ? this.joined(piece) : piece);
    this.unexplained();
    const newest = this.pieces[this.pieces.length - 1];
    this.pieces = this.pieces.filter(
      (known) => known === newest || [...known.explained].some((o) => !newest.explained.has(o)),
    );
    const isolated = this.pieces.filter(({ piece }) => piece.support.length === 1).length;
    const isLookupTable =
      isNumeric(this.reference.fun.result) && isolated === this.pieces.length && isolated > KNOBS.pieces.isolated;
    return !isLookupTable && this.pieces.length <= Math.min(KNOBS.pieces.most, 2 * this.options.leaves);
  }

  /** Points that no axis leads away from may yet lie on one line, such as a diagonal, and share a formula. */
  private joined(point: Piece): Piece {
    const others = this.pieces.filter(({ piece }) => piece.support.length === 1);
    const support = [point, ...others.map(({ piece }) => piece)].map((piece) => piece.support[0]);
    const operands = this.reference.fun.parameters.filter(({ sort }) => isNumeric(sort));
    const formula = others.length > 0 && operands.length > 0 ? this.fitter.fit(support, operands, 2) : undefined;
    if (!formula || formula.steps) return point;
    this.pieces = this.pieces.filter((known) => !others.includes(known));
    return { ...formula, support, operands };
  }

  /** Walks from the seed through points that no piece explains, and has a term enumerated for where it ends up. */
  private async enumerated(
    seed: Observation,
    isNew: (observation: Observation) => boolean,
  ): Promise<Piece | undefined> {
    const { axes, reference } = this;
    const kept = async (points: readonly Point[]): Promise<Observation[]> =>
      (await reference.atAll(points)).flatMap((o) => (o && isNew(o) ? o : []));
    const redrawn = axes.sorts.flatMap((_, axis) => [0, 1, 2, 3].map(() => seed.inputs.with(axis, axes.draw(axis))));
    const near = await kept([...this.survey.variants(seed.inputs), ...redrawn]);
    const blend = (point: Point, { inputs }: Observation): Point =>
      point.map((value, axis) => {
        const [own, other] = [seed.inputs[axis], inputs[axis]];
        return axes.sorts[axis].kind === "BitVec"
          ? (value as bigint) ^ (own as bigint) ^ (other as bigint)
          : other === own
            ? value
            : other;
      });
    const far = await kept(
      Array.from({ length: KNOBS.samples.first }, () =>
        near.filter(() => axes.random.chance(0.3)).reduce(blend, seed.inputs),
      ),
    );
    const support = [
      ...new Set([seed, ...far, ...near.filter((_, i) => i % Math.ceil(near.length / KNOBS.samples.first) === 0)]),
    ];
    const term = await this.options.enumerate?.(support);
    return term && this.fitter.explains(term, seed) ? { term, support, operands: [] } : undefined;
  }

  /** Where a function is continuous, its pieces meet where they are equal, and comparing them is enough. */
  private tree(): Tree | undefined {
    const { observations, fun } = this.reference;
    const terms = isNumeric(fun.result) ? this.pieces.slice(0, KNOBS.forms.compared).map(({ term }) => term) : [];
    const pairs = terms.flatMap((a, i) => terms.slice(i + 1).map((b) => [a, b] as const));
    const kinks = pairs.flatMap(([a, b]) => directionOf(Linear.of(a).minus(Linear.of(b))) ?? []);
    const comparisons = kinks.length > 0 ? pairs.map(([a, b]) => normalize(app("<=", a, b))) : [];
    const slanted = [...this.survey.slanted].slice(-KNOBS.forms.slanted);
    const continuous = learnTree(observations, this.pieces, this.formsOf(comparisons), { leaves: this.options.leaves });
    const leaves = continuous ? leavesOf(continuous).length : this.options.leaves;
    const forms = [...this.usual, ...this.formsOf([...kinks, ...slanted])];
    const general = learnTree(observations, this.pieces, forms, { leaves });
    return general && (!continuous || size(termOf(general)) <= size(termOf(continuous))) ? general : continuous;
  }

  private formsOf(terms: readonly Term[]): Form[] {
    return [...new Set(terms)].map((term) => {
      const form = this.derived.get(term) ?? new Form(term, KNOBS.cost.derived, this.fitter);
      this.derived.set(term, form);
      return form;
    });
  }
}
