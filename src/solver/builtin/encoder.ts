// Formulas as literals. Each is encoded once and then assumed, so what one query learns serves the next.
import { isNumeric, Linear, numeral, ONE, signOf, ZERO } from "../../terms/algebra/linear.js";
import { operandsOf, operatorName } from "../../terms/algebra/normal.js";
import { app, bool } from "../../terms/build.js";
import { Circuit, type Bits } from "../../terms/evaluation/circuit.js";
import { circuitStep } from "../../terms/evaluation/machine.js";
import { Bool, Int } from "../../terms/sort.js";
import { literal, type Apply, type Term } from "../../terms/term.js";
import { fold } from "../../terms/traverse.js";
import { abs, Rational } from "../../terms/values/rational.js";
import { Arithmetic } from "./arithmetic.js";
import { FALSE_LITERAL, TRUE_LITERAL, type Literal, type Outcome } from "./cdcl.js";
import { ClauseGates } from "./gates.js";
import { KNOBS, OutOfReach } from "./knobs.js";
import type { Unknown } from "./simplex.js";

/** For each order: whether it is strict, and whether its left side is the larger. */
const ORDERS: Readonly<Record<string, readonly [boolean, boolean] | undefined>> = {
  "<": [true, false],
  "<=": [false, false],
  ">": [true, true],
  ">=": [false, true],
};

const PRODUCT = /^bv(mul|[us](div|rem|mod)|[us]mulo)$/;

/** A constant, or a function at literals. No two of them are tied to each other. */
export function isSymbol(term: Term): boolean {
  if (term.kind !== "call") return term.kind === "variable";
  return (
    term.callee.kind === "variable" &&
    term.args.every(({ kind, sort }) => kind === "literal" && sort.kind !== "FloatingPoint")
  );
}

export class Encoder {
  readonly effort = { steps: 0 };
  private readonly arithmetic = new Arithmetic(this.effort);
  private readonly cdcl = this.arithmetic.cdcl;
  private readonly gates = new ClauseGates(this.cdcl);
  /** The literal of each formula. A number or a bit-vector has none, and is here once its parts are encoded. */
  private readonly literals = new Map<Term, Literal>();
  private readonly circuit = new Circuit<Literal>(this.gates);
  /** For bit-vectors. */
  private readonly bits = new Map<Term, Bits<Literal>>();
  /** For the factors of linear forms. */
  private readonly unknowns = new Map<Term, Unknown>();
  /** For an unknown that stands for an operation: the literal, always true, that says so. */
  private readonly definitions = new Map<Unknown, Literal>();
  /** For the variable of each atom. */
  private readonly mentions = new Map<number, readonly Unknown[]>();
  private relevant = 0;

  /** Whether most of what it holds was for earlier queries. */
  get isStale(): boolean {
    return this.cdcl.size > Math.max(KNOBS.stale.variables, KNOBS.stale.factor * this.relevant);
  }

  encode(formula: Term): Literal {
    const operands = (term: Term): readonly Term[] => (term.kind === "apply" ? term.args : []);
    return fold(formula, (term, parts) => this.step(term, parts), this.literals, operands);
  }

  solve(assumptions: readonly Literal[]): Generator<void, Outcome> {
    const cone = new Set(assumptions.map((literal) => literal >> 1));
    const unknowns = new Set<Unknown>();
    for (const variable of cone) {
      for (const input of this.gates.inputs.get(variable) ?? []) cone.add(input >> 1);
      for (const unknown of this.mentions.get(variable) ?? []) {
        unknowns.add(unknown);
        cone.add((this.definitions.get(unknown) ?? TRUE_LITERAL) >> 1);
      }
    }
    this.relevant = cone.size;
    this.arithmetic.focus(unknowns);
    // Deciding the inputs first lets the gates follow by propagation.
    const isGate = (variable: number): boolean => this.gates.inputs.has(variable);
    return this.cdcl.solve(assumptions, [...[...cone].filter(isGate), ...[...cone].filter((v) => !isGate(v))]);
  }

  /** After "sat": the value of each symbol of the formulas. One that dropped out of them may have any. */
  model(): (symbol: Term) => Term {
    const valueOf = this.arithmetic.model();
    return (symbol) => {
      if (symbol.sort === Bool) return bool(this.cdcl.values[this.literals.get(symbol) as Literal] > 0);
      const bits = this.bits.get(symbol);
      if (bits)
        return literal(
          bits.reduceRight((n, bit) => 2n * n + BigInt(this.cdcl.values[bit] > 0), 0n),
          symbol.sort,
        );
      const unknown = this.unknowns.get(symbol);
      const value = unknown ? valueOf(unknown) : ZERO;
      return numeral(symbol.sort === Int ? Rational.of(value.floor()) : value, symbol.sort);
    };
  }

  private step(term: Term, parts: readonly Literal[]): Literal {
    const isEncodable = term.kind === "literal" || isSymbol(term) || operatorName(term) !== "";
    if (!isEncodable) throw new OutOfReach();
    if ([term, ...operandsOf(term)].some(({ sort }) => sort.kind === "BitVec")) return this.blast(term, parts);
    if (term.sort !== Bool && !isNumeric(term.sort)) throw new OutOfReach();
    if (term.sort !== Bool) {
      if (term.kind === "apply" && Linear.of(term).coefficients.has(term)) this.define(term, parts);
      return FALSE_LITERAL;
    }
    if (term.kind === "literal") return term.value ? TRUE_LITERAL : FALSE_LITERAL;
    return term.kind === "apply" ? this.connective(term, parts) : this.cdcl.variable();
  }

