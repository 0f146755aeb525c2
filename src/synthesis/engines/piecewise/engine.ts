// Recovers a rule from the oracle that computes it: a formula for each piece, and thresholds by bisection.
import { Random } from "../../../support/random.js";
import { fitCombination, monomials } from "../../../terms/algebra/fitting.js";
import { isNumeric } from "../../../terms/algebra/linear.js";
import { normalize } from "../../../terms/algebra/normal.js";
import { app, int } from "../../../terms/build.js";
import { Bool, Int } from "../../../terms/sort.js";
import { lambda, type Term } from "../../../terms/term.js";
import { defaultTerm, domainSize } from "../../../terms/values/values.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { Axes } from "./axes.js";
import { Fitter } from "./formulas.js";
import { KNOBS } from "./knobs.js";
import { Learner } from "./learner.js";
import { OutOfCalls, Reference, type Observation } from "./reference.js";

export const piecewiseFitting: Engine = {
  name: "piecewise fitting",
  start(problem, context) {
    const sorts = problem.functions[0]?.parameters.map(({ sort }) => sort) ?? [];
    const suits =
      sorts.some(isNumeric) &&
      sorts.every((sort) => isNumeric(sort) || (sort.kind !== "BitVec" && domainSize(sort) <= KNOBS.listed));
    // Its questions come between the rounds, which would leave nothing for someone who steps through those.
    const reference =
      suits && (!context.stepwise || context.engine) ? Reference.of(problem, context.signal) : undefined;
    return reference && new RuleSynthesizer(reference, context);
  },
};

/** It asks one question at a time, and in a race each must wait for the other engines to pause. */
export function headStartForRules({ functions }: SynthesisProblem): number {
  return functions.at(0)?.grammar ? KNOBS.headStart.withGrammar : KNOBS.headStart.without;
}

function gaveUp(reason: string): Proposal {
  return { kind: "gave-up", reason };
}

class RuleSynthesizer implements Synthesizer {
  private readonly axes: Axes;
  private readonly fitter: Fitter;
  private learner?: Learner;
  private last?: Term;

  constructor(
    private readonly reference: Reference,
    private readonly context: SynthesisContext,
  ) {
    this.axes = new Axes(reference, new Random(context.seed));
    this.fitter = new Fitter(reference.fun);
  }

  async propose(formula: readonly Term[]): Promise<Proposal> {
    const { fun } = this.reference;
    const term = await this.learn(formula).catch((error: unknown) => {
      if (!(error instanceof OutOfCalls)) throw error;
    });
    if (!term || term === this.last) return gaveUp("no rule with a few pieces was found");
    this.last = term;
    const body = await reconstruct(term.sort === Bool ? normalize(term) : term, fun, this.context);
    if (!body) return gaveUp(`a rule for ${fun.symbol.name} was found, but no way to write it in its grammar`);
    return { kind: "candidate", candidate: new Map([[fun.symbol, lambda(fun.parameters, body)]]) };
  }

  close(): void {}

  private async learn(formula: readonly Term[]): Promise<Term | undefined> {
    const { reference, axes } = this;
    const counterexamples = await reference.absorb(formula);
    for (const { inputs } of counterexamples) axes.include(inputs);
    const whole = (this.learner ? undefined : await this.wholeFormula()) ?? (await this.quotients());
    if (whole) return whole;
    if (!this.learner) {
      const { last } = this;
      this.learner = new Learner(reference, axes, { leaves: KNOBS.leaves });
      if (last && this.explained(last, reference.observations) > 1 / 2)
        this.learner.add({ term: last, support: [], operands: [] });
    }
    return this.learner.learn(counterexamples);
  }

  /** One formula for the whole domain, from as few observations as will show it. */
  private async wholeFormula(): Promise<Term | undefined> {
    const { reference, axes } = this;
    const { observations, fun } = reference;
    const operands = fun.parameters.filter(({ sort }) => isNumeric(sort));
    const most = Math.min(KNOBS.broad.most, monomials(operands, KNOBS.degree.box).length + KNOBS.broad.least);
    for (let count = KNOBS.broad.least; count < 1.5 * most; count = Math.ceil(1.4 * count)) {
      await reference.atAll(axes.scattered(count - observations.length));
      // With no input of our own that meets the premises, a counterexample must show the way.
      if (observations.length === 0) return defaultTerm(fun.result);
      const formula = this.fitter.fit(observations, operands, KNOBS.degree.line);
      // Steps must be put in their places, which takes the learner.
      if (formula && !formula.steps && (await this.predicts(formula.term))) return formula.term;
    }
    return undefined;
  }

  private async predicts(term: Term): Promise<boolean> {
    const fresh = await this.reference.atAll(this.axes.scattered(KNOBS.confirmation.streak));
    return fresh.every((observation) => !observation || this.fitter.explains(term, observation));
  }

  /** The part of the observations that a term explains. */
  private explained(term: Term, observations: readonly Observation[]): number {
    return observations.filter((observation) => this.fitter.explains(term, observation)).length / observations.length;
  }

  /** Sums of quotients by the source's literals, as in the parts of a time or a count of leap years. */
  private async quotients(): Promise<Term | undefined> {
    const { observations, fun } = this.reference;
    const { parameters, result } = fun;
    const divisors = this.axes.written;
    const [x, other] = parameters;
    if (other || x.sort !== Int || result !== Int || divisors.length === 0) return undefined;
    const products = divisors.flatMap((a, i) => divisors.slice(i).map((b) => a * b));
    const features = [
      x,
      ...[...new Set([...divisors, ...products])].slice(0, KNOBS.literals).map((n) => app("div", x, int(n))),
    ];
    await this.reference.atAll(this.axes.scattered(2 * features.length + KNOBS.broad.least - observations.length));
    const term = fitCombination(features, parameters, result, observations);
    return term && (await this.predicts(term)) ? term : undefined;
  }
}
