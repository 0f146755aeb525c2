// The one interpreter behind `evaluate` and `reduce`.
import { and, eq, implies, ite, not, or } from "../build.js";
import type { Sort } from "../sort.js";
import {
  apply,
  bind,
  call,
  fresh,
  isApply,
  isTerm,
  recursive,
  unlambda,
  valueTerm,
  type Apply,
  type Binder,
  type Call,
  type Defined,
  type Substitution,
  type Term,
  type Value,
  type Variable,
} from "../term.js";
import { skipStores } from "../theories/arrays.js";
import { run, type Deep } from "../trampoline.js";
import { freeVariables } from "../traverse.js";
import { enclosureOf, type Enclosure } from "../values/enclosure.js";
import { Rational } from "../values/rational.js";
import { valueKey } from "../values/values.js";

/** The value of a symbol that the model leaves open, such as an oracle, at these inputs. A constant has none. */
export type Lookup = (symbol: Variable, inputs: Value[]) => Value | undefined;

/** What is left of a term that has no value. The model is already substituted in it. */
export class Residue {
  /** An irrational number has an enclosure. */
  constructor(
    readonly term?: Term,
    readonly enclosure?: Enclosure,
  ) {}
}

type Outcome = Value | Residue;

const UNKNOWN = new Residue();
const EMPTY: Substitution = new Map();

/** How often one evaluation may unfold recursive functions. */
const FUEL = 50_000;

interface Frame {
  /** The outcomes of this frame's own variables, and of the subterms that it has met. */
  readonly known: Map<Term, Outcome>;
  readonly model: Substitution;
  /** Whether residues are built. If not, UNKNOWN stands for them. */
  readonly building: boolean;
  readonly parent?: Frame;
}

export function termOf(outcome: Outcome, sort: Sort): Term {
  return outcome instanceof Residue ? (outcome.term ?? fresh("unknown", sort)) : valueTerm(outcome, sort);
}

function rewritten(original: Term, outcome: Outcome): Term {
  return original.kind === "literal" ? original : termOf(outcome, original.sort);
}

function areValues(outcomes: Outcome[]): outcomes is Value[] {
  return !outcomes.some((outcome) => outcome instanceof Residue);
}

function keyOf(outcome: Outcome): string {
  if (outcome instanceof Residue) return `?${outcome.term?.id} ${outcome.enclosure?.join()}`;
  return isTerm(outcome) ? `#${outcome.id}` : valueKey(outcome);
}

function frameOf(model: Substitution, building: boolean, parent?: Frame): Frame {
  return { known: new Map(), model, building, parent };
}

const closed = new WeakMap<Term, boolean>();

/** A function is a value if it has no free symbols. */
function functionOutcome(term: Term): Outcome {
  if (!closed.has(term)) closed.set(term, freeVariables(term).size === 0);
  return closed.get(term) ? term : new Residue(term);
}

const SIMPLIFIERS = new Map<string, (args: Term[]) => Term | undefined>([
  ["and", and],
  ["or", or],
  ["not", ([p]) => not(p)],
  ["=>", (args) => args.reduceRight((conclusion, premise) => implies(premise, conclusion))],
  ["=", (args) => (args.length === 2 ? eq(args[0], args[1]) : undefined)],
  ["ite", ([condition, then, otherwise]) => ite(condition, then, otherwise)],
]);

function rebuild(term: Apply, outcomes: readonly Outcome[]): Outcome {
  const args = outcomes.map((outcome, i) => rewritten(term.args[i], outcome));
  const simpler = term.operator.member ? undefined : SIMPLIFIERS.get(term.operator.name)?.(args);
  if (simpler?.kind === "literal") return simpler.value;
  const operand = simpler ? args.indexOf(simpler) : -1;
  if (operand >= 0 && outcomes[operand] !== UNKNOWN) return outcomes[operand];
  return new Residue(simpler ?? apply(term.operator, args, term.indices, term.sort));
}

function enclose({ operator }: Apply, outcomes: readonly Outcome[]): Enclosure | boolean | undefined {
  if (!operator.enclose) return undefined;
  const args: Enclosure[] = [];
  for (const it of outcomes) {
    const enclosure = it instanceof Residue ? it.enclosure : it instanceof Rational ? enclosureOf(it) : undefined;
    if (!enclosure) return undefined;
    args.push(enclosure);
  }
  return operator.enclose(args);
}

