// Where all variables are zero, a grammar with no constants reaches few values. They may all be wrong.
import type { Solver } from "../../../solver/solver.js";
import { eq, or } from "../../../terms/build.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { call, type Term } from "../../../terms/term.js";
import { children, withChildren } from "../../../terms/traverse.js";
import { withDefaults } from "../../../terms/values/values.js";
import type { SynthesisProblem } from "../../problem.js";
import { specificationOf, universalsOf } from "../../specification.js";
import type { Proposal } from "../engine.js";
import { usesOf } from "./invocation.js";
import { KNOBS } from "./knobs.js";

/** The rule with its nonterminals replaced by their values in every way, unless those are too many. */
function instancesOf(rule: Term, values: ReadonlyMap<Term, ReadonlySet<Term>>): Term[] | undefined {
  const own = values.get(rule);
  if (own) return [...own];
  let tuples: Term[][] = [[]];
  for (const child of children(rule)) {
    const choices = instancesOf(child, values);
    if (!choices || tuples.length * choices.length > KNOBS.origin.instances) return undefined;
    tuples = tuples.flatMap((tuple) => choices.map((choice) => [...tuple, choice]));
  }
  return tuples.map((parts) => withChildren(rule, parts));
}

/** Every value that a term of the grammar has at these arguments, if they are few. */
function reachable({ grammar, parameters }: SynthFun, args: readonly Term[]): Term[] | undefined {
  if (!grammar || args.some(({ kind }) => kind !== "literal")) return undefined;
  const point = new Map(parameters.map((v, i) => [v, args[i]]));
  const values = new Map(grammar.nonterminals.map(({ symbol }) => [symbol, new Set<Term>()]));
  for (let grew = true; grew;) {
    grew = false;
    for (const { symbol, rules } of grammar.nonterminals) {
      const known = values.get(symbol) as Set<Term>;
      const before = known.size;
      for (const rule of rules) {
        const results =
          rule.kind === "term" ? instancesOf(rule.term, values)?.map((term) => reduce(term, point)) : undefined;
        if (!results?.every(({ kind }) => kind === "literal")) return undefined;
        for (const result of results) known.add(result);
      }
      if (known.size > KNOBS.origin.values) return undefined;
      grew ||= known.size > before;
    }
  }
  return [...(values.get(grammar.nonterminals[0].symbol) ?? [])];
}

/** A proof that there is no solution, if the origin gives one. */
export async function refuteAtOrigin(
  problem: SynthesisProblem,
  solver: Solver,
  signal: AbortSignal,
): Promise<Proposal | undefined> {
  const specification = specificationOf(problem);
  const witness = withDefaults(new Map(), universalsOf(specification, problem));
  const instance = reduce(specification, witness);
  const limits = problem.functions.flatMap((fun) =>
    usesOf(instance, fun).flatMap((args) => {
      const values = reachable(fun, args);
      return values ? or(values.map((value) => eq(call(fun.symbol, args), value))) : [];
    }),
  );
  const answer = await solver.check(
    { assertions: [instance, ...limits], timeoutMs: KNOBS.origin.milliseconds },
    signal,
  );
  if (answer.kind !== "unsat") return undefined;
  return {
    kind: "infeasible",
    reason: "at this input, no values that the grammars can produce meet the constraints",
    evidence: { kind: "exhausted", points: [witness] },
  };
}
