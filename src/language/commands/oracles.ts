// Oracle declarations, in the standard's order and in Delphi's. The order also says how to talk to an executable.
import { spanOf, type SExpr } from "../../syntax/sexpr.js";
import { app } from "../../terms/build.js";
import { isAbstract } from "../../terms/datatypes.js";
import type { SynthFun } from "../../terms/grammar.js";
import { Bool, functionSort, Str, type Sort } from "../../terms/sort.js";
import { call, fresh, TRUE, variable, type Term, type Variable } from "../../terms/term.js";
import { freeVariables } from "../../terms/traverse.js";
import type { Scope } from "../scope.js";
import { attributesOf, checkKeywords, fail, findAttribute, listOf, unexpected, valueOf } from "../shapes.js";
import { builtInSorts, readSortedVariables } from "../sorts.js";
import { synthFunNamed } from "../terms/unknown.js";
import type { Action, Implementation, InterfaceDeclaration } from "./actions.js";
import { command, type CommandDefinition, type Elaboration } from "./elaboration.js";

type Convention = Implementation["convention"];

function splitAttributes(args: readonly SExpr[]): [positional: SExpr[], attributes: SExpr[]] {
  const at = args.findIndex(({ kind }) => kind === "keyword");
  return at < 0 ? [[...args], []] : [args.slice(0, at), args.slice(at)];
}

function readImplementation(
  name: SExpr,
  rest: readonly SExpr[],
  implied: Convention,
  candidates: Implementation["candidates"],
): Implementation {
  if (name.kind !== "symbol" && name.kind !== "string") unexpected(name, "the name of a function or of an executable");
  const attributes = checkKeywords(attributesOf(rest), [":file", ":command-line", ":convention"]);
  const stray = attributes.find(({ keyword, value }) => value && keyword.text !== ":convention")?.value;
  if (stray) unexpected(stray, "an attribute", "Attributes come last, and only :convention has a value.");
  const given = findAttribute(attributes, ":convention");
  return {
    name: name.text,
    span: spanOf(name),
    convention: given ? conventionOf(valueOf(given)) : implied,
    transport: findAttribute(attributes, ":file") ? "file" : "command-line",
    candidates,
  };
}

function conventionOf(sexpr: SExpr): Convention {
  const text = sexpr.kind === "list" ? "" : sexpr.text;
  return text === "standard" || text === "delphi" ? text : unexpected(sexpr, "standard or delphi");
}

/** Some of Delphi's files name the parameters: `((a Int) (b Int))`. */
function readParameterSort(item: SExpr, context: Elaboration): Sort {
  const [name, sort] = item.kind === "list" && item.items.length === 2 ? item.items : [];
  if (item.kind !== "list" || item.items.length !== 2 || name.kind !== "symbol") return context.sort(item);
  const template = context.scope.sort(name.text) ?? builtInSorts.find((known) => known.name === name.text)?.template;
  return context.sort(template?.parameters.length === 1 || sort.kind === "numeral" ? item : sort);
}

function declareOracleFun(args: readonly SExpr[], context: Elaboration): Action[] {
  const [[name, ...rest], attributes] = splitAttributes(args);
  const isDelphi = rest.length === 3 && rest[0].kind !== "list";
  if (rest.length < 2 || rest.length > 3) fail(context.form, "arity", "An oracle function needs a name and sorts.");
  const [list, result, executable = name] = isDelphi ? [rest[1], rest[2], rest[0]] : rest;
  const named = context.newName(name);
  const sorts = listOf(list, "a list of sorts").map((item) => readParameterSort(item, context));
  const symbol = variable(named.name, functionSort(sorts, context.sort(result)));
  if (isAbstract(symbol.sort)) {
    const message = "An oracle cannot take or give an uninterpreted sort, whose elements have no fixed meaning.";
    fail(name, "sort-mismatch", message, "Declare that sort as a datatype, or use Int.");
  }
  const candidates = sorts.map((sort) => candidateFor(sort, context.scope));
  const implementation = readImplementation(executable, attributes, isDelphi ? "delphi" : "standard", candidates);
  const rival = context.scope.rival("oracle", named.name);
  const keys = ["name", "convention", "transport"] as const;
  if (
    rival?.kind === "oracle" &&
    rival.symbol === symbol &&
    keys.every((key) => rival.implementation[key] === implementation[key])
  )
    return [];
  context.declare({ kind: "oracle", ...named, symbol, implementation });
  return [{ kind: "declare-oracle-fun", symbol, implementation }];
}

