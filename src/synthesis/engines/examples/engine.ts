// Examples and no grammar. Any table of them is a solution, but people hope for the rule that made them.
import { abortable, within } from "../../../support/stop.js";
import { fitCombination, monomials, operandsFor, type Sample } from "../../../terms/algebra/fitting.js";
import { isolate } from "../../../terms/algebra/isolation.js";
import { isNumeric } from "../../../terms/algebra/linear.js";
import { operatorName } from "../../../terms/algebra/normal.js";
import { and, app, conjuncts, eq, ite } from "../../../terms/build.js";
import { evaluate, reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool, Str } from "../../../terms/sort.js";
import { fresh, lambda, termValue, valueTerm, type Term, type Value } from "../../../terms/term.js";
import { freeVariables, subterms } from "../../../terms/traverse.js";
import { equalValues } from "../../../terms/values/equality.js";
import { isValue } from "../../../terms/values/values.js";
import { bodyOf } from "../../candidate.js";
import type { Pattern } from "../../pattern.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { KNOBS } from "./knobs.js";
import { isRote } from "./rote.js";
import { textProgram } from "./texts.js";

/** `search` looks for what is neither a polynomial nor a text program. */
export function byExample(search: Engine): Engine {
  return {
    name: "examples",
    start(problem, context) {
      const examples = examplesOf(problem);
      return examples && new Generalizer(problem, examples, search, context);
    },
  };
}

/** The same learner for a black box, whose counterexamples are the examples. */
export const textPrograms: Engine = {
  name: "text programs",
  start({ functions, oracles, interfaces }, { signal }) {
    const [fun] = functions;
    if (functions.length > 1 || fun?.result !== Str || fun.grammar || oracles.size + interfaces.length === 0)
      return undefined;
    return {
      async propose(formula) {
        const examples = examplesIn(formula, fun);
        const body = examples && (examples.length > 0 ? await textProgram(fun, examples, signal) : valueTerm("", Str));
        if (!body) return { kind: "gave-up", reason: "no text program was found" };
        return { kind: "candidate", candidate: new Map([[fun.symbol, lambda(fun.parameters, body)]]) };
      },
      close() {},
    };
  },
};

/** Undefined unless the examples are all that there is to the problem. */
function examplesOf(problem: SynthesisProblem): Sample[] | undefined {
  const { functions, assumptions, constraints, interfaces, excluded, weights, objectives } = problem;
  const [fun] = functions;
  if (functions.length !== 1 || fun.grammar || fun.parameters.length === 0 || objectives) return undefined;
  if (assumptions.length > 0 || interfaces.length > 0 || excluded?.length || weights?.length) return undefined;
  if (constraints.length > KNOBS.table || freeVariables(constraints).size > 1) return undefined;
  const examples = examplesIn(constraints, fun);
  return examples?.length && examples.length <= KNOBS.table ? examples : undefined;
}

/** Undefined if a constraint says anything but what one output is, or contradicts another. */
function examplesIn(constraints: readonly Term[], fun: SynthFun): Sample[] | undefined {
  const examples = new Map<Term, Sample>();
  for (const constraint of constraints.flatMap((stated) => conjuncts(reduce(stated)))) {
    const use = subterms(constraint).find((term) => term.kind === "call" && term.callee === fun.symbol);
    const solved = use && isolate(constraint, use);
    const output = solved && evaluate(solved);
    if (use?.kind !== "call" || output === undefined || !use.args.every(isValue)) return undefined;
    if (equalValues(examples.get(use)?.output ?? output, output) !== true) return undefined;
    examples.set(use, { inputs: use.args.map(termValue), output });
  }
  return [...examples.values()];
}

class Generalizer implements Synthesizer {
  private readonly fun: SynthFun;
  private proposed = false;

  constructor(
    private readonly problem: SynthesisProblem,
    private readonly examples: readonly Sample[],
    private readonly search: Engine,
    private readonly context: SynthesisContext,
  ) {
    [this.fun] = problem.functions;
  }

  async propose(formula: readonly Term[]): Promise<Proposal> {
    const { fun, examples, context } = this;
    if (this.proposed) return { kind: "gave-up", reason: "the rule that was found was turned down" };
    this.proposed = true;
    const patience = KNOBS.patience.least + KNOBS.patience.perExample * examples.length;
    const rule = await within(
      Math.min(patience, (context.deadline - performance.now()) / 2),
      context.signal,
      async (signal) =>
        this.polynomial() ?? (await textProgram(fun, examples, signal)) ?? (await this.searched(formula, signal)),
    );
    const body = rule ?? this.table();
    if (!body) return { kind: "gave-up", reason: "no rule was found" };
    const candidate = new Map([[fun.symbol, lambda(fun.parameters, body)]]);
    return { kind: "candidate", candidate, lookupTable: rule ? undefined : true };
  }

  close(): void {}

  private polynomial(): Term | undefined {
    const { parameters, result } = this.fun;
    const operands = isNumeric(result) ? operandsFor(parameters, result) : [];
    for (let degree = 1; degree <= KNOBS.degree && operands.length > 0; degree++) {
      const features = monomials(operands, degree);
      if (features.length + 2 > this.examples.length) break;
      // The fit wants two samples to spare, and one of them may be a repeat.
      const term = fitCombination(features, parameters, result, [...this.examples, this.examples[0]]);
      if (term && operatorName(term) !== "div") return term;
    }
    return undefined;
  }

  /** If the search comes up with a table in disguise, it gets another try without conditionals. */
  private async searched(formula: readonly Term[], signal: AbortSignal): Promise<Term | undefined> {
    const { fun } = this;
    const holes = [Bool, fun.result, fun.result].map((sort) => fresh("_", sort));
    const conditional: Pattern = { fun, term: app("ite", ...holes), holes, oracle: "" };
    const synthesizer = this.search.start(this.problem, { ...this.context, signal }) as Synthesizer;
    try {
      for (const forbidden of [[], [conditional]]) {
        const proposal = await abortable(synthesizer.propose(formula, { forbidden }), signal);
        const body = proposal.kind === "candidate" ? bodyOf(proposal.candidate, fun) : undefined;
        if (body && !isRote(body, this.examples)) return reduce(body);
      }
      return undefined;
    } finally {
      synthesizer.close();
    }
  }

  /** The last output stands for every other input too. Functions cannot be compared, so they have no table. */
  private table(): Term | undefined {
    const { examples } = this;
    const { parameters, result } = this.fun;
    if (parameters.some(({ sort }) => sort.kind === "Function" || sort.kind === "RegLan")) return undefined;
    const isAt = (inputs: readonly Value[]): Term => and(parameters.map((v, i) => eq(v, valueTerm(inputs[i], v.sort))));
    const last = valueTerm(examples[examples.length - 1].output, result);
    return examples.reduceRight((rest, { inputs, output }) => ite(isAt(inputs), valueTerm(output, result), rest), last);
  }
}