  private blast(term: Term, parts: readonly Literal[]): Literal {
    const operands = operandsOf(term);
    const width = term.sort.kind === "BitVec" ? term.sort.width : 1;
    const isProduct = PRODUCT.test(operatorName(term)) && operands.filter(({ kind }) => kind !== "literal").length > 1;
    if (width > (isProduct ? KNOBS.width.product : KNOBS.width.most) || operands.some(({ sort }) => isNumeric(sort)))
      throw new OutOfReach();
    const args = operands.map((operand, i) => this.bits.get(operand) ?? [parts[i]]);
    const bits = isSymbol(term)
      ? Array.from({ length: width }, () => this.cdcl.variable())
      : circuitStep(term, args, this.circuit);
    if (!bits) throw new OutOfReach();
    if (term.sort !== Bool) this.bits.set(term, bits);
    return bits[0];
  }

  private connective({ operator: { name }, args }: Apply, parts: readonly Literal[]): Literal {
    const { gates } = this;
    const equal = (i: number, j: number): Literal =>
      args[i].sort === Bool
        ? gates.xor(parts[i], parts[j]) ^ 1
        : this.isZero(Linear.of(args[i]).minus(Linear.of(args[j])));
    switch (name) {
      case "not":
        return parts[0] ^ 1;
      case "and":
        return gates.all(parts);
      case "or":
        return gates.any(parts);
      case "=>":
        return gates.any(parts.map((part, i) => (i < parts.length - 1 ? part ^ 1 : part)));
      case "xor":
        return parts.reduce((a, b) => gates.xor(a, b));
      case "ite":
        return gates.ite(parts[0], parts[1], parts[2]);
      case "=":
        return gates.all(args.slice(1).map((_, i) => equal(i, i + 1)));
      case "distinct":
        return gates.all(args.flatMap((_, i) => args.slice(0, i).map((_, j) => equal(i, j) ^ 1)));
      default:
        return this.ordered(name, args);
    }
  }

  private ordered(name: string, args: readonly Term[]): Literal {
    const order = ORDERS[name];
    if (!order) throw new OutOfReach();
    const forms = (order[1] ? args.toReversed() : args).map((arg) => Linear.of(arg));
    return this.gates.all(forms.slice(1).map((form, i) => this.atMostZero(forms[i].minus(form), order[0])));
  }

  private define(term: Apply, parts: readonly Literal[]): void {
    const definition = this.definitionOf(term, parts);
    this.definitions.set(this.unknownOf(term), definition);
    this.cdcl.add([definition]);
  }

  private definitionOf(term: Apply, [test]: readonly Literal[]): Literal {
    const { gates } = this;
    const self = Linear.of(term);
    const is = (form: Linear): Literal => this.isZero(self.minus(form));
    const within = (form: Linear, end: Rational): Literal =>
      gates.and(
        this.atMostZero(form.negated(), false),
        this.atMostZero(form.withConstant(form.constant.sub(end)), true),
      );
    if (term.operator.name === "ite") return gates.ite(test, is(Linear.of(term.args[1])), is(Linear.of(term.args[2])));
    if (!term.args.every(({ sort }) => isNumeric(sort)) || term.args.length === 0) throw new OutOfReach();
    const [first, second, more]: (Linear | undefined)[] = term.args.map((arg) => Linear.of(arg));
    const divisor = second?.isConstant && signOf(second.constant) !== 0 && !more ? second.constant : undefined;
    if (first && term.operator.name === "abs")
      return gates.ite(this.atMostZero(first, true), is(first.negated()), is(first));
    if (first && term.operator.name === "to_real") return is(first);
    if (first && term.operator.name === "to_int") return within(first.minus(self), ONE);
    if (first && divisor && term.operator.name === "div")
      return within(first.minus(self.times(divisor)), Rational.of(abs(divisor.numerator)));
    if (!first || !divisor || term.operator.name !== "mod") throw new OutOfReach();
    const quotient = app("div", ...term.args);
    this.encode(quotient);
    return is(first.minus(Linear.of(quotient).times(divisor)));
  }

  private isZero(form: Linear): Literal {
    return this.gates.and(this.atMostZero(form, false), this.atMostZero(form, true) ^ 1);
  }

  private atMostZero({ coefficients, constant }: Linear, strict: boolean): Literal {
    const terms = [...coefficients].map(([factor, k]) => [this.unknownOf(factor), k] as const);
    const literal = this.arithmetic.atMostZero(terms, constant, strict);
    this.mentions.set(
      literal >> 1,
      terms.map(([unknown]) => unknown),
    );
    return literal;
  }

  private unknownOf(factor: Term): Unknown {
    const unknown = this.unknowns.get(factor) ?? this.arithmetic.variable(factor.sort === Int);
    this.unknowns.set(factor, unknown);
    return unknown;
  }
}