/** The function to synthesize that an input of this sort stands for: one of `preferred`, if any fits. */
function candidateFor(sort: Sort, scope: Scope, preferred?: ReadonlySet<Variable>): SynthFun | undefined {
  const fitting = sort.kind === "Function" ? scope.synthFuns().filter(({ symbol }) => symbol.sort === sort) : [];
  return fitting.find(({ symbol }) => preferred?.has(symbol)) ?? fitting.at(0);
}

/** Where the executable, the inputs, the outputs and the formula stand, in each order that is in use. */
function arrange(args: readonly SExpr[]): { parts: SExpr[]; convention: Convention } {
  const [a, b, c, d] = args;
  if (a.kind !== "list") return { parts: [a, b, c, d], convention: "delphi" };
  return { parts: d.kind === "list" ? [c, a, b, d] : [d, a, b, c], convention: "standard" };
}

function declareInterface(generates: InterfaceDeclaration["generates"]): CommandDefinition["elaborate"] {
  return (args, context) => {
    const { parts, convention } = arrange(args);
    const { scope } = context;
    const [inputs, outputs] = [parts[1], parts[2]].map((list) => readSortedVariables(list, scope));
    const clash = outputs.find((output) => inputs.some(({ name }) => name === output.name));
    if (clash) fail(parts[2], "redeclared", `${clash.name} is both an input and an output.`, "Rename one of them.");
    // An input named like a function to synthesize is given the candidate, but in the formula the name means the unknown.
    const bound = inputs.filter((input) => namesake(input, scope)?.kind !== "synth-fun");
    const generator = context.formula(parts[3], "What an oracle generates", [...bound, ...outputs]);
    const mentioned = freeVariables(generator);
    const sources = new Map<Variable, Variable>();
    for (const input of inputs) {
      const source = namesake(input, scope) ?? candidateFor(input.sort, scope, mentioned);
      if (source) sources.set(input, source.symbol);
    }
    const candidates = inputs.map((input) => scope.synthFuns().find(({ symbol }) => symbol === sources.get(input)));
    const implementation = readImplementation(parts[0], args.slice(4), convention, candidates);
    const { name } = implementation;
    return { kind: "oracle-interface", implementation, name, generates, inputs, outputs, sources, generator };
  };
}

function namesake({ name, sort }: Variable, scope: Scope): { kind: string; symbol: Variable } | undefined {
  const entry = scope.symbol(name);
  const ties = entry?.kind === "variable" || entry?.kind === "declared" || entry?.kind === "synth-fun";
  return ties && entry.symbol.sort === sort ? entry : undefined;
}

/** Fresh variables for a predefined oracle of f: arguments xs, a result y, a flag r and a candidate c. */
interface Parts {
  readonly xs: readonly Variable[];
  readonly y: Variable;
  readonly r: Variable;
  readonly c: Variable;
  /** f(xs) = y */
  readonly gives: Term;
  /** f(xs) ≠ c(xs) */
  readonly differs: Term;
}

type Shape = (parts: Parts) => Pick<InterfaceDeclaration, "inputs" | "outputs" | "generator">;

const COUNTEREXAMPLE: Shape = ({ c, r, xs, differs }) => ({
  inputs: [c],
  outputs: [r, ...xs],
  generator: app("=>", r, differs),
});

function interfaceOf(fun: SynthFun, shape: Shape, declared: Implementation): Action {
  const xs = fun.parameters.map(({ name, sort }) => fresh(name, sort));
  const [y, r, c] = [fresh("result", fun.result), fresh("flag", Bool), fresh("candidate", fun.symbol.sort)];
  const applied = call(fun.symbol, xs);
  const parts = shape({
    xs,
    y,
    r,
    c,
    gives: app("=", applied, y),
    differs: app("not", app("=", applied, call(c, xs))),
  });
  const takesCandidate = parts.inputs.includes(c);
  const sources = new Map(takesCandidate ? [[c, fun.symbol]] : []);
  const implementation = takesCandidate ? declared : { ...declared, candidates: [] };
  return { kind: "oracle-interface", implementation, name: declared.name, generates: "constraint", sources, ...parts };
}