/** The value of an operand that settles a connective, whatever the others are. */
export function decisiveValue({ operator, args }: Apply, position: number): boolean | undefined {
  if (operator.member) return undefined;
  if (operator.name === "=>") return position === args.length - 1;
  return operator.name === "or" ? true : operator.name === "and" ? false : undefined;
}

export class Evaluator {
  private fuel = FUEL;
  private calls?: Map<string, Outcome>;
  private specialised?: Map<Defined, Defined>;
  /** The variables that a binder must not bind, as it could capture them. */
  private inScope?: Set<Variable>;

  constructor(
    private readonly root: Term,
    private readonly model: Substitution,
    private readonly lookup?: Lookup,
  ) {}

  outcome(building: boolean): Outcome {
    return run(this.visit(this.root, frameOf(this.model, building)));
  }

  private *visit(term: Term, frame: Frame): Deep<Outcome> {
    const outcome = this.ready(term, frame) ?? (yield this.step(term, frame));
    frame.known.set(term, outcome);
    return outcome;
  }

  /** The outcome, if it takes no work. */
  private ready(term: Term, frame: Frame): Outcome | undefined {
    if (term.kind === "literal") return term.value;
    if (term.kind !== "variable") return frame.known.get(term);
    for (let scope: Frame | undefined = frame; scope; scope = scope.parent) {
      const outcome = scope.known.get(term);
      if (outcome !== undefined) return outcome;
    }
    const meaning = frame.model.get(term);
    return meaning?.kind === "literal" ? meaning.value : undefined;
  }

  private step(term: Term, frame: Frame): Deep<Outcome> {
    switch (term.kind) {
      case "apply":
        return isApply(term, "ite") ? this.branch(term, frame) : this.operate(term as Apply, frame);
      case "call":
        return this.call(term, frame);
      case "binder":
        return this.binder(term, frame);
      case "defined":
        return term.sort.kind === "Function" ? this.functionNamed(term, frame) : this.unfold(term, [], [], frame);
      default:
        return this.symbol(term as Variable, frame);
    }
  }

  private *symbol(symbol: Variable, frame: Frame): Deep<Outcome> {
    const meaning = frame.model.get(symbol);
    // A candidate reaches an oracle just as it was written.
    if (meaning?.kind === "binder" && meaning.binder === "lambda") return functionOutcome(meaning);
    if (meaning) return yield this.visit(meaning, frameOf(EMPTY, frame.building));
    return (symbol.sort.kind === "Function" ? undefined : this.lookup?.(symbol, [])) ?? new Residue(symbol);
  }

  private *branch(term: Apply, frame: Frame): Deep<Outcome> {
    const [test, then, otherwise] = term.args;
    const condition = yield this.visit(test, frame);
    if (!(condition instanceof Residue)) return yield this.visit(condition ? then : otherwise, frame);
    if (!frame.building) return UNKNOWN;
    return rebuild(term, [condition, yield this.visit(then, frame), yield this.visit(otherwise, frame)]);
  }

  private *operate(term: Apply, frame: Frame): Deep<Outcome> {
    const args: Outcome[] = [];
    for (const arg of term.args) {
      let outcome = this.ready(arg, frame);
      if (outcome === undefined) frame.known.set(arg, (outcome = yield this.step(arg, frame)));
      if (outcome === decisiveValue(term, args.length)) return term.operator.name !== "and";
      args.push(outcome);
    }
    const value = areValues(args) ? term.operator.evaluate?.(args, term) : undefined;
    if (value !== undefined) return value;
    const enclosure = enclose(term, args);
    if (typeof enclosure === "boolean") return enclosure;
    if (enclosure) return new Residue(frame.building ? termOf(rebuild(term, args), term.sort) : undefined, enclosure);
    if (isApply(term, "select")) {
      const [array, index] = [termOf(args[0], term.args[0].sort), args[1]];
      const base = index instanceof Residue || args[0] instanceof Residue ? array : skipStores(array, index);
      if (isApply(base, "as-array")) return yield this.invoke(base.args[0], [index], [term.args[1]], frame);
    }
    return frame.building || term.args[0]?.sort.kind === "Function" ? rebuild(term, args) : UNKNOWN;
  }

  private *call({ callee, args: operands }: Call, frame: Frame): Deep<Outcome> {
    const args: Outcome[] = [];
    for (const operand of operands) args.push(this.ready(operand, frame) ?? (yield this.visit(operand, frame)));
    if (callee.kind === "defined") return yield this.unfold(callee, args, operands, frame);
    if (callee.kind === "binder") return yield this.enter(callee, args, frameOf(frame.model, frame.building, frame));
    return yield this.invoke(termOf(yield this.visit(callee, frame), callee.sort), args, operands, frame);
  }

