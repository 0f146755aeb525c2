// A function to or from a datatype that is not recursive becomes a function for each field, over the fields.
import { operatorName } from "../../../terms/algebra/normal.js";
import { and, eq, ite, or } from "../../../terms/build.js";
import { constructorOf, constructorsOf, selectorOf, testerOf } from "../../../terms/datatypes.js";
import type { Grammar, SynthFun } from "../../../terms/grammar.js";
import { Bool, functionSort, type Sort } from "../../../terms/sort.js";
import {
  apply,
  call,
  FALSE,
  fresh,
  isApply,
  lambda,
  TRUE,
  type Apply,
  type Member,
  type Term,
  type Variable,
} from "../../../terms/term.js";
import { expand, rewrite, substitute } from "../../../terms/traverse.js";
import { bodyOf } from "../../candidate.js";
import { plugged } from "../../grammar/templates.js";
import type { SynthesisProblem } from "../../problem.js";
import type { Reduction } from "./reduction.js";

const KNOBS = {
  /** Fields and choices of constructor in one value. */
  components: 24,
};

/** How many components a value has, or Infinity if the sort is recursive. */
function widthOf(sort: Sort, enclosing: readonly Sort[] = []): number {
  if (sort.kind !== "Datatype") return 1;
  if (enclosing.includes(sort) || enclosing.length > KNOBS.components) return Infinity;
  const constructors = constructorsOf(sort);
  const fields = constructors.flatMap(({ fields }) => fields);
  return fields.reduce((sum, field) => sum + widthOf(field.sort, [...enclosing, sort]), constructors.length - 1);
}

function isRecord(sort: Sort): boolean {
  return sort.kind === "Datatype" && widthOf(sort) <= KNOBS.components;
}

/**
 * A value of the sort, put together from what `component` gives: a Bool for each constructor but the last, and the
 * fields. `read` takes that component out of a whole value.
 */
function assembled(sort: Sort, component: (sort: Sort, read: (whole: Term) => Term) => Term): Term {
  if (!isRecord(sort)) return component(sort, (whole) => whole);
  const built = constructorsOf(sort).map(({ name, fields }) => {
    const args = fields.map((field) =>
      assembled(field.sort, (inner, read) =>
        component(inner, (whole) => read(apply(selectorOf(sort, field.name), [whole]))),
      ),
    );
    return apply(constructorOf(sort, name), args, [], sort);
  });
  const isBuiltBy = ({ operator }: Apply): Term =>
    component(Bool, (whole) => apply(testerOf(sort, operator.name), [whole]));
  return built.slice(0, -1).reduceRight<Term>((rest, one) => ite(isBuiltBy(one), one, rest), built[built.length - 1]);
}

function isConstructed(term: Term): term is Apply & { readonly operator: { readonly member: Member } } {
  return term.kind === "apply" && term.operator.member?.role === "constructor";
}

/** The constructor applications that a term chooses among, if it does nothing else. */
function alternatives(term: Term): Apply[] | undefined {
  if (isConstructed(term)) return [term];
  const branches = isApply(term, "ite") ? term.args.slice(1).map(alternatives) : [undefined];
  return branches.every((branch) => branch !== undefined) ? branches.flat() : undefined;
}

/** Takes selectors, testers and equations through constructors. A field of the wrong constructor may be anything. */
function opened(term: Term): Term {
  if (term.kind !== "apply" || term.args[0]?.sort.kind !== "Datatype") return term;
  const { operator, args } = term;
  const over = (value: Term, leaf: (built: Apply) => Term | undefined): Term | undefined => {
    if (isConstructed(value)) return leaf(value);
    const [test, ...branches] = (value as Apply).args;
    const [then, otherwise] = branches.map((branch) => over(branch, leaf));
    return then && otherwise ? opened(ite(test, then, otherwise)) : (then ?? otherwise);
  };
  if (operatorName(term) === "=" && args.length === 2) return equation(args[0], args[1]) ?? term;
  if (!alternatives(args[0])) return term;
  if (operator.member?.role === "tester")
    return over(args[0], (built) => (built.operator.name === operator.name ? TRUE : FALSE)) ?? term;
  if (operator.member?.role !== "selector") return term;
  return over(args[0], (built) => built.args[fieldsOf(built).findIndex(({ name }) => name === operator.name)]) ?? term;
}

