// Constraints that say what a function equals, outright or case by case, are its definition.
import { isolate } from "../../../terms/algebra/isolation.js";
import { operandsOf, operatorName } from "../../../terms/algebra/normal.js";
import { and, app, conjuncts, eq, ite, not, or } from "../../../terms/build.js";
import { constructorsOf, selectorOf, testerOf } from "../../../terms/datatypes.js";
import { reduce } from "../../../terms/evaluation/evaluate.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { operator } from "../../../terms/operators.js";
import { Bool } from "../../../terms/sort.js";
import { apply, FALSE, isApply, lambda, TRUE, type Call, type Term, type Variable } from "../../../terms/term.js";
import { expand, freeVariables, substitute, subterms } from "../../../terms/traverse.js";
import { meaningOf } from "../../candidate.js";
import type { SynthesisProblem } from "../../problem.js";
import type { Reduction } from "./reduction.js";

const KNOBS = {
  /** Subterms of the constraints. Reading a larger specification would hold up the other engines. */
  size: 3000,
};

/** Where the guard holds the function has this value. Both are over its parameters and the other functions. */
interface Case {
  readonly guard: Term;
  readonly value: Term;
  /** It speaks of more than one input. */
  readonly general: boolean;
}

/** Eliminates each function that the constraints define. */
export function withoutDefinedFunctions(problem: SynthesisProblem): Reduction | undefined {
  if (subterms(problem.constraints).length > KNOBS.size) return undefined;
  let { functions, constraints, assumptions } = problem;
  const bodies = new Map<Variable, Term>();
  // What a grammar rules out is better left to the search, so the functions with none go first.
  for (const fun of problem.functions.toSorted((a, b) => Number(!!a.grammar) - Number(!!b.grammar))) {
    const rest = functions.filter((other) => other !== fun);
    const body = isUsedInGrammars(fun, rest) ? undefined : definitionOf(fun, constraints, rest);
    if (!body) continue;
    const inlined = (term: Term): Term =>
      substitute(expand(term), new Map([[fun.symbol, lambda(fun.parameters, body)]]));
    for (const [symbol, earlier] of bodies) bodies.set(symbol, inlined(earlier));
    bodies.set(fun.symbol, body);
    [functions, constraints, assumptions] = [rest, constraints.map(inlined), assumptions.map(inlined)];
  }
  if (bodies.size === 0) return undefined;
  return {
    simpler: { ...problem, functions, constraints, assumptions },
    restore: (solution) =>
      new Map([...bodies].map(([symbol, body]) => [symbol, substitute(body, meaningOf(solution))])),
  };
}

function isUsedInGrammars({ symbol }: SynthFun, others: readonly SynthFun[]): boolean {
  const rules = others.flatMap(({ grammar }) => grammar?.nonterminals ?? []).flatMap(({ rules }) => rules);
  return freeVariables(rules.flatMap((rule) => (rule.kind === "term" ? rule.term : []))).has(symbol);
}

/** The last case stands for all the inputs that the others leave. */
function definitionOf(fun: SynthFun, constraints: readonly Term[], others: readonly SynthFun[]): Term | undefined {
  const known = new Set([...fun.parameters, ...others.map(({ symbol }) => symbol)]);
  const isKnown = (term: Term): boolean => [...freeVariables(term)].every((v) => known.has(v));
  const cases = constraints
    .flatMap((constraint) => casesIn(constraint, [], fun))
    .filter(({ value }) => isKnown(value))
    .map((found) => ({ ...found, guard: and(conjuncts(found.guard).filter(isKnown)) }))
    .sort((a, b) => Number(a.general) - Number(b.general));
  if (!cases.some(({ general }) => general)) return undefined;
  const last = cases.find(({ guard }) => guard === TRUE);
  if (last) return last.value;
  return cases.reduceRight((rest, { guard, value }) => ite(guard, value, rest), cases[cases.length - 1].value);
}

