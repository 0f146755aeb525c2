// Oracle phase II: the free interfaces, which generate constraints and assumptions.
import type { OracleCall, OracleInterface } from "../../oracles/oracle.js";
import { recall } from "../../smto/analysis/applications.js";
import { consult } from "../../smto/interfaces/consult.js";
import { conjuncts, eq } from "../../terms/build.js";
import { reduce } from "../../terms/evaluation/evaluate.js";
import { call, FALSE, fresh, isApply, TRUE, type Substitution, type Term, type Value } from "../../terms/term.js";
import { instantiate, subterms } from "../../terms/traverse.js";
import { Rational } from "../../terms/values/rational.js";
import { meaningOf } from "../candidate.js";
import type { Refinement } from "../formula.js";
import type { Candidate, SynthesisContext, SynthesisProblem, Tested } from "../problem.js";
import { judgesCandidate } from "../specification.js";
import { mayBeRounded } from "../testing/rounding.js";
import { unlessOracleFailed } from "../testing/seeds.js";
import { Queries, takesCandidate } from "./queries.js";

interface Effort {
  readonly queries: number;
  readonly milliseconds: number;
}

const KNOBS = {
  /** A search for an objection ends after so many queries in a row that generate nothing new. */
  patience: 20,
  /** How far to look for an objection to a candidate that is known to be wrong, or that has passed the specification. */
  sampling: { queries: 100, milliseconds: 1000 },
  /** A candidate that a correctness oracle has accepted, or that `textbook` has proved, still gets this much. */
  leastSampling: { queries: 1, milliseconds: Infinity },
  /** How long to test a candidate that only these oracles can judge. */
  testMilliseconds: 10_000,
  /** Such a candidate is worth showing, if the query is stopped, once it has met so many new constraints. */
  promising: 3,
};

export interface Responses {
  /** The formulas that are new. */
  readonly generated: Term[];
  readonly calls: OracleCall[];
  /** One of them rules the candidate out, or may. */
  objects: boolean;
}

export class AdditionalOracles {
  readonly constraints = new Set<Term>();
  readonly assumptions: Term[] = [];
  /** Definitions that an oracle gave outright, with the candidate's for the other functions. */
  readonly suggestions: Candidate[] = [];
  /** Some constraint came from an exchange in which a Real may have been rounded to a double. */
  hasRounded = false;
  private readonly constraining: readonly OracleInterface[];
  private readonly heard = new Set<OracleInterface>();
  private readonly queries: Queries;
  /** What each oracle was asked in the last search for an objection. That round need not ask it again. */
  private readonly examined = new Map<OracleInterface, readonly Value[]>();

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {
    this.constraining = problem.interfaces.filter((oracle) => oracle.generates === "constraint");
    this.queries = new Queries(problem, context.seed);
  }

  get areTheOnlyJudges(): boolean {
    return this.constraining.length > 0 && this.problem.constraints.length === 0;
  }

  /** How many distinct things the oracles have required. */
  get inputsSeen(): number {
    return this.constraints.size;
  }

  /** After a refutation. If the counterexample alone does not rule the candidate out, the oracles are sampled. */
  async call(candidate: Candidate, counterexample: Substitution, instance: Refinement): Promise<Responses> {
    const responses = noResponses();
    const meaning = meaningOf(candidate);
    for (const oracle of this.constraining) {
      for (const inputs of this.queries.inferred(oracle, new Map([...counterexample, ...meaning]))) {
        const isRepeat = this.examined.get(oracle)?.every((input, i) => input === inputs[i]);
        if (!isRepeat) await this.constrain(oracle, inputs, candidate, responses);
      }
    }
    this.examined.clear();
    if (this.constraining.length === 0 || instance.added.some((term) => reduce(term, meaning) === FALSE))
      return responses;
    const sampled = this.constraining.filter((oracle) => !takesCandidate(oracle, this.problem));
    return this.sample(sampled, candidate, KNOBS.sampling, responses);
  }

  /**
   * Asks the constraint oracles about a candidate that is about to be accepted. `retain` hears how the test goes.
   * A correctness oracle has the last word over those that have been heard, whose hints may be stricter than it is.
   */
  async seekObjection(candidate: Candidate, retain: (tested: Tested) => void): Promise<Responses> {
    const { problem, context, areTheOnlyJudges } = this;
    const responses = noResponses();
    if (this.constraining.length === 0) return responses;
    const isVouchedFor = judgesCandidate(problem.constraints, { ...problem, weights: [] });
    const constraining = this.constraining.filter((oracle) => !(isVouchedFor && this.heard.has(oracle)));
    if (constraining.length === 0) return responses;
    for (const oracle of constraining.filter((oracle) => takesCandidate(oracle, problem))) {
      const inputs = this.queries.random(oracle, meaningOf(candidate)) ?? [];
      const asking = this.constrain(oracle, inputs, candidate, responses);
      // A program that is written to fault wrong candidates may not cope with one that is known to be right.
      await (isVouchedFor ? asking.catch(unlessOracleFailed) : asking);
      if (responses.objects) this.examined.set(oracle, inputs);
    }
    const others = constraining.filter((oracle) => !takesCandidate(oracle, problem) || hasPointInputs(oracle));
    if (!areTheOnlyJudges) {
      const effort = isVouchedFor || context.strategy === "textbook" ? KNOBS.leastSampling : KNOBS.sampling;
      return this.sample(others, candidate, effort, responses);
    }
    const before = this.inputsSeen;
    const queries = Math.max(context.testPoints - before, Math.min(context.testPoints, KNOBS.sampling.queries));
    return this.sample(others, candidate, { queries, milliseconds: KNOBS.testMilliseconds }, responses, () => {
      if (responses.objects) context.retain?.(undefined);
      else if (this.inputsSeen >= before + KNOBS.promising) retain({ inputs: this.inputsSeen });
    });
  }

