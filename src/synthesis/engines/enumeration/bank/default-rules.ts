// The rules for a function that was given no grammar: a nonterminal per sort, with the usual operators of its theory.
import { app } from "../../../../terms/build.js";
import { constructorOf, constructorsOf, selectorOf, testerOf } from "../../../../terms/datatypes.js";
import type { SynthFun } from "../../../../terms/grammar.js";
import { operator } from "../../../../terms/operators.js";
import { Bool, Int, RoundingMode, sortArguments, Str, type Sort } from "../../../../terms/sort.js";
import { apply, call, isApply, type Apply, type Operator, type Term } from "../../../../terms/term.js";
import { freeVariables, subterms } from "../../../../terms/traverse.js";
import type { SynthesisProblem } from "../../../problem.js";
import { KNOBS } from "../knobs.js";
import { quotations } from "./quotations.js";
import { hole, production, type Production, type Rules } from "./rules.js";

/** A rule over holes, and its cost. Rarer operators cost more, and so come later. */
type Shape = readonly [Term, number];

function over(op: Operator, sorts: readonly Sort[], indices: readonly number[] = [], result?: Sort): Apply {
  const holes = sorts.map((sort, i) => hole(i, sort));
  return apply(op, holes, indices, result);
}

function shapes(names: string, sorts: readonly Sort[], cost: number = 1): Shape[] {
  return names.split(" ").map((name) => [over(operator(name), sorts), cost]);
}

function theoryShapes(s: Sort, nonlinear: boolean): Shape[] {
  switch (s.kind) {
    case "Bool":
      return [...shapes("not", [s]), ...shapes("and or", [s, s]), ...shapes("xor", [s, s], 2)];
    case "Int":
      return [
        ...shapes("+ - <= <", [s, s]),
        ...(nonlinear ? [...shapes("*", [s, s]), ...shapes("div mod", [s, s], 2)] : []),
      ];
    case "Real":
      return [...shapes("+ - <= <", [s, s]), ...(nonlinear ? [...shapes("*", [s, s]), ...shapes("/", [s, s], 2)] : [])];
    case "BitVec":
      return [
        ...shapes("bvnot bvneg", [s]),
        ...shapes("bvadd bvsub bvand bvor bvxor bvshl bvlshr bvult bvule", [s, s]),
        ...shapes("bvmul bvudiv bvurem bvashr bvslt", [s, s], 2),
      ];
    case "String":
      return [
        ...shapes("str.++ str.prefixof str.suffixof str.contains", [s, s]),
        ...shapes("str.len str.to_int", [s]),
        ...shapes("str.from_int", [Int]),
        ...shapes("str.at", [s, Int]),
        ...shapes("str.substr", [s, Int, Int]),
        ...shapes("str.indexof", [s, s, Int]),
        ...shapes("str.replace", [s, s, s]),
      ];
    case "FloatingPoint":
      return [
        ...shapes("fp.neg fp.abs fp.isNaN", [s]),
        ...shapes("fp.lt fp.leq", [s, s]),
        ...shapes("fp.add fp.sub fp.mul fp.div", [RoundingMode, s, s]),
      ];
    case "Array":
      return [
        ...shapes("select", [s, s.index]),
        ...shapes("store", [s, s.index, s.element]),
        [over(operator("const"), [s.element], [], s), 1],
        ...(s.element === Bool
          ? [...shapes("union intersection setminus subset", [s, s]), ...shapes("complement", [s], 2)]
          : []),
      ];
    case "Seq":
      return [
        ...shapes("seq.unit", [s.element]),
        ...shapes("seq.len", [s]),
        ...shapes("seq.++ seq.contains", [s, s]),
        ...shapes("seq.nth seq.at", [s, Int]),
        ...shapes("seq.extract", [s, Int, Int]),
      ];
    case "Function": {
      const args = s.parameters.map((sort, i) => hole(i + 1, sort));
      return [[call(hole(0, s), args), 1]];
    }
    case "Datatype":
      return constructorsOf(s).flatMap(({ name, fields }) => {
        const sorts = fields.map(({ sort }) => sort);
        const readers = [testerOf(s, name), ...fields.map((field) => selectorOf(s, field.name))];
        return [over(constructorOf(s, name), sorts, [], s), ...readers.map((op) => over(op, [s]))].map((t): Shape => [
          t,
          1,
        ]);
      });
    default:
      return [];
  }
}