  /** Applies a function in which the model is already substituted. `operands` give the arguments' sorts. */
  private *invoke(callee: Term, args: Outcome[], operands: readonly Term[], frame: Frame): Deep<Outcome> {
    if (callee.kind === "binder") return yield this.enter(callee, args, frameOf(EMPTY, frame.building));
    if (callee.kind === "defined") return yield this.unfold(callee, args, operands, frameOf(EMPTY, frame.building));
    const value = callee.kind === "variable" && areValues(args) ? this.lookup?.(callee, args) : undefined;
    return value ?? (frame.building ? residualCall(callee, args, operands) : UNKNOWN);
  }

  private enter(abstraction: Term, args: readonly Outcome[], frame: Frame): Deep<Outcome> {
    const { variables, body } = unlambda(abstraction);
    variables.forEach((v, i) => frame.known.set(v, args[i]));
    // A definition may just name another function.
    const applied = variables.length < args.length ? this.applyTo(body, args, frame) : body;
    return this.visit(applied, frame);
  }

  private applyTo(callee: Term, args: readonly Outcome[], frame: Frame): Term {
    const parameters = callee.sort.kind === "Function" ? callee.sort.parameters.map((sort) => fresh("x", sort)) : [];
    parameters.forEach((v, i) => frame.known.set(v, args[i]));
    return call(callee, parameters);
  }

  /** A macro is always unfolded. A recursive function is unfolded only on values, and only if that gives a value. */
  private *unfold(symbol: Defined, args: Outcome[], operands: readonly Term[], frame: Frame): Deep<Outcome> {
    const { model } = frame;
    const building = frame.building && !symbol.recursive;
    const key = `${symbol.id} ${building} ${model === EMPTY} ${args.map(keyOf).join()}`;
    let outcome = (this.calls ??= new Map<string, Outcome>()).get(key);
    if (outcome === undefined) {
      const stuck = symbol.recursive && (!areValues(args) || this.fuel-- <= 0);
      // Until it has ended, a call that needs itself is unknown.
      this.calls.set(key, UNKNOWN);
      outcome = stuck ? UNKNOWN : yield this.enter(symbol.definition, args, frameOf(model, building));
      if (building && args.some((arg) => arg instanceof Residue && !arg.term)) this.calls.delete(key);
      else this.calls.set(key, outcome);
    }
    if (!(outcome instanceof Residue) || !symbol.recursive) return outcome;
    if (!frame.building) return UNKNOWN;
    return residualCall(termOf(yield this.functionNamed(symbol, frame), symbol.sort), args, operands);
  }

  /** A recursive function whose definition mentions the model's symbols gives way to one with them substituted. */
  private *functionNamed(symbol: Defined, { model }: Frame): Deep<Outcome> {
    if (!symbol.recursive) return yield this.visit(symbol.definition, frameOf(model, true));
    if (model.size === 0) return functionOutcome(symbol);
    const known = (this.specialised ??= new Map<Defined, Defined>()).get(symbol);
    if (known) return new Residue(known);
    if (![...freeVariables(symbol)].some((v) => model.has(v))) return functionOutcome(symbol);
    const copy = recursive(symbol.name, symbol.sort);
    this.specialised.set(symbol, copy);
    copy.definition = termOf(yield this.visit(symbol.definition, frameOf(model, true)), symbol.sort);
    return new Residue(copy);
  }

  private *binder(term: Binder, frame: Frame): Deep<Outcome> {
    const inner = frameOf(frame.model, frame.building || term.binder === "lambda", frame);
    const inScope = (this.inScope ??= freeVariables([this.root, ...this.model.values()]));
    const variables = term.variables.map((v) => (inScope.has(v) ? fresh(v.name, v.sort) : v));
    variables.forEach((v, i) => inner.known.set(term.variables[i], new Residue(v)));
    for (const v of variables) inScope.add(v);
    const body = yield this.visit(term.body, inner);
    for (const v of variables) inScope.delete(v);
    if (term.binder !== "lambda" && (!(body instanceof Residue) || !frame.building))
      return body instanceof Residue ? UNKNOWN : body;
    const bound = bind(term.binder, variables, termOf(body, term.body.sort));
    return term.binder === "lambda" ? functionOutcome(bound) : new Residue(bound);
  }
}

function residualCall(callee: Term, args: readonly Outcome[], operands: readonly Term[]): Residue {
  const terms = args.map((arg, i) => rewritten(operands[i], arg));
  return new Residue(call(callee, terms));
}
