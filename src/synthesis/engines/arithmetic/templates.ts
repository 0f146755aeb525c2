// The template engine: the solver fits piecewise-linear functions of growing shape to the synthesis formula.
import { withSolver, type Solver } from "../../../solver/solver.js";
import { fractionOf, isNumeric, numeral, ONE, ZERO } from "../../../terms/algebra/linear.js";
import { normalize } from "../../../terms/algebra/normal.js";
import { and, app, eq, int, not } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { lambda, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, subterms } from "../../../terms/traverse.js";
import { abs, type Rational } from "../../../terms/values/rational.js";
import { withDefaults } from "../../../terms/values/values.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { Candidate, SynthesisContext, SynthesisProblem } from "../../problem.js";
import { judgesCandidate, specificationOf } from "../../specification.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { usesOf } from "./invocation.js";
import { KNOBS } from "./knobs.js";
import { refuteAtOrigin } from "./origin.js";
import { Shape, type Dimensions, type Vocabulary } from "./shape.js";

const NAME = "linear templates";

export const linearTemplates: Engine = {
  name: NAME,
  start(problem, context) {
    const specification = specificationOf(problem);
    const isArithmetic = ({ result, parameters }: SynthFun): boolean =>
      isNumeric(result) && parameters.every(({ sort }) => sort === result);
    if (!problem.functions.every(isArithmetic) || subterms(specification).length > KNOBS.templates.subterms)
      return undefined;
    return judgesCandidate(specification, problem) ? undefined : new TemplateSynthesizer(problem, context);
  },
};

/** Simple shapes come first. Where calls are nested, larger coefficients would make the formula nonlinear. */
function schedule(problem: SynthesisProblem): Dimensions[] {
  const specification = normalize(specificationOf(problem));
  const args = freeVariables(problem.functions.flatMap((fun) => usesOf(specification, fun).flat()));
  const nested = problem.functions.some(({ symbol }) => args.has(symbol));
  const magnitudes = subterms(specification).flatMap((term) =>
    term.kind === "literal" && isNumeric(term.sort) ? abs(fractionOf(term.value as bigint | Rational).floor()) : [],
  );
  const range = magnitudes.reduce((most, n) => (2n * n > most ? 2n * n : most), KNOBS.templates.range);
  return Array.from({ length: KNOBS.templates.conditions + 1 }, (_, conditions) => [
    { conditions, slope: 1n, offset: 2n },
    { conditions, slope: nested ? 1n : range, offset: range },
  ]).flat();
}

async function vocabularyOf(fun: SynthFun, context: SynthesisContext): Promise<Vocabulary> {
  const expresses = async (term: Term): Promise<boolean> => (await reconstruct(term, fun, context)) !== undefined;
  const parameters: Variable[] = [];
  for (const v of fun.parameters) if ((await expresses(v)) || (await expresses(app("+", v, v)))) parameters.push(v);
  const [zero, one] = [numeral(ZERO, fun.result), numeral(ONE, fun.result)];
  const [first = one, second = zero]: (Term | undefined)[] = parameters;
  return {
    parameters,
    constants: (await expresses(one)) || (await expresses(app("+", first, one))),
    negatives: await expresses(app("-", first)),
    conditions: await expresses(app("ite", app("<=", first, second), first, second)),
  };
}

/** The search within one shape for each function. Cheaper coefficients are tried first. */
class Attempt {
  private readonly assertions: Term[];
  private readonly functions: Substitution;
  private readonly cost: Term;
  private stated = 0;
  private allowance = 0;
  private candidates = 0;

  constructor(
    private readonly shapes: readonly Shape[],
    private readonly context: SynthesisContext,
  ) {
    this.assertions = shapes.flatMap(({ ranges }) => ranges);
    this.functions = new Map(shapes.map(({ fun, body }) => [fun.symbol, lambda(fun.parameters, body)]));
    this.cost = app("+", int(0), ...shapes.flatMap(({ costs }) => costs));
  }

  async next(formula: readonly Term[], solver: Solver): Promise<Candidate | undefined> {
    for (; this.stated < formula.length; this.stated++)
      this.assertions.push(reduce(formula[this.stated], this.functions));
    while (this.candidates++ < KNOBS.templates.perShape.candidates) {
      const model = await this.cheapest(solver);
      if (!model) break;
      const candidate = await this.written(model);
      if (candidate) return candidate;
    }
    return undefined;
  }

  private async cheapest(solver: Solver): Promise<Substitution | undefined> {
    const check = (assuming: Term[]): ReturnType<Solver["check"]> =>
      solver.check(
        { assertions: [...this.assertions], assuming, timeoutMs: KNOBS.templates.perShape.milliseconds },
        this.context.signal,
      );
    for (let any: Substitution | undefined; ; this.allowance++) {
      const bounded = await check([app("<=", this.cost, int(this.allowance))]);
      if (bounded.kind !== "unsat") return bounded.kind === "sat" ? bounded.model : any;
      if (any) continue;
      const unbounded = await check([]);
      if (unbounded.kind !== "sat") return undefined;
      any = unbounded.model;
    }
  }

  /** The model's functions in their grammars. Either way, it is not to be found again. */
  private async written(model: Substitution): Promise<Candidate | undefined> {
    const candidate = new Map<Variable, Term>();
    const chosen: Term[] = [];
    for (const { fun, body, unknowns } of this.shapes) {
      const values = withDefaults(model, unknowns);
      const same = and([...values].map(([k, value]) => eq(k, value)));
      const inGrammar = await reconstruct(normalize(reduce(body, values)), fun, this.context);
      if (inGrammar) candidate.set(fun.symbol, lambda(fun.parameters, inGrammar));
      else this.assertions.push(not(same));
      chosen.push(same);
    }
    this.assertions.push(not(and(chosen)));
    return candidate.size === this.shapes.length ? candidate : undefined;
  }
}

class TemplateSynthesizer implements Synthesizer {
  private attempts?: Attempt[];

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly context: SynthesisContext,
  ) {}

  async propose(formula: readonly Term[]): Promise<Proposal> {
    const attempts = (this.attempts ??= await this.plan());
    return withSolver(this.context.solvers, async (solver) => {
      for (; attempts.length > 0; attempts.shift()) {
        const candidate = await attempts[0].next(formula, solver);
        if (candidate) return { kind: "candidate", candidate };
      }
      const refutation = await refuteAtOrigin(this.problem, solver, this.context.signal);
      return refutation ?? { kind: "gave-up", reason: "no small piecewise-linear function was found" };
    });
  }

  close(): void {}

  private async plan(): Promise<Attempt[]> {
    const { functions } = this.problem;
    const vocabularies: Vocabulary[] = [];
    for (const fun of functions) vocabularies.push(await vocabularyOf(fun, this.context));
    const branches = vocabularies.some(({ conditions }) => conditions);
    return schedule(this.problem)
      .filter(({ conditions }) => branches || conditions === 0)
      .map(
        (dimensions) =>
          new Attempt(
            functions.map((fun, i) => new Shape(fun, vocabularies[i], dimensions)),
            this.context,
          ),
      );
  }
}
