// The single-invocation engine: it derives a solution from the specification, with no search through a grammar.
import { withSolver, type Solver } from "../../../solver/solver.js";
import { isNumeric } from "../../../terms/algebra/linear.js";
import { normalize } from "../../../terms/algebra/normal.js";
import { and, conjuncts } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { printTerm } from "../../../terms/printing/print.js";
import { Bool } from "../../../terms/sort.js";
import { call, lambda, type Substitution, type Term, type Variable } from "../../../terms/term.js";
import { freeVariables, substitute, subterms } from "../../../terms/traverse.js";
import { reconstruct } from "../../grammar/reconstruct.js";
import type { SynthesisContext, SynthesisProblem } from "../../problem.js";
import { specificationOf } from "../../specification.js";
import type { Engine, Proposal, Synthesizer } from "../engine.js";
import { findCover, findImpossibleInput, type Ask, type Case } from "./cases.js";
import { decisionList, decisionTerm, type Branch } from "./guards.js";
import { singleInvocationForm, usesOf, type SingleInvocation } from "./invocation.js";
import { KNOBS } from "./knobs.js";

const NAME = "single invocation";

/** Elsewhere a derived term is seldom one that a grammar can express. */
function suits({ grammar, parameters, result }: SynthFun): boolean {
  const sorts = [result, ...parameters.map(({ sort }) => sort)];
  if (!grammar) return sorts.every((sort) => isNumeric(sort) || sort === Bool || sort.kind === "BitVec");
  return sorts.some(isNumeric) && sorts.every((sort) => isNumeric(sort) || sort === Bool);
}

/** Whether the stated constraints are the whole problem, and speak of no function but by calling one that is sought. */
function isSelfContained(problem: SynthesisProblem): boolean {
  const { functions, interfaces, excluded, weights, objectives, oracles } = problem;
  if (functions.length === 0 || interfaces.length > 0 || excluded?.length || weights?.length || objectives)
    return false;
  const specification = specificationOf(problem);
  const all = subterms(specification);
  const isFunction = (term: Term): boolean => term.sort.kind === "Function";
  const isForeign = (v: Variable): boolean =>
    oracles.has(v) || (isFunction(v) && !functions.some(({ symbol }) => symbol === v));
  const isOpaque = (term: Term): boolean =>
    (term.kind === "defined" && term.recursive) || ("args" in term && term.args.some(isFunction));
  return (
    all.length <= KNOBS.invocation.subterms && !all.some(isOpaque) && ![...freeVariables(specification)].some(isForeign)
  );
}

/** From examples alone this engine would make a table, where people hope for a rule. */
function isByExample(problem: SynthesisProblem): boolean {
  const args = problem.functions.flatMap((fun) => usesOf(specificationOf(problem), fun).flat());
  return args.length > 0 && freeVariables(args).size === 0;
}

export const singleInvocation: Engine = {
  name: NAME,
  start(problem, context) {
    if (!problem.functions.every(suits) || !isSelfContained(problem)) return undefined;
    const form = context.engine === NAME || !isByExample(problem) ? singleInvocationForm(problem) : undefined;
    // What is left of an invariant's clauses says too little to be worth solving.
    if (!form || (!form.complete && problem.functions.some(({ result }) => result === Bool))) return undefined;
    return new QuantifierInstantiation(form, context);
  },
};

function gaveUp(reason: string): Proposal {
  return { kind: "gave-up", reason };
}

/**
 * Its one candidate is right wherever any can be. Proving that this is everywhere can be far harder than the final
 * check, as with a maximum, so an impossible input is sought only when that check has failed.
 */
class QuantifierInstantiation implements Synthesizer {
  private derived?: { readonly relation: Term; readonly cases: readonly Case[] };

  constructor(
    private readonly form: SingleInvocation,
    private readonly context: SynthesisContext,
  ) {}

  propose(): Promise<Proposal> {
    return withSolver(this.context.solvers, async (solver) => {
      const ask: Ask = async (assertions, timeoutMs = KNOBS.invocation.milliseconds) => {
        const answer = await solver.check({ assertions, timeoutMs }, this.context.signal);
        return answer.kind === "sat" ? answer.model : answer.kind;
      };
      const proposal = this.derived
        ? gaveUp("the solution that was derived was turned down")
        : await this.derive(solver, ask);
      if (proposal.kind === "candidate" || !this.derived) return proposal;
      const input = await findImpossibleInput(this.derived.relation, this.form.inputs, this.derived.cases, ask);
      return input ? infeasibleAt(input, this.form) : proposal;
    });
  }

  close(): void {}

  private async derive(solver: Solver, ask: Ask): Promise<Proposal> {
    const { form, context } = this;
    const relation = await withoutQuantifiers(form.relation, solver, context.signal);
    if (!relation) return gaveUp("the constraints have quantifiers that could not be eliminated");
    const report = (cases: number): void =>
      context.emit({ kind: "progress", engine: NAME, text: `cases found: ${cases}` });
    const outputs = form.invocations.map(({ output }) => output);
    const { cases, complete } = await findCover(relation, form.inputs, outputs, ask, report);
    this.derived = { relation, cases };
    if (!complete || cases.length === 0) return gaveUp("no finite set of cases was found that covers every input");
    return this.written(
      await decisionList(cases, form.inputs, (formulas, limit) => ask([relation, ...formulas], limit)),
    );
  }

  private async written(branches: readonly Branch[]): Promise<Proposal> {
    const candidate = new Map<Variable, Term>();
    for (const { fun, args, output } of this.form.invocations) {
      const renaming = new Map(args.map((input, i) => [input, fun.parameters[i]]));
      const body = await reconstruct(substitute(decisionTerm(branches, output), renaming), fun, this.context);
      if (!body) return gaveUp(`a solution for ${fun.symbol.name} was derived, but no way to write it in its grammar`);
      candidate.set(fun.symbol, lambda(fun.parameters, body));
    }
    return { kind: "candidate", candidate };
  }
}

async function withoutQuantifiers(relation: Term, solver: Solver, signal: AbortSignal): Promise<Term | undefined> {
  const isQuantified = (term: Term): boolean => subterms(term).some(({ kind }) => kind === "binder");
  const clauses: Term[] = [];
  for (const clause of conjuncts(relation)) {
    const plain = isQuantified(clause) ? await solver.simplify(clause, signal, { eliminateQuantifiers: true }) : clause;
    if (isQuantified(plain)) return undefined;
    clauses.push(plain);
  }
  return normalize(and(clauses));
}

function infeasibleAt(input: Substitution, { invocations, renamings }: SingleInvocation): Proposal {
  const uses = invocations.map(({ fun, args }) => printTerm(substitute(call(fun.symbol, args), input)));
  const reason = `no ${uses.length > 1 ? "values" : "value"} of ${uses.join(" and ")} can meet the constraints`;
  const points = new Map<string, Substitution>();
  for (const renaming of renamings) {
    const point = [...renaming].map(([v, term]) => [v, reduce(term, input)] as const);
    points.set(point.map(([v, term]) => `${v.id} ${term.id}`).join(), new Map(point));
  }
  return { kind: "infeasible", reason, evidence: { kind: "contradiction", points: [...points.values()] } };
}