/** An oracle function of the candidate, named after its implementation, and the constraint that it holds. */
function correctness(fun: SynthFun, implementation: Implementation, context: Elaboration): Action[] {
  let name = `${implementation.name}!correct`;
  while (context.scope.rival("oracle", name)) name += "!";
  const symbol = variable(name, functionSort([fun.symbol.sort], Bool));
  context.declare({ kind: "oracle", name, span: implementation.span, symbol, implementation });
  return [
    { kind: "declare-oracle-fun", symbol, implementation },
    { kind: "constraint", term: call(symbol, [fun.symbol]) },
  ];
}

function predefined(
  name: string,
  doc: string,
  actions: (fun: SynthFun, implementation: Implementation, context: Elaboration) => Action | Action[],
): CommandDefinition {
  return command(`(${name} FUNCTION IMPLEMENTATION)`, [2, 5], doc, ([target, executable, ...rest], context) => {
    const fun = synthFunNamed(target, context.scope);
    return actions(fun, readImplementation(executable, rest, "standard", [fun]), context);
  });
}

function constraintOracle(kind: string, doc: string, shape: Shape): CommandDefinition {
  return predefined(`oracle-constraint-${kind}`, doc, (fun, implementation) => interfaceOf(fun, shape, implementation));
}

/** It is given the candidate, and each of its responses is a verb and a term, as text. */
function syntactic(fun: SynthFun, implementation: Implementation): Action {
  const candidate = fresh("candidate", fun.symbol.sort);
  return {
    kind: "oracle-interface",
    implementation,
    name: implementation.name,
    generates: "advice",
    inputs: [candidate],
    outputs: [fresh("verb", Str), fresh("term", Str)],
    sources: new Map([[candidate, fun.symbol]]),
    generator: TRUE,
  };
}

const INTERFACE = "((INPUT SORT)*) ((OUTPUT SORT)*) FORMULA IMPLEMENTATION";

export const oracles: readonly CommandDefinition[] = [
  command(
    "(declare-oracle-fun NAME (SORT*) SORT [IMPLEMENTATION] [:file] [:convention standard|delphi])",
    [3, 7],
    "Declares a function that code computes: a function from a cell, an executable or a built-in.",
    declareOracleFun,
  ),
  command(
    `(oracle-constraint ${INTERFACE})`,
    [4, 7],
    "Each response of the oracle adds the formula, with its inputs and outputs filled in, as a constraint.",
    declareInterface("constraint"),
  ),
  command(
    `(oracle-assume ${INTERFACE})`,
    [4, 7],
    "As oracle-constraint, but adds assumptions.",
    declareInterface("assumption"),
  ),
  command(
    "(oracle-assumption IMPLEMENTATION ((INPUT SORT)*) ((OUTPUT SORT)*) FORMULA)",
    [4, 7],
    "Delphi's form of oracle-assume.",
    declareInterface("assumption"),
  ),
  constraintOracle("io", "Given arguments, the oracle returns the function's result.", ({ xs, y, gives }) => ({
    inputs: xs,
    outputs: [y],
    generator: gives,
  })),
  constraintOracle("poswitness", "The oracle returns arguments and the result for them.", ({ xs, y, gives }) => ({
    inputs: [],
    outputs: [...xs, y],
    generator: gives,
  })),
  constraintOracle("negwitness", "The oracle returns arguments and a wrong result for them.", ({ xs, y, gives }) => ({
    inputs: [],
    outputs: [...xs, y],
    generator: app("not", gives),
  })),
  constraintOracle(
    "membership",
    "Given arguments and a result, the oracle says if it is right.",
    ({ xs, y, r, gives }) => ({
      inputs: [...xs, y],
      outputs: [r],
      generator: app("=", gives, r),
    }),
  ),
  constraintOracle("cex", "Given a candidate, the oracle says if it is wrong, and on which arguments.", COUNTEREXAMPLE),
  predefined("declare-correctness-oracle", "Given a candidate, the oracle says if it is correct.", correctness),
  predefined(
    "declare-correctness-cex-oracle",
    "Given a candidate, the oracle says if it is wrong, and where. One that it does not fault is correct.",
    (fun, declared, context) => {
      const implementation = { ...declared, protocol: "correctness-cex" } as const;
      return [interfaceOf(fun, COUNTEREXAMPLE, implementation), ...correctness(fun, implementation, context)];
    },
  ),
  {
    ...predefined(
      "oracle-syntax",
      'Given a candidate, the oracle returns pairs ["forbid", TERM] or ["suggest", TERM], in which _ is a hole.',
      syntactic,
    ),
    givesWay: true,
  },
];
