// Boolean terms and examples as decision diagrams.
import { conjuncts } from "../../../../terms/build.js";
import { Bool } from "../../../../terms/sort.js";
import { isApply, type Term, type Variable } from "../../../../terms/term.js";
import { expand, fold } from "../../../../terms/traverse.js";
import { clausesOf } from "../../../specification.js";
import type { Deduction } from "../deducer.js";
import { negate, ONE, ZERO, type Bdd, type Diagrams } from "./diagrams.js";
import type { Form } from "./forms.js";

/** Is told how a term writes a function. */
export type Witness = (f: Bdd, form: Form) => void;

/** Variable i of the diagram is `inputs[i]`. Undefined unless the term is made of those and connectives. */
export function diagramOf(diagrams: Diagrams, root: Term, inputs: readonly Term[], witness?: Witness): Bdd | undefined {
  const combine = (operation: Form["operation"], parts: readonly Bdd[]): Bdd => {
    const f = parts.reduce((g, h) => diagrams[operation](g, h));
    witness?.(f, { operation, parts });
    return f;
  };
  const or = (parts: readonly Bdd[]): Bdd => negate(combine("and", parts.map(negate)));
  const connectives: Readonly<Record<string, (args: readonly Bdd[]) => Bdd>> = {
    not: ([f]) => negate(f),
    and: (args) => combine("and", args),
    or,
    xor: (args) => combine("xor", args),
    "=>": (args) => or(args.map((f, i) => (i < args.length - 1 ? negate(f) : f))),
    "=": (args) =>
      combine(
        "and",
        args.slice(1).map((f, i) => negate(combine("xor", [args[i], f]))),
      ),
    ite: ([c, f, g]) => or([combine("and", [c, f]), combine("and", [negate(c), g])]),
  };
  const step = (term: Term, args: readonly (Bdd | null)[]): Bdd | null => {
    if (term.sort !== Bool) return null;
    if (term.kind === "literal") return term.value ? ONE : ZERO;
    if (term.kind !== "apply") return inputs.includes(term) ? diagrams.variable(inputs.indexOf(term)) : null;
    const { name, key } = term.operator;
    const isKnown = key === undefined && Object.hasOwn(connectives, name);
    return isKnown && args.every((arg) => arg !== null) ? connectives[name](args) : null;
  };
  return fold(root, step) ?? undefined;
}

/** The circuit that a constraint equates the function with, if one does. Otherwise some function that fits the examples. */
export function targetOf(diagrams: Diagrams, goal: Deduction, witness: Witness): Bdd {
  const [{ symbol }] = goal.problem.functions;
  for (const clause of clausesOf(goal.problem).flatMap((term) => conjuncts(expand(term)))) {
    for (const side of isApply(clause, "=") && clause.args.length === 2 ? [0, 1] : []) {
      const { args } = clause as Term & { kind: "apply" };
      const inputs = variablesPassed(args[side], symbol);
      const reference = inputs && diagramOf(diagrams, args[1 - side], inputs, witness);
      if (reference !== undefined) return reference;
    }
  }
  return interpolant(diagrams, goal, [...goal.points.keys()], 0);
}

function variablesPassed(term: Term, fun: Variable): readonly Term[] | undefined {
  if (term.kind !== "call" || term.callee !== fun) return undefined;
  const variables = new Set(term.args.filter(({ kind }) => kind === "variable"));
  return variables.size === term.args.length ? term.args : undefined;
}

function interpolant(diagrams: Diagrams, goal: Deduction, examples: readonly number[], x: number): Bdd {
  const { points, outputs } = goal;
  const first = outputs[examples[0]];
  if (examples.every((example) => outputs[example] === first)) return first ? ONE : ZERO;
  const sides = [false, true].map((value) => examples.filter((example) => points[example][x] === value));
  const [low, high = low] = sides
    .filter(({ length }) => length > 0)
    .map((side) => interpolant(diagrams, goal, side, x + 1));
  return diagrams.node(x, low, high);
}