function fieldsOf({ sort, operator }: Apply): readonly { readonly name: string }[] {
  return constructorsOf(sort).find(({ name }) => name === operator.name)?.fields ?? [];
}

function equation(left: Term, right: Term): Term | undefined {
  const built = alternatives(left) ?? alternatives(right);
  const { sort } = left;
  const both = (operator: Apply["operator"]): Term[] => [left, right].map((side) => opened(apply(operator, [side])));
  const agree = (name: string): Term => {
    const fields = constructorsOf(sort).find((constructor) => constructor.name === name)?.fields ?? [];
    const tests = constructorsOf(sort).length > 1 ? both(testerOf(sort, name)) : [];
    const pairs = fields.map((field) => both(selectorOf(sort, field.name)));
    return and([...tests, ...pairs.map(([a, b]) => opened(eq(a, b)))]);
  };
  return built && or(built.map(({ operator }) => agree(operator.name)));
}

/** The functions that stand for one, and its body over calls of them. */
interface Split {
  readonly fun: SynthFun;
  readonly parts: readonly SynthFun[];
  readonly body: Term;
}

function part({ symbol }: SynthFun, parameters: readonly Variable[], result: Sort, grammar?: Grammar): SynthFun {
  const sorts = parameters.map(({ sort }) => sort);
  return { symbol: fresh(symbol.name, functionSort(sorts, result)), parameters, result, grammar };
}

function splitFreely(fun: SynthFun): Split | undefined {
  if (![fun.result, ...fun.parameters.map(({ sort }) => sort)].some(isRecord)) return undefined;
  const args: Term[] = [];
  for (const v of fun.parameters) assembled(v.sort, (_, read) => args[args.push(read(v)) - 1]);
  const parameters = args.map((arg) => (arg.kind === "variable" ? arg : fresh("field", arg.sort)));
  const parts: SynthFun[] = [];
  const body = assembled(fun.result, (sort) => call(parts[parts.push(part(fun, parameters, sort)) - 1].symbol, args));
  return { fun, parts, body };
}

/** By a rule of the start symbol that applies a constructor to nonterminals. */
function splitByRule(fun: SynthFun, { nonterminals }: Grammar): Split | undefined {
  const startOf = (term: Term): number => nonterminals.findIndex(({ symbol }) => symbol === term);
  const rule = nonterminals[0].rules
    .flatMap((rule) => (rule.kind === "term" && isConstructed(rule.term) ? rule.term : []))
    .find(({ args }) => args.length > 0 && args.every((arg) => startOf(arg) > 0));
  if (!rule || !isRecord(fun.result) || constructorsOf(fun.result).length > 1) return undefined;
  const parts = rule.args.map(startOf).map((start) => {
    const grammar = { nonterminals: [nonterminals[start], ...nonterminals.toSpliced(start, 1)] };
    return part(fun, fun.parameters, nonterminals[start].symbol.sort, grammar);
  });
  const fields = parts.map(({ symbol }) => call(symbol, fun.parameters));
  return { fun, parts, body: apply(rule.operator, fields, [], rule.sort) };
}

export function withoutRecords(problem: SynthesisProblem): Reduction | undefined {
  const splits = problem.functions.flatMap((f) => (f.grammar ? splitByRule(f, f.grammar) : splitFreely(f)) ?? []);
  if (splits.length === 0) return undefined;
  const bindings = new Map(splits.map(({ fun, body }) => [fun.symbol, lambda(fun.parameters, body)]));
  const variables: Variable[] = [];
  for (const v of problem.variables) {
    const component = (sort: Sort): Term => variables[variables.push(fresh(v.name, sort)) - 1];
    if (isRecord(v.sort)) bindings.set(v, assembled(v.sort, component));
    else variables.push(v);
  }
  const restated = (term: Term): Term => rewrite(substitute(expand(term), bindings), opened);
  return {
    simpler: {
      ...problem,
      functions: problem.functions.flatMap((f) => splits.find(({ fun }) => fun === f)?.parts ?? f),
      variables,
      assumptions: problem.assumptions.map(restated),
      constraints: problem.constraints.map(restated),
    },
    restore(solution) {
      const inlined = ({ fun, parts, body }: Split): Term => {
        if (!fun.grammar) return substitute(body, solution);
        return plugged(body, new Map(parts.map((p) => [call(p.symbol, p.parameters), bodyOf(solution, p)])));
      };
      return new Map(splits.map((split) => [split.fun.symbol, inlined(split)]));
    },
  };
}
