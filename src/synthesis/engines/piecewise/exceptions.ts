// Lets an engine that works from examples put questions to the oracles too. It starts with inputs that tell much, and
// when its candidate is wrong only rarely, the exceptions are mapped out and fenced off.
import { Random } from "../../../support/random.js";
import { within } from "../../../support/stop.js";
import { conjuncts } from "../../../terms/build.js";
import { lambda, type Term } from "../../../terms/term.js";
import { expand } from "../../../terms/traverse.js";
import { bodyOf } from "../../candidate.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import type { Advice, Engine, Proposal, Synthesizer } from "../engine.js";
import { Axes } from "./axes.js";
import { Fitter } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import { Learner } from "./learner.js";
import { OutOfCalls, Reference, type Observation } from "./reference.js";

export function withExceptions(engine: Engine): Engine {
  return {
    name: engine.name,
    start(problem, context) {
      const inner = engine.start(problem, context);
      const sorts = problem.functions[0]?.parameters.map(({ sort }) => sort) ?? [];
      const suits =
        inner && !context.stepwise && sorts.every(({ kind }) => ["BitVec", "Int", "Real", "Bool"].includes(kind));
      const reference = suits ? Reference.of(problem, context.signal) : undefined;
      return inner && reference ? new ActiveLearner(engine, inner, reference, problem, context) : inner;
    },
  };
}

class ActiveLearner implements Synthesizer {
  private readonly axes: Axes;
  private readonly fitter: Fitter;
  /** What the inner engine is told: the synthesis formula, and the specification at `shared`. */
  private readonly told: Term[] = [];
  private readonly shared = new Set<Observation>();
  private absorbed = 0;
  private last?: Term;
  private patched?: Term;
  private learner?: Learner;
  private attempts = 0;

  constructor(
    private readonly engine: Engine,
    private readonly inner: Synthesizer,
    private readonly reference: Reference,
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {
    this.axes = new Axes(reference, new Random(context.seed));
    this.fitter = new Fitter(reference.fun);
  }

  async propose(formula: readonly Term[], advice: Advice): Promise<Proposal> {
    const { fun } = this.reference;
    this.told.push(...formula.slice(this.absorbed));
    this.absorbed = formula.length;
    const isAdvised = advice.forbidden.length > 0;
    const patched = await this.patch(formula, isAdvised).catch((error: unknown) => {
      if (!(error instanceof OutOfCalls)) throw error;
    });
    if (patched) return { kind: "candidate", candidate: new Map([[fun.symbol, lambda(fun.parameters, patched)]]) };
    const proposal = await this.inner.propose(this.told, advice);
    if (proposal.kind === "candidate") this.last = expand(bodyOf(proposal.candidate, fun));
    if (proposal.kind !== "infeasible") return proposal;
    const points = [...this.shared].flatMap(({ inputs }) => this.reference.pointsAt(inputs));
    return { ...proposal, evidence: { ...proposal.evidence, points: [...proposal.evidence.points, ...points] } };
  }

  close(): void {
    this.inner.close();
  }

  /** The last candidate with its exceptions, if it is a near miss. Otherwise the inner engine gets more to go on. */
  private async patch(formula: readonly Term[], isAdvised: boolean): Promise<Term | undefined> {
    const { reference, axes, last } = this;
    const counterexamples = await reference.absorb(formula);
    for (const { inputs } of counterexamples) axes.include(inputs);
    if (!last) return void this.share(await this.sample(KNOBS.samples.first));
    if (isAdvised || counterexamples.length === 0 || (!this.learner && this.attempts >= KNOBS.exceptions.attempts))
      return undefined;
    if (!this.learner) {
      const fresh = await this.sample(KNOBS.samples.fresh);
      const failed = fresh.filter((observation) => !this.fitter.explains(last, observation));
      this.share(failed);
      if (failed.length > KNOBS.samples.failed || fresh.length < KNOBS.samples.fresh / 2) return undefined;
      this.attempts++;
      this.learner = new Learner(reference, axes, { leaves: KNOBS.exceptions.leaves, enumerate: this.enumerate });
      this.learner.add({ term: last, support: [], operands: [] });
    }
    const term = await this.learner.learn(counterexamples);
    const body = term && term !== this.patched ? await reconstruct(term, reference.fun, this.context) : undefined;
    this.patched = term;
    if (body) return body;
    this.learner = undefined;
    this.share(
      reference.observations
        .filter((observation) => !this.fitter.explains(last, observation))
        .slice(0, KNOBS.samples.first),
    );
    return undefined;
  }

  /** Inputs from all over the domain, as many as are quick to ask about. */
  private async sample(count: number): Promise<Observation[]> {
    const { reference, axes } = this;
    const first = await reference.atAll(axes.scattered(1));
    const affordable = Math.min(count - 1, Math.floor(KNOBS.sampling / reference.milliseconds));
    return [...first, ...(await reference.atAll(axes.scattered(affordable)))].flatMap(
      (observation) => observation ?? [],
    );
  }

  private share(observations: readonly Observation[]): void {
    for (const observation of observations.filter((other) => !this.shared.has(other))) {
      this.shared.add(observation);
      this.told.push(...conjuncts(observation.constraint));
    }
  }

  private readonly enumerate = (observations: readonly Observation[]): Promise<Term | undefined> =>
    within(KNOBS.exceptions.milliseconds, this.context.signal, async (signal) => {
      const synthesizer = this.engine.start(this.problem, { ...this.context, signal }) as Synthesizer;
      const formula = observations.flatMap(({ constraint }) => conjuncts(constraint));
      const proposal = await synthesizer.propose(formula, { forbidden: [] }).finally(() => synthesizer.close());
      return proposal.kind === "candidate" ? expand(bodyOf(proposal.candidate, this.reference.fun)) : undefined;
    });
}