  /** Asks the interfaces that generate assumptions about a model of the verification formula. */
  async assume(model: Substitution): Promise<Responses> {
    const responses = noResponses();
    for (const oracle of this.problem.interfaces.filter(({ generates }) => generates === "assumption")) {
      for (const inputs of this.queries.inferred(oracle, model)) {
        const { formulas, calls } = await consult(oracle, inputs, this.context.signal);
        const news = [...new Set(formulas)].filter((formula) => !this.assumptions.includes(formula));
        this.assumptions.push(...news);
        responses.generated.push(...news.filter((formula) => reduce(formula, model) !== TRUE));
        responses.calls.push(...calls);
      }
    }
    return responses;
  }

  /** Tries inputs of our own choosing until an oracle objects to the candidate. */
  private async sample(
    oracles: readonly OracleInterface[],
    candidate: Candidate,
    effort: Effort,
    responses: Responses,
    report?: () => void,
  ): Promise<Responses> {
    const meaning = meaningOf(candidate);
    const until = performance.now() + effort.milliseconds;
    for (let asked = 0, idle = 0; asked < effort.queries && idle < KNOBS.patience && performance.now() < until;) {
      const [known, failures] = [this.constraints.size, this.queries.failed];
      for (const oracle of oracles) {
        const inputs = responses.objects ? undefined : this.queries.random(oracle, meaning);
        if (inputs)
          await this.queries.speculatively(oracle, () => this.constrain(oracle, inputs, candidate, responses));
      }
      // A failed call is no opinion, so another input takes its place.
      if (this.queries.failed === failures) asked++;
      idle = this.constraints.size > known ? 0 : idle + 1;
      report?.();
    }
    return responses;
  }

  private async constrain(
    oracle: OracleInterface,
    inputs: readonly Value[],
    candidate: Candidate,
    responses: Responses,
  ): Promise<void> {
    const { formulas, calls } = await consult(oracle, inputs, this.context.signal);
    responses.calls.push(...calls);
    this.heard.add(oracle);
    this.hasRounded ||= formulas.length > 0 && calls.some(mayRound);
    for (const formula of formulas.flatMap(conjuncts)) {
      const constraint = this.pointwise(formula, candidate);
      if (this.constraints.has(constraint)) continue;
      this.constraints.add(constraint);
      responses.generated.push(constraint);
      responses.objects ||= reduce(constraint, meaningOf(candidate), recall(this.problem.oracles)) !== TRUE;
    }
  }

  /** An oracle may say f = λx. t, as in CEGIS(T). That suggests a candidate, and requires f(x) = t for all x. */
  private pointwise(formula: Term, candidate: Candidate): Term {
    if (!isApply(formula, "=") || formula.args.length !== 2) return formula;
    const fun = this.problem.functions.find(({ symbol }) => formula.args.includes(symbol));
    const definition = formula.args.find((side) => side.kind === "binder");
    if (!fun?.parameters.length || !definition) return formula;
    this.suggestions.push(new Map(candidate).set(fun.symbol, definition));
    const point = fun.parameters.map(({ name, sort }) => fresh(name, sort));
    return eq(call(fun.symbol, point), instantiate(definition, point));
  }
}

function mayRound({ inputs, outputs }: OracleCall): boolean {
  const realsIn = (terms: readonly Term[]): Rational[] =>
    subterms(terms.filter(({ sort }) => sort.kind !== "Function")).flatMap((term) =>
      term.kind === "literal" && term.value instanceof Rational ? term.value : [],
    );
  const isDouble = (x: Rational): boolean =>
    Number.isFinite(x.toNumber()) && Rational.fromNumber(x.toNumber()).compare(x) === 0;
  return !realsIn(inputs).every(isDouble) || realsIn(outputs).some(mayBeRounded);
}

function hasPointInputs({ inputs }: OracleInterface): boolean {
  return inputs.length > 1 && inputs.some(({ sort }) => sort.kind !== "Function");
}

function noResponses(): Responses {
  return { generated: [], calls: [], objects: false };
}
