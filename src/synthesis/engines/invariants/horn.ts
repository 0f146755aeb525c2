// Recognising constrained Horn clauses, however the constraints are written.
import { and, conjuncts, disjuncts, implies, not, or } from "../../../terms/build.js";
import type { SynthFun } from "../../../terms/grammar.js";
import { Bool } from "../../../terms/sort.js";
import { call, FALSE, fresh, isApply, type Term, type Variable } from "../../../terms/term.js";
import { children, fold, freeVariables, substitute } from "../../../terms/traverse.js";

/** Bounds on the conjunctive normal form of one constraint. */
const KNOBS = { clauses: 512, depth: 200 };

export interface Application {
  readonly predicate: SynthFun;
  readonly args: readonly Term[];
}

/** premises ∧ guard ⇒ head, for all values of its variables. With no head, the conclusion is false. */
export interface Clause {
  readonly premises: readonly Application[];
  readonly guard: Term;
  readonly head?: Application;
}

export interface HornSystem {
  readonly predicates: readonly SynthFun[];
  readonly clauses: readonly Clause[];
}

/** A formula over a predicate's parameters. A predicate is taken to mean the conjunction of its conjuncts. */
export interface Conjunct {
  readonly predicate: SynthFun;
  readonly formula: Term;
}

/** A conjunction of disjunctions. Each disjunct is an application, its negation, or free of predicates. */
type Cnf = readonly (readonly Term[])[];

class Clausifier {
  private readonly bySymbol: ReadonlyMap<Term, SynthFun>;
  private readonly mentioning = new Map<Term, boolean>();

  constructor(predicates: readonly SynthFun[]) {
    this.bySymbol = new Map(predicates.map((predicate) => [predicate.symbol, predicate]));
  }

  clauses(constraint: Term): Clause[] | undefined {
    const clauses = this.cnf(constraint, 0)?.map((disjunction) => this.clause(disjunction));
    return clauses?.every((clause) => clause !== undefined) ? clauses : undefined;
  }

  private clause(disjunction: readonly Term[]): Clause | undefined {
    const distinct = [...new Set(disjunction)];
    const heads = distinct.flatMap((term) => this.application(term) ?? []);
    const premises = distinct.flatMap((term) => this.application(not(term)) ?? []);
    const guard = and(distinct.filter((term) => !this.mentions(term)).map(not));
    return heads.length > 1 ? undefined : { premises, guard, head: heads[0] };
  }

  private application(term: Term): Application | undefined {
    const [callee, ...args] = term.kind === "call" ? children(term) : [term];
    const predicate = this.bySymbol.get(callee);
    return predicate && !args.some((arg) => this.mentions(arg)) ? { predicate, args } : undefined;
  }

  private mentions(root: Term): boolean {
    return fold(root, (term, parts) => this.bySymbol.has(term) || parts.includes(true), this.mentioning);
  }

  private cnf(term: Term, depth: number): Cnf | undefined {
    if (!this.mentions(term) || this.application(term) || this.application(not(term))) return [[term]];
    const junction = depth < KNOBS.depth ? unfold(term) : undefined;
    if (!junction) return undefined;
    let result: Cnf = junction.isConjunction ? [] : [[]];
    for (const operand of junction.operands) {
      const part = this.cnf(operand, depth + 1);
      if (!part || (junction.isConjunction ? part.length : result.length * part.length) > KNOBS.clauses)
        return undefined;
      result = junction.isConjunction ? [...result, ...part] : result.flatMap((a) => part.map((b) => [...a, ...b]));
    }
    return result;
  }
}

interface Junction {
  readonly isConjunction: boolean;
  readonly operands: readonly Term[];
}

/** The formula as a conjunction or disjunction of smaller ones. A quantifier over all values is opened. */
function unfold(term: Term): Junction | undefined {
  const isNegated = isApply(term, "not");
  const inner = isApply(term, "not") ? term.args[0] : term;
  const junction = (isConjunction: boolean, operands: readonly Term[]): Junction =>
    isNegated ? { isConjunction: !isConjunction, operands: operands.map(not) } : { isConjunction, operands };
  const choice = (test: Term, then: Term, otherwise: Term): Junction => {
    const [a, b] = isNegated ? [not(then), not(otherwise)] : [then, otherwise];
    return { isConjunction: true, operands: [or([not(test), a]), or([test, b])] };
  };
  if (inner.kind === "binder" && inner.binder === (isNegated ? "exists" : "forall")) {
    const opened = substitute(inner.body, new Map(inner.variables.map((v) => [v, fresh(v.name, v.sort)])));
    return junction(true, [opened]);
  }
  if (inner.kind !== "apply" || inner.operator.key !== undefined) return undefined;
  const { args } = inner;
  const areTwoFormulas = args.length === 2 && args[0].sort === Bool;
  switch (inner.operator.name) {
    case "not":
      return junction(true, [not(args[0])]);
    case "and":
      return junction(true, conjuncts(inner));
    case "or":
      return junction(false, disjuncts(inner));
    case "=>":
      return junction(false, [...args.slice(0, -1).map(not), args[args.length - 1]]);
    case "ite":
      return choice(args[0], args[1], args[2]);
    case "=":
      return areTwoFormulas ? choice(args[0], args[1], not(args[1])) : undefined;
    case "xor":
    case "distinct":
      return areTwoFormulas ? choice(args[0], not(args[1]), args[1]) : undefined;
    default:
      return undefined;
  }
}

/** The constraints as Horn clauses over the functions, if they are all predicates and that can be done. */
export function hornSystem(predicates: readonly SynthFun[], constraints: readonly Term[]): HornSystem | undefined {
  if (predicates.some(({ result }) => result !== Bool)) return undefined;
  const clausifier = new Clausifier(predicates);
  const clauses: Clause[] = [];
  for (const constraint of constraints) {
    const more = clausifier.clauses(constraint);
    if (!more) return undefined;
    clauses.push(...more.filter(({ guard }) => guard !== FALSE));
  }
  return { predicates, clauses };
}

export function applicationsOf({ premises, head }: Clause): readonly Application[] {
  return head ? [...premises, head] : premises;
}

/** The guard, then the arguments of the premises and of the head. */
export function termsOf(clause: Clause): Term[] {
  return [clause.guard, ...applicationsOf(clause).flatMap(({ args }) => args)];
}

const variables = new WeakMap<Clause, Variable[]>();

/** Its free symbols but for the predicates, and so with any oracles. */
export function variablesOf(clause: Clause): Variable[] {
  return variables.get(clause) ?? variables.set(clause, [...freeVariables(termsOf(clause))]).get(clause)!;
}

export function formulaOf({ premises, guard, head }: Clause): Term {
  const termOf = ({ predicate, args }: Application): Term => call(predicate.symbol, args);
  return implies(and([...premises.map(termOf), guard]), head ? termOf(head) : FALSE);
}

/** A formula over the predicate's parameters, said of the application's arguments. */
export function instance(formula: Term, { predicate, args }: Application, done?: Map<Term, Term>): Term {
  return substitute(formula, new Map(predicate.parameters.map((parameter, i) => [parameter, args[i]])), done);
}

export function formulasOf(invariant: readonly Conjunct[], predicate: SynthFun): Term[] {
  return invariant.filter((conjunct) => conjunct.predicate === predicate).map(({ formula }) => formula);
}