/** Ways between bit-vectors of two widths. */
function conversions(from: Sort, to: Sort): Shape[] {
  if (from.kind !== "BitVec" || to.kind !== "BitVec" || from === to) return [];
  if (from.width > to.width) return [[over(operator("extract"), [from], [to.width - 1, 0]), 1]];
  return [[over(operator("zero_extend"), [from], [to.width - from.width]), 1]];
}

/** Arithmetic on narrow bit-vectors with no overflow on the way: the mean, and scaling by a fraction. */
function exactArithmetic(sort: Sort): Shape[] {
  if (sort.kind !== "BitVec" || sort.width < KNOBS.rules.exactWidths.least || sort.width > KNOBS.rules.exactWidths.most)
    return [];
  const { width } = sort;
  const wide = (position: number, by: number): Term => apply(operator("zero_extend"), [hole(position, sort)], [by]);
  const from = (low: number, term: Term): Apply => apply(operator("extract"), [term], [low + width - 1, low]);
  return [
    [from(1, app("bvadd", wide(0, 1), wide(1, 1))), 2],
    [from(0, app("bvudiv", app("bvmul", wide(0, width), wide(1, width)), wide(2, width))), 3],
  ];
}

function neededWith(sort: Sort): readonly Sort[] {
  if (sort.kind === "Datatype") return constructorsOf(sort).flatMap(({ fields }) => fields.map((field) => field.sort));
  if (sort.kind === "Function") return [...sort.parameters, sort.result];
  if (sort.kind === "Seq") return [sort.element, Int];
  return sort === Str ? [Int] : sort.kind === "FloatingPoint" ? [RoundingMode] : sortArguments(sort);
}

/** Products and quotients are hard on the solver, so they are offered only where the specification may need them. */
function mayBeNonlinear({ oracles, interfaces, variables }: SynthesisProblem, mentioned: readonly Term[]): boolean {
  const multiplies = (term: Term): boolean => ["*", "/", "div", "mod"].some((name) => isApply(term, name));
  return oracles.size > 0 || interfaces.length > 0 || variables.length === 0 || mentioned.some(multiplies);
}

export function defaultRules(fun: SynthFun, problem: SynthesisProblem): Rules {
  const { parameters, result } = fun;
  const reached = new Set([result, Bool, ...parameters.map(({ sort }) => sort)]);
  for (const sort of reached) for (const needed of neededWith(sort)) reached.add(needed);
  const sorts = [...reached];
  const mentioned = subterms(problem.constraints.slice(0, KNOBS.rules.constraints));
  const nonlinear = mayBeNonlinear(problem, mentioned);

  const usual = sorts.flatMap((s) => [
    ...theoryShapes(s, nonlinear),
    ...(s === Bool || s.kind === "Function" ? [] : [...shapes("=", [s, s]), ...shapes("ite", [Bool, s, s])]),
    ...sorts.flatMap((to) => conversions(s, to)),
  ]);
  const names = new Set([
    ...usual.map(([term]) => (term.kind === "apply" ? term.operator.name : "")),
    "=>",
    "=",
    "distinct",
    "ite",
    ">",
    ">=",
  ]);
  const borrowed = mentioned.flatMap((term): Shape[] => {
    if (term.kind !== "apply" || names.has(term.operator.name) || term.args.length > 3) return [];
    const operands = term.args.map(({ sort }) => sort);
    return [term.sort, ...operands].every((sort) => reached.has(sort))
      ? [[over(term.operator, operands, term.indices, term.sort), 2]]
      : [];
  });

  const productionOf = ([term, cost]: Shape): Production => {
    const holes = [...freeVariables(term)];
    const operands = holes.map(({ sort }) => sorts.indexOf(sort));
    return production(sorts.indexOf(term.sort), term, holes, operands, cost);
  };
  const leaves = parameters.map((parameter) => production(sorts.indexOf(parameter.sort), parameter));
  const productions = [
    ...leaves,
    ...quotations(fun, mentioned)
      .filter(({ sort }) => reached.has(sort))
      .slice(-KNOBS.rules.quoted.most)
      .map((term) => production(sorts.indexOf(term.sort), term, [], [], KNOBS.rules.quoted.cost)),
    ...[...new Map([...usual, ...borrowed, ...sorts.flatMap(exactArithmetic)])].map(productionOf),
  ];
  const constant = [...sorts.keys()].filter((i) => sorts[i].kind !== "Uninterpreted" && sorts[i].kind !== "Function");
  return { parameters, sorts, productions, anyConstant: new Set(constant) };
}