/** The set that a formula defines by saying which elements it has. */
function byMembership(formula: Term, use: Term): Term | undefined {
  const member = subterms(formula).find((term) => operatorName(term) === "select" && operandsOf(term)[0] === use);
  const condition = member?.sort === Bool ? isolate(formula, member) : undefined;
  if (!member || !condition) return undefined;
  const [, element] = operandsOf(member);
  const uniform = (holds: Term): Term => apply(operator("const"), [holds], [], use.sort);
  const setOf = (term: Term): Term => {
    const [name, args] = [operatorName(term), operandsOf(term)];
    if (name === "select" && args[1] === element) return args[0];
    if (name === "=" && args.includes(element))
      return app("store", uniform(FALSE), args[args[0] === element ? 1 : 0], TRUE);
    if (name === "not") return app("complement", setOf(args[0]));
    if (name === "xor") return setOf(args.reduce((a, b) => or([and([a, not(b)]), and([b, not(a)])])));
    if (name === "or") return args.map(setOf).reduce((a, b) => app("union", a, b));
    if (name !== "and") return uniform(term);
    const [first, ...rest] = args.toSorted((a, b) => Number(isApply(a, "not")) - Number(isApply(b, "not")));
    const narrowed = (set: Term, arg: Term): Term =>
      isApply(arg, "not") ? app("setminus", set, setOf(not(arg))) : app("intersection", set, setOf(arg));
    return rest.reduce(narrowed, setOf(first));
  };
  return element.kind === "variable" ? setOf(condition) : undefined;
}

/** What makes `subject` match an argument, which is a pattern over constructors. Its variables go into `renaming`. */
function matching(pattern: Term, subject: Term, renaming: Map<Variable, Term>): Term[] {
  if (pattern.kind === "variable" && !renaming.has(pattern)) {
    renaming.set(pattern, subject);
    return [];
  }
  if (pattern.kind !== "apply" || pattern.operator.member?.role !== "constructor") return [eq(subject, pattern)];
  const { sort, args, operator: constructor } = pattern;
  const fields = constructorsOf(sort).find(({ name }) => name === constructor.name)?.fields ?? [];
  return [
    apply(testerOf(sort, constructor.name), [subject]),
    ...fields.flatMap(({ name }, i) => matching(args[i], apply(selectorOf(sort, name), [subject]), renaming)),
  ];
}

function casesIn(formula: Term, premises: readonly Term[], fun: SynthFun): Case[] {
  const usesIn = (term: Term): Call[] =>
    subterms(term).filter((part): part is Call => part.kind === "call" && part.callee === fun.symbol);
  const [name, args] = [operatorName(formula), operandsOf(formula)];
  const under = (part: Term, ...more: Term[]): Case[] => casesIn(part, [...premises, ...more], fun);
  if (name === "and") return args.flatMap((arg) => under(arg));
  if (name === "ite" && formula.sort === Bool) return [...under(args[1], args[0]), ...under(args[2], not(args[0]))];
  if (name === "or" || name === "=>") {
    const literals = args.map((arg, i) => (name === "=>" && i < args.length - 1 ? not(arg) : arg));
    const [subject, second] = literals.filter((literal) => usesIn(literal).length > 0);
    return subject && !second ? under(subject, ...literals.filter((other) => other !== subject).map(not)) : [];
  }
  const [use, second] = usesIn(formula);
  const value = use && !second ? (isolate(formula, use) ?? byMembership(formula, use)) : undefined;
  if (!value) return [];
  const renaming = new Map<Variable, Term>();
  const equations = use.args.flatMap((arg, i) => matching(arg, fun.parameters[i], renaming));
  const [guard, renamed] = [and([...equations, ...premises]), value].map((term) => substitute(term, renaming));
  return [
    {
      guard,
      value: renamed.sort === Bool && freeVariables(renamed).size === 0 ? reduce(renamed) : renamed,
      general: renaming.size > 0,
    },
  ];
}
